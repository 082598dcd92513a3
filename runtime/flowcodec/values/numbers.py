"""Whole numbers, numbers with decimal places, and digits kept as text."""

import datetime
import re
from collections.abc import Iterator
from decimal import Decimal
from numbers import Integral
from typing import TypeVar

from ..findings.wording import counted, listed
from ..frozen import Frozen
from . import regex
from .base import Fault, Kind, Reading, wrong_type

N = TypeVar("N", int, Decimal)

_NUMBER = re.compile(r"(-?)([0-9]*)(?:\.([0-9]+))?")
_EXPONENT = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?[Ee][-+]?[0-9]+")
_LONGEST = 1000
"""Digits past which a value is refused without being spelt out."""


class ThisYear(Frozen):
    """A bound that moves with the calendar."""

    offset: int = 0

    def __str__(self) -> str:
        return f"this year {'-' if self.offset < 0 else '+'} {abs(self.offset)}".removesuffix(
            " + 0"
        )


def _plain_text(text: str, whole: int, places: int, signed: bool, reading: Reading) -> str:
    """`text` less any zeros past `places`, if it is a number that fits."""
    match = _NUMBER.fullmatch(text)
    if match is None or not (match[2] or match[3]) or (match[1] and not signed):
        raise _not_a_number(text, places, signed)
    sign, before, after = match[1], match[2], match[3] or ""
    if len(before) > whole:
        where = " before the point" if places else ""
        problem = f"has more than its limit of {counted(whole, 'digit')}{where}"
        raise Fault("too-long", problem, f"it has {len(before):,}")
    if len(after) <= places:
        return text
    limit = f"its limit of {counted(places, 'decimal place')}"
    if after[places:].strip("0"):
        problem = f"has more than {limit}" if places else "is not a whole number"
        raise Fault("too-precise", f"{problem}, and is never rounded")
    reading.remark("surplus-zeros", f"has zeros past {limit}")
    return f"{sign}{before or 0}.{after[:places]}".removesuffix(".")


def _not_a_number(text: str, places: int, signed: bool) -> Fault:
    if _EXPONENT.fullmatch(text):
        problem = (
            "is an exponent, which is how a spreadsheet damages a number; digits may be lost, "
            "so take it from the source again, with the column formatted as text"
        )
        return Fault("exponent", problem)
    allowed = "digits" + (", with a point before any decimals" if places else " alone")
    allowed += ", and a minus if negative" if signed else ""
    cause = ""
    if text[0] in "+-" and not signed:
        cause = "it has a sign"
    elif "," in text:
        cause = "it has a decimal comma or a thousands separator"
    return Fault("bad-number", f"is not a plain number: write {allowed}", cause)


