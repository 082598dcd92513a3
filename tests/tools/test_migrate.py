"""`flowcodec migrate`: values follow their fields, and none is lost or guessed."""

from typing import NamedTuple

import pytest

from change_examples import DATES, E01, FACTOR, NESTED, NOTE, TABLE, edited
from samples import ROOT, clean_path

FILE = """\
"A00",20240101
"P01",1,"LI","AC",20200101,20211231,1.50
"C01","007"
"D01",4
"P01",2,"CA","",,,
"C01","A longer note"
"C01",""
"D01",5
"Z99",7
"""
ONE_POINT = '"A00",20240101\n"P01",1,"","",,,\n"C01","a"\n"D01",4\n"Z99",3\n'
ON_TOP = edited(NESTED, "C01 0..3", "", "Z99 1\n", "C01 0..* Z99 1\n")


class Outcome(NamedTuple):
    code: int
    said: str
    file: str | None


@pytest.fixture
def migrate(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(new, *options, old=NESTED, file=FILE):
        for name, text in (("old.flow", old), ("new.flow", new), ("in.txt", file)):
            (tmp_path / name).write_text(text, "utf-8")
        (out := tmp_path / "out.txt").unlink(missing_ok=True)
        specs = ("--from", "old.flow", "--to", "new.flow")
        code, said, err = cli("migrate", "in.txt", *specs, "--out", out, *options)
        assert not list(tmp_path.glob(".flowcodec*"))
        return Outcome(code, said + err, out.read_text("utf-8") if out.exists() else None)

    return run


def test_psa_goes_to_its_invented_successor_and_comes_back_the_same(cli, tmp_path):
    source, there, back = clean_path("psa"), tmp_path / "there.PSA", tmp_path / "back.PSA"
    later = ROOT / "examples" / "specs" / "psa_v2.flow"
    assert cli("migrate", source, "--from", "psa", "--to", later, "--out", there).code == 0
    assert cli("check", there, "--spec", later).code == 0
    assert cli("migrate", there, "--from", later, "--to", "psa", "--out", back).code == 0
    assert back.read_bytes() == source.read_bytes()


def test_values_follow_renames_moves_and_changed_codes_either_way(migrate):
    new = edited(NESTED, DATES, "FINISH O D 8\n START O D 8", "NOTE ", "REMARK ", "LI ", "LV ")
    new = edited(new, '"D01"', '"D02"', "quote text", 'separator "|"')
    code, said, file = migrate(new)
    assert code == 0
    assert file.splitlines()[1:4] == ["P01|1|LV|AC|20211231|20200101|1.50", "C01|007", "D02|4"]
    assert "C01.NOTE becomes C01.REMARK" in said
    assert 'in P01.STATUS, "LI" becomes "LV"' in said
    assert migrate(NESTED, old=new, file=file).file == FILE


def test_a_new_mandatory_value_comes_from_set_and_is_never_made_up(migrate):
    new = edited(NESTED, "DIALS    M N 2", "DIALS M N 2\n SEEN M D 8")
    code, said, file = migrate(new)
    assert (code, file) == (1, None)
    assert all(words in said for words in ("line 4: SEEN", "line 8: SEEN", "--set D01.SEEN=VALUE"))
    assert '"D01",5,20240229\n' in migrate(new, "--set", "d01.seen=20240229").file


def test_set_fills_only_what_is_empty(migrate):
    file = migrate(edited(NESTED, NOTE, "NOTE M T 40"), "--set", "C01.NOTE=None").file
    assert file == FILE.replace('"C01",""', '"C01","None"')


def test_set_says_how_many_it_filled_even_if_none(migrate):
    said = migrate(NESTED, "--set", "P01.START=20200202", "--set", "D01.DIALS=6").said
    assert "set P01.START: 1 value\nset D01.DIALS: 0 values; none was empty" in said


def test_spaces_alone_are_no_value(migrate):
    file = ONE_POINT.replace('"a"', '"  "')
    assert migrate(NESTED, file=file).file == file
    assert '"C01",\n' in migrate(edited(NESTED, NOTE, "NOTE O D 8"), file=file).file
    filled = migrate(edited(NESTED, NOTE, "NOTE M T 40"), "--set", "C01.NOTE=a", file=file)
    assert filled.file == ONE_POINT


def test_what_was_odd_about_the_input_is_said_once(migrate):
    file = FILE.replace("20240101", "2024-01-01").replace('"AC"', '"ZZ"')
    _, said, written = migrate(NESTED, file=file)
    assert written == FILE.replace('"AC"', '"ZZ"')
    assert (said.count('line 1: CREATED "2024-01-01"'), said.count('line 2: MAKER "ZZ"')) == (1, 1)


def test_a_field_that_becomes_a_count_is_said_to_be_counted(migrate):
    outcome = migrate(NESTED, old=edited(NESTED, " = count", ""), file=FILE.replace(",7", ",9"))
    assert outcome.file == FILE
    assert "Z99.TOTAL is counted afresh" in outcome.said


def test_an_included_spec_is_never_replaced(migrate, tmp_path):
    (tmp_path / "shared.flow").write_text(E01)
    new = 'include "shared.flow"' + edited(NESTED, "D01 1\n", "D01 1 E01 0..1")
    assert migrate(new, "--out", "shared.flow", "--force").code == 2
    assert (tmp_path / "shared.flow").read_text() == E01


@pytest.mark.parametrize(
    ("edit", "lines", "words"),
    [
        ((FACTOR, ""), [2], 'FACTOR "1.50" would be lost'),
        (("T 40", "T 5"), [6], "longer than its limit of 5"),
        (("N 6 3", "N 6"), [2], "never rounded"),
        (('CA "Capped"', ""), [5], 'STATUS "CA" is not one of LI'),
        ((NOTE, "NOTE O N 40"), [3, 6], 'NOTE "007" would lose its leading zeros'),
        ((NOTE, 'NOTE M T 3 = "007"'), [6], "would be lost"),
        (('LI "Live"  CA "Capped"', 'CA "Live"'), [5], "means something else"),
        (("C01 0..3", ""), [3, 6, 7], "C01 would be lost"),
        (("C01 0..3", "C01 0..1"), [7], "at most 1 C01"),
        ((FACTOR, f"{FACTOR} require START"), [5], "START is required"),
        (("CREATED  M D 8", "CREATED M D 8 in 20250101..*"), [1], "outside its range"),
    ],
)
def test_it_stops_with_the_lines_where_a_value_is_lost_or_does_not_fit(migrate, edit, lines, words):
    code, said, file = migrate(edited(NESTED, *edit))
    assert (code, file) == (1, None)
    assert [n for n in range(1, 10) if f" line {n}: " in said] == lines
    assert words in said


def test_lines_are_those_of_the_input_whatever_is_left_out(migrate):
    new = edited(NESTED, "C01 0..3", "", "DIALS    M N 2", "DIALS M N 2 in 0..4")
    assert "line 9: DIALS" in migrate(new, "--drop", "C01", file=f"\n{FILE}").said
    new = edited(NESTED, "DIALS    M N 2", "DIALS M N 2 require unique DIALS")
    said = migrate(new, "--drop", "C01", file=FILE.replace('"D01",5', '"D01",4')).said
    assert 'line 8: DIALS "4" is already on line 4' in said


def test_what_is_dropped_is_counted_and_the_trailer_follows(migrate):
    new = edited(NESTED, FACTOR, "", "C01 0..3", "")
    code, said, file = migrate(new, "--drop", "P01.FACTOR", "--drop", "C01")
    assert (code, file.splitlines()[-1]) == (0, '"Z99",4')
    assert "dropped P01.FACTOR: 1 value\ndropped C01: 3 records\n" in said


def test_a_field_that_is_empty_throughout_loses_nothing(migrate):
    assert migrate(edited(NESTED, FACTOR, ""), file=ONE_POINT).code == 0


def test_a_value_that_fits_takes_its_new_type(migrate):
    new = edited(NESTED, "DIALS    M N 2", "DIALS M T 2", "N 6 3", "N 6 1")
    assert migrate(new).file.splitlines()[1:4:2] == [
        '"P01",1,"LI","AC",20200101,20211231,1.5',
        '"D01","4"',
    ]


def test_an_ignored_field_is_carried_to_a_version_that_keeps_it(migrate):
    old, new = (edited(NESTED, NOTE, f"{NOTE}\n SEEN O D 8 {mark}") for mark in ("ignored", ""))
    file = ONE_POINT.replace('"a"', '"a",20200101')
    assert migrate(new, old=old, file=file).file == file
    assert "dropped C01.SEEN: 1 value" in migrate(NESTED, old=old, file=file).said
    assert 'SEEN "20200101" would be lost' in migrate(old, old=new, file=file).said


def kinds(outcome):
    return " ".join(line[1:4] for line in outcome.file.splitlines())


def test_records_are_put_in_the_new_order_and_at_their_new_level(migrate):
    reordered = edited(NESTED, "C01 0..3", "", "D01 1\n", "D01 1 C01 0..3")
    assert kinds(migrate(reordered)) == "A00 P01 D01 C01 P01 D01 C01 C01 Z99"
    assert kinds(migrate(ON_TOP, "--detach", "C01")) == "A00 P01 D01 P01 D01 C01 C01 C01 Z99"


def test_a_record_goes_under_a_new_parent_only_where_there_is_no_doubt_which(migrate):
    assert migrate(NESTED, old=ON_TOP, file=migrate(ON_TOP, file=ONE_POINT).file).file == ONE_POINT
    code, said, _ = migrate(NESTED, old=ON_TOP, file=migrate(ON_TOP, "--detach", "C01").file)
    assert code == 1
    assert "line 6: C01 is now under P01, and the file does not say under which" in said


def test_a_new_mandatory_record_is_never_made_up(migrate):
    code, said, _ = migrate(edited(NESTED, "D01 1\n", "D01 1 E01 1") + E01)
    assert code == 1
    assert "line 2: " in said
    assert "at least 1 E01" in said


def test_a_table_gets_its_new_headings(migrate):
    file = "TOWN,MPRN,START,FINISH\nLeeds,1,,\n"
    outcome = migrate(edited(TABLE, "TOWN", "CITY"), old=TABLE, file=file)
    assert outcome.file == "MPRN,START,FINISH,CITY\n1,,,Leeds\n"


@pytest.mark.parametrize("file", ["", FILE.replace('"Z99",7\n', ""), FILE.replace(",7", ",8")])
def test_a_file_that_is_cut_or_faulty_never_gets_a_fresh_trailer(migrate, file):
    code, said, written = migrate(NESTED, file=file)
    assert (code, written) == (1, None)
    assert "as DEMO 1, the file has 1 error" in said


@pytest.mark.parametrize("edit", [(NOTE, ""), ("T 40", "T 5"), (NOTE, "NOTE O D 8")])
def test_a_sensitive_value_is_not_shown_even_if_the_new_version_lacks_the_mark(migrate, edit):
    code, said, _ = migrate(edited(NESTED, *edit), old=edited(NESTED, NOTE, f"{NOTE} sensitive"))
    assert code == 1
    assert "longer note" not in said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--set", "NOTE=x"], "did you mean C01.NOTE?"),
        (["--set", "P01.START=tomorrow"], "is not a real date"),
        (["--set", "Z99.TOTAL=3"], "is never set"),
        (["--drop", "P01.FACTORS"], "did you mean P01.FACTOR?"),
        (["--out", "in.txt", "--force"], "is an input"),
        (["--out", "new.flow", "--force"], "is an input"),
    ],
)
def test_a_wrong_option_says_why(migrate, options, cause):
    code, said, file = migrate(NESTED, *options)
    assert (code, file) == (2, None)
    assert cause in said
