"""The next number comes from the outbox, and an SMU is answered once."""

import datetime
import gzip
import json
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from flowcodec import FlowError
from flowcodec_tools import gas
from flowcodec_tools.numbering import CannotError, journal, sequence, write_next
from flowcodec_tools.spreadsheets import BuildError, build
from gasflows import psa, retropoc, smr, smu
from samples import ROOT
from smart_metering import COPYINGS, S01, S03, changed, flow_file

GOOD = ROOT / "examples/files/good"
FLAGS = ROOT / "examples/sheets/flags.csv"


def header(sender="SOG"):
    return smu.A00(
        originator_id=sender,
        creation_date=datetime.date(2024, 3, 4),
        creation_time=datetime.time(9),
        generation_number=0,
    )


def send(outbox, sender="SOG", **options):
    return write_next(smu.CODEC, outbox, header(sender), [smu.S03(mprn=1)], **options).path.name


def answer(path, outbox, **options):
    return gas.respond(path, outbox, role="igt", sender="GPL", generation="next", **options)


def in_sight(outbox):
    return sorted(path.name for path in outbox.iterdir() if path.name != journal.JOURNAL)


def test_numbers_start_at_one_and_run_apart_for_each_sender_and_flow(tmp_path):
    outbox = tmp_path / "new"
    assert send(outbox) == "SOG02.PN000001.SMU"
    flow_file(outbox, "SMR", [], number=50, sender="SOG")
    flow_file(outbox / "sent", "SMU", [], number=7, sender="ABC")
    assert [send(outbox), send(outbox, "ABC")] == ["SOG02.PN000002.SMU", "ABC02.PN000008.SMU"]
    assert smu.read(outbox / "ABC02.PN000008.SMU").header.generation_number == 8


def test_an_outbox_that_has_been_emptied_goes_on_from_where_it_was(tmp_path):
    (tmp_path / send(tmp_path, at_least=42)).unlink()
    assert send(tmp_path, at_least=42) == "SOG02.PN000043.SMU"


def test_a_series_may_be_named_by_the_name_or_by_a_record(tmp_path):
    file = retropoc.read(GOOD / "RETROPOC.XXX.01.csv")
    names = [
        write_next(retropoc.CODEC, tmp_path, file.header, file.records, name=name).path.name
        for name in ("RETROPOC.XXX.09.csv", "RETROPOC.XXX.Test09.csv", "RETROPOC.XXX.09.csv")
    ]
    assert names == ["RETROPOC.XXX.01.csv", "RETROPOC.XXX.Test01.csv", "RETROPOC.XXX.02.csv"]
    report, numbers = psa.read(GOOD / "ESP0000001.PSA"), []
    for name, igt in (("a.PSA", "ESP"), ("b.PSA", "GTC"), ("c.PSA", "ESP")):
        report.records[0].igt_short_code = igt
        path = write_next(psa.CODEC, tmp_path, report.header, iter(report.records), name=name).path
        assert psa.read(path).records == report.records
        numbers.append(psa.read(path).header.generation_number)
    assert numbers == [1, 1, 2]


def test_a_flow_of_ones_own_is_numbered_beside_the_bundled(cli, tmp_path):
    spec, outbox = ROOT / "examples/specs/register_reads.flow", tmp_path / "outbox"
    file = ROOT / "examples/other/X0042_DCOL_0000000001.txt"
    cli("convert", file, "--spec", spec, "--to", "csv", "--out", tmp_path / "tables")
    flow_file(outbox, "SMU", [S03], number=9)
    (outbox / file.name).write_bytes(file.read_bytes())
    assert cli("build", spec, tmp_path / "tables", "--out", outbox, "--next-number").code == 0
    assert in_sight(outbox)[-1] == "X0042_DCOL_0000000002.txt"


def test_a_file_whose_number_cannot_be_read_stops_the_writer(tmp_path):
    (tmp_path / "SOG02.PN000009.SMU").write_text('"A00","SOG","SMU",20240304,090000,x\n')
    with pytest.raises(CannotError, match=r"not certain, since that of .*000009"):
        send(tmp_path)


