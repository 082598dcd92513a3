"""Lines with too few cells or too many, which `check` takes within a run of clean ones."""

import io
from random import Random

import pytest

from flowcodec import Codec
from flowcodec.engines import prover
from flowcodec.engines.tuning import Tuning
from flowcodec.validation.ledger import Ledger

FIELDS = "KEY M N 4  NAME O T 9  DAY M D 8  expect unique KEY"
SPECS = {
    "table": f'flow T version "1" {{ layout {{ R 1..* }} }} record R {{ {FIELDS} }}',
    "one": f"""
        flow T version "1" {{ layout {{ R 1..150  Z 1 }} }}
        record R {{ ID M T 1 = "R"  {FIELDS} }}
        record Z {{ ID M T 1 = "Z"  N M N 4 = count }}""",
    "two": f"""
        flow T version "1" {{ layout {{ R 1..*  S 0..*  Z 1 }} }}
        record R {{ ID M T 1 = "R"  {FIELDS} }}
        record S {{ ID M T 1 = "S"  {FIELDS} }}
        record Z {{ ID M T 1 = "Z"  N M N 4 = count(S) }}""",
}
ODD = [
    *("{},a,b,20200101", "{},é,b,20200101", "{},a", "{}", "{},a,20200101,", '{},"a,b",20200101'),
    *('{},"a,20200101', '{}, "a",b,20200101', "{},a\r,b,1", "{},\u2028,,", ",,,,", "{},a,1/1/2020"),
]


def lines_of(name, rng, count, odd=ODD, share=0.1):
    kinds = {"table": [""], "one": ["R,"], "two": ["R,", "S,"]}[name]
    for at in range(count):
        kind = rng.choice(kinds) if rng.random() < 0.01 else kinds[at * len(kinds) // count]
        form = rng.choice(odd) if rng.random() < share else "{},a,20200101"
        yield kind + form.format(rng.randrange(20 * count))
    yield from [f"Z,{count}"] * (name != "table")


@pytest.mark.parametrize("engine", ["compiled", "re2", "re"])
@pytest.mark.parametrize("name", SPECS)
def test_the_report_is_that_of_the_exact_path(name, engine, codec_of, monkeypatch):
    monkeypatch.setattr(prover, "_LONG_RUN", 16)
    schema, rng = codec_of(SPECS[name]).CODEC.schema, Random(name)
    for _ in range(60):
        lines = lines_of(name, rng, 200, rng.sample(ODD, 3), rng.choice([0.02, 0.2, 0.9]))
        end = rng.choice(["\n", "\r\n"])
        data = (end.join(lines) + rng.choice([end, ""])).encode()
        tuning = Tuning(engine, rng.choice([200, 900, 1 << 20]), threshold=0, patience=3)
        most = rng.choice([2, 1000])
        fast, exact = (
            Codec(schema, each).check(io.BytesIO(data), max_findings=most)
            for each in (tuning, Tuning("off"))
        )
        assert fast == exact, data


def test_they_do_not_end_a_run(codec_of, monkeypatch):
    singly, admit = [], Ledger.admit
    monkeypatch.setattr(Ledger, "admit", lambda own, one: singly.append(one) or admit(own, one))
    rows = [f"{n},a,{'b,' * (n % 10 == 5)}20200101\n" for n in range(1000)]
    codec = Codec(codec_of(SPECS["table"]).CODEC.schema, Tuning(threshold=0))
    report = codec.check(io.BytesIO("".join(rows).encode()))
    assert [(f.code, f.line) for f in report.findings] == [
        ("too-many-fields", line) for line in range(6, 1000, 10)
    ]
    assert len(singly) < 30
