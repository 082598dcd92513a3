"""Writing: only the prescribed form, and a path whole or untouched."""

import dataclasses
import datetime
import errno
import io
import os
import stat
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

from flowcodec import FlowError
from gasflows import portfolio, psa, retropoc, smr, smu
from samples import clean
from systems import needs_posix

SMU = smu.loads(clean("smu"))
POC = retropoc.loads(clean("retropoc"))


def r01(**values):
    return dataclasses.replace(POC.records[0], **values)


# Among 300 others, a record takes the fast path.
@pytest.mark.parametrize("before", [0, 300])
@pytest.mark.parametrize(
    "values",
    [
        {"correction_factor": 1.5},
        {"correction_factor": "1.5"},
        {"correction_factor": Decimal("1.0000001")},
        {"correction_factor": Decimal("NaN")},
        {"correction_factor": Decimal("1E+999999")},
        {"no_of_corrected_dials": True},
        {"no_of_corrected_dials": 5.0},
        {"no_of_corrected_dials": "5"},
        {"no_of_corrected_dials": -1},
        {"no_of_corrected_dials": 10**5000},
        {"read_date": datetime.datetime(2019, 9, 23)},
        {"read_date": "20190923"},
        {"read_date": []},
        {"meter_model": "x" * 11},
        {"meter_model": "a\nb"},
        {"meter_model": "a\r"},
        {"meter_model": "\ud800"},
        {"meter_model": 6},
        {"meter_status": "li"},
        {"meter_status": "LI "},
        {"meter_serial_number": None},
        {"convertor_serial_number": None},
    ],
    ids=lambda values: next(iter(values)),
)
def test_a_value_is_never_truncated_rounded_or_recoded(values, before):
    with pytest.raises(FlowError) as raised:
        retropoc.dumps(POC.header, [r01()] * before + [r01(**values)])
    assert [(f.index, f.field.lower()) for f in raised.value.findings] == [(before, *values)]


@pytest.mark.parametrize(
    ("value", "text"),
    [("1E-6", "0.000001"), ("1.50", "1.50"), ("1.500000000", "1.500000"), ("1E+2", "100")],
)
def test_a_decimal_is_written_plainly(value, text):
    assert r01(correction_factor=Decimal(value)).to_line().split(",")[13] == text


def test_quotes_are_written_only_where_needed():
    data = retropoc.dumps(POC.header, [r01(meter_model='a,"b')] * 300)
    assert data.count(b',XX1,"a,""b",SCH,') == 300


def test_a_time_is_written_to_the_second():
    header = dataclasses.replace(SMU.header, creation_time=datetime.time(9, 5, 7, 999999))
    assert b",090507," in smu.dumps(header, [])


def test_an_iterator_may_give_one_object_again_and_again():
    def records():
        record = r01()
        for number in range(400):
            record.meter_point_reference, record.meter_model = number, f"M,{number}"
            yield record

    written = retropoc.loads(retropoc.dumps(POC.header, records())).records
    assert [r.meter_model for r in written] == [f"M,{number}" for number in range(400)]


def test_the_layout_is_checked():
    file = psa.loads(clean("psa"))
    with pytest.raises(FlowError, match="at least 1 MP1"):
        psa.dumps(file.header, file.records[:1])
    with pytest.raises(FlowError, match=r"not smr\.R04"):
        smu.dumps(SMU.header, smr.loads(clean("smr")).records)


def test_warnings_are_returned():
    written = smu.write(io.BytesIO(), SMU.header, [smu.S01(mprn=1, meter_mech_code="ZZ")])
    assert (written.path, written.records) == (None, 1)
    assert [(f.index, f.code) for f in written.findings] == [(0, "unlisted-code")]


def test_crlf_on_request():
    assert smu.dumps(SMU.header, SMU.records, newline="\r\n") == clean("smu").replace(
        b"\n", b"\r\n"
    )


