"""One pass over a file: runs of clean lines by the fast path, and the rest by the exact one."""

from collections import deque
from collections.abc import Iterator
from operator import attrgetter
from typing import Literal

from ..engines.engine import ENGINES
from ..engines.patterns import is_hasty
from ..engines.stretches import Stretch
from ..engines.tuning import Tuning
from ..findings import Finding
from ..findings.report import Collector
from ..findings.waiver import Waiver
from ..framing import Readable
from ..framing.base import Framing
from ..framing.lines import Lines
from ..records.options import Settings
from ..schema import Schema
from ..schema.formats import slots
from .line import Line
from .runs import Run
from .scanner import Scanner
from .suspects import Suspects
from .vouching import Span, Voucher

Wanted = Literal["lines", "rows", "records", "findings"]
"""What a job needs. For "rows", a run has no groups, and a cell for each field of a line.

For "findings", it may hold faulty lines.
"""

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
        self._lines = Lines(stream, tuning.block, _LOOK_AHEAD, schema.dialect)
        memory = ENGINES[tuning.engine].memory
        self._scanner = Scanner(schema, settings, name, remember_keys, skipping, memory)
        self._ledger = self._scanner.ledger
        self._voucher = Voucher(schema, tuning, self._scanner, self._lines)
        self._hasty = [is_hasty(schema, record_type) for record_type in schema.details]
        self._is_flat = all(self._hasty) and not any(s.children for s in slots(schema.layout))
        self._suspects = Suspects(schema, self._scanner, self._voucher)
        self.ending: list[Finding] = []

    @property
    def details(self) -> int:
        return self._ledger.totals.details

    @property
    def waived(self) -> dict[Waiver, int]:
        return dict(self._scanner.waiving.counts) if self._scanner.waiving else {}

    @property
    def lines(self) -> int:
        return self._lines.number

    @property
    def framing(self) -> Framing:
        """As the lines so far have shown it to be."""
        return self._scanner.decoder.framing

    def events(self, wanted: Wanted, counter: Collector | None = None) -> Iterator[Line | Run]:
        """Every line, some of them in runs unless "lines" are `wanted`.

        A `counter` that is given each event's findings may be told of more, past those it keeps.
        """
        lines, scanner = self._lines, self._scanner
        if wanted == "rows" and not self._is_flat:
            wanted = "lines"
        fast = self._tuning.engine != "off" and (wanted != "lines" or any(self._hasty))
        # Such a line then adds only to counts, just as a clean one would.
        with_misfits = wanted == "findings" and self._is_flat and not scanner.waiving
        try:
            yield from scanner.open(lines)
            while not scanner.stopped and lines.more():
                if not (fast and scanner.settled and lines.size >= self._tuning.threshold):
                    yield scanner.read(lines.take())
                    continue
                spans, stuck = self._voucher.spans(with_misfits and not self._ledger.bulk.read)
                if spans:
                    yield from self._take(spans, wanted, counter)
                if stuck and not (spans and lines.position < spans[-1].end):
                    line = scanner.read(lines.take())
                    self._voucher.learn(line)
                    self._spare_words(line.findings, counter if wanted == "findings" else None)
                    yield line
            self.ending = scanner.finish(lines)
        finally:
            self._voucher.close()

    def _spare_words(self, findings: list[Finding], counter: Collector | None) -> None:
        for finding in filter(counter.has_enough_like, findings) if counter else ():
            self._scanner.decoder.only_count(finding)

    def _take(
        self, spans: list[Span], wanted: Wanted, counter: Collector | None
    ) -> Iterator[Line | Run]:
        """It stops short if a line changes what those after it may be."""
        lines, voucher = self._lines, self._voucher
        data, converters = lines.block.data, voucher.converters
        doubtful = [span for span in spans if not span.clean]
        stand_alone = voucher.suspects_stand_alone or all(span.misfit for span in doubtful)
        in_bulk = wanted == "findings" and self._is_flat and stand_alone
        if in_bulk and doubtful:
            spans = [Span(spans[0].start, spans[-1].end, clean=False)]
        makes_records = wanted != "findings" or bool(self._ledger.bulk.read)
        for start, end, clean, _ in spans:
            while (start := lines.position) < end:
                cut = data.find(b"\n", start + self._tuning.stretch, end) + 1
                piece = data[start : cut if cut and makes_records else end]
                stretch = Stretch(piece, converters, whole=wanted != "findings")
                if wanted == "lines" or not (clean or in_bulk):
                    yield from self._singly(stretch, 0, len(stretch.kinds), clean)
                else:
                    yield from self._in_runs(stretch, [] if clean else doubtful, counter)
                if voucher.fast_paths.is_outdated:
                    return

    def _in_runs(
        self, stretch: Stretch, doubtful: list[Span], counter: Collector | None
    ) -> Iterator[Line | Run]:
        lines, at = self._lines, 0
        origin = lines.position
        misfits = _set_aside(stretch, doubtful, origin)
        doubtful = [span for span in doubtful if not span.misfit]
        while at < len(stretch.kinds):
            first = lines.number + 1
            stop, findings = self._ledger.admit_run(stretch, at, first)
            if stop == at:
                if misfits and misfits[0][0] == at:
                    misfits.popleft()
                    yield self._scanner.read(lines.take())
                else:
                    yield from self._singly(stretch, at, at + 1, not doubtful)
                at += 1
                if self._voucher.fast_paths.is_outdated:
                    return
                continue
            start, lines.position = lines.position, origin + stretch.offset(stop)
            lines.number += stop - at
            own = []
            while misfits and misfits[0][0] < stop:
                index, finding = misfits.popleft()
                finding.line = first + index - at
                own.append(finding)
            self._spare_words(own[-1:], counter)  # the rest are most likely like it
            if doubtful:
                part = _within(doubtful, lines.block.data, start, lines.position, first)
                own += self._suspects.findings(*part, counter)
            if own:
                findings = sorted(own + findings, key=attrgetter("line"))
            yield Run(stretch, slice(at, at := stop), first, findings)

    def _singly(self, stretch: Stretch, start: int, stop: int, clean: bool) -> Iterator[Line]:
        lines, scanner = self._lines, self._scanner
        if not any(self._hasty):
            yield scanner.read(lines.take())
            return
        suspects = {} if clean else self._voucher.suspects
        data = lines.block.data
        for kind, cells in zip(stretch.kinds[start:stop], stretch.rows(start, stop), strict=True):
            if self._hasty[kind]:
                lines.number += 1
                lines.position = data.index(b"\n", lines.position) + 1
                yield scanner.read_vouched(lines.number, cells, suspects)
            else:
                yield scanner.read(lines.take())


def _set_aside(stretch: Stretch, spans: list[Span], origin: int) -> deque[tuple[int, Finding]]:
    """The finding of each misfit, with its index in a stretch that starts at `origin`."""
    misfits = {(s.start - origin, s.end - origin): s.misfit for s in spans if s.misfit}
    return deque(zip(stretch.set_aside(misfits), misfits.values(), strict=True) if misfits else ())


def _within(
    spans: list[Span], data: bytes, start: int, stop: int, number: int
) -> tuple[bytes, list[int]]:
    """The lines of `spans` from `start` to `stop`, and their numbers. The first has `number`."""
    pieces, numbers = [], list[int]()
    for span in spans:
        begin, end = max(span.start, start), min(span.end, stop)
        if begin < end:
            number += data.count(b"\n", start, begin)
            numbers += range(number, number := number + data.count(b"\n", begin, end))
            pieces.append(data[begin : (start := end)])
    return b"".join(pieces), numbers