def test_a_writer_that_fails_leaves_no_gap(tmp_path):
    with pytest.raises(FlowError):
        write_next(smu.CODEC, tmp_path, header(), [smu.S03(mprn=-1)])
    with pytest.raises(BuildError):
        faulty = FLAGS.with_name("faulty.csv")
        build(smu.CODEC, faulty, tmp_path, values={"ORIGINATOR_ID": "SOG"}, next_number=True)
    assert [send(tmp_path)] == in_sight(tmp_path) == ["SOG02.PN000001.SMU"]


def writer(outbox, script):
    prelude = f"import os, pathlib, sys\nsys.path[:0] = {sys.path!r}\n"
    sends = (
        "from flowcodec_tools.numbering import journal, write_next\nfrom gasflows import smu\n"
        f"file = smu.read({str(GOOD / 'SOG02.PN000001.SMU')!r})\n"
        f"def send(): write_next(smu.CODEC, {str(outbox)!r}, file.header, file.records)\n"
    )
    return subprocess.Popen([sys.executable, "-c", prelude + sends + script])


@pytest.mark.parametrize(
    ("fatal", "due"),
    [
        ("journal.Journal.enter = lambda *_: os._exit(9)", 1),
        ("pathlib.Path.rename = lambda *_: os._exit(9)", 1),
        ("journal.Journal._clear = lambda *_: os._exit(9)", 2),
    ],
    ids=["before its entry", "before its file appears", "after its file appears"],
)
def test_a_killed_writer_leaves_no_gap_no_repeat_and_no_lock(fatal, due, tmp_path):
    assert writer(tmp_path, f"{fatal}\nsend()").wait() == 9
    for collected in tmp_path.glob("*.SMU"):
        collected.unlink()
    assert [send(tmp_path)] == in_sight(tmp_path) == [f"SOG02.PN00000{due}.SMU"]


def test_writers_at_once_never_take_the_same_number(tmp_path):
    others = [writer(tmp_path, "for _ in range(8): send()") for _ in range(2)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(send, [tmp_path] * 16))
    assert [other.wait() for other in others] == [0, 0]
    assert [file.number for file in sequence(tmp_path).series[0].files] == list(range(1, 33))


def test_a_writer_does_not_wait_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "PATIENCE", 0)
    with journal.open_journal(tmp_path), pytest.raises(CannotError, match="another writer"):
        send(tmp_path)


def test_a_damaged_journal_is_named_and_not_replaced(tmp_path):
    (tmp_path / journal.JOURNAL).write_text("not a database " * 20)
    with pytest.raises(CannotError, match="journal, cannot be used"):
        send(tmp_path)


def test_build_takes_the_next_number(cli, tmp_path):
    flow_file(tmp_path, "SMU", [], number=41)
    command = ["build", "smu", FLAGS, "--out", tmp_path, "--set", "ORIGINATOR_ID=SOG"]
    done = cli(*command, "--next-number")
    assert (done.code, in_sight(tmp_path)[-1]) == (0, "SOG02.PN000042.SMU")
    assert f"Wrote {tmp_path / 'SOG02.PN000042.SMU'}" in done.out
    for misuse in (["--force"], ["--set", "GENERATION_NUMBER=7"]):
        assert cli(*command, "--next-number", *misuse).code == 2
    assert cli(*command, "--at-least", "7").code == 2
    assert (
        "not numbered" in cli("build", "portfolio", FLAGS, "--out", tmp_path, "--next-number").err
    )


@pytest.mark.parametrize("copying", COPYINGS)
def test_an_smu_is_answered_once_though_it_is_copied_and_its_answer_collected(copying, tmp_path):
    path = flow_file(tmp_path / "in", "SMU", [S01, changed(S01, at3="x")])
    answer(path, tmp_path / "out").path.unlink()
    path.write_bytes(COPYINGS[copying](path.read_bytes()))
    with pytest.raises(gas.AlreadyAnsweredError) as caught:
        answer(path, tmp_path / "out", on_answer=pytest.fail)
    assert (caught.value.answer, in_sight(tmp_path / "out")) == ("GPL02.PN000001.SMR", [])