def test_a_folder_needs_a_name_only_where_the_header_does_not_say_enough(tmp_path):
    assert smu.write(tmp_path, SMU.header, []).path == tmp_path / "SOG02.PN000001.SMU"
    with pytest.raises(ValueError, match="short_code and number"):
        retropoc.write(tmp_path, POC.header, POC.records)
    with pytest.raises(FlowError, match="GENERATION_NUMBER"):
        smu.write(tmp_path, SMU.header, [], name=smu.FileName(sender="SOG", generation_number=2))
    with pytest.raises(FlowError, match="slash"):
        str(psa.FileName(stem="../x"))


def failing():
    yield from SMU.records * 1000
    raise RuntimeError


@pytest.mark.parametrize(
    ("records", "error"), [(failing, RuntimeError), (lambda: [smu.S03(mprn=-1)], FlowError)]
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, records, error):
    target = tmp_path / "out"
    target.write_bytes(b"old")
    with pytest.raises(error):
        smu.write(target, SMU.header, records(), overwrite=True)
    assert [(path, path.read_bytes()) for path in tmp_path.iterdir()] == [(target, b"old")]


def test_a_full_disk_leaves_nothing(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        smu.write(tmp_path, SMU.header, SMU.records)
    assert list(tmp_path.iterdir()) == []


def test_what_a_killed_writer_leaves_is_no_flow_file(tmp_path):
    program = """
import os, sys
from gasflows import portfolio
def rows():
    yield from (portfolio.Row(meter_point_reference=n) for n in range(5000))
    os._exit(9)
portfolio.write(sys.argv[1], rows())
"""
    assert subprocess.run([sys.executable, "-c", program, tmp_path / "out.csv"]).returncode == 9
    (leftover,) = tmp_path.iterdir()
    assert leftover.name.startswith(".")
    assert leftover.stat().st_size > 100_000
    assert [finding.code for finding in portfolio.check(leftover).findings] == ["binary-file"]


@pytest.mark.parametrize("links", [True, False], ids=["hard links", "no hard links"])
def test_of_two_racing_writers_one_wins(tmp_path, monkeypatch, links):
    def no_link(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not links:
        monkeypatch.setattr(os, "link", no_link)
    both_begun = threading.Barrier(2, timeout=30)

    def records(mprn):
        both_begun.wait()
        yield smu.S03(mprn=mprn)

    with ThreadPoolExecutor(2) as pool:
        jobs = {n: pool.submit(smu.write, tmp_path, SMU.header, records(n)) for n in (1, 2)}
    (winner,) = (n for n, job in jobs.items() if job.exception() is None)
    assert isinstance(jobs[3 - winner].exception(), FileExistsError)
    assert [smu.read(path).records for path in tmp_path.iterdir()] == [[smu.S03(mprn=winner)]]


@needs_posix
def test_permissions_follow_the_umask_or_the_file_replaced(tmp_path):
    before = os.umask(0o027)
    try:
        path = smu.write(tmp_path, SMU.header, []).path
        assert stat.S_IMODE(path.stat().st_mode) == 0o640
        path.chmod(0o664)
        with pytest.raises(FileExistsError):
            smu.write(path, SMU.header, SMU.records)
        smu.write(path, SMU.header, SMU.records, overwrite=True)
    finally:
        os.umask(before)
    assert (stat.S_IMODE(path.stat().st_mode), path.read_bytes()) == (0o664, clean("smu"))


@pytest.mark.parametrize("stem", ["CON", "nul ", "LPT1", "A:B", "A?", "x*y", "CONS"])
def test_a_name_that_windows_cannot_hold_is_warned_of(stem):
    file = psa.loads(clean("psa"))
    written = psa.write(io.BytesIO(), file.header, file.records, name=psa.FileName(stem=stem))
    assert [f.code for f in written.findings] == ([] if stem == "CONS" else ["windows-name"])
