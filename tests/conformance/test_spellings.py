"""A value that is spelt in another way is the same value to every job."""

import datetime
import io
import re

import openpyxl
import polars as pl
import pytest

from flowcodec import Codec, FlowError
from flowcodec.engines.engine import ENGINES
from flowcodec.engines.tuning import Tuning
from flowcodec.values.base import Fault, Reading
from flowcodec.values.moments import Date
from flowcodec.values.pictures import Picture
from flowcodec.values.regex import PRINTABLE_ASCII, Alphabet
from flowcodec_gen import SpecError
from flowcodec_gen.diffing import diff
from flowcodec_tools.frames import read_frames, write_frames

DAY = datetime.date(2024, 2, 29)
SPEC = 'flow PAY version "1" {{ layout {{ R 1..* }} }} record R {{ ID M T 1 = "R"  AT {} }}'
DDMMYY = 'O D 6 as "DDMMYY" from 1970'
DATA = b"R,290224\nR,010170\nR,311269\nR,\n"
DAYS = [DAY, datetime.date(1970, 1, 1), datetime.date(2069, 12, 31), None]


@pytest.fixture
def pay(codec_of):
    return codec_of(SPEC.format(DDMMYY), "pay")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        (DDMMYY, "290224", DAY),
        ('M D 6 as "YYMMDD" from 1950', "500101", datetime.date(1950, 1, 1)),
        ('M D 5 as "YYDDD" from 2000', "24366", datetime.date(2024, 12, 31)),
        ('M D 11 as "DD-MON-YYYY"', "29-FEB-2024", DAY),
        ('M M 4 as "hhmm"', "0915", datetime.time(9, 15)),
        ('M M 8 as "HH:MM:SS"', "09:15:07", datetime.time(9, 15, 7)),
        (
            'M M 16 as "DD/MM/YYYY hh:mm"',
            "29/02/2024 23:59",
            datetime.datetime(2024, 2, 29, 23, 59),
        ),
    ],
)
def test_it_is_read_and_written_by_every_engine(field, text, value, engine, codec_of):
    codec = Codec(codec_of(SPEC.format(field)).CODEC.schema, Tuning(engine, threshold=0))
    data = f"R,{text}\n".encode() * 3
    file = codec.loads(data)
    assert [record.at for record in file.records] == [value] * 3
    assert codec.dumps(None, file.records) == data
    frames = read_frames(codec, io.BytesIO(data))
    assert frames["R"]["at"].to_list() == [value] * 3
    write_frames(codec, again := io.BytesIO(), frames)
    assert again.getvalue() == data


@pytest.mark.parametrize("picture", ["DDMMYY", "YYDDD"])
@pytest.mark.parametrize("ends", [{}, {"low": datetime.date(1999, 3, 7), "high": DAY}])
def test_the_pattern_takes_only_what_is_read(picture, ends):
    kind = Date(len(picture), spelt=Picture(picture, 1970), **ends)
    pattern = re.compile(kind.pattern(Alphabet(PRINTABLE_ASCII, False), DAY))
    matched = [t for n in range(10**kind.length) if pattern.fullmatch(t := f"{n:0{kind.length}}")]
    days = {kind.decode(text, Reading(DAY)) for text in matched}
    first, last = kind.bounds(DAY)
    assert len(days) == len(matched) >= (last - first).days + 1 - 30 * bool(ends)


@pytest.mark.parametrize("text", ["290223", "10224", "20240229", "2902 4", "٢٩٠٢٢٤"])
def test_what_is_no_such_date_is_an_error(pay, text):
    (finding,) = pay.check(io.BytesIO(f"R,{text}\n".encode())).findings
    assert (finding.code, "DDMMYY" in finding.message) == ("bad-date", True)


def test_nothing_is_written_that_would_be_read_as_another_value(pay):
    for day in (datetime.date(1969, 12, 31), datetime.date(2070, 1, 1)):
        with pytest.raises(FlowError, match=r"DDMMYY \(1970 to 2069\) cannot hold"):
            pay.dumps([pay.R(at=day)])
        with pytest.raises(FlowError, match="cannot hold"):
            write_frames(pay.CODEC, io.BytesIO(), pl.DataFrame({"at": [day]}))
    with pytest.raises(Fault):
        Picture("hhmm").write(datetime.time(9, 15, 7))


def test_a_mapping_may_have_it_either_way(pay):
    assert {pay.R.from_mapping({"at": at}).at for at in ("290224", "2024-02-29", DAY)} == {DAY}


@pytest.mark.parametrize("form", ["xlsx", "csv", "jsonl"])
def test_tables_hold_real_dates_and_build_the_file_again(pay, form, cli, tmp_path):
    spec, table = tmp_path / "pay.flow", tmp_path / f"t.{form}"
    assert cli("convert", "-", "--spec", spec, "--to", form, "--out", table, stdin=DATA).code == 0
    assert cli("build", spec, table, "--out", tmp_path / "again").code == 0
    assert (tmp_path / "again").read_bytes() == DATA
    if form == "xlsx":
        cells = [row[1].value for row in openpyxl.load_workbook(table)["R"].iter_rows(2, 4)]
        assert [cell.date() for cell in cells] == DAYS[:3]


