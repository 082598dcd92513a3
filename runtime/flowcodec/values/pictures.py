"""A date or a time that is written by a picture, such as DDMMYY or DD/MM/YYYY hh:mm."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from . import regex
from .base import Fault, Reading
from .spellings import Spelling

_TOKENS = "YYYY|CCYY|YY|MON|MMM|DDD|DD|MM|MI|mm|HH|hh|SS|ss|."
_PARTS = {
    **dict.fromkeys(("YYYY", "CCYY", "YY"), "year"),
    **dict.fromkeys(("MM", "MON", "MMM"), "month"),
    **dict.fromkeys(("mm", "MI"), "minute"),
    **dict.fromkeys(("hh", "HH"), "hour"),
    **dict.fromkeys(("ss", "SS"), "second"),
    "DD": "day",
    "DDD": "ordinal",
}
_DATES = ({"year", "month", "day"}, {"year", "ordinal"})
_TIMES = ({"hour", "minute"}, {"hour", "minute", "second"})
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
_LITERAL = "-/.:,_ TZ"
_WINDOW = 100

_Spans = dict[str, list[range]]
"""The numbers that each part may have."""


class Picture(Spelling[Any]):
    text: str
    first_year: int | None = None
    """Of the hundred that two digits may mean."""

    def __str__(self) -> str:
        if self.first_year is None:
            return self.text
        return f"{self.text} ({self.first_year} to {self._years[-1]})"

    @cached_property
    def _pieces(self) -> list[tuple[str, str]]:
        """Each token, with the part that it stands for; with none if it stands for itself."""
        pieces: list[tuple[str, str]] = []
        for token in re.findall(_TOKENS, self.text):
            last = next((part for _, part in reversed(pieces) if part), "")
            is_minute = token == "MM" and last == "hour"  # as documents print HHMM
            pieces.append((token, "minute" if is_minute else _PARTS.get(token, "")))
        return pieces

    @cached_property
    def _parts(self) -> list[str]:
        return [part for _, part in self._pieces if part]

    @cached_property
    def _years(self) -> range:
        first = self.first_year
        return range(1, 10_000) if first is None else range(first, first + _WINDOW)

    @cached_property
    def python(self) -> type:
        """The type of its values."""
        if "year" not in self._parts:
            return datetime.time
        return datetime.datetime if "hour" in self._parts else datetime.date

    def is_like(self, text: str) -> bool:
        """Whether another picture says the same, in whatever letters."""
        own, other = (
            [(len(token), part or token) for token, part in each._pieces]
            for each in (self, Picture(text))
        )
        return own == other

    def flaw(self) -> str | None:
        """Why it cannot be used."""
        for token, part in self._pieces:
            if not (part or token in _LITERAL):
                return f"{token} means nothing in it; use YYYY, YY, MM, MON, DD, DDD, hh, mm, ss"
        parts, shapes = set(self._parts), [d | t for d in _DATES for t in _TIMES]
        if len(parts) < len(self._parts) or parts not in (*_DATES, *_TIMES, *shapes):
            return "it must hold a whole date, or an hour and a minute, or both; and each part once"
        if self.text != self.text.strip():
            return "it cannot start or end with a space"
        if any(token == "YY" for token, _ in self._pieces) == (self.first_year is None):
            if self.first_year is None:
                return "two digits do not tell the century; give the first year, as `from 1970`"
            return "`from` is only for a year of two digits"
        return None

    @property
    def limits(self) -> tuple[Any, Any]:
        first = datetime.datetime.min.replace(year=self._years[0])
        return self._narrowed(first), self._narrowed(datetime.datetime.max.replace(self._years[-1]))

    @property
    def seconds(self) -> int:
        return 1 if "second" in self._parts else 60

    def _narrowed(self, moment: datetime.datetime) -> object:
        if self.python is datetime.datetime:
            return moment
        return moment.date() if self.python is datetime.date else moment.time()

    @cached_property
    def _shape(self) -> re.Pattern[str]:
        return re.compile(
            "".join(
                f"([0-9A-Za-z]{{{len(token)}}})" if part else re.escape(token)
                for token, part in self._pieces
            )
        )

    def read(self, text: str, reading: Reading) -> object:
        try:
            match = self._shape.fullmatch(text)
            tokens = (token for token, part in self._pieces if part)
            numbers = map(self._number, tokens, match.groups() if match else ())
            parts = {"year": 2000, "month": 1, "day": 1} | dict(
                zip(self._parts, numbers, strict=True)
            )
            ordinal = parts.pop("ordinal", 1)
            moment = datetime.datetime(**parts)  # type: ignore[arg-type]
            if (later := moment + datetime.timedelta(ordinal - 1)).year == moment.year:
                if text != text.upper():
                    reading.remark("wrong-case", "must have its month in capitals")
                return self._narrowed(later)
        except (ValueError, OverflowError):
            pass
        what = "time of day" if self.python is datetime.time else "date"
        what += " and time" * (self.python is datetime.datetime)
        is_short = text.isdigit() and self.text.isalpha() and len(text) < len(self.text)
        raise Fault(
            "bad-time" if self.python is datetime.time else "bad-date",
            f"is not a real {what} in the form {self.text}",
            "it may have lost leading zeros" * is_short,
        )

    def _number(self, token: str, text: str) -> int:
        if token in ("MON", "MMM"):
            return _MONTHS.index(text.upper()) + 1
        if not text.isdigit():
            raise ValueError(text)
        return self._years[(int(text) - self._years[0]) % 100] if token == "YY" else int(text)

    def write(self, value: Any) -> str:
        if "year" in self._parts and value.year not in self._years:
            raise Fault("out-of-range", f"is in a year that {self} cannot hold", str(value.year))
        seconds: int = getattr(value, "second", 0)
        if seconds and "second" not in self._parts:
            raise Fault("too-precise", f"has seconds, which {self.text} cannot hold")
        texts = []
        for token, part in self._pieces:
            if part == "ordinal":
                texts.append(_text(token, value.timetuple().tm_yday))
            else:
                texts.append(_text(token, getattr(value, part)) if part else token)
        return "".join(texts)

    def pattern(self, low: Any, high: Any, alphabet: regex.Alphabet) -> str:
        clock = {"hour": [range(24)], "minute": [range(60)], "second": [range(60)]}
        days = [{}] if self.python is datetime.time else self._days(low, high)
        return regex.either(
            "".join(
                _among(token, (clock | spans)[part]) if part else alphabet.words([token])
                for token, part in self._pieces
            )
            for spans in days
        )

    def _days(self, low: datetime.date, high: datetime.date) -> Iterator[_Spans]:
        """The whole years between two days; and the rest, but for the ends of its months."""
        first, last = (datetime.date(day.year, day.month, day.day) for day in (low, high))
        whole = range(
            first.year + ((first.month, first.day) > (1, 1)),
            last.year + ((last.month, last.day) == (12, 31)),
        )
        leap = [range(year, year + 1) for year in range(1904, 2100, 4) if year in whole]
        if "ordinal" in self._parts:
            yield {"year": [whole], "ordinal": [range(1, 366)]}
            yield {"year": leap, "ordinal": [range(366, 367)]}
        else:
            long = [range(month, month + 1) for month in (1, 3, 5, 7, 8, 10, 12)]
            yield {"year": [whole], "month": [range(1, 13)], "day": [range(1, 29)]}
            yield {"year": [whole], "month": [range(1, 2), range(3, 13)], "day": [range(29, 31)]}
            yield {"year": [whole], "month": long, "day": [range(31, 32)]}
            yield {"year": leap, "month": [range(2, 3)], "day": [range(29, 30)]}
        for year in {first.year, last.year}.difference(whole):
            for month in range(1, 13):
                start = max(first, datetime.date(year, month, 1))
                end = min(last, datetime.date(year, month, 28))
                if start <= end:
                    yield {
                        "year": [range(year, year + 1)],
                        "month": [range(month, month + 1)],
                        "day": [range(start.day, end.day + 1)],
                        "ordinal": [range(start.timetuple().tm_yday, end.timetuple().tm_yday + 1)],
                    }


def _text(token: str, number: int) -> str:
    if token in ("MON", "MMM"):
        return _MONTHS[number - 1]
    return f"{number % 10 ** len(token):0{len(token)}}"


def _among(token: str, spans: list[range]) -> str:
    if token in ("MON", "MMM", "YY"):
        return regex.either(_text(token, number) for span in spans for number in span)
    return regex.either(regex.between(span[0], span[-1], len(token)) for span in spans if span)
