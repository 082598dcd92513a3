"""How dates, times of day and timestamps are written."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence

from . import regex
from .base import Fault, Reading
from .spellings import Spelling

_ISO = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_SLASHED = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})")
_NEVER_GUESSED = (
    "is not YYYYMMDD, and the order of day and month is never guessed; "
    'if the day comes first, say so with dates="dmy" (--dates dmy)'
)

_MONTH_AND_DAY = (
    "(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)"
)
_LEAP_DAY = "(?:[1-9][0-9](?:0[48]|[2468][048]|[13579][26])|2000)0229"
_ANY_DAY = f"(?:[1-9][0-9]{{3}}{_MONTH_AND_DAY}|{_LEAP_DAY})"
_HOUR_AND_MINUTE = "(?:[01][0-9]|2[0-3])[0-5][0-9]"
_SECOND = "[0-5][0-9]"


def _is_digits(text: str, length: int) -> bool:
    return len(text) == length and text.isdigit() and text.isascii()


def _day(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text) if _is_digits(text, 8) else None
    except ValueError:
        return None


def _time(text: str) -> datetime.time | None:
    try:
        # From Python 3.14, 240000 would be read as the midnight that starts the day.
        return datetime.time.fromisoformat(text) if _is_digits(text, 6) and text < "24" else None
    except ValueError:
        return None


def date_text(day: datetime.date) -> str:
    """`day` as YYYYMMDD."""
    return f"{day.year:04}{day.month:02}{day.day:02}"


def _time_text(moment: datetime.time | datetime.datetime) -> str:
    return f"{moment.hour:02}{moment.minute:02}{moment.second:02}"


class PlainDate(Spelling[datetime.date]):
    def __str__(self) -> str:
        return "YYYYMMDD"

    @property
    def limits(self) -> tuple[datetime.date, datetime.date]:
        return datetime.date.min, datetime.date.max

    def read(self, text: str, reading: Reading) -> datetime.date:
        if day := _day(text):
            return day
        if slashed := "/" in text and _SLASHED.fullmatch(text):
            if not reading.day_first:
                raise Fault("bad-date", _NEVER_GUESSED)
            digits = f"{slashed[3]}{slashed[2]:0>2}{slashed[1]:0>2}"
        else:
            digits = text.replace("-", "") if "-" in text and re.fullmatch(_ISO, text) else ""
        day = _day(digits) if digits else None
        if day is None:
            cause = "it may be a spreadsheet's count of days" if _is_digits(text, 5) else ""
            raise Fault("bad-date", "is not a real date in the form YYYYMMDD", cause)
        reading.remark("date-form", "must be written as YYYYMMDD", digits)
        return day

    def write(self, value: datetime.date) -> str:
        return date_text(value)

    def pattern(self, low: datetime.date, high: datetime.date, alphabet: regex.Alphabet) -> str:
        if (low, high) == self.limits:
            return _ANY_DAY
        # Whole years, then the days of whole and part months at each end, up to the 28th.
        options = [regex.between(low.year + 1, high.year - 1, 4) + _MONTH_AND_DAY]
        first, last = int(date_text(low)), int(date_text(high))
        for year in dict.fromkeys([low.year, high.year]):
            for start in range(year * 10000 + 101, year * 10000 + 1300, 100):
                options.append(regex.between(max(start, first), min(start + 27, last), 8))
        return regex.either(options)


class PlainTime(Spelling[datetime.time]):
    padding_optional: bool = False
    """Whether leading zeros may be left out, as from a number."""

    def __str__(self) -> str:
        return "HHMMSS"

    @property
    def limits(self) -> tuple[datetime.time, datetime.time]:
        return datetime.time.min, datetime.time.max

    def read(self, text: str, reading: Reading) -> datetime.time:
        moment = _time(text.zfill(6))
        if moment is None or (len(text) < 5 and not self.padding_optional):
            cause = "it may be HHMM, or may have lost zeros" if moment is not None else ""
            raise Fault("bad-time", "is not a real time of day in the form HHMMSS", cause)
        if len(text) < 5:
            problem = "is read as HHMMSS without its leading zeros, but may be meant as HHMM"
            reading.remark("short-time", problem, f"read as {moment}")
        elif len(text) == 5 and not self.padding_optional:
            reading.remark("lost-zero", "has lost the leading zero of HHMMSS")
        return moment

    def write(self, value: datetime.time) -> str:
        return _time_text(value)

    def writings(self, values: Sequence[datetime.time]) -> Iterator[str]:
        yield from map(_time_text, values)
        yield from (_time_text(value).lstrip("0") for value in values)

    def pattern(self, low: datetime.time, high: datetime.time, alphabet: regex.Alphabet) -> str:
        return _HOUR_AND_MINUTE + _SECOND


class PlainTimestamp(Spelling[datetime.datetime]):
    length: int
    """12 to the minute, or 14 to the second."""

    def __str__(self) -> str:
        return "YYYYMMDDHHMMSS"[: self.length]

    @property
    def limits(self) -> tuple[datetime.datetime, datetime.datetime]:
        return datetime.datetime.min, datetime.datetime.max

    @property
    def seconds(self) -> int:
        return 60 if self.length == 12 else 1

    def read(self, text: str, reading: Reading) -> datetime.datetime:
        day, moment = _day(text[:8]), _time(text[8:].ljust(6, "0"))
        if len(text) != self.length or day is None or moment is None:
            cause = "a spreadsheet has made it an exponent" if "E+" in text else ""
            raise Fault("bad-date", f"is not a real date and time in the form {self}", cause)
        return datetime.datetime.combine(day, moment)

    def write(self, value: datetime.datetime) -> str:
        text = date_text(value) + _time_text(value)
        if text[self.length :].strip("0"):
            raise Fault("too-precise", f"has seconds, which {self} cannot hold")
        return text[: self.length]

    def pattern(
        self, low: datetime.datetime, high: datetime.datetime, alphabet: regex.Alphabet
    ) -> str:
        return _ANY_DAY + _HOUR_AND_MINUTE + (_SECOND if self.length == 14 else "")
