"""The repair itself: one pass of `scan`, feeding `write`."""

from array import array
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, cast

from flowcodec import Finding, FlowError, Line, Record, Report, Severity, Written
from flowcodec.toolkit import (
    MAX_FINDINGS,
    Collector,
    Options,
    RecordType,
    Slot,
    counted,
    suggestion,
    walk,
)

from ...errors import CannotError
from ...files.flows import DataFile
from . import changes

_JUDGED_AGAIN = {
    "required",
    "rule",
    "repeated-key",
    "too-few-records",
    "too-many-records",
    "out-of-place",
}
"""An edit elsewhere may cure these. The writer judges them on what is left."""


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
        self._orphaned: tuple[int, set[str]] = (0, set())
        self.codes: set[str] = set()
        """Of every finding in the input."""

    def run(self, out: Path, overwrite: bool, newline: Literal["\n", "\r\n"]) -> Written | Report:
        """What was written; or the errors that are left, and then nothing is."""
        for change in changes.of_the_form(self._schema, self._file.head, newline):
            self._note(change)
        records = self._records()
        try:
            header = next(records) if self._schema.header else None
            return self._file.codec.write(
                out,
                header,
                records,
                trailer=lambda: self._trailer,
                overwrite=overwrite,
                newline=newline,
                **self._options,
            )
        except FlowError as error:
            if not self._errors.errors:
                self._errors.add(
                    self._traced(f) for f in error.findings if f.severity is Severity.ERROR
                )
            return self._errors.report(len(self._source_lines))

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
            if record is None or self._errors.errors:
                continue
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

    def _mended(self, line: Line) -> Record | None:
        schema = self._schema
        record_type = schema.records.get(line.kind or "")
        errors = [finding for finding in line.findings if finding.severity is Severity.ERROR]
        self.codes.update(finding.code for finding in line.findings)
        if line.number in self._edits.drops:
            self._drop(line, record_type, errors)
            return None
        self._guard_orphans(line)
        for change in changes.of_findings(schema, line):
            self._note(change)
        values = self._values(line, record_type)
        if values or (
            (self._edits.values or self._edits.drops) and record_type is not schema.header
        ):
            errors = [
                e for e in errors if e.code not in _JUDGED_AGAIN and not (values and line.owns(e))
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
        texts = {
            field.name: text for field, text in zip(record_type.fields, line.fields, strict=True)
        }
        try:
            return cast(
                "Record", record_type.cls.from_mapping(texts | dict(values), **self._options)
            )
        except FlowError as error:
            for finding in error.findings:
                finding.line = line.number
            self._errors.add(f for f in error.findings if f.severity is Severity.ERROR)
            return None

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
            if field.derivation:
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
        excused = _JUDGED_AGAIN | {"after-trailer"}
        self._errors.add(e for e in errors if not line.owns(e) and e.code not in excused)
        self._note(changes.of_drop(schema, line))
        slots = [slot for slot in walk(schema.layout) if _may_be(slot, line)]
        below = {child.record.name for slot in slots for child in walk(slot.children)}
        if line.kind not in self._orphaned[1] and (record_type is not None or below):
            self._orphaned = (line.number, below)

    def _guard_orphans(self, line: Line) -> None:
        """The children of a dropped parent must not pass to the parent before it."""
        parent, below = self._orphaned
        if line.kind in below:
            raise CannotError(
                f"line {line.number} belongs to line {parent}, which is dropped; drop it too"
            )
        if line.kind is not None:
            self._orphaned = (0, set())


def _may_be(slot: Slot, line: Line) -> bool:
    """A line of unknown kind may be a record of its width, with its identifier misspelt."""
    if line.kind is None:
        return len(line.fields) == len(slot.record.fields)
    return line.kind == slot.record.name
