"""Numbered sets of texts, which may be far too large to list."""

import math
from collections.abc import Callable, Iterable
from random import Random
from typing import NamedTuple

_VARIED = 24
"""Characters of a run that vary. A longer run repeats them."""


class Texts(NamedTuple):
    size: int
    at: Callable[[int], str]

    def draw(self, random: Random) -> str:
        return self.at(random.randrange(self.size))


def one_of(texts: Iterable[str]) -> Texts:
    members = tuple(texts)
    return Texts(len(members), members.__getitem__)


def numbers(first: int, last: int, spell: Callable[[int], str] = str) -> Texts:
    return Texts(max(last - first + 1, 0), lambda index: spell(first + index))


def run(alphabet: str, length: int) -> Texts:
    """Each text of exactly `length` characters."""
    varied, base = min(length, _VARIED), len(alphabet)

    def at(index: int) -> str:
        text = ""
        for _ in range(varied):
            index, digit = divmod(index, base)
            text = alphabet[digit] + text
        return text if length == varied else (text * (length // varied + 1))[:length]

    return Texts(base**varied, at)


def joined(*parts: Texts | str) -> Texts:
    """A text of each part, one after another."""
    sets = [one_of([part]) if isinstance(part, str) else part for part in reversed(parts)]

    def at(index: int) -> str:
        text = ""
        for size, own in sets:
            index, digit = divmod(index, size)
            text = own(digit) + text
        return text

    return Texts(math.prod(texts.size for texts in sets), at)


def either(sets: Iterable[Texts]) -> Texts:
    members = list(sets)

    def at(index: int) -> str:
        for size, own in members:
            if index < size:
                return own(index)
            index -= size
        raise IndexError(index)

    return Texts(sum(texts.size for texts in members), at)


def scattered(size: int, random: Random) -> Callable[[int], int]:
    """A shuffle of `range(size)` that needs no memory. Past `size`, it starts again."""
    start, stride = random.randrange(size), random.randint(size // 3, size // 2)
    while math.gcd(stride, size) != 1:
        stride += 1
    return lambda index: (start + index * stride) % size
