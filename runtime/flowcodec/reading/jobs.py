"""The four ways to read a file. All are the same pass, and so they agree."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from types import TracebackType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar, cast

from ..findings import Finding, FlowError, Severity
from ..findings.finding import has_error
from ..findings.report import Collector, Report
from ..findings.wording import counted
from ..records.options import Settings
from ..records.record import Group, Record
from ..schema import Schema
from .line import Line
from .sources import Source as Source
from .sources import opened
from .streams import Opened, UnpackingError

if TYPE_CHECKING:
    from ..engines.tuning import Tuning
    from .reader import Reader, Wanted
    from .runs import Run

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)

Watcher = Callable[["Line | Run"], object]


class Input(NamedTuple):
    """A file, and how it is to be read."""

    schema: Schema
    source: Source
    name: str | None
    settings: Settings
    tuning: Tuning

    @contextmanager
    def reader(self, remember_keys: bool, skipping: bool = False) -> Iterator[Reader]:
        from .reader import Reader  # on first use, so that a codec is quick to import
        from .remarking import Refused, RemarkingReader

        schema, source, name, settings, tuning = self
        with ExitStack() as stack:
            try:
                file = stack.enter_context(opened(source, settings.max_unpacked))
            except UnpackingError as error:
                file = Opened(Refused(error), is_packed=True)
            how = schema, file.stream, name or file.name, settings, tuning, remember_keys, skipping
            if file.is_packed or settings.waivers:
                yield RemarkingReader(*how, member=file.member)
            else:
                yield Reader(*how)


class File(Generic[H, R]):
    """A whole file in memory."""

    header: H
    records: list[R]
    """The detail records, flat, in file order."""
    trailer: Record | Any | None  # Any, so that a codec's own class may narrow it
    findings: list[Finding]
    """The deviations and warnings met on the way."""

    def __init__(
        self,
        schema: Schema,
        header: H,
        records: list[R],
        trailer: Record | None,
        findings: list[Finding],
    ) -> None:
        self._schema = schema
        self.header = header
        self.records = records
        self.trailer = trailer
        self.findings = findings

    @classmethod
    def _narrowed(cls, file: File[H, R]) -> Self:
        """`file` as a codec's own class, which knows the types of its trailer and tree."""
        return cls(file._schema, file.header, file.records, file.trailer, file.findings)

    @cached_property
    def _tree(self) -> list[Record | Group]:
        from ..validation.tree import top_level  # on first use, as the reader is

        return list(top_level(self._schema.layout, self.records))

    def _top_level(self) -> list[Any]:
        return self._tree

    def __eq__(self, other: object) -> bool:
        return isinstance(other, File) and (self.header, self.records, self.trailer) == (
            other.header,
            other.records,
            other.trailer,
        )

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"<{self._schema.name} file of {counted(len(self.records), 'record')}>"


def scan(file: Input, skipping: bool = False) -> Iterator[Line]:
    with file.reader(remember_keys=False, skipping=skipping) as reader:
        held = None  # one line late, so that the last can carry what the end shows
        for line in cast("Iterator[Line]", reader.events("lines")):
            if held is not None:
                yield held
            held = line
        held = held or Line(1, None, [], None, [])
        held.findings += reader.ending
        yield held


def _events(
    reader: Reader, wanted: Wanted, counter: Collector | None = None
) -> Iterator[Line | Run]:
    yield from reader.events(wanted, counter)
    if reader.ending:
        yield Line(reader.lines or 1, None, [], None, reader.ending)


def events(file: Input, remember_keys: bool) -> Iterator[Line | Run]:
    with file.reader(remember_keys, skipping=True) as reader:
        yield from _events(reader, "rows")


def check(file: Input, watcher: Watcher | None = None) -> Report:
    collector = Collector(file.settings.max_findings)
    with file.reader(remember_keys=True) as reader:
        for event in _events(reader, "rows" if watcher else "findings", collector):
            if event.findings:
                collector.add(event.findings)
            if watcher is not None:
                watcher(event)
        report = collector.report(reader.details)
        return report.replace(waived=reader.waived) if reader.waived else report


