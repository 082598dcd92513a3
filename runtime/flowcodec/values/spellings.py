"""How a number or a moment is written, apart from which of them a field admits."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, ClassVar, Generic, Self, TypeVar

from ..frozen import Frozen
from . import regex
from .base import Fault, Kind, Reading, Scale
from .cache import Cache

T = TypeVar("T")


class Spelling(Frozen, Generic[T]):
    """One way to write values. `str()` names it."""

    @property
    def limits(self) -> tuple[T, T]:
        """The least and the greatest value that it can write."""
        raise NotImplementedError

    @property
    def seconds(self) -> int:
        """For a time: how many lie between one that it can write and the next."""
        return 1

    def read(self, text: str, reading: Reading) -> T:
        """The value of `text`, which is not empty. Raises Fault for an error."""
        raise NotImplementedError

    def write(self, value: T) -> str:
        """Raises Fault if the text would be read as another value."""
        raise NotImplementedError

    def pattern(self, low: T, high: T, alphabet: regex.Alphabet) -> str:
        """Matches only text that reads, without a remark, as a value from `low` to `high`."""
        raise NotImplementedError

    @property
    def read_clean(self) -> Callable[[str], T] | None:
        """A shortcut for `read`, if it has one, given a text that its pattern matches."""
        return None

    def writings(self, values: Sequence[T]) -> Iterator[str]:
        """Each value in each way that may be read as it, the usual ways first."""
        for value in values:
            with suppress(Fault):
                yield self.write(value)


class Moving(Frozen):
    """A bound that moves with the calendar."""

    offset: int = 0
    """In days for a date, and in years for a year."""

    _start: ClassVar[str]

    def __str__(self) -> str:
        sign = "-" if self.offset < 0 else "+"
        return f"{self._start} {sign} {abs(self.offset)}".removesuffix(" + 0")

    def on(self, today: datetime.date) -> Any:
        raise NotImplementedError


class Ordered(Kind[T]):
    """A kind whose values have an order, and so may have a range, and a spelling of their own."""

    @cached_property
    def spelling(self) -> Spelling[T]:
        raise NotImplementedError

    @cached_property
    def _range(self) -> dict[str, Any]:
        """Those of `low` and `high` that it has."""
        return {end: at for end in ("low", "high") if (at := getattr(self, end, None)) is not None}

    @property
    def moves(self) -> bool:
        return any(isinstance(end, Moving) for end in self._range.values())

    def unbounded(self, only_moving: bool = False) -> Self:
        ends = (n for n, end in self._range.items() if isinstance(end, Moving) or not only_moving)
        return self.replace(**dict.fromkeys(ends))

    def bounds(self, today: datetime.date) -> tuple[Any, Any]:
        """The least and greatest values, by the range and by what can be written."""
        ends = {n: e.on(today) if isinstance(e, Moving) else e for n, e in self._range.items()}
        limits: tuple[Any, Any] = self.spelling.limits
        return max(limits[0], ends.get("low", limits[0])), min(
            limits[1], ends.get("high", limits[1])
        )

    @cached_property
    def _bounds_on(self) -> Cache[datetime.date, tuple[Any, Any]]:
        return Cache(self.bounds)

    def decode(self, text: str, reading: Reading) -> T:
        value = self.spelling.read(text, reading)
        if self._range:
            low, high = self._bounds_on[reading.today]
            if not low <= value <= high:
                problem = f"is outside its range, {self._shown(low)} to {self._shown(high)}"
                raise Fault("out-of-range", problem)
        return value

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return self.spelling.pattern(*self.bounds(today), alphabet)

    @property
    def read_clean(self) -> Callable[[str], T]:
        return self.spelling.read_clean or super().read_clean

    def scale(self, today: datetime.date) -> Scale:
        (low, high), whole = self.bounds(today), Scale(0, 0, self._steps, self._at)
        return whole._replace(first=whole.ceiling(low), last=whole.floor(high))

    def writings(self, values: Sequence[T]) -> Iterator[str]:
        return self.spelling.writings(values)

    def _limits_in_words(self, low: str, high: str) -> str:
        words = {"low": low, "high": high}
        return "".join(
            f", {words[name]} {end if isinstance(end, Moving) else self._shown(end)}"
            for name, end in self._range.items()
        )

    def _shown(self, bound: Any) -> str:
        """As a spec has it."""
        return self.plain.encode(bound)

    def _steps(self, value: Any) -> tuple[int, int]:
        raise NotImplementedError

    def _at(self, step: int) -> T:
        raise NotImplementedError
