"""One pass over a file: runs of clean lines by the fast path, and the rest by the exact one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..findings import Finding
from ..kinds import Integer
from ..matching import Matchers, Tuning
from ..options import Settings
from ..patterns import needs_only_counting
from ..schema import Schema
from .blocks import Lines, Readable
from .line import Line
from .runs import Run
from .scanner import Scanner

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

_LOOK_AHEAD = 4
_THREADS = 2
_LONGEST_REST = 256


class Reader:
    """Yields what a file holds, in order. `ending` then has what is found only at the end."""

    def __init__(
        self,
        schema: Schema,
        stream: Readable,
        name: str | None,
        settings: Settings,
        tuning: Tuning,
        remember_keys: bool,
    ) -> None:
        self._schema = schema
        self._tuning = tuning
        self._lines = Lines(stream, tuning.block, _LOOK_AHEAD)
        self._scanner = Scanner(schema, settings, name, remember_keys)
        self._ledger = self._scanner.ledger
        self._matchers: Matchers | None = None
        self._lessons = -1
        self._pool: ThreadPoolExecutor | None = None
        self.ending: list[Finding] = []

    @property
    def details(self) -> int:
        return self._ledger.details

    @property
    def lines(self) -> int:
        return self._lines.number

    def events(self, runs: bool) -> Iterator[Line | Run]:
        """Every line. With `runs`, clean ones that need only counting come many at a time."""
        lines, scanner = self._lines, self._scanner
        runs = runs and needs_only_counting(self._schema) and self._keys_allow_runs()
        rest = misses = 0
        try:
            yield from scanner.open(lines)
            fast = self._tuning.engine != "off"
            while not scanner.stopped and lines.more():
                if rest:
                    rest -= 1
                elif fast and scanner.settled and lines.size >= self._tuning.threshold:
                    start, end = lines.position, self._clean_until()
                    if end > start:
                        misses = 0
                        yield from self._take_clean(lines.block.data[start:end], runs)
                        if end == len(lines.block.data):
                            continue
                    else:
                        # Where most lines are faulty, asking the pattern is wasted time.
                        rest, misses = misses // 4, min(misses + 1 + misses // 4, 4 * _LONGEST_REST)
                yield scanner.read(lines.take())
            self.ending = scanner.finish(lines)
        finally:
            if self._pool is not None:
                self._pool.shutdown(wait=False, cancel_futures=True)

    def _keys_allow_runs(self) -> bool:
        """Whether every key is one whole number, which a run can give without being decoded."""
        kept = [keys.fields for by_kind in self._ledger.keys.values() for keys in by_kind]
        return not kept or (
            len(self._schema.details) == 1
            and all(len(f) == 1 and f[0].mandatory and isinstance(f[0].kind, Integer) for f in kept)
        )

    def _clean_until(self) -> int:
        lines, block = self._lines, self._lines.block
        if self._matchers is None or self._lessons != self._scanner.lessons:
            self._lessons = self._scanner.lessons
            self._matchers = Matchers(self._schema, self._tuning.engine, self._scanner.habits())
        matcher = self._matchers.for_text(block.ascii)
        if lines.upcoming and lines.upcoming[-1].clean_until is None and matcher.releases_gil:
            self._match_ahead(self._matchers)
        # A pattern only ever widens, so what an earlier one vouched for is still clean.
        if lines.position == 0 and block.clean_until is not None:
            return block.clean_until.result()
        return matcher.clean_until(block.data, lines.position)

    def _match_ahead(self, matchers: Matchers) -> None:
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(_THREADS, "flowcodec")
        for block in self._lines.upcoming:
            if block.clean_until is None:
                job = matchers.for_text(block.ascii).clean_until
                block.clean_until = self._pool.submit(job, block.data, 0)

    def _take_clean(self, data: bytes, runs: bool) -> Iterator[Line | Run]:
        lines, ledger = self._lines, self._ledger
        run = Run(self._schema, self._scanner.decoder, data, lines.number + 1)
        lines.position += len(data)
        if runs:
            kind = self._schema.details[0]
            keyed = [(k, run.integers(kind.position(k.fields[0]))) for k in ledger.keys[kind.name]]
            count = len(keyed[0][1]) if keyed else run.count()
            if ledger.room_for_run(count):
                ledger.admit_run(count)
                lines.number += count
                for keys, values in keyed:
                    run.findings += keys.add_many(values, run.start)
                yield run
                return
        for cells in run.rows():
            lines.number += 1
            yield self._scanner.read_clean(lines.number, cells)