def test_the_same_records_under_a_new_number_are_a_new_smu(tmp_path):
    for number in (1, 2):
        response = answer(flow_file(tmp_path / "in", "SMU", [S01], number), tmp_path / "out")
        assert smr.read(response.path).header.generation_number == number


def test_other_records_under_an_answered_number_are_not_taken_for_answered(tmp_path):
    answer(flow_file(tmp_path / "in", "SMU", [S01]), tmp_path / "out")
    flow_file(tmp_path / "in", "SMU", [changed(S01, at1=5)])
    result = gas.respond_all(tmp_path / "in", tmp_path / "out", role="igt", sender="GPL")
    assert (result.ok, result.answered) == (False, [])
    assert "used a number twice" in result.owed[0].reason


def test_an_smr_that_was_numbered_by_hand_answers_one_smu(tmp_path):
    first, second = (flow_file(tmp_path / "in", "SMU", [S01], number) for number in (1, 2))
    gas.respond(first, tmp_path / "out", role="igt", sender="GPL", generation=7)
    result = gas.respond_all(tmp_path / "in", tmp_path / "out", role="igt", sender="GPL")
    assert [Path(note.path) for note in result.answered] == [first]
    assert result.written[str(second)].path.name == "GPL02.PN000008.SMR"


def test_archives_are_answered_and_counted_and_a_damaged_one_holds_up_no_other(tmp_path):
    inbox, outbox = tmp_path / "in", tmp_path / "out"
    long = [changed(S01, at1=mprn) for mprn in range(1, 3000)]
    cut = flow_file(inbox, "SMU", long, 1)
    cut.write_bytes(gzip.compress(cut.read_bytes())[:-9])
    for folder, kind, number in ((inbox, "SMU", 2), (outbox, "SMR", 6)):
        path = flow_file(folder, kind, [S03] * (kind == "SMU"), number)
        with zipfile.ZipFile(folder / "march.zip", "w") as archive:
            archive.write(path, path.name)
        path.unlink()
    result = gas.respond_all(inbox, outbox, role="igt", sender="GPL")
    assert [Path(note.path) for note in result.owed] == [cut]
    assert [each.path.name for each in result.written.values()] == ["GPL02.PN000007.SMR"]


def test_two_who_answer_one_smu_at_once_write_one_smr(tmp_path):
    flow_file(tmp_path / "in", "SMU", [S01])

    def day(_):
        return gas.respond_all(tmp_path / "in", tmp_path / "out", role="igt", sender="GPL")

    with ThreadPoolExecutor(2) as pool:
        assert sorted(len(each.written) for each in pool.map(day, range(2))) == [0, 1]


def test_a_folder_is_answered_but_for_what_cannot_be(cli, tmp_path):
    inbox, outbox = tmp_path / "in", tmp_path / "out"
    flow_file(inbox, "SMU", [S01, "nonsense"], 1)
    sound = flow_file(inbox, "SMU", [S01], 2, usage="T")
    flow_file(inbox, "SMR", [])
    options = ["--role", "igt", "--sender", "GPL", "--out", outbox, "--generation"]
    done = cli("respond", inbox, *options, "next")
    assert (done.code, in_sight(outbox)) == (1, ["GPL02.TN000001.SMR"])
    assert done.out.endswith("1 answered now, 0 answered before, 1 not answered\n")
    done = cli("respond", inbox, *options, "next", "--uncoded", "SMR00099", "--format", "json")
    assert (done.code, len(json.loads(done.out)["answered"])) == (0, 1)
    assert in_sight(outbox) == ["GPL02.PN000002.SMR", "GPL02.TN000001.SMR"]
    done = cli("respond", sound, *options, "next")
    assert (done.code, "answered already, by GPL02.TN000001.SMR" in done.err) == (2, True)
    assert cli("respond", inbox, *options, "3").code == 2
