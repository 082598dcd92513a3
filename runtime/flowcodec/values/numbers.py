"""Whole numbers, and numbers with decimal places."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from numbers import Integral
from typing import Any, ClassVar, Self, TypeVar

from ..findings.wording import counted, listed
from . import regex
from .base import Fault, Reading, wrong_type
from .number_spellings import PlainNumber
from .spellings import Moving, Ordered, Spelling

N = TypeVar("N", int, Decimal)


class ThisYear(Moving):
    _start: ClassVar[str] = "this year"

    def on(self, today: datetime.date) -> int:
        return today.year + self.offset


class _Number(Ordered[N]):
    """What whole and fixed-point numbers share."""

    places: int = 0
    signed: bool = False
    low: N | ThisYear | None = None
    high: N | ThisYear | None = None
    among: tuple[N, ...] = ()
    """If not empty, the only values allowed."""

    is_number: ClassVar[bool] = True

    @property
    def domain(self) -> str:
        return "N"

    @property
    def choices(self) -> Collection[str]:
        return [*map(self.encode, self.among)]

    def bounds(self, today: datetime.date) -> tuple[Decimal, Decimal]:
        low, high = super().bounds(today)
        return Decimal(low), Decimal(high)

    @property
    def form(self) -> Spelling[N] | None:
        raise NotImplementedError

    @property
    def plain(self) -> Self:
        return self.replace(spelt=None) if self.form else self

    def text_for(self, given: object) -> str:
        """Text is in the usual spelling, since with implied decimals 100 could be either."""
        if isinstance(given, str) and self.length == self.places:
            given = re.sub(r"^(-?)0(?=\.[0-9])", r"\1", given)  # a file has no room for this zero
        if isinstance(given, str) and self.form:
            return self.from_plain(given.strip(" "))
        return super().text_for(given)

    def unbounded(self, only_moving: bool = False) -> Self:
        return super().unbounded(only_moving).replace(among=self.among if only_moving else ())

    def decode(self, text: str, reading: Reading) -> Any:
        value = super().decode(text, reading)
        if self.among and value not in self.among:
            raise Fault("out-of-range", f"is not {listed(map(self._shown, self.among))}")
        return value

    def encode(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, Integral | Decimal):
            raise wrong_type(value, "a Decimal" if self.places else "an int")
        number: Any = Decimal(value if isinstance(value, Decimal) else int(value))
        if not number.is_finite():
            raise Fault("bad-number", "is not a finite number")
        return self.spelling.write(number)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        if not self.among:
            return super().pattern(alphabet, today)
        low, high = self.bounds(today)
        within = (value for value in self.among if low <= value <= high)
        return regex.either(self.spelling.pattern(value, value, alphabet) for value in within)

    def describe(self) -> str:
        if self.among:
            return listed(map(self._shown, self.among), most=len(self.among))
        words = f"a whole number of up to {counted(self.length, 'digit')}"
        if self.places:
            before = counted(self.length - self.places, "digit")
            words = f"a number of up to {before} before the point and {self.places} after"
        if self.signed:
            words += ", which may be negative"
        words += self._limits_in_words("at least", "at most")
        return f"{words}; in the file, with {self.form}" if self.form and str(self.form) else words

    def _shown(self, bound: Any) -> str:
        return f"{Decimal(bound):f}"

    def _steps(self, value: int | Decimal) -> tuple[int, int]:
        above, below = value.as_integer_ratio()
        return above * 10**self.places, below


class Integer(_Number[int]):
    """A whole number."""

    width: int = 0
    """Written with leading zeros up to this many digits."""
    padding_optional: bool = False
    spelt: Spelling[int] | None = None

    @cached_property
    def spelling(self) -> Spelling[int]:
        return self.spelt or PlainNumber(self.length, 0, self.signed, *self.zero_padding)

    @property
    def form(self) -> Spelling[int] | None:
        return self.spelt

    @property
    def zero_padding(self) -> tuple[int, bool]:
        return self.width, self.padding_optional

    def placeholder(self) -> int:
        return 0

    def describe(self) -> str:
        padding = f", padded with zeros to {self.width} digits" if self.width else ""
        return super().describe() + padding

    def _at(self, step: int) -> int:
        return step


class Fixed(_Number[Decimal]):
    """A number with decimal places, which keeps its scale."""

    spelt: Spelling[Decimal] | None = None

    @cached_property
    def spelling(self) -> Spelling[Decimal]:
        return self.spelt or PlainNumber(self.length, self.places, self.signed)

    @property
    def form(self) -> Spelling[Decimal] | None:
        return self.spelt

    def placeholder(self) -> Decimal:
        return Decimal(f"0e-{self.places}")

    def _at(self, step: int) -> Decimal:
        return Decimal(f"{step}E-{self.places}")
