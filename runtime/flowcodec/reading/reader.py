"""One pass over a file: runs of clean lines by the fast path, and the rest by the exact one."""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Literal

from ..engines.engine import ENGINES
from ..engines.patterns import is_provable
from ..engines.tuning import Tuning
from ..findings import Finding
from ..framing import Readable
from ..framing.lines import Lines
from ..records.options import Settings
from ..schema import Schema
from .line import Line
from .runs import Run
from .scanner import Scanner
from .vouching import Span, Voucher

Wanted = Literal["lines", "records", "findings"]
"""What a job needs. For "records", a run is clean. For "findings", it may hold faulty lines."""

_LOOK_AHEAD = 4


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
        self._engine = ENGINES[tuning.engine]
        self._lines = Lines(stream, tuning.block, _LOOK_AHEAD, schema.dialect)
        self._scanner = Scanner(schema, settings, name, remember_keys, skipping)
        self._ledger = self._scanner.ledger
        self._voucher = Voucher(schema, tuning, self._scanner, self._lines)
        self.ending: list[Finding] = []

    @property
    def details(self) -> int:
        return self._ledger.totals.details

    @property
    def lines(self) -> int:
        return self._lines.number

    def events(self, wanted: Wanted) -> Iterator[Line | Run]:
        """Every line, some of them in runs unless "lines" are `wanted`."""
        lines, scanner = self._lines, self._scanner
        if not self._ledger.takes_runs:
            wanted = "lines"
        fast = self._tuning.engine != "off" and is_provable(
            self._schema, scanner.decoder.framing, False
        )
        try:
            yield from scanner.open(lines)
            while not scanner.stopped and lines.more():
                if not (fast and scanner.settled and lines.size >= self._tuning.threshold):
                    yield scanner.read(lines.take())
                    continue
                spans, stuck = self._voucher.spans()
                if spans:
                    yield from self._take(spans, wanted)
                if stuck:
                    line = scanner.read(lines.take())
                    self._voucher.learn(line)
                    yield line
            self.ending = scanner.finish(lines)
        finally:
            self._voucher.close()

    def _take(self, spans: list[Span], wanted: Wanted) -> Iterator[Line | Run]:
        lines, voucher = self._lines, self._voucher
        data, lines.position = lines.block.data, spans[-1].end
        if wanted == "findings" and voucher.suspects_stand_alone:
            run = self._run(data[spans[0].start : spans[-1].end])
            if self._admit_in_bulk(run):
                own = self._judge_suspects(data, spans, run.start)
                run.findings = sorted(own + run.findings, key=attrgetter("line"))
                yield run
                return
        for start, end, clean in spans:
            run = self._run(data[start:end])
            if clean and wanted != "lines" and self._admit_in_bulk(run):
                yield run
                continue
            suspects = {} if clean else voucher.suspects
            for cells in run.rows():
                lines.number += 1
                yield self._scanner.read_vouched(lines.number, cells, suspects)

    def _run(self, data: bytes) -> Run:
        framing = self._scanner.decoder.framing
        records = partial(self._engine.records, self._schema, framing, data)
        return Run(data, framing, self._lines.number + 1, records)

    def _admit_in_bulk(self, run: Run) -> bool:
        count, run.findings = self._ledger.admit_run(run.framing, run.data, run.start)
        self._lines.number += count
        return count > 0

    def _judge_suspects(self, data: bytes, spans: list[Span], first: int) -> list[Finding]:
        """The findings in those spans that are not clean. All start at the line `first`."""
        numbers: list[int] = []
        pieces, counted = [], spans[0].start
        for start, end, _ in (span for span in spans if not span.clean):
            first, counted = first + data.count(b"\n", counted, start), start
            numbers += range(first, first + data.count(b"\n", start, end))
            pieces.append(data[start:end])
        rows = zip(numbers, self._run(b"".join(pieces)).rows(), strict=True)
        return self._scanner.judge_suspects(rows, self._voucher.suspects)
