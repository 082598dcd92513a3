"""One pass over a file: runs of clean lines by the fast path, and the rest by the exact one."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Literal

from ..decoder import Suspect
from ..findings import Finding
from ..kinds import Integer
from ..matching import Tuning
from ..options import Settings
from ..patterns import needs_only_counting
from ..schema import Schema
from .blocks import Lines, Readable
from .line import Line
from .runs import Run
from .scanner import Scanner
from .vouching import Voucher

Wanted = Literal["lines", "records", "findings"]
"""What a job needs. For "records", a run is clean. For "findings", it may hold faulty lines."""

_LOOK_AHEAD = 4
_LONGEST_STRETCH = 1 << 16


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
        skipping: bool,
    ) -> None:
        self._schema = schema
        self._tuning = tuning
        self._lines = Lines(stream, tuning.block, _LOOK_AHEAD)
        self._scanner = Scanner(schema, settings, name, remember_keys, skipping)
        self._ledger = self._scanner.ledger
        self._voucher = Voucher(schema, tuning, self._scanner, self._lines)
        self.ending: list[Finding] = []

    @property
    def details(self) -> int:
        return self._ledger.details

    @property
    def lines(self) -> int:
        return self._lines.number

    def events(self, wanted: Wanted) -> Iterator[Line | Run]:
        """Every line, some of them in runs unless "lines" are `wanted`."""
        lines, scanner = self._lines, self._scanner
        if not (needs_only_counting(self._schema) and self._keys_allow_runs()):
            wanted = "lines"
        fast, misses = self._tuning.engine != "off", 0
        try:
            yield from scanner.open(lines)
            while not scanner.stopped and lines.more():
                if not (fast and scanner.settled and lines.size >= self._tuning.threshold):
                    yield scanner.read(lines.take())
                    continue
                if (end := self._voucher.clean_until()) > lines.position:
                    misses = 0
                    run = self._run_to(end)
                    if wanted != "lines" and self._admit_in_bulk(run):
                        yield run
                    else:
                        yield from self._take_each(run, {})
                # Where most lines are faulty, asking again after each is wasted time.
                stretch = min(misses**3, _LONGEST_STRETCH)
                misses += 1
                data = lines.block.data
                stop = data.find(b"\n", lines.position + stretch) + 1 or len(data)
                yield from self._take_doubtful(stop, wanted)
            self.ending = scanner.finish(lines)
        finally:
            self._voucher.close()

    def _keys_allow_runs(self) -> bool:
        """Whether every key is one whole number, which a run can give without being decoded."""
        kept = [keys.fields for by_kind in self._ledger.keys.values() for keys in by_kind]
        return not kept or (
            len(self._schema.details) == 1
            and all(len(f) == 1 and f[0].mandatory and isinstance(f[0].kind, Integer) for f in kept)
        )

    def _run_to(self, end: int) -> Run:
        lines = self._lines
        data, lines.position = lines.block.data[lines.position : end], end
        return Run(self._schema, self._scanner.decoder, data, lines.number + 1)

    def _admit_in_bulk(self, run: Run) -> bool:
        """Count a run and note its keys, if the layout has room for it."""
        ledger, kind = self._ledger, self._schema.details[0]
        keyed = [(k, run.integers(kind.position(k.fields[0]))) for k in ledger.keys[kind.name]]
        count = len(keyed[0][1]) if keyed else run.count()
        if not ledger.room_for_run(count):
            return False
        ledger.admit_run(count)
        self._lines.number += count
        for keys, values in keyed:
            run.findings += keys.add_many(values, run.start)
        return True

    def _take_doubtful(self, stop: int, wanted: Wanted) -> Iterator[Line | Run]:
        """The lines before `stop`: judged in their suspect fields alone, where that is enough."""
        lines, scanner, voucher = self._lines, self._scanner, self._voucher
        while lines.position < stop and not scanner.stopped:
            if (end := voucher.clean_but_for_suspects_until(stop)) == lines.position:
                line = scanner.read(lines.take())
                voucher.learn(line)
                yield line
                continue
            run = self._run_to(end)
            if wanted == "findings" and voucher.suspects_stand_alone and self._admit_in_bulk(run):
                own = scanner.judge_suspects(run.start, run.rows(), voucher.suspects)
                run.findings = sorted(own + run.findings, key=attrgetter("line"))
                yield run
            else:
                yield from self._take_each(run, voucher.suspects)

    def _take_each(self, run: Run, suspects: Mapping[str, Sequence[Suspect]]) -> Iterator[Line]:
        lines, read = self._lines, self._scanner.read_vouched
        for cells in run.rows():
            lines.number += 1
            yield read(lines.number, cells, suspects)