def test_a_table_may_have_it_as_the_file_does(pay, cli, tmp_path):
    typed = b"ID,AT\nR,290224\nR,1 Jan 1970\nR,20691231\n"
    result = cli("build", tmp_path / "pay.flow", "-", "--out", tmp_path / "f", stdin=typed)
    assert (result.code, (tmp_path / "f").read_bytes()) == (0, DATA.removesuffix(b"R,\n"))


@pytest.mark.parametrize(
    ("new", "silent"),
    [
        ('O D 6 as "YYMMDD" from 1970', True),
        ('O D 6 as "DDMMYY" from 1950', True),
        ("O D 8", False),
    ],
)
def test_diff_proves_what_another_spelling_breaks(pay, new, silent, cli, tmp_path):
    old, later = tmp_path / "pay.flow", tmp_path / "later.flow"
    later.write_text(SPEC.format(new))
    (change,) = diff(old, later)
    assert (change.id, change.silent_misread) == ("notation-changed", silent)
    assert (change.breaks, change.may) == (("backward", "forward"), ())
    (tmp_path / "in").write_bytes(b"R,290224\n")
    assert (
        cli("migrate", tmp_path / "in", "--from", old, "--to", later, "--out", tmp_path / "o").code
        == 0
    )
    assert (tmp_path / "o").read_bytes() in (b"R,240229\n", b"R,290224\n", b"R,20240229\n")
    assert cli("check", tmp_path / "o", "--spec", later).code == 0


def test_sample_and_the_pages_know_it(pay, cli, tmp_path):
    spec = tmp_path / "pay.flow"
    edges = cli("sample", spec, "--style", "edge", "--records", 40, "--out", tmp_path / "s")
    assert (edges.code, {record.at for record in pay.read(tmp_path / "s").records}) == (
        0,
        {*DAYS[1:3]},
    )
    assert "a date, as DDMMYY (1970 to 2069)" in cli("explain", "PAY.R.AT", "--spec", spec).out


def test_ranges_and_rules_name_a_date_plainly(codec_of):
    pay = codec_of(SPEC.format(f"{DDMMYY} in 20000101..*  require AT < 20240229"))
    findings = pay.check(io.BytesIO(b"R,311299\nR,290224\nR,280224\n")).findings
    assert [(f.line, f.code) for f in findings] == [(1, "out-of-range"), (2, "rule")]


@pytest.mark.parametrize(
    ("field", "cause"),
    [
        ('M D 6 as "DDMMYY"', "do not tell the century"),
        ('M D 8 as "DDMMYYYY" from 1970', "only for a year of two digits"),
        ('M D 8 as "DDMMYY" from 1970', "LNG is 8"),
        ('M D 6 as "YYYYMM"', "a whole date"),
        ('M D 6 as "ddmmyy"', "d means nothing"),
        ('M T 6 as "DDMMYY" from 1970', "only to a date or a time"),
    ],
)
def test_a_picture_that_cannot_be_used_says_why(field, cause, codec_of):
    with pytest.raises(SpecError, match=cause):
        codec_of(SPEC.format(field))


def test_a_cell_that_is_a_day_in_two_spellings_is_refused(codec_of, cli, tmp_path):
    codec_of(SPEC.format('O D 8 as "DDMMYYYY"'))
    command = ("build", tmp_path / "demo.flow", "-", "--out", tmp_path / "f")
    refused = cli(*command, stdin=b"ID,AT\nR,20101012\n")
    assert (refused.code, "write it as YYYY-MM-DD" in refused.out + refused.err) == (1, True)
    assert cli(*command, stdin=b"ID,AT\nR,2010-10-12\n").code == 0
    assert (tmp_path / "f").read_bytes() == b"R,12102010\n"


def test_a_sensitive_year_outside_the_window_is_not_shown(codec_of):
    codec = codec_of(SPEC.format(f"{DDMMYY} sensitive"))
    with pytest.raises(FlowError) as raised:
        codec.dumps([codec.R(at=datetime.date(1953, 1, 1))])
    assert "1953" not in repr(raised.value.findings) + str(raised.value)


def test_diff_sees_day_and_month_change_places(codec_of, tmp_path):
    for name, picture in (("a", "DD/MM/YYYY"), ("b", "MM/DD/YYYY")):
        codec_of(SPEC.format(f'O D 10 as "{picture}"'), name)
    (change,) = diff(tmp_path / "a.flow", tmp_path / "b.flow")
    assert [witness.misread for witness in change.witnesses] == [True, True]
