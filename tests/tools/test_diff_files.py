"""`diff --files`: what each change touches in an archive. The counts are by hand."""

import json
from pathlib import Path

import pytest

from change_examples import edited
from upgrade_examples import FILE, SITES

OTHER = "A00,20240202,093000,ABC\nS01,3,LS29,,D\nM01,A,\nR01,111,\nZ99,3\n"
SHIFT = ("READING M", "UNITS O T 3  READING M", "SERIAL M", "MAKE O T 3  SERIAL M")


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.flow").write_text(SITES)
    Path("archive/2024").mkdir(parents=True)
    Path("archive/2024/a.txt").write_text(FILE)
    Path("archive/b.txt").write_text(OTHER)

    def run(edits, *options):
        Path("new.flow").write_text(edited(SITES, '"1"', '"2"', *edits))
        return cli("diff", "old.flow", "new.flow", "--files", "archive", *options)

    return run


@pytest.mark.parametrize("also", [(), SHIFT], ids=["alone", "among shifts"])
@pytest.mark.parametrize(
    ("kind", "edits", "expected"),
    [
        ("text-shortened", ("M T 10", "M T 5"), (1, 4, "value", 1, "a.txt:6")),
        ("text-shortened", ("M T 10", "M T 6 like [A-E]{1,6}"), (0, 4, "value", 0, None)),
        ("pattern-changed", ("M T 10", "M T 6 like [A-E]{1,6}"), (3, 4, "value", 1, "a.txt:3")),
        ("text-lengthened", ("M T 10", "M T 11"), (0, 0, "record", 0, None)),
        ("range-changed", ("N 6 2", "N 6 2 in 1..*"), (1, 2, "value", 1, "a.txt:7")),
        ("made-mandatory", ("FITTED O", "FITTED M"), (2, 4, "record", 2, "a.txt:9")),
        ("code-removed", ('  D "Dead"', ""), (1, 3, "value", 1, "b.txt:2")),
        ("meaning-in-doubt", ("Capped", "Closed"), (1, 3, "value", 1, "a.txt:8")),
        ("field-removed", ("  PRICE O N 6 2", ""), (4, 4, "record", 2, "a.txt:4")),
        (
            "record-removed",
            ("{\n                R01 0..*\n            }", ""),
            (4, 4, "record", 2, "a.txt:4"),
        ),
        (
            "rule-added",
            ("N 6 2", "N 6 2 require PRICE when READING > 200"),
            (1, 4, "record", 1, "a.txt:5"),
        ),
        ("maximum-lowered", ("M01 0..*", "M01 0..1"), (1, 0, "group", 1, "a.txt:6")),
        ("minimum-raised", ("R01 0..*", "R01 1..*"), (1, 0, "group", 1, "a.txt:9")),
        (
            "unique-changed",
            ("FITTED O D 8", "FITTED O D 8 require unique FITTED"),
            (1, 4, "record", 1, "a.txt:6"),
        ),
        ("separator-changed", ("layout", 'separator "|" layout'), (15, 15, "record", 2, "a.txt:1")),
    ],
)
def test_each_change_is_counted_by_itself(run, kind, edits, expected, also):
    changes = json.loads(run((*edits, *also), "--format", "json").out)["changes"]
    impact = next(change["impact"] for change in changes if change["id"] == kind)
    first = impact["first"] and f"{Path(impact['first']['path']).name}:{impact['first']['line']}"
    assert (*(impact[key] for key in ("touched", "among", "unit", "files")), first) == expected
    assert impact["records"] == expected[0]


def test_it_is_said_in_words_in_every_form(run):
    words = "ouches 4 of 4 records (2 with a value), in 2 of 2 files; first at archive"
    for form in ("text", "markdown", "github"):
        assert words in run(("  PRICE O N 6 2", ""), "--format", form).out.replace("\\", "")


def test_a_file_that_is_faulty_or_of_the_new_version_is_named_and_not_counted(run):
    Path("archive/cut.txt").write_text(FILE.removesuffix("Z99,8\n"))
    edits = ("M T 10", "M T 5", "layout", "applies from 20240201 by A00.DAY layout")
    out = run(edits).out
    assert "Touches 1 of 3 values, in 1 of 1 file" in out
    assert "b.txt, since it is of SITES 2" in out
    assert "cut.txt, since it has 1 error as SITES 1" in out


def test_an_archive_with_nothing_to_count_gives_no_comfort(run):
    for path in Path("archive").rglob("*.txt"):
        path.write_text("something else")
    code, out, err = run(("M T 10", "M T 5"))
    assert (code, out, "no file is valid under the old version" in err) == (2, "", True)
