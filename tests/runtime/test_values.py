"""The rulings on values that hold for every format."""

import datetime
from decimal import Decimal

import pytest

from samples import check, codec, with_value

DAY = datetime.date(2019, 10, 1)


def outcome(name, text, **options):
    """The value read, and the code of the one finding."""
    data = with_value("retropoc", 2, name, text)
    report = check("retropoc", data, **options)
    assert len(report.findings) <= 1
    assert all((f.line, f.field) == (2, name) for f in report.findings)
    code = next((f"{f.severity} {f.code}" for f in report.findings), None)
    if report.counts["error"]:
        return None, code
    return getattr(codec("retropoc").loads(data, **options).records[0], name.lower()), code


@pytest.mark.parametrize(
    ("text", "value", "finding"),
    [
        (".001", "0.001", None),
        ("00.01", "0.01", None),
        ("007", "7", None),
        ("1.50", "1.50", None),
        ("1.5000", "1.500", "deviation surplus-zeros"),
        (" 1.5 ", "1.5", "deviation spaces"),
        ("0007", None, "error too-long"),
        ("1.0001", None, "error too-precise"),
        ("1E+2", None, "error exponent"),
        *[
            (t, None, "error bad-number")
            for t in ("+1", "-1", "NaN", "1_0", "5.", '"1,5"', "\u0661")
        ],
    ],
)
def test_a_decimal(text, value, finding):
    read, code = outcome("METER_MULTIPLICATION_FACTOR", text)
    assert (read and read.as_tuple(), code) == (value and Decimal(value).as_tuple(), finding)


@pytest.mark.parametrize(
    ("name", "text", "value", "finding"),
    [
        ("NO_OF_CORRECTED_DIALS", "12.0", 12, "deviation surplus-zeros"),
        ("NO_OF_CORRECTED_DIALS", "1.5", None, "error too-precise"),
        ("NO_OF_CORRECTED_DIALS", "\u00b2", None, "error bad-number"),
        ("NO_OF_CORRECTED_DIALS", "0", 0, None),
        ("NO_OF_CORRECTED_DIALS", "9" * 5000, None, "error too-long"),
        ("NO_OF_CORRECTED_DIALS", "  ", None, "deviation spaces"),
        ("READ_DATE", "20200229", datetime.date(2020, 2, 29), None),
        ("READ_DATE", "2019-10-01", DAY, "deviation date-form"),
        *[
            ("READ_DATE", text, None, "error bad-date")
            for text in ("19000229", "00000101", "2019101", "01/10/2019", "2019W401", "2019-02-30")
        ],
        ("METER_MODEL", " a b ", " a b ", None),
        ("METER_MODEL", "é" * 10, "é" * 10, None),
        ("METER_MODEL", 'a"b', 'a"b', None),
        ("METER_MODEL", '"a"",b"', 'a",b', None),
        ("METER_MODEL", ' "a" ', "a", "deviation spaces-outside-quotes"),
        ("METER_MODEL", '"a"b', None, "error text-after-quote"),
        ("METER_MODEL", "a\tb", None, "error bad-character"),
        ("METER_MODEL", "a\u2028b", None, "error bad-character"),
        ("METER_MODEL", "x" * 11, None, "error too-long"),
        ("METER_SERIAL_NUMBER", "   ", None, "error missing"),
        ("METER_SERIAL_NUMBER", "1.23457E+13", "1.23457E+13", "warning exponent-text"),
        ("METER_STATUS", "li", "LI", "deviation wrong-case"),
        ("METER_STATUS", "LI ", "LI", "deviation spaces"),
        ("METER_STATUS", "XX", None, "error bad-code"),
        ("METER_MECHANISM_CODE", "cr", "CR", "warning respelt-code"),
        ("METER_MECHANISM_CODE", "XX", "XX", "warning unlisted-code"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_value(name, text, value, finding):
    assert outcome(name, text) == (value, finding)


def test_a_date_with_slashes_is_read_only_when_the_order_is_given():
    (finding,) = check("retropoc", with_value("retropoc", 2, "READ_DATE", "01/10/2019")).findings
    assert 'dates="dmy"' in finding.message
    assert outcome("READ_DATE", "01/10/2019", dates="dmy") == (DAY, "deviation date-form")
    assert outcome("READ_DATE", "10/13/2019", dates="dmy") == (None, "error bad-date")


def test_a_message_spells_out_control_characters():
    (finding,) = check("retropoc", with_value("retropoc", 2, "METER_MODEL", "\x1b[2J")).findings
    assert finding.message.isprintable()
    assert "\\x1b[2J" in finding.message


MOMENTS = 'flow T version "1" { layout { R 0..* } } record R { T M M 6  M M M 12  S M M 14 }'


def test_a_mapping_may_hold_times_as_convert_writes_them(codec_of):
    row = {"t": "09:15:07", "m": "2024-01-02T03:04:00", "s": "2024-01-02 03:04:05"}
    assert codec_of(MOMENTS).R.from_mapping(row).to_line() == "091507,202401020304,20240102030405"


@pytest.mark.parametrize(
    "wrong",
    [
        {"t": "24:00:00"},
        {"t": "09:15:07+01:00"},
        {"m": "2024-01-02T03:04:05"},
        {"s": "2024-01-02T03:04:05Z"},
        {"s": "2024-01-02T03:04:05.5"},
    ],
)
def test_a_mapping_loses_no_part_of_a_time(wrong, codec_of):
    row = {"t": "091507", "m": "202401020304", "s": "20240102030405"} | wrong
    with pytest.raises(ValueError, match=r"is not a real|has seconds"):
        codec_of(MOMENTS).R.from_mapping(row)


def test_a_slip_is_looked_up_without_going_through_the_list(codec_of, monkeypatch):
    from flowcodec.values import code_lists

    members = " ".join(f"C{number}" for number in range(500))
    spec = f'flow T version "1" {{ layout {{ R 0..* }} }} enum E {{ {members} }}'
    module = codec_of(spec + " record R { A M T 4 in E  B O N 1 }")
    assert module.R.from_line("c7,").a == "C7"
    folded = []
    monkeypatch.setattr(code_lists, "folded", lambda text: folded.append(text) or text.upper())
    assert module.R.from_line("c499,").a == "C499"
    assert len(folded) < 5
