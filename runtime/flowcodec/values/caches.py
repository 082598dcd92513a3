"""Conversions for clean values. Dates and factors repeat, so each is converted once."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from .moments import Time, Timestamp, date_text

K = TypeVar("K")
V = TypeVar("V")

_MOST = 1 << 15
"""Some ninety years of days."""


class Cache(dict[K, V]):
    """A bounded cache that is looked up as a dict."""

    __slots__ = ("_convert",)

    def __init__(self, convert: Callable[[K], V]) -> None:
        super().__init__()
        self._convert = convert

    def __missing__(self, key: K) -> V:
        if len(self) >= _MOST:
            self.clear()
        value = self[key] = self._convert(key)
        return value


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

time_of = datetime.time.fromisoformat
time_text = Time(6).encode
minute_text = Timestamp(12).encode
second_text = Timestamp(14).encode

decimal_text = Decimal.__str__
"""Unlike `str`, refuses anything that is not a Decimal."""


def timestamp_of(text: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
