"""What `lint` and `gen` say of specs that can be used all the same."""

import itertools
import os
import random
import re

import pytest

from flowcodec_gen import compile_flow, load
from flowcodec_gen.analysis.contradictions import contradictions
from samples import ROOT

FLOW = 'flow T version "1" { layout { R 1..* } }\n'
FIELDS = (
    "enum Kind { A, B, C } record R { ID M T 1  KIND M T 1 in Kind  REASON C T 9  NOTE O T 9"
    "  N O N 2 in 1..50  SIZE M N 2  AT M M 6  START M D 8  END M D 8  YEAR M N 4 in 1990..year\n"
)
SOUND = FLOW + "record R { A M T 1 }\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(name, text=SOUND):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
        return name

    return written


@pytest.fixture
def warned(cli, write):
    def warnings(text):
        result = cli("lint", write("t.flow", text))
        assert result.code == 0
        return re.findall(r"t\.flow:(\d+):\d+: warning: (.*)", result.out)

    return warnings


def with_rules(rules):
    """The first is on line 3."""
    return FLOW + FIELDS + "".join(f"require {rule}\n" for rule in rules.split("; ")) + "}"


@pytest.mark.parametrize(
    ("rules", "line", "words"),
    [
        (
            'REASON when KIND = "A"; no REASON when KIND = "A"',
            4,
            'no record can meet this rule and the one on line 3 when KIND is "A"; change one',
        ),
        ("REASON; no REASON", 4, "and the one on line 3;"),
        ('REASON when KIND = "A" and NOTE; no REASON', 3, "the one on line 4 when KIND"),
        ('REASON when KIND in ("A", "B"); no REASON when KIND != "A"', 4, 'when KIND is "B";'),
        ("REASON when SIZE > 5; no REASON when SIZE < 7", 4, "when SIZE is 6;"),
        ("REASON when AT > 110000; no REASON when AT < 110500", 4, "when AT is 110001;"),
        ("NOTE when SIZE = 1; N when NOTE; no N when SIZE = 1", 3, "on line 4 and on line 5"),
        ('ID = "X" when NOTE; ID = "Y" when NOTE', 4, "line 3 when NOTE is given;"),
        ("N > 10; N < 5", 4, "line 3, except by leaving N empty"),
        ("END > START; START >= END", 4, "and the one on line 3;"),
        ("N > SIZE; N < SIZE", 4, "line 3, except by leaving N empty"),
        ("no SIZE when NOTE", 3, "this rule when NOTE is given; SIZE is mandatory"),
        ("N > 50", 3, "except by leaving N empty; N is optional, and is a whole number"),
        ('KIND not in ("A", "B", "C")', 3, "KIND is mandatory, and is one of A, B or C"),
        ("NOTE when N > 50", 3, "this rule never applies"),
        ("NOTE when no SIZE", 3, "this rule never applies"),
        ('NOTE when KIND = "A" and KIND = "B"', 3, "this rule never applies"),
    ],
)
def test_rules_that_cannot_be_met_are_one_warning(warned, rules, line, words):
    ((at, message),) = warned(with_rules(rules))
    assert (int(at), words in message) == (line, True), message


@pytest.mark.parametrize(
    "rules",
    [
        'REASON when KIND = "A"; no REASON when KIND != "A"',
        'REASON when KIND = "A"; no REASON when NOTE',
        "REASON or NOTE; no REASON when NOTE; no NOTE when REASON",
        'KIND != "A"; REASON when KIND = "A"',
        'N > 10 when KIND in ("A", "B"); no N when KIND = "B"',
        "N < 20 when N > 5",
        "AT > 110000; AT < 110002",
        "END >= START; START >= END",
        "NOTE when YEAR = 2999",
        'NOTE starts with "A"; NOTE starts with "AB"',
        'NOTE != "A"; NOTE != "B"; NOTE',
    ],
)
def test_rules_that_can_be_met_get_no_warning(warned, rules):
    assert warned(with_rules(rules)) == []


def test_each_contradiction_is_found_among_many_rules(warned):
    fields = "".join(f"F{n} O T 1 " for n in range(60))
    rules = [f"REASON when F{n}" for n in range(60)]
    rules += ["no REASON when F7", "NOTE when F7", "no NOTE when F7"]
    found = warned(with_rules("; ".join(rules)).replace("NOTE O", f"{fields} NOTE O"))
    assert [(at, re.findall("line (.*?) ", text)) for at, text in found] == [
        ("63", ["10"]),
        ("65", ["64"]),
    ]


