import datetime
import gzip
import json
import random
import shutil
from pathlib import Path

import pytest

from flowcodec_tools import gas
from flowcodec_tools.gas import pairing
from flowcodec_tools.gas.sent import Sent
from samples import clean
from smart_metering import COPYINGS, MPRN, S01, changed, flow_file

MONDAY, TUESDAY, FRIDAY = "20240304,090000", "20240305,090000", "20240308,090000"


@pytest.fixture
def sent(tmp_path):
    def smu(mprns, number=1, made=MONDAY, **options):
        lines = [changed(S01, at1=mprn) for mprn in mprns]
        return str(flow_file(tmp_path, "SMU", lines, number, made, **options))

    return smu


@pytest.fixture
def replied(tmp_path):
    """An answer is an MPRN that is accepted, or one with its rejection code."""

    def smr(answers, number=1, made=TUESDAY, **options):
        lines = [
            f'"R04",{a},"ACCPT",""' if isinstance(a, int) else f'"R04",{a[0]},"REJCT","{a[1]}"'
            for a in answers
        ]
        return str(flow_file(tmp_path, "SMR", lines, number, made, **options))

    return smr


@pytest.fixture
def result(tmp_path):
    return lambda day=6: gas.reconcile(tmp_path, as_of=datetime.date(2024, 3, day))


def mprns(entries):
    return [entry.mprn for entry in entries]


def test_a_repeated_mprn_is_answered_in_order(sent, replied, result):
    smu, smr = sent([1, 1, "x"]), replied([1, (1, "SMR00008"), (0, "SMR00006")])
    found = result()
    due = datetime.date(2024, 3, 6)
    assert found.accepted == [gas.Entry(mprn=1, smu=smu, smu_line=2, smr=smr, smr_line=2, due=due)]
    assert [(e.smu_line, e.reason, e.doubt) for e in found.rejected] == [
        (3, "MAM_EFD is malformed", None),
        (4, "MPRN is malformed", None),
    ]
    assert not found.ok


def test_no_answer_is_fine_until_it_is_overdue(sent, result):
    sent([1])
    assert (mprns(result(6).unanswered), result(6).overdue, result(6).ok) == ([1], [], True)
    assert (mprns(result(7).overdue), result(7).ok) == ([1], False)


def test_a_late_answer_is_marked(sent, replied, result):
    sent([1]), replied([1], made=FRIDAY)
    assert [entry.late for entry in result(11).accepted] == [True]


@pytest.mark.parametrize("other", [{"made": "20240301,090000"}, {"sender": "SOG"}, {"usage": "T"}])
def test_an_earlier_or_own_or_test_file_is_no_answer(sent, replied, result, other):
    sent([1]), replied([1], **other)
    found = result()
    assert (found.accepted, mprns(found.unanswered), mprns(found.unexpected)) == ([], [1], [1])


def test_a_record_sent_again_after_its_rejection_is_certain(sent, replied, result):
    first, second = sent([1]), sent([1], 2, "20240305,120000")
    replied([(1, "SMR00007")]), replied([1], 2, "20240306,090000")
    found = result()
    assert [(e.smu, e.doubt) for e in found.rejected + found.accepted] == [
        (first, None),
        (second, None),
    ]


def test_like_smus_make_every_pairing_uncertain(sent, replied, result):
    first, second, third = (sent([1], number) for number in (1, 2, 3))
    replied([1]), replied([1], 2)
    found = result()
    entries = found.accepted + found.unanswered
    assert [entry.smu for entry in entries] == [first, second, third]
    assert all(entry.doubt for entry in entries)


def test_an_smr_leaves_another_its_only_smu(sent, replied, result):
    to_igt, from_igt = sent([1]), sent([1], made="20240304,100000", sender="GPL")
    of_shipper, of_igt = replied([1], sender="ABC"), replied([1], made="20240306,090000")
    found = result()
    assert [(e.smu, e.smr) for e in found.accepted] == [(to_igt, of_igt), (from_igt, of_shipper)]
    assert found.ok


def test_a_copy_is_known_among_files_with_one_header(sent, tmp_path, result):
    sent([1])
    shutil.copy(sent([2], usage="T"), tmp_path / "copy")
    assert mprns(result().unanswered) == [1, 2]


def test_a_second_answer_is_to_nothing_and_casts_doubt(sent, replied, result):
    sent([1]), sent([1, 2], 2), replied([1])
    second = replied([(1, "SMR00004")], 2)
    found = result()
    assert second in found.accepted[0].doubt
    assert [(e.smr, e.rejection_code) for e in found.unexpected] == [(second, "SMR00004")]
    assert mprns(found.unanswered) == [1, 2]


