"""Asking the patterns how far a file's lines are clean."""

import re
from functools import partial
from typing import NamedTuple

from ..engines.engine import ENGINES
from ..engines.fast_paths import FastPath, FastPaths
from ..engines.patterns import is_hasty
from ..engines.prover import Sieve
from ..engines.stretches import Converters
from ..engines.threads import Threads
from ..engines.tuning import Tuning
from ..findings import Finding
from ..framing.lines import LONGEST_LINE, Block, Lines
from ..records.decoder import Suspect
from ..schema import RecordType, Schema
from ..values.regex import PRINTABLE_ASCII, Alphabet
from .line import Line
from .scanner import Scanner

_LONGEST_DOUBT = 1 << 16
"""Bytes of faulty lines taken at a time."""


class Span(NamedTuple):
    """Whole lines of a block, which a pattern has vouched for."""

    start: int
    end: int
    clean: bool
    """If not, their suspect fields are still to be judged, unless it is a misfit."""
    misfit: Finding | None = None
    """Of one line, of a known type, but with too few cells or too many."""


class Voucher:
    """Keeps two patterns in step with what a file has shown of itself.

    One vouches for whole lines. But a file that is wrong tends to be wrong in the same
    fields throughout, so a second passes over those suspects and vouches for the rest.
    """

    def __init__(self, schema: Schema, tuning: Tuning, scanner: Scanner, lines: Lines) -> None:
        self._schema = schema
        self._scanner = scanner
        self._lines = lines
        self._threads = Threads()
        self._engine = ENGINES[tuning.engine]
        self._sieve: Sieve | None = None
        self.fast_paths = FastPaths(
            self._engine, schema, scanner.decoder, scanner.ledger, writing=False
        )
        self._whole: FastPath
        self._partial: FastPath | None = None
        self._at_fault: set[tuple[str, str]] = set()
        self._rules_broken = False
        self._misses = 0
        self._doubted: tuple[Block | None, int] = (None, 0)
        """A block, and the position before which its lines are taken not to be clean."""
        self._judged_whole = 0
        self._patience = tuning.patience
        self.suspects: dict[str, list[Suspect]] = {}
        """For each record, the fields that the second pattern passes over."""
        self.suspects_stand_alone = False
        """Whether it vouches for the rules too, and the ledger reads no suspect."""

    @property
    def converters(self) -> Converters:
        """For the lines of the latest spans."""
        return self._whole.converters

    def spans(self, with_misfits: bool) -> tuple[list[Span], bool]:
        """What comes next in the current block; and whether a line follows that fits no pattern."""
        block, position = self._lines.block, self._lines.position
        spans: list[Span] = []
        doubtful, self._whole = 0, self.fast_paths.current()
        if not position and block.data.find(b"\n", 0, LONGEST_LINE) < 0:
            return spans, True  # no pattern limits a list, but only a first line can be so long
        prover, upcoming = self._whole.prover(block.traits), self._lines.upcoming
        if upcoming and upcoming[-1].runs is None and prover.releases_gil:
            self._match_ahead()
        # A pattern only ever widens, so what an earlier one vouched for is still clean.
        known = block.runs.result() if block.runs else {}
        while position < len(block.data) and doubtful < _LONGEST_DOUBT:
            if self._doubted[0] is not block or position >= self._doubted[1]:
                end = known.get(position) or prover.clean_until(block.data, position)
                # Where most lines are faulty, asking again after each is wasted time.
                self._misses = 0 if end > position else self._misses + 1
                beyond = end + min(self._misses**3, _LONGEST_DOUBT)
                self._doubted = block, block.data.find(b"\n", beyond) + 1 or len(block.data)
                if end > position:
                    spans.append(Span(position, end, clean=True))
            elif span := self._suspect(block, position) or (
                self._misfit(block, position) if with_misfits else None
            ):
                spans.append(span)
                doubtful += (end := span.end) - position
            else:
                return spans, True
            position = end
        return spans, False

    def learn(self, line: Line) -> None:
        """Take note of a line that had to be judged whole."""
        record_type = self._schema.records.get(line.kind or "")
        if not (line.lined_up and record_type and is_hasty(self._schema, record_type)):
            return
        for finding in line.findings:
            if finding.code in ("required", "rule"):
                self._rules_broken = True
            elif finding.field and finding.code != "repeated-key":
                self._at_fault.add((record_type.name, finding.field))
        self._judged_whole += 1
        if self._judged_whole > self._patience:
            self._patience *= 2  # a pattern is costly to make, and may not help
            if not line.findings:
                self._at_fault |= self._unmatched(record_type, line)
            self._suspect_those_at_fault()

    def close(self) -> None:
        self._threads.close()

    def _match_ahead(self) -> None:
        if not self.fast_paths.is_steady:
            return  # which pattern will serve is not yet known
        for block in self._lines.upcoming:
            if block.runs is None:
                work = partial(self._whole.prover(block.traits).runs, sieve=self._sieve)
                block.runs = self._threads.queue(work, block.data)

    def _suspect(self, block: Block, start: int) -> Span | None:
        if self._partial is None:
            return None
        end = self._partial.prover(block.traits).clean_until(block.data, start, self._doubted[1])
        return Span(start, end, clean=False) if end > start else None

    def _misfit(self, block: Block, start: int) -> Span | None:
        end = block.data.find(b"\n", start) + 1
        # The last line of a file may have been cut.
        if not start < end < len(block.data) or (self._partial and not self.suspects_stand_alone):
            return None
        line = block.data[start : end - 1].removesuffix(b"\r")
        finding = self._scanner.misfit(line, self._whole.habits.types or ())
        if finding and self._sieve is None and len(self._schema.details) == 1:
            separator, closing = self._whole.habits.framing.joints
            cells = len(self._schema.details[0].fields) + bool(closing)
            self._sieve = partial(self._engine.misfits, separator=separator, cells=cells)
        return Span(start, end, False, finding) if finding else None

    def _suspect_those_at_fault(self) -> None:
        details = self._schema.details
        self.suspects = {
            record_type.name: self._suspects_of(record_type) for record_type in details
        }
        names = {(kind, s.field.name) for kind, each in self.suspects.items() for s in each}
        read = {f"{n}.{f.name}" for n, own in self._scanner.ledger.bulk.read.items() for f in own}
        read |= {
            f"{record_type.name}.{f}"
            for record_type in details
            for u in record_type.unique
            for f in u.fields
        }
        self.suspects_stand_alone = (
            not self._rules_broken
            and read.isdisjoint(map(".".join, names))
            # Whether a repeated key may be shown depends on the faults of its line.
            and not any(record_type.sensitive and record_type.unique for record_type in details)
        )
        self._partial = self.fast_paths.passing_over(frozenset(names), self.suspects_stand_alone)

    def _unmatched(self, record_type: RecordType, line: Line) -> set[tuple[str, str]]:
        """Fields that are valid, but in a way that their pattern leaves out: a leading space."""
        alphabet = Alphabet(PRINTABLE_ASCII, beyond_ascii=True, backtracks=True)
        today = self._whole.habits.today
        return {
            (record_type.name, field.name)
            for field, text in zip(record_type.fields, line.fields, strict=True)
            if text
            and not re.fullmatch(field.kind.pattern(alphabet, today).encode(), text.encode())
        }

    def _suspects_of(self, record_type: RecordType) -> list[Suspect]:
        return [
            Suspect(at, field, field.kind.encode(field.kind.placeholder()))
            for at, field in enumerate(record_type.fields)
            if (record_type.name, field.name) in self._at_fault and field.constant is None
        ]
