"""Sets of sizes, for knowing exactly which numbers of records a layout can hold."""

import itertools
from collections.abc import Iterator
from functools import cached_property

_STRIDES = 16


class Sizes:
    """Whole numbers up to a horizon, as the bits of one."""

    def __init__(self, bits: int, horizon: int) -> None:
        self._bits = bits if bits.bit_length() <= horizon else bits & ((2 << horizon) - 1)
        self._horizon = horizon
        self.least = (self._bits & -self._bits).bit_length() - 1
        self.most = self._bits.bit_length() - 1

    @classmethod
    def just(cls, size: int, horizon: int) -> "Sizes":
        return cls(1 << size if size <= horizon else 0, horizon)

    @cached_property
    def _bytes(self) -> bytes:
        return self._bits.to_bytes(self.most // 8 + 1, "little")

    def __bool__(self) -> bool:
        return self._bits != 0

    def __contains__(self, size: int) -> bool:
        return 0 <= size <= self.most and bool(self._bytes[size >> 3] >> (size & 7) & 1)

    def __iter__(self) -> Iterator[int]:
        return self._members(0)

    def _members(self, start: int) -> Iterator[int]:
        while rest := self._bits >> start:
            start += (rest & -rest).bit_length()
            yield start - 1

    def __or__(self, other: "Sizes") -> "Sizes":
        return Sizes(self._bits | other._bits, self._horizon)

    def without(self, sizes: set[int]) -> "Sizes":
        return Sizes(self._bits & ~sum(1 << size for size in sizes), self._horizon)

    def __add__(self, other: "Sizes") -> "Sizes":
        """Every sum of a member of each. It is quick because members come at even strides."""
        if not (self and other):
            return Sizes(0, self._horizon)
        middle, *next_ones = itertools.islice(
            self._members((self.least + self.most) // 2), _STRIDES
        )
        stride = min(
            [1, *(member - middle for member in next_ones)],
            key=lambda stride: (self._bits & ~(self._bits << stride)).bit_count(),
        )
        lasts: dict[int, list[int]] = {}
        for last in Sizes(self._bits & ~(self._bits >> stride), self._horizon):
            lasts.setdefault(last % stride, []).append(last)
        bits = 0
        for first in Sizes(self._bits & ~(self._bits << stride), self._horizon):
            span, smeared, done = lasts[first % stride].pop(0) - first, other._bits, 0
            while done < span:
                shift = min(done + stride, span - done)
                smeared, done = smeared | smeared << shift, done + shift
            bits |= smeared << first
        return Sizes(bits, self._horizon)

    def times(self, count: int) -> "Sizes":
        """Every sum of `count` members."""
        if count < 2:
            return self if count else Sizes.just(0, self._horizon)
        if count not in self._multiples:
            self._multiples[count] = self.times(count // 2) + self.times(count - count // 2)
        return self._multiples[count]

    @cached_property
    def _multiples(self) -> dict[int, "Sizes"]:
        return {}

    def repeated(self, least: int, most: int | None) -> "Sizes":
        """Every sum of from `least` to `most` members, none of which is 0."""
        spare = self._horizon if most is None else min(most - least, self._horizon)
        return self.times(least) + (self | Sizes.just(0, self._horizon)).times(spare)

    def share(self, rest: "Sizes", total: int, wish: float) -> int:
        """The member nearest to `wish` that leaves a member of `rest`. There must be one."""
        low, high = max(self.least, total - rest.most), min(self.most, total - rest.least)
        return next(n for n in outward(wish, low, high) if n in self and total - n in rest)


def outward(wish: float, low: int, high: int) -> Iterator[int]:
    """The numbers from `low` to `high`, the nearest to `wish` first."""
    start = min(max(round(wish), low), high)
    for distance in range(high - low + 1):
        if start + distance <= high:
            yield start + distance
        if distance and start - distance >= low:
            yield start - distance