def read(file: Input) -> File[Record | None, Record]:
    schema, collector = file.schema, Collector(file.settings.max_findings)
    envelope: dict[str | None, Record] = {}
    details = {record_type.name for record_type in schema.details}
    records: list[Record] = []
    with file.reader(remember_keys=True) as reader:
        for event in reader.events("records"):
            if event.findings:
                collector.add(event.findings)
            if collector.errors:
                records.clear()
            elif not isinstance(event, Line):
                records += event.records()
            elif event.record is not None:
                if event.kind in details:
                    records.append(event.record)
                else:
                    envelope[event.kind] = event.record
        collector.add(reader.ending)
    if collector.errors:
        raise collector.error()
    header, trailer = (
        envelope[record_type.name] if record_type else None
        for record_type in (schema.header, schema.trailer)
    )
    return File(schema, header, records, trailer, collector.findings())


class RecordStream(Generic[H, R]):
    """A file's detail records, one at a time. Nothing is read until something is asked for."""

    def __init__(self, file: Input, on_error: Callable[[Line], R | None] | None) -> None:
        self._schema = file.schema
        self._on_error = on_error
        self._collector = Collector(file.settings.max_findings)
        self._header: Record | None = None
        self._failure: FlowError | None = None
        self._steps = self._read(file)
        self._begun = False
        self.line = 0
        """The line of the record last given."""
        self.trailer: Record | None = None
        """Once it has been reached."""

    @property
    def header(self) -> H:
        """Raises FlowError if it is faulty or missing."""
        self._begin()
        return cast("H", self._header)

    @property
    def findings(self) -> list[Finding]:
        """Those met so far, including the errors of lines that went to `on_error`."""
        return self._collector.findings()

    def __iter__(self) -> Iterator[R]:
        self._begin()
        if self._failure is not None:  # or it would look like the end of the file
            raise self._failure
        return cast("Iterator[R]", self._steps)

    def __next__(self) -> R:
        return next(iter(self))

    def close(self) -> None:
        """Stop early, and close the file if it was given as a path."""
        self._steps.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        self.close()

    def _begin(self) -> None:
        if not self._begun:
            self._begun = True
            next(self._steps, None)
        elif self._failure is not None and self._header is None:
            raise self._failure

    def _fail(self, findings: list[Finding]) -> FlowError:
        self._failure = FlowError(sorted(findings, key=lambda f: f.severity is not Severity.ERROR))
        return self._failure

    def _read(self, file: Input) -> Generator[Record | None, None, None]:
        """Yields None once the header is known, and then the records."""
        schema = self._schema
        awaited = schema.header
        if awaited is None:
            yield None
        with file.reader(remember_keys=False, skipping=True) as reader:
            for event in reader.events("records"):
                if not isinstance(event, Line):
                    self._collector.add(event.findings)
                    if has_error(event.findings):
                        self.line = event.start
                        raise self._fail(event.findings)
                    for self.line, clean in enumerate(event.records(), event.start):
                        yield clean
                    continue
                record = (
                    self._settle(event, awaited is not None) if event.findings else event.record
                )
                if record is None:
                    continue
                if record._type is awaited:
                    self._header, awaited = record, None
                    yield None
                elif record._type is schema.trailer:
                    self.trailer = record
                else:
                    self.line = event.number
                    yield record
            self._collector.add(reader.ending)
            if has_error(reader.ending):
                raise self._fail(reader.ending)

    def _settle(self, line: Line, before_header: bool) -> Record | None:
        """The record that a line with findings gives, if any."""
        self._collector.add(line.findings)
        errors = [finding for finding in line.findings if finding.severity is Severity.ERROR]
        if not errors:
            return line.record
        self.line = line.number
        details = self._schema.details
        in_envelope = before_header or (
            line.kind is not None and all(record_type.name != line.kind for record_type in details)
        )
        if self._on_error is None or in_envelope or not all(map(line.owns, errors)):
            raise self._fail(line.findings)
        record = self._on_error(line)
        if record is not None and not isinstance(
            record, tuple(record_type.cls for record_type in details)
        ):
            raise TypeError(
                f"on_error must return a detail record of {self._schema.name} or None, "
                f"not {type(record).__name__}"
            )
        return record
