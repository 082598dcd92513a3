"""Running the clean-line pattern, with RE2 where it is installed and `re` where not."""

import importlib
import re
import sys
from functools import lru_cache
from typing import NamedTuple, Protocol, cast

from ..schema.formats import Schema
from .patterns import Habits, clean_lines
from .tuning import Engine

# At its default of 8 MB, RE2 drops a wide record off its DFA and runs twenty times slower.
RE2_MEMORY = 64 << 20
_SHORT_RUNS = 8
_LONG_RUN = 2048
"""In bytes."""


class _Match(Protocol):
    def end(self) -> int: ...


class _Pattern(Protocol):
    def match(self, data: bytes, start: int, stop: int, /) -> _Match | None: ...


class Matcher(NamedTuple):
    """A compiled pattern for clean lines."""

    pattern: _Pattern
    releases_gil: bool

    def clean_until(self, data: bytes, start: int, stop: int = sys.maxsize) -> int:
        """Where the run of clean lines that begins at `start` ends."""
        match = self.pattern.match(data, start, stop)
        return start if match is None else match.end()

    def runs(self, data: bytes) -> dict[int, int]:
        """The end of each run of clean lines by its start, for so long as runs are long."""
        runs: dict[int, int] = {}
        start = 0
        while len(runs) <= _SHORT_RUNS + start // _LONG_RUN:
            runs[start] = self.clean_until(data, start)
            if not (start := data.find(b"\n", runs[start]) + 1):
                break
        return runs


def compile_re2(
    pattern: bytes, memory: int = RE2_MEMORY, log_errors: bool = False
) -> _Pattern | None:
    """None if RE2 is not installed, or refuses the pattern."""
    try:
        re2 = importlib.import_module("re2")
        options = re2.Options()
    except (ImportError, AttributeError):  # another package also goes by this name
        return None
    options.encoding = re2.Options.Encoding.LATIN1
    options.max_mem = memory
    options.longest_match = True
    options.log_errors = log_errors
    try:
        return cast("_Pattern", re2.compile(pattern, options))
    except re2.error:
        return None


@lru_cache(maxsize=16)
def matcher(schema: Schema, habits: Habits, ascii_only: bool, engine: Engine) -> Matcher:
    if engine == "re2" and (
        fast := compile_re2(clean_lines(schema, habits, ascii_only, atomic=False))
    ):
        return Matcher(fast, releases_gil=True)
    return Matcher(
        re.compile(clean_lines(schema, habits, ascii_only, atomic=True)), releases_gil=False
    )


class Matchers:
    """The matchers for one file, which change as its habits become known."""

    def __init__(self, schema: Schema, engine: Engine, habits: Habits) -> None:
        self._schema = schema
        self._engine: Engine = engine
        self._habits = habits
        self._made: dict[bool, Matcher] = {}

    def for_text(self, ascii_only: bool) -> Matcher:
        if ascii_only not in self._made:
            self._made[ascii_only] = matcher(self._schema, self._habits, ascii_only, self._engine)
        return self._made[ascii_only]
