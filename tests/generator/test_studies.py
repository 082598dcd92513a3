"""What the generator says of a spec that is being edited."""

import re
from pathlib import Path

import pytest

from flowcodec_gen import SpecError, load
from flowcodec_gen.analysis.mentions import spot
from flowcodec_gen.analysis.studies import study
from flowcodec_gen.language.includes import read_file
from samples import ROOT

SPECS = sorted([*ROOT.glob("specs/*.flow"), *ROOT.glob("examples/specs/*.flow")])


@pytest.mark.parametrize("path", SPECS, ids=lambda path: path.stem)
def test_each_field_that_a_rule_reads_is_mentioned_as_the_model_has_it(path):
    studied = study(path, read_file)
    assert studied.problems == []
    mentioned = {(m.place.line, spot(m.symbol.place)) for m in studied.mentions}
    rules = [rule for record in studied.spec.records for rule in record.rules]
    tallied = [r for rule in rules for tally in rule.tallies for r in tally.references]
    for reference in [*(r for rule in rules for r in rule.references), *tallied]:
        if reference.field.place.line:
            assert (reference.place.line, spot(reference.field.place)) in mentioned


def test_every_problem_of_a_bad_spec_is_found():
    for path in (Path(__file__).parent / "bad_specs").glob("*.flow"):
        try:
            load(path)
        except SpecError as error:
            assert {*map(str, error.problems)} <= {*map(str, study(path, read_file).problems)}


@pytest.mark.parametrize("name", ["nacha", "nem12"])
def test_a_line_that_is_cut_short_is_the_only_one_blamed(name):
    path = ROOT / "examples" / "specs" / f"{name}.flow"
    text = path.read_text("utf-8")
    # Before `reserved 2`, a name and an OPT would be the start of a whole field.
    fields = re.finditer(r"^(    \w+ +[MOC]) .*+(\n {8}.*+)*+(?!\s*reserved)", text, re.MULTILINE)
    for field in [*fields][::3]:
        typed = (text[: field.end(1)] + text[field.end() :]).encode()
        lines = [problem.place.line for problem in study(path, lambda _, t=typed: t).problems]
        assert lines == [text.count("\n", 0, field.start()) + 1], field[0]
