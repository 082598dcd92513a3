"""Dates and factors repeat, so each is converted once."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MOST = 1 << 15
"""Some ninety years of days."""


class Cache(dict[K, V]):
    """A bounded cache that is looked up as a dict."""

    __slots__ = ("_convert",)

    def __init__(self, convert: Callable[[K], V]) -> None:
        super().__init__()
        self._convert = convert

    def __missing__(self, key: K) -> V:
        if len(self) >= _MOST:
            self.clear()
        value = self[key] = self._convert(key)
        return value