class _Number(Kind[N]):
    """What whole and fixed-point numbers share."""

    places: int = 0
    """DEC."""
    signed: bool = False
    low: N | ThisYear | None = None
    high: N | ThisYear | None = None
    among: tuple[N, ...] = ()
    """If not empty, the only values allowed."""

    @property
    def domain(self) -> str:
        return "N"

    def bounds(self, today: datetime.date) -> tuple[Decimal, Decimal]:
        """The least and greatest values, by the range and by the field's size."""
        largest = Decimal(f"{'9' * self.length}E-{self.places}")
        smallest = largest.copy_negate() if self.signed else Decimal(0)
        low, high = (
            Decimal(today.year + bound.offset if isinstance(bound, ThisYear) else bound)
            for bound in (
                smallest if self.low is None else self.low,
                largest if self.high is None else self.high,
            )
        )
        return max(low, smallest), min(high, largest)

    def _admit(self, value: N, today: datetime.date) -> N:
        if self.among and value not in self.among:
            raise Fault("out-of-range", f"is not {listed(map(self.encode, self.among))}")
        if self.low is not None or self.high is not None:
            low, high = self.bounds(today)
            if not low <= value <= high:
                raise Fault("out-of-range", f"is outside its range, {low:f} to {high:f}")
        return value

    def encode(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, Integral | Decimal):
            raise wrong_type(value, "a Decimal" if self.places else "an int")
        number = value if isinstance(value, Decimal) else Decimal(int(value))
        if not number.is_finite():
            raise Fault("bad-number", "is not a finite number")
        if not number:
            number = Decimal(f"0E{max(min(number.adjusted(), 0), -self.places)}")
        if abs(number.adjusted()) > _LONGEST:
            raise Fault("too-long", f"has more than its limit of {counted(self.length, 'digit')}")
        before, _, after = f"{number:f}".partition(".")
        after = after[: self.places] + after[self.places :].rstrip("0")
        if self.length == self.places and not int(before):
            before, after = before.removesuffix("0"), after or "0"
        return f"{before}.{after}" if after else before

    def _spans(self, today: datetime.date) -> Iterator[tuple[str, int, int]]:
        """The values allowed, as a sign and a range of multiples of the last place."""
        low, high = self.bounds(today)
        spans = [(Decimal(v), Decimal(v)) for v in self.among if low <= v <= high]
        for start, end in spans if self.among else [(low, high)]:
            (a, b), (c, d) = start.as_integer_ratio(), end.as_integer_ratio()
            first, last = -(-a * 10**self.places // b), c * 10**self.places // d
            if last >= max(first, 0):
                yield "", max(first, 0), last
            if first <= min(last, -1):
                yield "-", max(-last, 1), -first

    def describe(self) -> str:
        if self.among:
            return listed(map(self.encode, self.among), most=len(self.among))
        words = f"a whole number of up to {counted(self.length, 'digit')}"
        if self.places:
            before = counted(self.length - self.places, "digit")
            words = f"a number of up to {before} before the point and {self.places} after"
        if self.signed:
            words += ", which may be negative"
        for word, bound in (("at least", self.low), ("at most", self.high)):
            if bound is not None:
                words += f", {word} {bound if isinstance(bound, ThisYear) else self.encode(bound)}"
        return words


class Integer(_Number[int]):
    """A whole number."""

    width: int = 0
    """Written with leading zeros up to this many digits."""
    padding_optional: bool = False

    def placeholder(self) -> int:
        return 0

    def decode(self, text: str, reading: Reading) -> int:
        if not (text.isdigit() and text.isascii() and len(text) <= self.length):
            text = _plain_text(text, self.length, 0, self.signed, reading)
        if self.width and not self.padding_optional and len(text.lstrip("-")) < self.width:
            reading.remark("lost-zero", f"must have leading zeros up to {self.width} digits")
        return self._admit(int(text), reading.today)

    def encode(self, value: object) -> str:
        text = super().encode(value)
        return text.zfill(self.width + text.startswith("-"))

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        least = max(self.width, 1)
        return regex.either(
            sign + regex.up_to_width(first, last, least, self.length)
            for sign, first, last in self._spans(today)
        )

    def describe(self) -> str:
        padding = f", padded with zeros to {self.width} digits" if self.width else ""
        return super().describe() + padding


class Fixed(_Number[Decimal]):
    """A number with decimal places, which keeps its scale."""

    def placeholder(self) -> Decimal:
        return Decimal(0)

    def decode(self, text: str, reading: Reading) -> Decimal:
        text = _plain_text(text, self.length - self.places, self.places, self.signed, reading)
        return self._admit(Decimal(text), reading.today)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return regex.either(
            sign + option
            for sign, first, last in self._spans(today)
            for option in self._unsigned(first, last)
        )

    def _unsigned(self, first: int, last: int) -> Iterator[str]:
        unit = 10**self.places
        # Any fraction may follow these whole parts; only some may follow the two at the ends.
        inner = range(-(-first // unit), (last + 1) // unit)
        if inner.start < inner.stop:
            fraction = regex.digits(1, self.places)
            yield from self._spellings(inner.start, inner.stop - 1, fraction, bare=True)
        for whole in dict.fromkeys([first // unit, last // unit]):
            if whole not in inner:
                low, high = first - whole * unit, last - whole * unit
                fraction = regex.either(
                    regex.between(-(-low // 10**cut), high // 10**cut, self.places - cut)
                    for cut in range(self.places)
                )
                yield from self._spellings(whole, whole, fraction, bare=low <= 0)

    def _spellings(self, low: int, high: int, fraction: str, bare: bool) -> Iterator[str]:
        if width := self.length - self.places:
            whole = regex.up_to_width(low, high, 1, width)
            yield rf"{whole}(?:\.{fraction})?" if bare else rf"{whole}\.{fraction}"
        if low == 0:
            yield rf"\.{fraction}"


class Digits(Kind[str]):
    """Digits whose leading zeros matter, such as a reading or a telephone number."""

    @property
    def domain(self) -> str:
        return "N"

    def placeholder(self) -> str:
        return ""

    def decode(self, text: str, reading: Reading) -> str:
        return _plain_text(text, self.length, 0, False, reading)

    def encode(self, value: object) -> str:
        if not isinstance(value, str):
            raise wrong_type(value, "a str of digits")
        return str.__str__(value)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return regex.digits(1, self.length)

    def describe(self) -> str:
        return f"up to {counted(self.length, 'digit')}, kept with any leading zeros"
