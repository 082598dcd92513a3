"""How numbers are written."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from ..findings.wording import counted
from . import regex
from .base import Fault, Reading
from .spellings import Spelling

_NUMBER = re.compile(r"(-?)([0-9]*)(?:\.([0-9]+))?")
_EXPONENT = r"-?[0-9]+(?:[.,][0-9]+)?[Ee][-+]?[0-9]+"
_LONGEST = 1000
"""Digits past which a value is refused without being spelt out."""


def plain_digits(text: str, whole: int, places: int, signed: bool, reading: Reading) -> str:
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
    if re.fullmatch(_EXPONENT, text):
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


class PlainNumber(Spelling[Any]):
    """Digits, with a point before any decimals, and a minus if it is negative."""

    length: int
    places: int
    signed: bool
    width: int = 0
    """Written with leading zeros up to this many digits."""
    padding_optional: bool = False

    @cached_property
    def _limits(self) -> tuple[Decimal, Decimal]:
        largest = Decimal(f"{'9' * self.length}E-{self.places}")
        return largest.copy_negate() if self.signed else Decimal(0), largest

    @property
    def limits(self) -> tuple[Decimal, Decimal]:
        return self._limits

    def read(self, text: str, reading: Reading) -> int | Decimal:
        whole = self.length - self.places
        if not (text.isdigit() and text.isascii() and len(text) <= whole):
            text = plain_digits(text, whole, self.places, self.signed, reading)
        if self.width and not self.padding_optional and len(text.lstrip("-")) < self.width:
            reading.remark("lost-zero", f"must have leading zeros up to {self.width} digits")
        return Decimal(text) if self.places else int(text)

    def write(self, value: Decimal) -> str:
        if not value:
            value = Decimal(f"0E{max(min(value.adjusted(), 0), -self.places)}")
        if abs(value.adjusted()) > _LONGEST:
            raise Fault("too-long", f"has more than its limit of {counted(self.length, 'digit')}")
        before, _, after = f"{value:f}".partition(".")
        after = after[: self.places] + after[self.places :].rstrip("0")
        if self.length == self.places and not int(before):
            before, after = before.removesuffix("0"), after or "0"
        text = f"{before}.{after}" if after else before
        return text.zfill(self.width + text.startswith("-"))

    def writings(self, values: Sequence[int | Decimal]) -> Iterator[str]:
        """Each number plainly, then in every form that has more digits or fewer."""
        room, width = self.length - self.places, max(self.width, 1)
        for before, after in ((width, 0), (room, self.places), (1, 0), (0, 1)):
            for value in values:
                whole, _, part = f"{Decimal(value).copy_abs():f}".partition(".")
                fraction = part.rstrip("0").ljust(min(after, self.places), "0")
                digits = whole.lstrip("0").zfill(before) + (fraction and f".{fraction}")
                yield f"-{digits}" if value < 0 else digits
        yield "-" + ("0" * width if room else ".0")

    def pattern(self, low: int | Decimal, high: int | Decimal, alphabet: regex.Alphabet) -> str:
        return regex.either(
            sign + option
            for sign, first, last in signed_spans(low, high, self.places)
            for option in self._unsigned(first, last)
        )

    def _unsigned(self, first: int, last: int) -> Iterator[str]:
        if not self.places:
            yield regex.up_to_width(first, last, max(self.width, 1), self.length)
            return
        unit = 10**self.places
        # Any fraction may follow these whole parts; only some may follow the two at the ends.
        inner = range(-(-first // unit), (last + 1) // unit)
        if inner.start < inner.stop:
            fraction = regex.digits(1, self.places)
            yield from self._with_fraction(inner.start, inner.stop - 1, fraction, bare=True)
        for whole in dict.fromkeys([first // unit, last // unit]):
            if whole not in inner:
                low, high = first - whole * unit, last - whole * unit
                fraction = regex.either(
                    regex.between(-(-low // 10**cut), high // 10**cut, self.places - cut)
                    for cut in range(self.places)
                )
                yield from self._with_fraction(whole, whole, fraction, bare=low <= 0)

    def _with_fraction(self, low: int, high: int, fraction: str, bare: bool) -> Iterator[str]:
        if width := self.length - self.places:
            whole = regex.up_to_width(low, high, 1, width)
            yield rf"{whole}(?:\.{fraction})?" if bare else rf"{whole}\.{fraction}"
        if low == 0:
            yield rf"\.{fraction}"


def signed_spans(
    low: int | Decimal, high: int | Decimal, places: int
) -> Iterator[tuple[str, int, int]]:
    """A range of values, as signs, each with a range of multiples of the last place."""
    (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
    first, last = -(-a * 10**places // b), c * 10**places // d
    if last >= max(first, 0):
        yield "", max(first, 0), last
    if first <= min(last, -1):
        yield "-", max(-last, 1), -first
