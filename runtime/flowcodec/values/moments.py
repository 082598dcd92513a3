"""Dates, times of day and timestamps."""

import datetime
import re

from ..frozen import Frozen
from . import regex
from .base import Fault, Kind, Reading, wrong_type

_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_ISO_TIME = re.compile("[0-9]{2}:[0-9]{2}:[0-9]{2}")
_ISO_TIMESTAMP = re.compile(f"{_ISO.pattern}[T ]{_ISO_TIME.pattern}")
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


class Today(Frozen):
    """A bound that moves with the calendar."""

    offset: int = 0
    """In days."""

    def __str__(self) -> str:
        return f"today {'-' if self.offset < 0 else '+'} {abs(self.offset)}".removesuffix(" + 0")

    def on(self, today: datetime.date) -> datetime.date:
        day = min(max(today.toordinal() + self.offset, 1), datetime.date.max.toordinal())
        return datetime.date.fromordinal(day)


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
    if moment.tzinfo is not None:
        problem = "has a time zone, which the file cannot hold; convert it, and give it without"
        raise Fault("wrong-type", problem)
    return f"{moment.hour:02}{moment.minute:02}{moment.second:02}"


class Date(Kind[datetime.date]):
    """A day, as YYYYMMDD."""

    low: datetime.date | Today | None = None
    high: datetime.date | Today | None = None

    @property
    def domain(self) -> str:
        return "D"

    def placeholder(self) -> datetime.date:
        return datetime.date.min

    def bounds(self, today: datetime.date) -> tuple[datetime.date, datetime.date]:
        """The first and last days allowed."""
        low, high = (
            bound.on(today) if isinstance(bound, Today) else bound
            for bound in (self.low or datetime.date.min, self.high or datetime.date.max)
        )
        return low, high

    def decode(self, text: str, reading: Reading) -> datetime.date:
        day = _day(text) or self._other_form(text, reading)
        if self.low or self.high:
            low, high = self.bounds(reading.today)
            if not low <= day <= high:
                problem = f"is outside its range, {date_text(low)} to {date_text(high)}"
                raise Fault("out-of-range", problem)
        return day

    def _other_form(self, text: str, reading: Reading) -> datetime.date:
        if slashed := "/" in text and _SLASHED.fullmatch(text):
            if not reading.day_first:
                raise Fault("bad-date", _NEVER_GUESSED)
            digits = f"{slashed[3]}{slashed[2]:0>2}{slashed[1]:0>2}"
        else:
            digits = text.replace("-", "") if "-" in text and _ISO.fullmatch(text) else ""
        day = _day(digits) if digits else None
        if day is None:
            cause = "it may be a spreadsheet's count of days" if _is_digits(text, 5) else ""
            raise Fault("bad-date", "is not a real date in the form YYYYMMDD", cause)
        reading.remark("date-form", "must be written as YYYYMMDD", digits)
        return day

    def encode(self, value: object) -> str:
        if not isinstance(value, datetime.date) or isinstance(value, datetime.datetime):
            raise wrong_type(value, "a date")
        return date_text(value)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        if not (self.low or self.high):
            return _ANY_DAY
        low, high = self.bounds(today)
        # Whole years, then the days of whole and part months at each end, up to the 28th.
        options = [regex.between(low.year + 1, high.year - 1, 4) + _MONTH_AND_DAY]
        first, last = int(date_text(low)), int(date_text(high))
        for year in dict.fromkeys([low.year, high.year]):
            for start in range(year * 10000 + 101, year * 10000 + 1300, 100):
                options.append(regex.between(max(start, first), min(start + 27, last), 8))
        return regex.either(options)

    def describe(self) -> str:
        limits = [
            f", {word} {bound if isinstance(bound, Today) else date_text(bound)}"
            for word, bound in (("not before", self.low), ("not after", self.high))
            if bound is not None
        ]
        return "a date, as YYYYMMDD" + "".join(limits)


class Time(Kind[datetime.time]):
    """A time of day, as HHMMSS."""

    padding_optional: bool = False
    """Whether leading zeros may be left out, as from a number."""

    @property
    def domain(self) -> str:
        return "M"

    def placeholder(self) -> datetime.time:
        return datetime.time.min

    def decode(self, text: str, reading: Reading) -> datetime.time:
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

    def encode(self, value: object) -> str:
        if not isinstance(value, datetime.time):
            raise wrong_type(value, "a time")
        return _time_text(value)

    def text_for(self, given: object) -> str:
        is_iso = isinstance(given, str) and _ISO_TIME.fullmatch(given)
        return str(given).replace(":", "") if is_iso else super().text_for(given)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return _HOUR_AND_MINUTE + _SECOND

    def describe(self) -> str:
        return "a time of day, as HHMMSS"


class Timestamp(Kind[datetime.datetime]):
    """A date and time, to the minute (length 12) or to the second (length 14)."""

    @property
    def domain(self) -> str:
        return "M"

    @property
    def _form(self) -> str:
        return "YYYYMMDDHHMMSS"[: self.length]

    def placeholder(self) -> datetime.datetime:
        return datetime.datetime.min

    def decode(self, text: str, reading: Reading) -> datetime.datetime:
        day, moment = _day(text[:8]), _time(text[8:].ljust(6, "0"))
        if len(text) != self.length or day is None or moment is None:
            cause = "a spreadsheet has made it an exponent" if "E+" in text else ""
            raise Fault("bad-date", f"is not a real date and time in the form {self._form}", cause)
        return datetime.datetime.combine(day, moment)

    def encode(self, value: object) -> str:
        if not isinstance(value, datetime.datetime):
            raise wrong_type(value, "a datetime")
        text = date_text(value) + _time_text(value)
        if text[self.length :].strip("0"):
            raise Fault("too-precise", f"has seconds, which {self._form} cannot hold")
        return text[: self.length]

    def text_for(self, given: object) -> str:
        if isinstance(given, str) and _ISO_TIMESTAMP.fullmatch(given):
            digits = re.sub("[^0-9]", "", given)
            return digits[: self.length] + digits[self.length :].removesuffix("00")
        return super().text_for(given)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return _ANY_DAY + _HOUR_AND_MINUTE + (_SECOND if self.length == 14 else "")

    def describe(self) -> str:
        return f"a date and time, as {self._form}"
