"""Conversions between clean texts and their values, in the plain spellings."""

import datetime
from decimal import Decimal

from .cache import Cache
from .moment_spellings import date_text
from .moments import Time, Timestamp


def _date_text(day: datetime.date | None) -> str:
    if day is None:
        return ""
    if type(day) is not datetime.date:
        raise TypeError
    return date_text(day)


DATES: Cache[str, datetime.date] = Cache(datetime.date.fromisoformat)
DECIMALS: Cache[str, Decimal] = Cache(Decimal)
SMALL_INTEGERS: Cache[str, int] = Cache(int)
DATE_TEXTS: Cache[datetime.date | None, str] = Cache(_date_text)

_from_iso = datetime.datetime.fromisoformat

time_of = datetime.time.fromisoformat
time_text = Time(6).encode
minute_text = Timestamp(12).encode

decimal_text = Decimal.__str__
"""Unlike `str`, refuses anything that is not a Decimal."""


def integer_text(width: int, value: int) -> str:
    if type(value) is not int:
        raise TypeError
    return f"{value:0{width + (value < 0)}}"


def timestamp_of(text: str) -> datetime.datetime:
    return _from_iso(f"{text[:8]}T{text[8:]}")


def second_text(value: datetime.datetime) -> str:
    """Before the year 1000 it is too short for any pattern."""
    if type(value) is not datetime.datetime or value.tzinfo is not None or value.microsecond:
        raise TypeError
    day = value.year * 10_000 + value.month * 100 + value.day
    return str(day * 1_000_000 + (value.hour * 10_000 + value.minute * 100 + value.second))
