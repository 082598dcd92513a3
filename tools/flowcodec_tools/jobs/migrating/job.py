"""The migration itself: one pass over the old codec's lines, feeding the new one's writer."""

import itertools
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from flowcodec import FlowError, Line, Record, Schema, Severity
from flowcodec.toolkit import (
    MAX_FINDINGS,
    Collector,
    Options,
    RecordType,
    Settings,
    Tuning,
    Writer,
    to_path,
)
from flowcodec_gen.diffing.slot_paths import SlotPaths
from flowcodec_gen.language.model import SlotPath

from ...files.flows import DataFile
from .carrying import Carrier
from .faults import Faults, lost_record, lost_value
from .plan import Plan
from .regrouping import Placed, Regrouping, needs_regrouping

_NO_LINE = Line(0, None, [], None, [])


class Migration:
    def __init__(self, file: DataFile, plan: Plan, target: Schema, options: Options) -> None:
        """`options` are for `target`. Raises CannotError if a value of the plan does not fit."""
        self._file, self._plan, self._target = file, plan, target
        self._settings = Settings(target, options)
        self.faults = Faults(plan.match)
        self.invalid = Collector(MAX_FINDINGS)
        """The errors that the file has under its own version."""
        self.oddities = Collector(MAX_FINDINGS)
        """Its deviations and warnings."""
        self.dropped: Counter[str] = Counter()
        """How many of each record, and how many values of each field."""
        self._carriers = {
            name: Carrier(plan, record_type, self._settings.today, self.faults.add_own)
            for name, record_type in target.records.items()
        }
        self._left = {name: plan.left_behind(r) for name, r in plan.match.source.records.items()}
        self._dropped_slots = {path for path in plan.match.source.slots if plan.drops_slot(path)}
        self._envelope: dict[str, Record] = {}

    def run(self, out: Path, overwrite: bool, newline: str | None) -> int | None:
        """The number of detail records written. None if there are faults, and then no file."""
        tuning, keys = Tuning.from_environment(), [Severity.ERROR]
        writer = Writer(self._target, out.name, self._settings, tuning, newline, keys)
        self.faults.add(writer.collector.findings())
        writer.collector = self.faults
        try:
            to_path(self._chunks(writer), out, overwrite)
        except FlowError:
            return None
        return writer.ledger.totals.details

    @property
    def filled(self) -> dict[str, int]:
        """How many values `--set` has given to each field."""
        return {name: n for each in self._carriers.values() for name, n in each.filled.items()}

    def _chunks(self, writer: Writer) -> Iterator[bytes]:
        details = self._details()
        first = list(itertools.islice(details, 1))  # by then the header has been met
        yield from writer.chunks(
            self._enveloping(self._target.header),
            writer.batches(itertools.chain(first, details)),
            lambda: self._enveloping(self._target.trailer),
        )

    def _enveloping(self, record_type: RecordType | None) -> Record | None:
        """The header or the trailer; made of what `--set` gives, if the file had none."""
        if record_type and record_type.name not in self._envelope:
            self._envelope[record_type.name] = self._carriers[record_type.name].carry(_NO_LINE)
        return self._envelope[record_type.name] if record_type else None

    def _details(self) -> Iterator[Record]:
        target, match, faults = self._target, self._plan.match, self.faults
        records = self._carried()
        if needs_regrouping(match):
            records = Regrouping(match, faults.add_own).sorted(records)
        for line, record, _ in records:
            record_type = record._type
            if record_type is not target.header and record_type is not target.trailer:
                faults.note_detail(line)
                yield record
            elif self._envelope.setdefault(record_type.name, record) is record:
                faults.lines_of_the_envelope[record_type.name] = line
            else:
                faults.add_own(
                    lost_record(record_type.name, line, "the target version has only one")
                )

    def _carried(self) -> Iterator[Placed]:
        """Once the file proves faulty it only looks for more of its faults, and then raises."""
        file = self._file
        slot_paths = SlotPaths(file.codec.schema)
        for line in file.codec.lines(file.stream, **file.options):
            for finding in line.findings:
                if finding.severity is Severity.ERROR:
                    self.invalid.add([finding])
                elif finding.code != "ignored-field":  # it is carried, or counted as dropped
                    self.oddities.add([finding])
            if line.record is not None and not self.invalid.errors:
                path = slot_paths.path(line.record)
                if record := self._record(line, path):
                    yield Placed(line.number, record, path)
        if self.invalid.errors:
            raise self.invalid.error()

    def _record(self, line: Line, path: SlotPath) -> Record | None:
        plan, name = self._plan, path[-1]
        there = plan.match.slots.get(path)
        if path in self._dropped_slots:
            self.dropped[name] += 1
            return None
        if there is None and plan.says_something(name):
            self.faults.add_own(lost_record(name, line.number, "the target version has none here"))
        if there is None:
            return None
        for site, at, may_go in self._left[name]:
            text = "" if site.field.ignored else line.fields[at].strip(" ")
            given = text or (
                site.field.ignored and any(f.field == site.field.name for f in line.findings)
            )
            if given and may_go:
                self.dropped[str(site)] += 1
            elif given:
                self.faults.add_own(lost_value(site, text, line))
        return self._carriers[there[-1]].carry(line)
