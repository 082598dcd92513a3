"""Running the pattern for clean lines."""

import sys
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple, Protocol

_SHORT_RUNS = 8
_LONG_RUN = 2048
"""In bytes."""

Sieve = Callable[[bytes], list[tuple[int, int]]]
"""Gives the start and the end of each line that is unlikely to be clean."""


class _Match(Protocol):
    def end(self) -> int: ...


class Pattern(Protocol):
    def match(self, data: bytes, start: int, stop: int, /) -> _Match | None: ...


class Prover(NamedTuple):
    """A compiled pattern for clean lines."""

    pattern: Pattern
    releases_gil: bool

    def clean_until(self, data: bytes, start: int = 0, stop: int = sys.maxsize) -> int:
        """Where the run of clean lines that begins at `start` ends."""
        match = self.pattern.match(data, start, stop)
        return start if match is None else match.end()

    def runs(self, data: bytes, sieve: Sieve | None = None) -> dict[int, int]:
        """The end of each run of clean lines by its start, for so long as runs are long.

        A thread must wait for the GIL after each. So if it can, it proves all at once but the
        lines that the `sieve` catches.
        """
        if sieve and 0 < len(misfits := sieve(data)) <= len(data) // _LONG_RUN:
            edges = [0, *chain.from_iterable(misfits), len(data)]
            between = dict(zip(edges[::2], edges[1::2], strict=True))
            rest = b"".join([memoryview(data)[start:end] for start, end in between.items()])
            if self.clean_until(rest) == len(rest):
                return between
        runs: dict[int, int] = {}
        start = 0
        while len(runs) <= _SHORT_RUNS + start // _LONG_RUN:
            runs[start] = self.clean_until(data, start)
            if not (start := data.find(b"\n", runs[start]) + 1):
                break
        return runs
