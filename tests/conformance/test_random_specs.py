"""On specs that nobody chose, the fast path agrees with the exact one."""

import datetime
import io
from random import Random

import pytest

from damage import ROUNDS, account, damage, outcome
from flowcodec import Codec
from flowcodec.engines.tuning import Tuning
from flowcodec.reading.scanner import Scanner
from flowcodec_gen import SpecError, compile_flow, load
from flowcodec_gen.sampling import Sampler, SamplingError, Style
from tangled_specs import tangled_spec

DIALECTS = ["", "quote text", 'separator "|" closing', 'quote text separator ";" or ","']
ODD_VALUES = [
    None,
    "",
    " ",
    "a,b",
    'a"b',
    "é",
    "R",
    0,
    5,
    -1,
    10**9,
    1.5,
    datetime.date(1950, 1, 1),
]


def sampled(seed, folder):
    """The first spec from this seed on that allows a file: its schema, and some files."""
    for attempt in range(1000):
        dialect = DIALECTS[seed % len(DIALECTS)]
        text = tangled_spec(f"{seed}/{attempt}").replace("{ layout", f"{{ {dialect} layout")
        (folder / "t.flow").write_text(text, "utf-8")
        try:
            (flow,) = load(folder / "t.flow")
            files = [bytes(Sampler(flow, seed).sample(12, style=style)) for style in Style]
        except (SpecError, SamplingError):
            continue
        return compile_flow(flow).CODEC.schema, files
    raise AssertionError("no spec allows a file")


@pytest.mark.parametrize("seed", range(ROUNDS // 4))
def test_every_engine_reads_and_writes_alike(seed, tmp_path, monkeypatch):
    (schema, files), rng = sampled(seed, tmp_path), Random(seed)
    exact = Codec(schema, Tuning("off"))
    fast = [
        Codec(schema, Tuning(e, 200, threshold=0, batch=3, patience=2)) for e in ("compiled", "re")
    ]
    for data in [*files, *(damage(rng, rng.choice(files)) for _ in range(12))]:
        first, *others = (account(c, lambda d=data: io.BytesIO(d)) for c in (exact, *fast))
        assert others == [first, first], data
    for data in files * 2:
        file = exact.loads(data)
        assert [each.dumps(file.header, file.records, trailer=file.trailer) for each in fast] == [
            exact.dumps(file.header, file.records, trailer=file.trailer)
        ] * 2
        record = rng.choice(file.records)
        setattr(record, rng.choice(record._type.values).attribute, rng.choice(ODD_VALUES))
        first, *others = (
            outcome(lambda c=each, f=file: c.dumps(f.header, f.records, trailer=f.trailer))
            for each in (exact, *fast)
        )
        assert others == [first, first], file.records

    judged, read = [], Scanner.read
    monkeypatch.setattr(Scanner, "read", lambda own, raw: judged.append(raw) or read(own, raw))
    fast[0].check(io.BytesIO(files[0]))
    assert len(judged) < files[0].count(b"\n"), "the fast path took no line"
