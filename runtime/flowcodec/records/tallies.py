"""The counts and totals of one group of records."""

from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from typing import Any

EVERY_RECORD = "count of records"
_UNROUNDED = Context(MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)


class Tallies:
    """Each is known by its words, such as `sum of P01.AMOUNT`."""

    __slots__ = ("highs", "lows", "sums", "unsure")

    def __init__(self) -> None:
        self.sums: dict[str, Any] = {}
        self.lows: dict[str, Any] = {}
        self.highs: dict[str, Any] = {}
        self.unsure = False
        """Whether a value that any may need was faulty. Plain counts are sure even so."""

    def add(self, label: str, amount: Any = 1) -> None:
        before = self.sums.get(label, 0)
        is_decimal = type(amount) is Decimal
        self.sums[label] = _UNROUNDED.add(before, amount) if is_decimal else before + amount

    def low(self, label: str, value: Any) -> None:
        self.lows[label] = min(self.lows.get(label, value), value)

    def high(self, label: str, value: Any) -> None:
        self.highs[label] = max(self.highs.get(label, value), value)

    def absorb(self, inner: "Tallies", times: int = 1) -> None:
        """Take in those of a group that has ended, or of a record that came so many `times`."""
        self.unsure |= inner.unsure
        for label, value in inner.sums.items():
            is_decimal = type(value) is Decimal
            self.add(label, _UNROUNDED.multiply(value, times) if is_decimal else value * times)
        for label, value in inner.lows.items():
            self.low(label, value)
        for label, value in inner.highs.items():
            self.high(label, value)
