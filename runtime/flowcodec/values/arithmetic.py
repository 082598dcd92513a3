"""What a spec's expressions are worked out with. Nothing is rounded unless the spec says so."""

import datetime
import math
import operator
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import cycle
from typing import Any

Number = int | Fraction

ceil, floor = math.ceil, math.floor

_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_NO_DIGITS = bytes(range(256)).translate(None, b"0123456789")
_NUMERAL = re.compile("[0-9]+(?:-[0-9]+)*")


class NoNumeralError(ValueError):
    """A text whose digits are needed has none, or has more than digits."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name
        """Of the field that it comes from."""


def exact(value: int | Decimal | Fraction) -> Fraction:
    """Decimals would be rounded to the precision of whatever context the program has set."""
    return Fraction(value)


def day_number(day: datetime.date) -> int:
    return day.toordinal()


def rounded(value: Number, places: int = 0) -> Fraction:
    """Halves go away from zero, as in money."""
    unit = Fraction(10) ** -places
    return (
        math.floor(abs(Fraction(value)) / unit + Fraction(1, 2)) * unit * (-1 if value < 0 else 1)
    )


def added(values: Iterable[int | Decimal | None]) -> Fraction:
    return sum(map(Fraction, filter(None, values)), Fraction(0))


def lowest(values: Iterable[int | Decimal | None]) -> Any:
    """None if there is no value."""
    return min((Fraction(value) for value in values if value is not None), default=None)


def highest(values: Iterable[int | Decimal | None]) -> Any:
    return max((Fraction(value) for value in values if value is not None), default=None)


def is_numeral(text: str) -> bool:
    """Whether it is digits, grouped if at all by spaces, or by hyphens between digits."""
    return _NUMERAL.fullmatch(text.replace(" ", "")) is not None


def numeral(text: str, name: str) -> str:
    """`text`, which comes from the field `name`, if its digits may be taken."""
    if not is_numeral(text):
        raise NoNumeralError(name)
    return text


def _digits(text: str) -> bytes:
    return text.encode("ascii", "ignore").translate(_DIGIT_VALUES, _NO_DIGITS)


def number(text: str) -> int:
    """That which the digits of a numeral make."""
    try:
        return abs(int(text))
    except ValueError:  # they are grouped, or too many for int()
        return int(Decimal((0, tuple(_digits(text)), 0)))


def weighted(text: str, *weights: int) -> int:
    """The sum of its digits, each times a weight. The weights start at the left, and repeat."""
    return sum(map(operator.mul, _digits(text), cycle(weights)))


def weighted_from_right(text: str, *weights: int) -> int:
    return weighted(text[::-1], *weights)


def luhn(text: str) -> int:
    """Luhn's sum: every second digit from the right is doubled, and the digits are added."""
    doubled = (digit * weight for digit, weight in zip(_digits(text)[::-1], cycle((1, 2))))
    return sum(product // 10 + product % 10 for product in doubled)


def as_decimal(value: Number | Decimal, places: int) -> Decimal | None:
    """With just so many places. None if it has more."""
    steps = Fraction(value) * 10**places
    if steps.denominator != 1:
        return None
    sign, digits, _ = Decimal(steps.numerator).as_tuple()
    return Decimal((sign, digits, -places))


def in_words(value: Number | Decimal, places: int = 0) -> str:
    """With at least so many places; or, where no few will do, as a fraction."""
    decimals = (as_decimal(value, more) for more in range(places, places + 12))
    return next((f"{each:f}" for each in decimals if each is not None), str(value))
