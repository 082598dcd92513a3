"""Numbers that are not written plainly: with implied decimals, a plus, or a sign at the end."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from ..findings.wording import counted
from . import regex
from .base import Fault, Reading
from .number_spellings import PlainNumber, plain_digits, signed_spans
from .spellings import Spelling


class Figures(Spelling[Any]):
    length: int
    """In digits."""

    places: int = 0
    signed: bool = False
    implied: bool = False
    """Whether the last digits are the decimals, with no point before them."""

    width: int = 0
    """Written with leading zeros up to this many digits."""

    padding_optional: bool = False
    plus: Literal["", "allowed", "optional", "required"] = ""
    """An allowed one is never written. An optional one is written, but not demanded."""

    trailing: bool = False
    """Whether the sign follows the digits."""

    minus_for_a_digit: bool = False
    """Whether a minus takes the place of the first digit, as where the width is fixed."""

    def __str__(self) -> str:
        words = (
            "its point implied" * self.implied,
            f"leading zeros up to {counted(self.width, 'digit')}" * bool(self.width),
            "a plus unless it is negative" * self._writes_plus,
            "its sign at the end" * self.trailing,
        )
        return ", and ".join(filter(None, words))

    @property
    def _writes_plus(self) -> bool:
        return self.plus in ("optional", "required")

    @cached_property
    def _plain(self) -> PlainNumber:
        return PlainNumber(self.length, self.places, self.signed)

    @property
    def limits(self) -> tuple[Decimal, Decimal]:
        shorter = Decimal(f"-{'9' * (self.length - 1) or 0}E-{self.places}")
        return shorter if self.minus_for_a_digit else self._plain.limits[0], self._plain.limits[1]

    def _room(self, digits: int, sign: str) -> int:
        """So many digits, less any that the sign takes the place of."""
        return digits - (self.minus_for_a_digit and sign == "-" and digits == self.length)

    def read(self, text: str, reading: Reading) -> int | Decimal:
        sign = text[-1] if self.trailing else text[0]
        sign = sign if sign == "-" or (sign == "+" and self.plus) else ""
        body = text.removesuffix(sign) if self.trailing else text.removeprefix(sign)
        if sign == "-" and not self.signed:
            raise Fault("bad-number", "may not be negative")
        if not body or "-" in body or (self.implied and "." in body):
            raise Fault("bad-number", f"is not a number as it is written here: with {self}")
        room, digits = self._room(self.length, sign), len(body) - ("." in body)
        if self.implied:
            body = f"{plain_digits(body, room, 0, False, reading)}E-{self.places}"
        else:
            body = plain_digits(body, room - self.places, self.places, False, reading)
        if digits < (width := self._room(self.width, sign)) and not self.padding_optional:
            reading.remark("lost-zero", f"must have leading zeros up to {width} digits")
        if self.plus == "required" and not sign:
            reading.remark("no-sign", "must have a sign, + or -")
        return Decimal(sign + body) if self.places else int(sign + body)

    @property
    def read_clean(self) -> Callable[[str], int | Decimal] | None:
        if self.trailing:
            return None
        exponent = f"E-{self.places}" * self.implied
        return (lambda text: Decimal(text + exponent)) if self.places else int

    def write(self, value: int | Decimal) -> str:
        plain = self._plain.write(Decimal(value))
        sign = "-" if value < 0 else "+" * self._writes_plus
        whole, _, part = plain.lstrip("-").partition(".")
        if len(part) > self.places:
            plain_digits(plain, len(whole), self.places, True, _ANY_DAY)  # which says why not
        if self.implied or self.width:
            digits = (whole + part.ljust(self.places, "0")).lstrip("0") or "0"
            point = 0 if self.implied else self.places
            digits = digits.zfill(max(self._room(self.width, sign), min(point + 1, self.length)))
            body = f"{digits[:-point]}.{digits[-point:]}" if point else digits
        else:
            body = plain.lstrip("-")
        return body + sign if self.trailing else sign + body

    def pattern(self, low: int | Decimal, high: int | Decimal, alphabet: regex.Alphabet) -> str:
        plus = {"": "", "required": r"\+"}.get(self.plus, r"\+?")
        return regex.either(
            body + (sign or plus) if self.trailing else (sign or plus) + body
            for sign, first, last in signed_spans(low, high, self.places)
            for body in self._unsigned(first, last, sign)
        )

    def _unsigned(self, first: int, last: int, sign: str) -> Iterator[str]:
        least, most = self._room(self.width, sign), self._room(self.length, sign)
        if self.implied or not self.places:
            yield regex.up_to_width(first, last, max(least, 1), most)
        elif most > self.places:
            unit, fewest = 10**self.places, max(least - self.places, 1)
            wholes = -(-first // unit), (last + 1) // unit - 1
            whole = regex.up_to_width(*wholes, fewest, most - self.places)
            yield rf"{whole}\.{regex.digits(self.places, self.places)}"


_ANY_DAY = Reading(datetime.date.min)