def test_a_whole_file_is_paired_before_a_partial_one(sent, replied, result):
    whole, partial = sent([1, 2]), sent([1, 3, 4], 2)
    replied([3, 1, 9]), replied([1, 2], 2)
    found = result()
    assert [(e.smu, e.mprn, e.smr_line, bool(e.doubt)) for e in found.accepted] == [
        (whole, 1, 2, False),
        (whole, 2, 3, False),
        (partial, 1, 3, True),
        (partial, 3, 2, True),
    ]
    assert (mprns(found.unanswered), mprns(found.unexpected)) == ([4], [9])


def test_an_smr_timed_just_before_its_smu_is_uncertain(sent, replied, result):
    sent([1]), replied([1], made="20240304,083000")
    assert "timed before" in result().accepted[0].doubt


def test_a_file_with_no_records_needs_an_answer_too(sent, replied, result):
    sent([])
    assert mprns(result(8).overdue) == [None]
    replied([])
    assert result(8).ok


@pytest.mark.parametrize("made", ["20240230,090000", "99991231,090000"])
def test_an_smu_with_no_usable_date_is_still_listed(sent, result, made):
    sent([1], made=made)
    assert [(entry.mprn, entry.due) for entry in result().unanswered] == [(1, None)]


def test_a_faulty_answer_is_never_taken_for_acceptance(sent, tmp_path, result):
    sent([1, 2, 3])
    lines = ['"R04",1,"REJCT",""', '"R04",2,"MAYBE",""', '"R04",3,"REJCT","SMU00001"']
    smr = flow_file(tmp_path, "SMR", lines, made=TUESDAY)
    found = result()
    assert [(e.mprn, e.rejection_code) for e in found.rejected] == [(1, None), (3, "SMU00001")]
    assert [(e.mprn, e.reason) for e in found.unanswered] == [(2, "The answer cannot be read")]
    assert [(note.path, note.reason[:8]) for note in found.faulty] == [(str(smr), "2 errors")]


def test_copies_and_other_files_are_skipped_and_named(sent, replied, tmp_path, cli):
    smu = sent([1])
    shutil.copy(replied([1]), tmp_path / "copy")
    (tmp_path / "a.PSA").write_bytes(clean("psa"))
    (tmp_path / "notes.txt").write_text("hello")
    (tmp_path / "empty").mkdir()
    code, out, _ = cli("reconcile", tmp_path, smu, tmp_path / "empty", "--format=json")
    found = json.loads(out)
    assert (code, found["ok"], len(found["skipped"])) == (0, True, 4)
    assert [(e["mprn"], e["due"], e["doubt"]) for e in found["accepted"]] == [
        (1, "2024-03-06", None)
    ]


@pytest.mark.parametrize("copying", COPYINGS)
def test_a_copy_may_differ_in_its_line_ends_and_encoding(sent, replied, tmp_path, result, copying):
    (tmp_path / "mailed").mkdir()
    for path in map(Path, (sent([1, 2]), replied([1, 2]))):
        (tmp_path / "mailed" / path.name).write_bytes(COPYINGS[copying](path.read_bytes()))
    found = result(11)
    assert [(entry.mprn, entry.doubt) for entry in found.accepted] == [(1, None), (2, None)]
    assert (found.ok, len(found.skipped)) == (True, 2)


@pytest.mark.parametrize(
    "name", ["SOG02.TN000001 (1).SMU", "Copy of SOG02.TC000001.SMU.txt", "sog02_tn000001.smu"]
)
def test_a_renamed_test_file_is_still_a_test(sent, replied, tmp_path, result, name):
    Path(sent([1], usage="T")).rename(tmp_path / name)
    replied([1])
    assert (mprns(result().unanswered), mprns(result().unexpected)) == ([1], [1])
    replied([1], usage="T")
    assert [(entry.mprn, entry.doubt) for entry in result().accepted] == [(1, None)]


