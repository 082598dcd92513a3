import random
import re

import pytest

from flowcodec_gen import SpecError
from flowcodec_gen.language import formatting
from flowcodec_gen.language.bundled import SPECS
from flowcodec_gen.language.formatting import format_spec
from flowcodec_gen.language.syntax import parse
from systems import needs_posix

TIDY = """\
# Where it came from.

include "a.flow"
include "b.flow"

## The flow.
flow DEMO version "1" {  # a remark
    separator "|" or ";" closing
    numbering Head.N rising from 1 by Head.A, Head.B
    layout {
        Head 1
        P1   1..* {
            any order {
                C1 0..2
            }
        }
    }
}

enum Short { A "a"  B "b" }
open enum Bare { New, "No change" }

enum Long {
    ## The first.
    ONE   = 1 "One"    also "I" or "i"
    THREE = 3 "Three"  also "III"
}

record P1 {
    TYPE       M T 3     = "P#1"  # not "text"
    ## A run.
    ##
    ## Of notes.
    NOTE_1..3  O T 40    like "X" [A-Z#]{1,2}  sensitive
        printed "N 3"  ruling "One."
        "Two."

    key        O N 12 4  signed  in -1...5
    YEAR       O N 4     in 1960..year - 1
    COUNT      M N 4     = count(C1)

    require YEAR
        when key in (1, -2) or (no NOTE_1 and count(C1 where A = "x") > 1)  ruling "Why."
    # The end of the record.
}

# The end of the file.
"""
WORD = re.compile(
    r'"(?:\\.|[^"\\])*"|\[(?:\\.|[^\]\\])+\]|#.*|\{[0-9,]+\}|\.\.|[<>!]=|[0-9]*\.[0-9]+|\w+|\S'
)
SOURCES = [TIDY, *((SPECS / f"{name}.flow").read_text("utf-8") for name in ("psa", "smr"))]


def respaced(text, rng):
    """The same lines, with other space between their words."""
    spaces = [" ", "   ", "\t", " \t "]
    return "\n".join(
        "".join(rng.choice(spaces) + word for word in WORD.findall(line)) + rng.choice(spaces)
        for line in text.split("\n")
    )


def scrambled(text, rng):
    """The same words, with line ends and comments anywhere."""
    gaps = [" "] * 12 + ["\n", "\n\n\n", " # after\n", "\n## doc\n", "\n  # own\n\n", "## odd\n"]
    gaps = gaps[: rng.choice([12, 14, 18])]
    return "".join(
        word + ("\n" if word[0] == "#" else " " if word == "key" else rng.choice(gaps))
        for word in WORD.findall(text.replace("key        O", "KEY O"))
    )


def comments(text):
    return [word.rstrip() for word in WORD.findall(text) if word[0] == "#"]


@pytest.mark.parametrize("seed", range(5))
def test_any_spacing_comes_to_the_one_layout(seed):
    assert format_spec(respaced(TIDY, random.Random(seed)), "t") == TIDY


@pytest.mark.parametrize("seed", range(45))
def test_meaning_and_comments_survive_and_a_second_run_changes_nothing(seed):
    text = scrambled(SOURCES[seed % len(SOURCES)], random.Random(seed))
    formatted = format_spec(text, "t")
    assert parse(formatted, "t") == parse(text, "t")
    assert comments(formatted) == comments(text)
    assert format_spec(formatted, "t") == formatted


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("\n\n # only\n\n\n", "# only\n"),
        (
            "record A{X M T 1 LONG O N 10 key}",
            "record A {\n    X     M T 1\n    LONG  O N 10  key\n}\n",
        ),
        ("record A {\n\n\n X\nM\n\nT 1\n\n}", "record A {\n    X  M T 1\n}\n"),
        ("record A {}record B {}", "record A {\n}\n\nrecord B {\n}\n"),
        ("enum E { A, B\n C }", "enum E {\n    A,\n    B\n    C\n}\n"),
        ("enum E {A}\r\nenum F {B}\n", "enum E { A }\r\nenum F { B }\r\n"),
        (
            f'enum E {{ A "{"a" * 90}" BB "b" }}',
            f'enum E {{\n    A  "{"a" * 90}"\n    BB "b"\n}}\n',
        ),
    ],
)
def test_layout(text, expected):
    assert format_spec(text, "t") == expected


def test_a_label_below_its_code_is_still_a_problem(cli, tmp_path):
    spec = tmp_path / "a.flow"
    spec.write_text('enum E { New\n"No change" }')
    assert cli("fmt", spec).code == 0
    assert "put a comma" in cli("lint", spec).out


def test_a_layout_that_changed_the_meaning_would_be_refused(monkeypatch):
    monkeypatch.setattr(formatting._Page, "text", lambda _: "enum E { AB }\n")
    with pytest.raises(SpecError, match="would change its meaning"):
        format_spec("enum E { A B }", "t")


def test_the_bundled_specs_are_laid_out(cli):
    assert cli("fmt", "--check", SPECS).code == 0


@needs_posix
def test_check_writes_nothing_and_fmt_keeps_the_mode_and_the_link(cli, tmp_path):
    spec, link = tmp_path / "a.flow", tmp_path / "link"
    spec.write_text("enum E{A}")
    spec.chmod(0o640)
    link.symlink_to(spec)
    assert cli("fmt", "--check", tmp_path)[:2] == (1, f"not laid out: {spec}\n")
    assert spec.read_text() == "enum E{A}"
    assert cli("fmt", link)[:2] == (0, f"laid out {link}\n")
    assert (spec.read_text(), spec.stat().st_mode & 0o777) == ("enum E { A }\n", 0o640)
    assert link.is_symlink()
    assert cli("fmt", "--check", spec)[:2] == (0, "1 spec already laid out\n")


def test_a_spec_that_cannot_be_parsed_is_left_alone_and_the_others_are_done(cli, tmp_path):
    for name, data in (("a", b"record A { X M }"), ("b", b"# \xff"), ("c", b"enum E{A}")):
        (tmp_path / f"{name}.flow").write_bytes(data)
    result = cli("fmt", tmp_path)
    assert result.code == 1
    assert "a.flow:1:16" in result.out and "not UTF-8" in result.out
    assert (tmp_path / "a.flow").read_text() == "record A { X M }"
    assert (tmp_path / "c.flow").read_text() == "enum E { A }\n"


def test_a_projects_bundled_specs_are_passed_over(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pyproject.toml").write_text('[tool.flowcodec]\nspecs = ["a.flow", "smu"]')
    (tmp_path / "a.flow").write_text("enum E{A}")
    assert cli("fmt")[:2] == (0, "laid out a.flow\n")


def test_a_bundled_spec_is_checked_by_name_but_never_rewritten(cli):
    assert cli("fmt", "--check", "psa").code == 0
    result = cli("fmt", "psa")
    assert result.code == 2 and "bundled" in result.err
