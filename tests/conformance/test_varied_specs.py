"""On specs that nobody chose, every feature of the language works in every job."""

import datetime
import io
import os
import subprocess
import sys
from contextlib import suppress
from decimal import Decimal
from random import Random

import pytest

from damage import ROUNDS, account, damage, outcome
from flowcodec import Codec, FlowError
from flowcodec.engines.tuning import Tuning
from flowcodec.records.options import Settings
from flowcodec.versions.passage import Passage
from flowcodec_gen import SpecError, compile_flow, generate, load
from flowcodec_gen.diffing import diff
from flowcodec_gen.language.formatting import format_spec
from flowcodec_gen.outputs.python.package import compile_route
from flowcodec_gen.sampling import Sampler, Style
from flowcodec_gen.versions.upgrades import bridge
from flowcodec_tools.frames import read_frames, write_frames
from varied_specs import varied_spec

ODD_VALUES = [
    *(None, "", " x", "x*", "0x", "a,b", '"b', "a|b", "é", "ŵ", "NULL", "C", "D", "123"),
    *(0, 1, -1, 9999, 10**9, 1.5, Decimal("-0.5"), Decimal("1.005"), datetime.date(1950, 1, 1)),
    *([], [None], ["R"], [1, 2, 3]),
]
each_seed = pytest.mark.parametrize("seed", range(ROUNDS // 8))


def flow_for(seed, path):
    """The first sound spec from this seed on."""
    for attempt in range(100):
        path.write_text(varied_spec(f"{seed}/{attempt}"), "utf-8")
        try:
            return load(path)[0]
        except SpecError:
            continue
    raise AssertionError("no spec is sound")


def values(file):
    """Less what a writer derives, and the spaces and empties that a line cannot tell apart."""

    def plain(value):
        if isinstance(value, list):
            return [*map(plain, value)] or None
        return (value.strip(" ") or None) if isinstance(value, str) else value

    return [
        (type(r), [plain(getattr(r, f.attribute)) for f in r._type.values if not f.is_derived])
        for r in file.records
    ]


@each_seed
def test_files_are_read_and_written_back_alike_by_every_engine(seed, tmp_path):
    flow, rng = flow_for(seed, tmp_path / "t.flow"), Random(seed)
    module, text = compile_flow(flow), (tmp_path / "t.flow").read_text("utf-8")
    exact = Codec(module.CODEC.schema, Tuning("off"))
    fast = Codec(
        exact.schema,
        Tuning(("compiled", "re2")[seed % 3 == 0], 200, threshold=0, batch=3, patience=2),
    )
    sampler = Sampler(flow, seed)
    files = [bytes(sampler.sample(12, style=style)) for style in Style]
    for data in files:
        file = module.loads(data)
        assert file.findings == []
        for codec in (exact, fast):
            assert codec.dumps(file.header, file.records, trailer=file.trailer) == data
        if hasattr(file, "tree") and "any order" not in text:
            assert exact.dumps(file.header, file.tree, trailer=file.trailer) == data
    for data in (damage(rng, rng.choice(files)) for _ in range(20)):
        first, other = (account(c, lambda d=data: io.BytesIO(d)) for c in (exact, fast))
        assert first == other, data
    for data in files * 10:
        file = exact.loads(data)
        record = rng.choice(file.records)
        setattr(record, rng.choice(record._type.values).attribute, rng.choice(ODD_VALUES))
        assert outcome(
            lambda f=file: fast.dumps(f.header, f.records, trailer=f.trailer)
        ) == outcome(lambda f=file: exact.dumps(f.header, f.records, trailer=f.trailer))
        try:
            written = exact.dumps(file.header, file.records, trailer=file.trailer)
        except FlowError:
            continue
        assert values(exact.loads(written)) == values(file)
        assert exact.check(io.BytesIO(written)).ok


@each_seed
def test_every_job_carries_a_file_whole(seed, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flow, spec = flow_for(seed, tmp_path / "t.flow"), ("--spec", "t.flow")
    codec, style = compile_flow(flow).CODEC, list(Style)[seed % len(Style)]
    data = bytes(Sampler(flow, seed).sample(12, style=style))
    (tmp_path / "in").write_bytes(data)
    (tmp_path / "bad").write_bytes(data[:-9] + b"?" + data[-30:])

    def gives_it_back(*command):
        done = cli(*command, "--out", "out", "--force")
        assert done.code == 0, done
        assert codec.read(tmp_path / "out") == codec.loads(data)

    for form in ("csv", "jsonl", "xlsx"):
        assert cli("convert", "in", "--to", form, "--out", f"t.{form}", *spec).code == 0
        gives_it_back("build", "t", f"t.{form}", *spec)
    gives_it_back("repair", "in", *spec)
    gives_it_back("migrate", "in", "--from", "t.flow", "--to", "t.flow")
    stream = io.BytesIO()
    write_frames(codec, stream, read_frames(codec, tmp_path / "in"))
    assert codec.loads(stream.getvalue()) == codec.loads(data)
    for command in (
        ("check", "in", "--strict", *spec),
        ("show", "in", *spec),
        ("summary", "in", "--sum", "AMOUNT", *spec),
        ("compare", "in", "out", *spec),
        ("convert", "in", "--to", "parquet", "--out", "parquet", *spec),
        ("template", "t", "--out", "empty.xlsx", *spec),
        ("explain", "t.Item", *spec),
        ("docs", "t.flow", "--out", "docs"),
    ):
        done = cli(*command)
        assert done.code == 0, done
    assert cli("check", "bad", "--html", "bad.html", *spec).code == 1
    text = format_spec((tmp_path / "t.flow").read_text("utf-8"), "t.flow")
    assert format_spec(text, "t.flow") == text


def two_versions(seed, tmp_path):
    """One line of the spec, or its framing, is taken from another."""
    old, rng = flow_for(seed, tmp_path / "t.flow"), Random(seed)
    lines = (tmp_path / "t.flow").read_text("utf-8").splitlines()
    for attempt in range(1000):
        edited, at = list(lines), rng.randrange(len(lines))
        others = varied_spec(f"{seed}/other/{attempt}").splitlines()
        alike = [line for line in others if line.split()[0] == lines[at].split()[0]]
        edited[at] = rng.choice([*alike, ""])
        (tmp_path / "u.flow").write_text("\n".join(edited), "utf-8")
        with suppress(SpecError, ValueError):
            (new,) = load(tmp_path / "u.flow")
            if new.replace(module="t") != old:
                return old, new
    raise AssertionError("no edit is sound")


def carried(old, new, data):
    route = compile_route(bridge(old, new, None).up)
    passage = Passage(route, Settings(route.target.schema, {}))
    return b"".join(passage.chunks(route.source.lines(io.BytesIO(data))))


@each_seed
def test_a_file_is_carried_to_another_version_whole_or_not_at_all(seed, tmp_path):
    old, new = two_versions(seed, tmp_path)
    ours, theirs = compile_flow(old), compile_flow(new)
    for data in (bytes(Sampler(old, seed).sample(style=style)) for style in Style):
        meant = ours.loads(data)
        assert ours.loads(carried(old, old, data)) == meant
        with suppress(FlowError):
            after = carried(old, new, data)
            assert theirs.check(io.BytesIO(after)).ok


@each_seed
def test_diff_misses_no_break_that_a_sample_shows(seed, tmp_path):
    old, new = two_versions(seed, tmp_path)
    assert diff(old, old) == []
    changes = diff(old, new)
    for direction, source, reader in (("backward", old, new), ("forward", new, old)):
        ours, theirs = compile_flow(source).CODEC, compile_flow(reader).CODEC
        for data in (bytes(Sampler(source, seed).sample(style=style)) for style in Style):
            assert ours.check(io.BytesIO(data)).ok
            if not theirs.check(io.BytesIO(data)).ok:
                assert any(direction in change.breaks for change in changes)


def test_their_codecs_pass_mypy(tmp_path):
    flows = [flow_for(seed, tmp_path / f"t{seed}.flow") for seed in range(ROUNDS // 8)]
    (tmp_path / "codecs_").mkdir()
    for name, text in generate(flows).items():
        (tmp_path / "codecs_" / name).write_text(text, "utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "codecs_"]
    done = subprocess.run(
        [*command, f"--cache-dir={os.devnull}"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