def test_no_file_passes_with_a_value_that_is_said_to_be_impossible(write):
    chance, said = random.Random(0), 0
    forms = ["{}", "no {}", "{} = 1", "{} != 2", "{} > 1", "{} in (1, 3)", "{} < B"]
    for _ in range(60):
        tests = (chance.choice(forms).format(chance.choice("ABC")) for _ in itertools.count())
        rules = "".join(f"require {next(tests)} when {next(tests)}\n" for _ in range(4))
        fields = 'ID M T 1 = "R"  A M N 1 in 1..3  B O N 1 in 1..3  C O N 1 in 1..3'
        (flow,) = load(write("t.flow", f"{FLOW}record R {{ {fields}\n{rules} }}"))
        values = [None, 1, 2, 3]
        rows = itertools.product(values[1:], values, values)
        row = compile_flow(flow).R
        valid = [r for a, b, c in rows if not (r := row(a=a, b=b, c=c)).validate()]
        for problem in contradictions(flow.records[0]):
            if claim := re.search(r"meet.* when (.) is (\d|empty);", problem.message):
                said += 1
                value = None if claim[2] == "empty" else int(claim[2])
                assert all(getattr(r, claim[1].lower()) != value for r in valid), rules
    assert said > 5


def test_the_specs_that_come_with_flowcodec_get_no_warning(cli):
    assert cli("lint", ROOT / "specs", ROOT / "examples" / "specs").out.endswith("no problems\n")


def test_a_spec_with_a_warning_still_generates(cli, write):
    spec = write("t.flow", with_rules("REASON; no REASON"))
    assert cli("lint", spec).out.endswith("\n1 spec: 1 warning\n")
    result = cli("gen", spec, "--out", "out")
    assert (result.code, os.path.exists("out/t.py")) == (0, True)
    assert result.err.startswith("t.flow:4:1: warning: no record can meet")
    result = cli("lint", spec, write("bad.flow", FLOW))
    assert (result.code, result.out.splitlines()[-1]) == (1, "1 problem and 1 warning")


def test_what_a_flows_own_file_defines_in_vain_is_a_warning(warned):
    record, codes = warned(SOUND + "record P { A M T 1 in E } enum E { X }\nenum F { X }")
    assert (record[0], record[1].startswith("P is in no layout")) == ("3", True)
    assert (codes[0], codes[1].startswith("no field takes its codes from F")) == ("4", True)


def test_what_is_there_for_others_to_include_may_go_unused(cli, write):
    write("shared.flow", "record S { A M T 1 } enum E { X }")
    write("a.flow", f'include "shared.flow" {SOUND} record P {{ A M T 1 }}')
    write("b.flow", 'include "a.flow" flow B version "1" { layout { P 1..* } }')
    assert cli("lint", ".").out == "3 specs: no problems\n"


def test_a_range_with_the_dash_of_word_is_a_warning(warned):
    assert warned(FLOW + "record R { A M T 1 like [A\u2013Z] }") == [
        ("2", "A\u2013Z is no range, since its dash is U+2013; type A-Z")
    ]


@pytest.mark.parametrize(
    "job",
    ["lint", "fmt", "gen --out out", "docs --out out", "diff specs", "explain --spec"],
)
def test_specs_in_a_subfolder_are_said_to_be_passed_over(cli, write, job):
    for name in ("top.flow", "gas/old/top.flow", "gas/old/other.flow"):
        write(f"specs/{name}")
    result = cli(*job.split(), "specs")
    folder = os.path.join("specs", "gas", "old")
    warning = f"{folder}: warning: 2 specs passed over (other.flow and top.flow)"
    assert (result.code, warning in result.out + result.err) == (0, True)


def test_what_is_named_included_hidden_or_installed_is_not_said_to_be_passed_over(cli, write):
    write("specs/top.flow", f'include "parts/codes.flow" {SOUND}')
    write("specs/parts/codes.flow", "enum E { X }")
    for folder in ("gas", ".old", "env/lib/site-packages/bundled"):
        write(f"specs/{folder}/a.flow")
    assert cli("lint", "specs", "specs/gas").out == "2 specs: no problems\n"
    assert "1 spec passed over (codes.flow)" in cli("fmt", "specs", "specs/gas").err


def test_a_folder_with_specs_only_below_it_is_refused(cli, write):
    write("specs/gas/a.flow")
    result = cli("lint", "specs")
    assert (result.code, "subfolder, name it" in result.err) == (2, True)
