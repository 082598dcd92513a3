"""Each kind of change: its verdict, its witnesses, and what mypy makes of it."""

import datetime
import io
import os
import re
import subprocess
import sys
from functools import cache

import pytest

from change_examples import OTHERS, PLAINEST, WITH_ANOTHER
from flowcodec_gen import compile_flow
from flowcodec_gen.diffing import diff
from flowcodec_gen.diffing.catalogue import CATALOGUE
from flowcodec_gen.diffing.page import page
from flowcodec_gen.outputs.python.render import module_source
from programs import program_using_all_of
from samples import ROOT
from spec_edits import flow_of

TODAY = datetime.date(2024, 6, 1)
EXAMPLES = [*PLAINEST, *WITH_ANOTHER, *OTHERS]
KINDS = {name: entry for entries in CATALOGUE.values() for name, entry in entries.items()}
OF_FOLDERS = {"flow-added", "flow-removed", "module-renamed", "sharing-changed"}
UNPROVABLE = {"meaning-in-doubt", "meaning-changed", "applies-changed"}
"""No file shows what a value means. They are tested with the upgrades and the families."""
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.id)


@cache
def changes_of(example):
    return diff(flow_of(example.old), flow_of(example.new), as_of=TODAY)


@cache
def codec_of_spec(text):
    return compile_flow(flow_of(text))


def change_of(example):
    changes = changes_of(example)
    if example in WITH_ANOTHER:
        return next(change for change in changes if change.id == example.id)
    (change,) = changes
    return change


@each_example
def test_one_edit_is_one_change_with_its_verdict(example):
    change = change_of(example)
    assert (change.id, " ".join(change.breaks)) == (example.id, example.breaks)
    assert (change.silent_misread, change.may) == (example.silent, ())


@each_example
def test_each_break_of_a_file_has_a_witness_that_the_codecs_bear_out(example):
    change = change_of(example)
    assert [w.direction for w in change.witnesses] == [b for b in change.breaks if b != "api"]
    assert any(witness.misread for witness in change.witnesses) == example.silent
    for witness in change.witnesses:
        specs = (example.old, example.new)[:: 1 if witness.direction == "backward" else -1]
        source, reader = map(codec_of_spec, specs)
        assert source.check(io.BytesIO(witness.data), as_of=TODAY).ok
        if reader.check(io.BytesIO(witness.data), as_of=TODAY).ok or witness.misread:
            meant, got = (codec.loads(witness.data, as_of=TODAY) for codec in (source, reader))
            assert told(meant) != told(got)


def told(file):
    """The values, their types and their nesting, whatever the order of the fields."""
    values = [sorted(re.findall(r"\w+=[^=]+[,)]", f"{r!r}"[:-1] + ",")) for r in file.records]
    return values, [
        len(list(top)) if hasattr(top, "record") else 1 for top in getattr(file, "tree", ())
    ]


def test_the_reference_page_has_every_kind_with_the_verdict_of_its_plainest_example():
    shown = {example.id: example.breaks for example in [*PLAINEST, *WITH_ANOTHER]}
    assert shown == {
        k: " ".join(e.breaks) for k, e in KINDS.items() if k not in OF_FOLDERS | UNPROVABLE
    }
    assert (ROOT / "docs" / "changes.md").read_text("utf-8") == page()


@pytest.fixture(scope="module")
def refused_by_mypy(tmp_path_factory):
    """The pairs of specs for which a program that uses all of the first fails on the second."""
    folder = tmp_path_factory.mktemp("programs")
    pairs = list({(e.old, spec): None for e in EXAMPLES for spec in (e.old, e.new)})
    modules = {spec: f"codec_{at}" for at, spec in enumerate(dict.fromkeys(b for _, b in pairs))}
    for spec, module in modules.items():
        (folder / f"{module}.py").write_text(module_source(flow_of(spec)))
    for at, (old, new) in enumerate(pairs):
        (folder / f"program_{at}.py").write_text(program_using_all_of(flow_of(old), modules[new]))
    programs = [f"program_{at}.py" for at in range(len(pairs))]
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", *programs]
    done = subprocess.run(
        [*command, f"--cache-dir={os.devnull}"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 1, done.stdout + done.stderr
    return {pairs[int(at)] for at in re.findall(r"^program_(\d+).py:\d+: error", done.stdout, re.M)}


@each_example
def test_api_breaks_just_where_mypy_refuses_a_program_for_the_old_version(example, refused_by_mypy):
    assert (example.old, example.old) not in refused_by_mypy
    said = any("api" in change.breaks for change in changes_of(example))
    assert said == ((example.old, example.new) in refused_by_mypy)
