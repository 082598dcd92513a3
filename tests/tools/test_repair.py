"""`repair`."""

import pytest

from gasflows import psa, smu
from samples import ROOT, case_path, clean, with_value


@pytest.fixture
def repair(cli, tmp_path):
    """Gives the result, and what was written if anything was."""

    def run(data, *arguments):
        source, target = tmp_path / "in", tmp_path / "out"
        source.write_bytes(data)
        result = cli("repair", source, "--out", target, *arguments)
        assert source.read_bytes() == data
        return result, target.read_bytes() if target.exists() else None

    return run


def test_a_spreadsheets_file_is_put_right_with_a_warning(repair):
    result, written = repair(case_path("smu-saved-by-a-spreadsheet").read_bytes())
    assert written == clean("smu")
    assert 'line 1: GENERATION_NUMBER "1" -> "000001"' in result.out
    assert "cannot be restored" in result.out


def test_all_that_is_dropped_is_listed(repair):
    data = b"Sent on Monday\n" + clean("retropoc").replace(b"20191001\n", b"20191001,20191002\n\n")
    result, written = repair(data)
    assert written == clean("retropoc")
    for dropped in ("title: Sent on Monday", 'SECOND_DATE "20191002"', "a blank line"):
        assert dropped in result.out


def test_dates_are_reordered_only_on_request(repair):
    data = with_value("smu", 2, "MAM_EFD", "13/02/2013")
    assert repair(data)[1] is None
    assert repair(data, "--dates", "dmy")[1] == clean("smu")


def test_a_person_sets_a_value_or_drops_a_record(repair):
    data = with_value("smu", 2, "MAM_EFD", "20130229").replace(b'"S03"', b'"S09"')
    result, written = repair(data, "--set", "2:MAM_EFD=20130213")
    assert (result.code, written) == (1, None)
    result, written = repair(data, "--set", "2:mam_efd=20130213", "--drop", 4)
    assert smu.loads(written).records == smu.loads(clean("smu")).records[:2]
    assert 'MAM_EFD "20130229" -> "20130213" by --set' in result.out
    assert "line 4: dropped by --drop: S09,1045820366,A,20160310" in result.out


@pytest.mark.parametrize("edits", [[], ["--drop", 2], ["--drop", 5], ["--set", "5:RECORD_COUNT=3"]])
def test_a_wrong_count_is_never_mended(repair, edits):
    result, written = repair(with_value("smu", 5, "RECORD_COUNT", "4"), *edits)
    assert (result.code > 0, written) == (True, None)


@pytest.mark.parametrize(
    ("edits", "complaint"),
    [
        (["--drop", 9], "no line 9"),
        (["--drop", 1], "cannot do without"),
        (["--drop", 2], "drop it too"),
        (["--set", "3:PLTO=1"], "did you mean PLOT"),
        (["--set", "PLOT=1"], "LINE:FIELD=VALUE"),
        (["--set", "3:PLOT_AQ=many"], "not a plain number"),
        (["--drop", 3, "--drop", 4], "at least 1 MP1"),
    ],
)
def test_an_edit_that_cannot_be_made_writes_nothing(repair, edits, complaint):
    result, written = repair(clean("psa"), *edits)
    assert written is None
    assert complaint in result.out + result.err


def test_a_sensitive_change_shows_neither_value(repair):
    result, written = repair(clean("psa"), "--set", "2:DEVELOPER_CONTACT_TELEPHONE_NUMBER=0999")
    assert psa.loads(written).records[0].developer_contact_telephone_number == "0999"
    assert "0999" not in result.out
    assert "01632" not in result.out


def test_no_file_is_replaced_unasked_and_the_input_never(repair, cli, tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    result, written = repair(clean("smu"))
    assert (result.code, written, "--force" in result.err) == (2, b"old", True)
    assert repair(clean("smu"), "--force")[1] == clean("smu")
    assert cli("repair", tmp_path / "in", "--out", tmp_path, "--force").code == 2


def test_a_misspelt_parent_is_not_dropped_without_its_children(repair):
    data = b'"A00",20240101\n"P01",1,"",\n"PO1",2,"",\n"C01","other"\n"Z99",3\n'
    result, written = repair(data, "--spec", ROOT / "tests/generator/golden/core.flow", "--drop", 3)
    assert (written, "drop it too" in result.err) == (None, True)


def test_a_closing_slash_makes_a_folder(cli, tmp_path):
    assert cli("repair", case_path("smu-crlf"), "--out", f"{tmp_path}/new/").code == 0
    assert (tmp_path / "new" / "SOG02.PN000001.SMU").read_bytes() == clean("smu")


DERIVED = """
flow T version "1" { layout { B 1..* { D 1..* C 1 } } }
record B { K M T 1 = "B"  NUMBER M N 3 }
record D { K M T 1 = "D"  V M N 3 times 2  SUBTOTAL M N 5 = sum(V)  FEE M N 3 }
record C { K M T 1 = "C"  NUMBER M N 3 = B.NUMBER  FEES M N 5 = sum(D.FEE) }
"""


@pytest.fixture
def derived(tmp_path):
    (tmp_path / "t.flow").write_text(DERIVED)
    return "--spec", tmp_path / "t.flow"


@pytest.mark.parametrize(
    ("data", "edit", "confirmation"),
    [
        ("B,1\nD,1,2x,900,5\nC,1,5\n", "2:V=1|2", "2:SUBTOTAL=3"),
        ("B,1x\nD,1,2,3,5\nC,7,5\n", "1:NUMBER=1", "3:NUMBER=1"),
        ("B,1\nD,1,2,3,5x\nC,1,0\n", "2:FEE=5", "3:FEES=5"),
    ],
    ids=["its own field", "a parent's", "a total that leaves the faulty value out"],
)
def test_what_a_faulty_field_kept_from_being_verified_is_not_changed_unasked(
    repair, derived, data, edit, confirmation
):
    result, written = repair(data.encode(), *derived, "--set", edit)
    assert (result.code, written) == (1, None)
    assert "cannot be verified" in result.out
    assert f"--set {confirmation}" in result.out
    written = repair(data.encode(), *derived, "--set", edit, "--set", confirmation)[1]
    assert written == b"B,1\nD,1,2,3,5\nC,1,5\n"


def test_a_total_that_agrees_once_the_edit_is_made_needs_no_word(repair, derived):
    edits = ("--set", "1:NUMBER=1", "--set", "2:V=1|2", "--set", "2:FEE=5")
    written = repair(b"B,1x\nD,1,2x,3,5x\nC,1,5\n", *derived, *edits)[1]
    assert written == b"B,1\nD,1,2,3,5\nC,1,5\n"


@pytest.mark.parametrize(
    ("given", "written"),
    [("240228", b"240228\n"), ("2024-02-28", b"240228\n"), ("20240228", None)],
)
def test_a_spelt_date_is_set_as_the_file_has_it_or_as_iso(repair, tmp_path, given, written):
    spec = tmp_path / "t.flow"
    spec.write_text(
        'flow T version "1" { layout { R 1..* } } record R { DAY M D 6 as "YYMMDD" from 2000 }'
    )
    assert repair(b"240101\n", "--spec", spec, "--set", f"1:DAY={given}")[1] == written