def test_a_file_that_may_be_a_test_is_uncertain_until_a_copy_tells(sent, replied, tmp_path, result):
    Path(sent([1], usage="T")).rename(tmp_path / "A.txt")
    replied([1])
    assert "whether it is a test" in result().accepted[0].doubt
    sent([1], usage="T")
    assert (result().accepted, mprns(result().unanswered)) == ([], [1])


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("SOG02.PN000002.SMU.gz", gzip.compress(clean("smu")), 1),
        ("march.zip", b"PK\x03\x04\0", 1),
        ("updates.xlsx", b"PK\x03\x04\0", 1),
        ("march.tar", b"SOG02\0\0", 1),
        ("march.asc", b"-----BEGIN PGP MESSAGE-----\n", 1),
        ("SOG02.PN000002.SMU", b"<html>Not found</html>", 1),
        ("SOG02.PN000002 (1).smu", b"<html>Not found</html>", 1),
        ("SOG02.PN000002.SMU.part", b"", 1),
        ("SOG02.PN000002.SMU.pdf", b"%PDF-1.7", 1),
        ("SOG02.PN000002.SMU", clean("retropoc"), 1),
        ("upload.tmp", b'"A00","SOG"', 1),
        ("upload.tmp", b'"A00","SOG","SM', 1),
        ("SMU guide.pdf", b"%PDF-1.7", 0),
        ("SMU guide.docx", b"PK\x03\x04\0", 0),
        ("SMU notes.txt", b"hello", 0),
        ("done", b"", 0),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
@pytest.mark.parametrize("command", ["reconcile", "sequence"])
def test_only_what_is_plainly_no_flow_is_skipped(
    sent, replied, tmp_path, cli, command, name, content, code
):
    sent([1]), replied([1])
    (tmp_path / name).write_bytes(content)
    found = cli(command, tmp_path)
    assert found.code == code
    assert name in found.out and ("skipped" in found.out) == (code == 0)


@pytest.mark.parametrize("ending", ["", ".filepart"])
@pytest.mark.parametrize("added", [b"", b"\n"])
@pytest.mark.parametrize("kind", ["SMU", "SMR"])
def test_wherever_a_file_is_cut_no_part_of_an_mprn_is_taken(
    sent, replied, result, kind, added, ending
):
    path = Path((sent if kind == "SMU" else replied)([MPRN]))
    data = path.read_bytes().rstrip()
    path = path.rename(f"{path}{ending}")
    for length in range(len(data)):
        path.write_bytes(data[:length] + added)
        found = result()
        whole = str(MPRN).encode() in data[:length]
        assert mprns(found.unanswered + found.unexpected) in ([[MPRN]] if whole else [[], [0]])
        assert len(found.faulty) == 1


def test_a_cut_smr_fits_no_smu_for_certain(sent, replied, result):
    sent([1])
    path = Path(replied([1, 2]))
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:2]))
    assert "cut off" in result().accepted[0].doubt


def test_today_is_the_uk_day_of_a_moment(sent, tmp_path):
    sent([1], made="20240603,090000")
    for hour, overdue in [(22, []), (23, [1])]:
        moment = datetime.datetime(2024, 6, 5, hour, 30, tzinfo=datetime.UTC)
        assert mprns(gas.reconcile(tmp_path, as_of=moment).overdue) == overdue


@pytest.mark.parametrize("days", [0, 1])
@pytest.mark.parametrize(("pool", "size", "lost"), [(200, 20, 1), (1, 1, 0)])
def test_pairing_does_not_try_each_smr_with_each_smu(monkeypatch, days, pool, size, lost):
    tries, chance, in_time = [], random.Random(1), pairing._in_time
    monkeypatch.setattr(pairing, "_in_time", lambda *files: tries.append(1) or in_time(*files))
    smus, smrs = [], []
    for number in range(500):
        made = datetime.datetime(2020, 1, 1) + datetime.timedelta(days * number)
        asked = tuple(chance.sample(range(pool), size))
        smus.append(Sent("", "SOG", made, number, False, asked, [], [], False))
        smrs.append(Sent("", "GPL", made, number, False, asked[lost:], [], [], False))
    assert [each[:2] for each in pairing.pair(smus, smrs)] == list(zip(smus, smrs, strict=True))
    assert len(tries) < 40 * len(smrs)


def test_the_text_says_where_it_is_uncertain(sent, replied, tmp_path, cli):
    sent(range(1, 9)), replied([*range(1, 8), 99])
    code, out, _ = cli("reconcile", tmp_path, "--as-of=2024-03-06")
    assert code == 1
    assert "uncertain: " in out and "and 2 more accepted" in out and "awaited     line 9" in out
    assert out.endswith("1 with no answer (0 overdue), 1 answer to nothing; 7 uncertain\n")
    assert "MPRN 7" in cli("reconcile", tmp_path, "--all").out


def test_a_missing_file_or_none_at_all_stops_the_job(sent, tmp_path, cli):
    assert "no SMU or SMR" in cli("reconcile", tmp_path).err
    assert cli("reconcile", sent([1]), tmp_path / "absent.SMR").code == 2
