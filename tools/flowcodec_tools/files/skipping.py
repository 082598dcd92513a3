"""A file's records, each with its parent, for jobs that may leave faulty ones out."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self, cast

from flowcodec import Codec, Finding, Line, Schema, Severity
from flowcodec.toolkit import (
    MAX_FINDINGS,
    Collector,
    Cursor,
    Decoded,
    Options,
    ReadOptions,
    Run,
    Settings,
    Source,
    found,
    has_error,
    walk,
)

from .detection import AnyCodec
from .flows import DataFile

OnSkip = Callable[[Line], object]


@dataclass(frozen=True)
class Input:
    """A file, and how it is to be read."""

    codec: AnyCodec
    source: Source
    options: ReadOptions
    label: str
    """What a message calls it."""

    @classmethod
    def given(cls, codec: AnyCodec, source: Source, options: Options) -> Self:
        """From the arguments of a public function."""
        label = os.fspath(source) if isinstance(source, str | os.PathLike) else "the stream"
        return cls(demand_codec(codec), source, cast("ReadOptions", options), label)

    @classmethod
    def opened(cls, file: DataFile) -> Self:
        return cls(file.codec, file.stream, file.options, file.path)

    def settings(self) -> Settings:
        options = {name: value for name, value in self.options.items() if name != "name"}
        return Settings(self.codec.schema, cast("Options", options))


def demand_codec(codec: AnyCodec) -> AnyCodec:
    if not isinstance(codec, Codec):
        raise TypeError(f"give a codec first, such as smu.CODEC, not a {type(codec).__name__}")
    return codec


def refuses_repeats(schema: Schema) -> bool:
    """Whether a repeated key can be an error, so that keys are worth their memory."""
    return any(
        u.severity is Severity.ERROR for record_type in schema.details for u in record_type.unique
    )


class Sifted(NamedTuple):
    line: Line
    parent: int | None
    """The line of its parent, if it has one that is certain."""
    left_out: bool


class Sieve:
    """Yields runs of sound lines, and single lines. Raises FlowError at the end, with every error.

    With `on_skip`, a faulty record goes there and is marked as left out, and so are the records
    below it. A fault in the header, the trailer or the file as a whole is never skipped.
    """

    def __init__(self, file: Input, on_skip: OnSkip | None, remember_keys: bool) -> None:
        self.file = file
        self._on_skip = on_skip
        self._remember_keys = remember_keys
        schema, most = file.codec.schema, file.options.get("max_findings", MAX_FINDINGS)
        self._details = {record_type.name for record_type in schema.details}
        self._begun = schema.header is None
        self._lineage = _Lineage(schema)
        self._refused = Collector(most)
        self.met = Collector(most)
        """Every finding, the errors of lines left out included."""

    def __iter__(self) -> Iterator[Run | Sifted]:
        file = self.file
        for event in file.codec.events(file.source, self._remember_keys, **file.options):
            if event.findings:
                self.met.add(event.findings)
            if isinstance(event, Line):
                yield from self._sift(event)
            elif has_error(event.findings):
                for line in _lines_of(event):
                    yield from self._sift(line)
            elif not self._refused.errors:
                yield event
        if self._refused.errors:
            raise (self._refused if self._on_skip else self.met).error()

    def _sift(self, line: Line) -> Iterator[Sifted]:
        errors = [finding for finding in line.findings if finding.severity is Severity.ERROR]
        # What is found at the end of the file comes on a line with no fields.
        is_detail = line.kind in self._details or bool(line.kind is None and errors and line.fields)
        if not (self._on_skip and is_detail and self._begun and all(map(line.owns, errors))):
            self._refused.add(errors)
        self._begun |= line.kind is not None
        if self._refused.errors or not (is_detail or line.record):
            return
        parent, orphaned = self._lineage.place(line, bool(errors)) if is_detail else (None, None)
        if orphaned and not errors:
            line.findings.append(orphaned)
            self.met.add([orphaned])
        if (left_out := bool(errors or orphaned)) and self._on_skip:
            self._on_skip(line)
        yield Sifted(line, parent, left_out)


def _lines_of(run: Run) -> Iterator[Line]:
    findings: dict[int | None, list[Finding]] = {}
    for finding in run.findings:
        findings.setdefault(finding.line, []).append(finding)
    for number, (cells, record) in enumerate(
        zip(run.rows(), run.records(), strict=True), run.start
    ):
        record_type, own = record._type, findings.get(number, [])
        sound = None if has_error(own) else record
        yield Line(
            number, record_type.name, cells[: len(record_type.fields)], sound, own, lined_up=True
        )


class _Lineage:
    """Follows the layout, so that no child passes to a parent that is not its own."""

    def __init__(self, schema: Schema) -> None:
        self._records = schema.records
        self._cursor = Cursor(schema.layout)
        self._nested = any(slot.children for slot in walk(schema.layout))
        self._lost: dict[int | None, int] = {}
        """By the line of an open parent: the line left out that its children depend on."""

    def place(self, line: Line, left_out: bool) -> tuple[int | None, Finding | None]:
        """The line of the parent; and, if the record must go with some line left out, why."""
        if not self._nested:
            return None, None
        if line.kind is None:
            self._doubt(line.number)
            return None, None
        slot = self._cursor.place(Decoded(self._records[line.kind], line.number, (), None), [])
        for closed in self._cursor.closed:
            self._lost.pop(closed.parent.line if closed.parent else None, None)
        self._cursor.closed.clear()
        if slot is None:
            return None, None
        groups = self._cursor.frames[: -1 if slot.children else None]
        above = [group.parent.line for group in groups if group.parent and group.parent.type.fields]
        # A record is above itself where the cursor has stood in for a parent that it never met.
        if (left_out and slot.children) or line.number in above:
            self._lost[line.number] = line.number
        parent = above[-1] if above else None
        cause = next((self._lost[number] for number in above if number in self._lost), None)
        if cause is None:
            return parent, None
        message = f"{line.kind} may belong to a record that is left out, on or before line {cause}"
        orphaned = found("out-of-place", message, line.number, line.kind)
        return (parent if parent is not None and cause <= parent < line.number else None), orphaned

    def _doubt(self, number: int) -> None:
        """A line of unknown kind may have been a new parent, wherever there is room for one."""
        for outer, inner in pairwise(self._cursor.frames):
            slots = (slot for step in outer.level[outer.step :] for slot in step)
            if inner.parent and any(slot.children and outer.has_room(slot) for slot in slots):
                self._lost.setdefault(inner.parent.line, number)
