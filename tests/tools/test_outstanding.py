"""What is still open after later files, and sending the rejected records again."""

import datetime
import zipfile

import openpyxl
import pytest

from flowcodec_tools import gas
from flowcodec_tools.spreadsheets import BuildError, build
from gasflows import smu
from sheets import edit
from smart_metering import MPRN, S01, S03, changed, flow_file

BAD_DATE = changed(S01, at3="20130231")
IHD_ALONE = f'"S01",{MPRN},"",,"","",,"I"'


def exchange(folder, day, lines, answered=True, **more):
    """An SMU on this day of March, and an iGT's answer."""
    path = flow_file(folder, "SMU", lines, day, f"202403{day:02},090000", **more)
    if answered:
        created = datetime.datetime(2024, 3, day, 12)
        options = {"role": "igt", "sender": "GPL", "uncoded": "SMR00099", "created": created}
        gas.respond(path, folder, generation=day, **options)


def open_days(folder, **options):
    result = gas.reconcile(folder, outstanding=True, **options)
    assert result.accepted == []
    return [
        [int(e.smu[-6:-4]) for e in entries] for entries in (result.rejected, result.unanswered)
    ]


@pytest.mark.parametrize(
    ("first", "second", "more", "due"),
    [
        (BAD_DATE, S01, {}, [[], []]),
        (BAD_DATE, changed(S01, at3=""), {}, [[], []]),
        (S03, S01, {}, [[], []]),
        (BAD_DATE, BAD_DATE, {}, [[5], []]),
        (BAD_DATE, S01, {"answered": False}, [[], [5]]),
        (S01, BAD_DATE, {}, [[5], []]),
        (BAD_DATE, IHD_ALONE, {}, [[4], []]),
        (BAD_DATE, S01, {"usage": "T"}, [[4], []]),
        (BAD_DATE, S01, {"sender": "ABC"}, [[4], []]),
        (BAD_DATE, changed(S01, at1=7), {}, [[4], []]),
        (changed(S01, at1="x"), changed(S01, at1=0), {}, [[4], []]),
    ],
    ids=[
        "corrected",
        "the faulty field cleared",
        "sent as the right kind",
        "rejected again",
        "sent again and awaited",
        "accepted only earlier",
        "another update of the meter point",
        "only in a test",
        "by another sender",
        "another meter point",
        "an unreadable meter point",
    ],
)
def test_a_rejection_is_outstanding_until_it_is_sent_again(first, second, more, due, tmp_path):
    exchange(tmp_path, 4, [first])
    exchange(tmp_path, 5, [second], **more)
    assert open_days(tmp_path) == due


def test_one_correction_does_not_settle_two_records_of_a_file(tmp_path):
    exchange(tmp_path, 4, [BAD_DATE, BAD_DATE])
    exchange(tmp_path, 5, [S01])
    assert open_days(tmp_path) == [[4], []]


def test_an_uncertain_acceptance_settles_nothing(tmp_path):
    exchange(tmp_path, 4, [BAD_DATE])
    exchange(tmp_path, 5, [S01, changed(S01, at1=7)], answered=False)
    flow_file(tmp_path, "SMR", [f'"R04",{n},"ACCPT",""' for n in (7, MPRN)], 5, "20240305,120000")
    (entry,) = gas.reconcile(tmp_path, outstanding=True).rejected
    assert entry.doubt.endswith("000005.SMU may have got the record accepted")


def test_since_leaves_out_older_smus_and_their_answers(cli, tmp_path):
    exchange(tmp_path, 4, [BAD_DATE])
    exchange(tmp_path, 5, [changed(BAD_DATE, at1=7)])
    assert open_days(tmp_path, since=datetime.date(2024, 3, 5)) == [[5], []]
    done = cli("reconcile", tmp_path, "--outstanding", "--since", "2024-03-06")
    summary = "From 2024-03-06. Outstanding: 0 rejected, 0 with no answer (0 overdue), 0 answers"
    assert (done.code, done.out) == (0, f"{summary} to nothing\n")


def test_rejected_records_are_corrected_and_sent_under_the_next_number(cli, tmp_path):
    files, out = tmp_path / "files", tmp_path / "rejected.xlsx"
    exchange(files, 4, [changed(S01, at1=7), BAD_DATE], usage="T")
    exchange(files, 5, [changed(S01, at1=8) + ",surplus"], usage="T")
    assert cli("reconcile", files, "--outstanding", "--rejected", out).code == 1
    sheet = openpyxl.load_workbook(out)["S01"]
    assert sheet.max_row == 2
    assert sheet["B2"].value.startswith(
        "SMR00008: MAM_EFD is malformed (SOG02.TN000004.SMU, line 3)"
    )
    assert (sheet["E2"].value, sheet["E2"].fill.fgColor.rgb) == ("20130231", "FFFFC7CE")
    with pytest.raises(BuildError):
        build(smu.CODEC, out, files, next_number=True)

    def correct(book):
        book["S01"]["E2"] = "2013-02-13"
        book["Other lines"]["C2"] = changed(S01, at1=8)

    edit(out, correct)
    built = build(smu.CODEC, out, files, next_number=True)
    assert (built.path.name, built.warnings) == ("SOG02.TN000006.SMU", [])
    assert built.path.read_text().splitlines()[1:] == [S01, changed(S01, at1=8), '"Z99",2']
    assert open_days(files) == [[], [6, 6]]


def test_rejected_records_go_from_an_archive_to_csv_in_their_order(tmp_path):
    lines = [S03, changed(S03, at1=7)]
    exchange(tmp_path / "files", 4, lines)
    with zipfile.ZipFile(tmp_path / "files/sent.zip", "w") as archive:
        archive.write(path := tmp_path / "files/SOG02.PN000004.SMU", path.name)
    path.unlink()
    gas.reconcile(tmp_path / "files", rejected=tmp_path / "rejected")
    built = build(smu.CODEC, tmp_path / "rejected", tmp_path / "files", next_number=True)
    assert built.path.name == "SOG02.PN000005.SMU"
    assert built.path.read_text().splitlines()[1:-1] == lines


def test_tests_and_live_records_never_share_a_workbook(tmp_path):
    exchange(tmp_path, 4, [BAD_DATE])
    exchange(tmp_path, 5, [BAD_DATE], usage="T")
    with pytest.raises(gas.CannotError, match="reconcile them apart"):
        gas.reconcile(tmp_path, rejected=tmp_path / "rejected.xlsx")


def test_a_name_that_does_not_tell_a_test_is_asked_for(tmp_path):
    exchange(tmp_path / "files", 4, [S03])
    (tmp_path / "files/SOG02.PN000004.SMU").rename(tmp_path / "files/renamed.txt")
    gas.reconcile(tmp_path / "files", rejected=tmp_path / "rejected.xlsx")
    with pytest.raises(BuildError, match="USAGE is not known"):
        build(smu.CODEC, tmp_path / "rejected.xlsx", tmp_path / "out", next_number=True)
