"""The repair itself: one pass of `scan`, feeding `write`."""

from array import array
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, cast

from flowcodec import Finding, FlowError, Line, Record, Report, Schema, Severity, Written
from flowcodec.toolkit import (
    MAX_FINDINGS,
    Batch,
    Collector,
    Cursor,
    Decoded,
    Decoder,
    Draft,
    Fault,
    Field,
    Options,
    RecordType,
    Settings,
    Slot,
    Target,
    Tuning,
    WriteOptions,
    Writer,
    counted,
    suggestion,
    walk,
    write,
)

from ...errors import CannotError
from ...files.flows import DataFile
from . import changes, totals

_JUDGED_AGAIN = {
    "required",
    "rule",
    "repeated-key",
    "too-few-records",
    "too-many-records",
    "out-of-place",
}
"""An edit elsewhere may cure these. The writer judges them on what is left."""

_OF_CELLS = ("misaligned", "reserved", "bad-code", "bad-number", "missing")


@dataclass(frozen=True)
class Edits:
    """What a person has asked for."""

    values: Mapping[int, Mapping[str, str]]
    """By line, then field."""
    drops: Collection[int]


class Repair:
    def __init__(
        self, file: DataFile, edits: Edits, options: Options, note: Callable[[str], object]
    ) -> None:
        """`note` is given each change, in words."""
        self._file = file
        self._schema = file.codec.schema
        self._edits = edits
        self._options = options
        self._note = note
        self._errors = Collector(MAX_FINDINGS)
        self._source_lines = array("Q")
        self._trailer: Record | None = None
        self._envelope: dict[str, int] = {}
        self._totals = totals.Totals(self._schema)
        self._refused: list[Finding] = []
        self._decoder = Decoder(self._schema, Settings(self._schema, options))
        self._orphaned: tuple[int, set[str]] = (0, set())
        self._cursor = Cursor(self._schema.layout)
        self._after_unknown = False
        self.codes: set[str] = set()
        """Of every finding in the input."""

    def run(
        self, out: Target, overwrite: bool, newline: Literal["\r\n"] | None
    ) -> Written | Report:
        """What was written; or the errors that are left, and then nothing is."""
        for change in changes.of_the_form(self._schema, self._file.head, newline):
            self._note(change)
        records = self._records()

        def batches(writer: Writer) -> Iterator[Batch]:
            writer.on_change = partial(self._derived, writer)
            return writer.batches(records)

        options: WriteOptions = {"overwrite": overwrite, "newline": newline, **self._options}
        try:
            header = next(records) if self._schema.header else None
            trailer, tuning = lambda: self._trailer, Tuning.from_environment()
            return write(self._schema, out, header, batches, trailer, None, options, tuning)
        except FlowError as error:
            self._errors.add(self._refused)
            if not self._errors.errors:
                self._errors.add(
                    self._traced(f) for f in error.findings if f.severity is Severity.ERROR
                )
            return self._errors.report(len(self._source_lines))

    def _derived(self, writer: Writer, decoded: Decoded, field: Field[Any], was: object) -> None:
        index = writer.index_of(decoded.line)
        line = self._envelope.get(decoded.type.name) if index is None else self._source_lines[index]
        if objection := self._totals.objection(line, decoded, field):
            self._refused.append(objection)
            writer.collector.add([objection])
        elif field.formula:
            self._note(totals.change(line, decoded, field, was))

    def _traced(self, finding: Finding) -> Finding:
        """The writer's finding, on the line of the input that it is about."""
        finding.line = None if finding.index is None else self._source_lines[finding.index]
        finding.index = None
        return finding

    def _records(self) -> Iterator[Record]:
        """The header, then the details. After an error it only looks for more, and raises."""
        schema, last = self._schema, 0
        for line in self._file.codec.lines(self._file.stream, **self._file.options):
            last = line.number
            record = self._mended(line)
            self._follow(line)
            if record is None or self._errors.errors:
                continue
            if record._type is schema.header or record._type is schema.trailer:
                self._envelope[record._type.name] = line.number
            if record._type is schema.trailer:
                self._trailer = record
                continue
            if record._type is not schema.header:
                self._source_lines.append(line.number)
            yield record
        if self._errors.errors:
            raise self._errors.error()
        if (beyond := max([*self._edits.values, *self._edits.drops], default=0)) > last:
            raise CannotError(f"there is no line {beyond}: the file has {counted(last, 'line')}")

    def _follow(self, line: Line) -> None:
        """Keep the place in the layout that the input has reached."""
        record_type = self._schema.records.get(line.kind or "")
        if record_type and record_type not in (self._schema.header, self._schema.trailer):
            self._cursor.place(Decoded(record_type, line.number, (), None), [])
            self._cursor.closed.clear()
        if not changes.is_blank(line):
            self._after_unknown = record_type is None

    def _mended(self, line: Line) -> Record | None:
        schema = self._schema
        record_type = schema.records.get(line.kind or "")
        errors = [finding for finding in line.findings if finding.severity is Severity.ERROR]
        self.codes.update(finding.code for finding in line.findings)
        self._totals.note(line)
        errors = [error for error in errors if not self._totals.is_doubt(error)]
        if line.number in self._edits.drops:
            self._drop(line, record_type, errors)
            return None
        self._guard_orphans(line)
        for change in changes.of_findings(schema, line):
            self._note(change)
        values = self._values(line, record_type)
        self._totals.note_set(line.number, values)
        if values or (
            (self._edits.values or self._edits.drops) and record_type is not schema.header
        ):
            errors = [
                e for e in errors if not self._is_judged_again(e) and not (values and line.owns(e))
            ]
        self._errors.add(errors)
        if record_type is None or errors:
            return None
        record = (
            line.record if line.record and not values else self._rebuilt(line, record_type, values)
        )
        if record is not None:
            for change in changes.of_values(record_type, line, record, values):
                self._note(change)
        return record

    def _rebuilt(
        self, line: Line, record_type: RecordType, values: Mapping[str, str]
    ) -> Record | None:
        if not line.lined_up:
            self._errors.add(f for f in line.findings if f.severity is Severity.ERROR)
            return None
        draft = Draft(record_type, list(line.fields), [])
        for at, field in enumerate(record_type.fields):
            try:
                if field.name in values:
                    draft.texts[at] = field.kind.text_for(values[field.name])
            except Fault as fault:
                draft.texts[at] = values[field.name]
                draft.faults.append((at, fault))
        decoded = self._decoder.decode(record_type, draft.texts, line.number, draft.faults)
        # What only the framing saw, such as a missing sign, stands unless the field is set.
        decoded.findings += (
            f
            for f in line.findings
            if line.owns(f)
            and f.code in _OF_CELLS
            and f.field not in values
            and not any(own.field == f.field for own in decoded.findings)
        )
        errors = [finding for finding in decoded.findings if finding.severity is Severity.ERROR]
        self._errors.add(errors)
        return None if errors else cast("Record", decoded.record)

    def _is_judged_again(self, finding: Finding) -> bool:
        """A record of totals that is missing would be put in, with no word of what was lost."""
        lacking = self._schema.records.get(finding.record or "")
        if finding.code == "too-few-records" and lacking and lacking.is_owed:
            return False
        return finding.code in _JUDGED_AGAIN

    def _values(self, line: Line, record_type: RecordType | None) -> dict[str, str]:
        """What `--set` gives this line, by the field's own name."""
        values = {}
        for name, text in self._edits.values.get(line.number, {}).items():
            if record_type is None or not line.lined_up:
                raise CannotError(
                    f"--set cannot mend line {line.number}, since its fields cannot be told apart; "
                    "use --drop, or mend it in an editor"
                )
            field = record_type.field(name)
            if field is None:
                hint = suggestion(name, (field.name for field in record_type.fields))
                raise CannotError(
                    f"line {line.number} is {record_type.name}, which has no field {name}{hint}"
                )
            if field.counts:
                raise CannotError(
                    f"{field.name} is never set: a wrong count is the evidence of lost records"
                )
            values[field.name] = text
        return values

    def _drop(self, line: Line, record_type: RecordType | None, errors: list[Finding]) -> None:
        schema = self._schema
        stray = any(error.code in ("out-of-place", "after-trailer") for error in errors)
        if record_type is not None and record_type in (schema.header, schema.trailer) and not stray:
            raise CannotError(
                f"line {line.number} is {record_type.name}, which a file cannot do without"
            )
        if record_type and record_type.is_owed and not (stray or line.kind in self._orphaned[1]):
            raise CannotError(
                f"line {line.number} is {record_type.name}, whose totals vouch for its group; "
                "drop the whole group, or none of it"
            )
        others = (e for e in errors if not line.owns(e) and e.code != "after-trailer")
        self._errors.add(error for error in others if not self._is_judged_again(error))
        self._note(changes.of_drop(schema, line))
        slots = [slot for slot in walk(schema.families) if _may_be(schema, slot, line)]
        below = {name for slot in slots for name in self._below(slot, line)}
        if line.kind not in self._orphaned[1] and (record_type is not None or below):
            self._orphaned = (line.number, below)

    def _below(self, slot: Slot, line: Line) -> set[str]:
        """The records that may belong to a line, if it is of this slot."""
        below = {child.record.name for child in walk(slot.children)}
        if line.kind is not None or self._after_unknown:
            return below
        # No new group starts before the open one has its last record, whose totals would tell.
        lacking = self._cursor.lacking(slot.record.name)
        return below if lacking is None else set() if lacking.formulas else below - {lacking.name}

    def _guard_orphans(self, line: Line) -> None:
        """The children of a dropped parent must not pass to the parent before it."""
        parent, below = self._orphaned
        if line.kind in below:
            raise CannotError(
                f"line {line.number} belongs to line {parent}, which is dropped; drop it too"
            )
        if line.kind is not None:
            self._orphaned = (0, set())


def _may_be(schema: Schema, slot: Slot, line: Line) -> bool:
    """A line of unknown kind may be a record of its width, with its identifier misspelt."""
    if line.kind is None:
        return schema.is_marked or len(line.fields) == len(slot.record.fields)
    return line.kind == slot.record.name
