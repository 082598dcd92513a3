"""Dates, times of day and timestamps."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress
from functools import cached_property
from typing import ClassVar, Self, TypeVar

from .base import Fault, wrong_type
from .moment_spellings import PlainDate, PlainTime, PlainTimestamp
from .spellings import Moving, Ordered, Spelling

M = TypeVar("M", datetime.date, datetime.time, datetime.datetime)

_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = "(?:[01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}"
_SECONDS_IN_A_DAY = 86_400


class Today(Moving):
    _start: ClassVar[str] = "today"

    def on(self, today: datetime.date) -> datetime.date:
        day = min(max(today.toordinal() + self.offset, 1), datetime.date.max.toordinal())
        return datetime.date.fromordinal(day)


class _Moment(Ordered[M]):
    """What dates, times and timestamps share. Each may be `spelt` in another way than plainly."""

    is_moment: ClassVar[bool] = True
    _noun: ClassVar[str]
    _iso: ClassVar[str]

    @property
    def domain(self) -> str:
        return "M"

    def placeholder(self) -> M:
        return self.spelling.limits[0]

    @property
    def form(self) -> Spelling[M] | None:
        return None if self.plain is self else self.spelling

    def text_for(self, given: object) -> str:
        """Text is as the file has it, or ISO 8601."""
        if isinstance(given, str) and re.fullmatch(self._iso, given):
            with suppress(ValueError):
                given = self.placeholder().fromisoformat(given)
        return super().text_for(given)

    def describe(self) -> str:
        limits = self._limits_in_words("not before", "not after")
        return f"{self._noun}, as {self.spelling}{limits}"

    def _written(self, value: M) -> str:
        if getattr(value, "tzinfo", None) is not None:
            problem = "has a time zone, which the file cannot hold; convert it, and give it without"
            raise Fault("wrong-type", problem)
        return self.spelling.write(value)


class Date(_Moment[datetime.date]):
    low: datetime.date | Today | None = None
    high: datetime.date | Today | None = None
    spelt: Spelling[datetime.date] | None = None

    _noun: ClassVar[str] = "a date"
    _iso: ClassVar[str] = _DAY

    @property
    def domain(self) -> str:
        return "D"

    @cached_property
    def spelling(self) -> Spelling[datetime.date]:
        return self.spelt or PlainDate()

    @property
    def plain(self) -> Self:
        return self.replace(length=8, spelt=None) if self.spelt else self

    def encode(self, value: object) -> str:
        if not isinstance(value, datetime.date) or isinstance(value, datetime.datetime):
            raise wrong_type(value, "a date")
        return self.spelling.write(value)

    def _steps(self, value: datetime.date) -> tuple[int, int]:
        return value.toordinal(), 1

    def _at(self, step: int) -> datetime.date:
        return datetime.date.fromordinal(step)


class Time(_Moment[datetime.time]):
    padding_optional: bool = False
    spelt: Spelling[datetime.time] | None = None

    _noun: ClassVar[str] = "a time of day"
    _iso: ClassVar[str] = _TIME

    @cached_property
    def spelling(self) -> Spelling[datetime.time]:
        return self.spelt or PlainTime(self.padding_optional)

    @property
    def zero_padding(self) -> tuple[int, bool]:
        return self.length, self.padding_optional

    @property
    def plain(self) -> Self:
        return self.replace(length=6, spelt=None) if self.spelt else self

    def encode(self, value: object) -> str:
        if not isinstance(value, datetime.time):
            raise wrong_type(value, "a time")
        return self._written(value)

    def _steps(self, value: datetime.time) -> tuple[int, int]:
        return _seconds(value), self.spelling.seconds

    def _at(self, step: int) -> datetime.time:
        return _after(step * self.spelling.seconds).time()


class Timestamp(_Moment[datetime.datetime]):
    """A date and time: plainly, to the minute (length 12) or to the second (length 14)."""

    spelt: Spelling[datetime.datetime] | None = None

    _noun: ClassVar[str] = "a date and time"
    _iso: ClassVar[str] = f"{_DAY}[T ]{_TIME}"

    @cached_property
    def spelling(self) -> Spelling[datetime.datetime]:
        return self.spelt or PlainTimestamp(self.length)

    @property
    def plain(self) -> Self:
        length = 14 if self.spelling.seconds == 1 else 12
        return self.replace(length=length, spelt=None) if self.spelt else self

    def encode(self, value: object) -> str:
        if not isinstance(value, datetime.datetime):
            raise wrong_type(value, "a datetime")
        return self._written(value)

    def _steps(self, value: datetime.datetime) -> tuple[int, int]:
        days = value.toordinal() - 1
        return days * _SECONDS_IN_A_DAY + _seconds(value), self.spelling.seconds

    def _at(self, step: int) -> datetime.datetime:
        return _after(step * self.spelling.seconds)


def _seconds(moment: datetime.time | datetime.datetime) -> int:
    return moment.hour * 3600 + moment.minute * 60 + moment.second


def _after(seconds: int) -> datetime.datetime:
    return datetime.datetime.min + datetime.timedelta(seconds=seconds)
