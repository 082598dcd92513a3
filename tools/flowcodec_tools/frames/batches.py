"""A file as a stream of batches, in bounded memory. The codec does all the judging."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple, Self, TypeVar

import polars as pl

from flowcodec import Codec, Finding, FlowError, Line, Record, Severity
from flowcodec.codec import ReadOptions
from flowcodec.findings import has_error
from flowcodec.options import MAX_FINDINGS
from flowcodec.reading.jobs import Source
from flowcodec.reading.runs import Run
from flowcodec.report import Collector
from flowcodec.schema import Field, RecordType

from ..detection import AnyCodec
from ..flows import DataFile
from ..tabular import line_columns
from .family import LINE, PARENT, Parents, parents_of
from .parsing import Form, identifiers, joined, lines_of, parse

T = TypeVar("T")

BATCH_BYTES = 8 << 20
BATCH_LINES = 100_000

OnSkip = Callable[[Line], Sequence[str] | None]
"""Takes a bad line. It may give a sound text for each field, to stand in the line's place."""


@dataclass(frozen=True)
class Input:
    """A file, and how it is to be read."""

    codec: AnyCodec
    source: Source
    options: ReadOptions
    label: str
    """What a message calls it."""

    @classmethod
    def given(cls, codec: AnyCodec, source: Source, options: ReadOptions) -> Self:
        """From the arguments of a public function."""
        label = os.fspath(source) if isinstance(source, str | os.PathLike) else "the stream"
        return cls(demand_codec(codec), source, options, label)

    @classmethod
    def opened(cls, file: DataFile) -> Self:
        return cls(file.codec, file.stream, file.options, file.path)


def demand_codec(codec: AnyCodec) -> AnyCodec:
    if not isinstance(codec, Codec):
        raise TypeError(f"give a codec first, such as smu.CODEC, not a {type(codec).__name__}")
    return codec


class Rows(NamedTuple):
    """Sound records of one kind, in the order of the file, still as text."""

    kind: RecordType
    data: bytes
    form: Form
    places: pl.DataFrame
    """LINE and PARENT."""

    def values(self, fields: Sequence[Field[Any]]) -> pl.DataFrame:
        """The places, then a typed column for each of `fields`."""
        if not fields:
            return self.places
        return self.places.hstack(parse(self.kind, fields, self.data, self.form))


Batch = dict[str, Rows]
"""A stretch of a file, by the name of each kind of record in it, header and trailer included."""


class Batches:
    """Reads as `iter_records` does; or, if `whole`, as `read` does, which finds every error."""

    def __init__(self, file: Input, on_skip: OnSkip | None = None, whole: bool = False) -> None:
        self._file = file
        self._schema = file.codec.schema
        self._on_skip = on_skip
        self._whole = whole
        self._collector = Collector(file.options.get("max_findings", MAX_FINDINGS))
        self._details = {kind.name for kind in self._schema.details}
        self._parents = Parents(self._schema)
        self._form = Form(self._schema.dialect.separator)
        self._pending: list[tuple[int, int, bytes]] = []
        """Detail lines: the number of the first, how many there are, and their text."""
        self._size = self._count = 0
        self.envelope: dict[str, Record] = {}
        """The header and trailer by name, once they have been met."""
        self.skipped = 0

    @property
    def findings(self) -> list[Finding]:
        return self._collector.findings()

    def map(self, work: Callable[[Batch], T]) -> Iterator[T]:
        """`work` on each batch in turn, which polars does while the codec judges the next."""
        with ThreadPoolExecutor(1, "flowcodec-frames") as pool:
            last = None
            for batch in self._batches():
                last, before = pool.submit(work, batch), last
                if before is not None:
                    yield before.result()
            if last is not None:
                yield last.result()

    def frame(self, rows: Rows, fields: Sequence[Field[Any]] | None = None) -> pl.DataFrame:
        """The rows as a user gets them: the values, then the lines."""
        line, parent = line_columns(rows.kind)
        lines = [pl.col(LINE).alias(line), pl.col(PARENT).alias(parent)]
        is_child = bool(parents_of(self._schema, rows.kind))
        values = rows.values(rows.kind.values if fields is None else fields)
        return values.select(pl.exclude(LINE, PARENT), *lines[: 1 + is_child])

    def _batches(self) -> Iterator[Batch]:
        file = self._file
        events = file.codec.events(file.source, self._whole, **file.options)
        for event in events:
            if event.findings:
                self._collector.add(event.findings)
            if has_error(event.findings):
                if not (isinstance(event, Line) and self._may_skip(event)):
                    raise self._error(event, events)
                self._skip(event)
            elif isinstance(event, Run):
                if (form := Form(event.separator, event.columns)) != self._form:
                    yield from self._flush()
                    self._form = form
                self._hold(event.start, event.count(), event.data)
            elif event.record is not None:
                yield from self._take(event.number, event.record)
            if self._size >= BATCH_BYTES or self._count >= BATCH_LINES:
                yield from self._flush()
        yield from self._flush()

    def _may_skip(self, line: Line) -> bool:
        """Whether the fault is a detail line's own, and the caller wants to go on."""
        header = self._schema.header
        return (
            self._on_skip is not None
            and (header is None or header.name in self.envelope)
            and (line.kind is None or line.kind in self._details)
            and all(line.owns(f) for f in line.findings if f.severity is Severity.ERROR)
        )

    def _error(self, event: Line | Run, rest: Iterator[Line | Run]) -> FlowError:
        if not self._whole:
            return FlowError(sorted(event.findings, key=lambda f: f.severity is not Severity.ERROR))
        for later in rest:
            self._collector.add(later.findings)
        return self._collector.error()

    def _skip(self, line: Line) -> None:
        self.skipped += 1
        texts = self._on_skip and self._on_skip(line)
        if texts and line.kind:
            self._hold(line.number, 1, self._form.line(self._schema.records[line.kind], texts))
        else:
            self._parents.pass_over(line.number, line.kind)

    def _take(self, number: int, record: Record) -> Iterator[Batch]:
        """A record from the exact path becomes a clean line, so that all are parsed alike."""
        kind = record._type
        line = self._form.line(kind, [_text(record, field) for field in kind.fields])
        if kind.name in self._details:
            self._hold(number, 1, line)
        else:
            self.envelope[kind.name] = record
            yield {kind.name: Rows(kind, joined([line]), self._form, _places([number]))}

    def _hold(self, start: int, count: int, data: bytes) -> None:
        self._pending.append((start, count, data))
        self._size += len(data)
        self._count += count

    def _flush(self) -> Iterator[Batch]:
        if not self._pending:
            return
        starts, counts, pieces = zip(*self._pending, strict=True)
        self._pending, self._size, self._count = [], 0, 0
        spans = pl.DataFrame({"start": starts, "count": counts})
        numbers = spans.select(pl.int_ranges("start", pl.col("start") + pl.col("count")).explode())
        yield self._by_kind(joined(pieces), numbers.to_series())

    def _by_kind(self, data: bytes, numbers: pl.Series) -> Batch:
        kinds, form = self._schema.details, self._form
        if len(kinds) == 1:
            return {kinds[0].name: Rows(kinds[0], data, form, _places(numbers))}
        found, lines = identifiers(data, form), lines_of(data)
        places = _places(numbers, self._parents.follow(numbers, found))
        return {
            kind.name: Rows(kind, joined(compress(lines, own.to_list())), form, places.filter(own))
            for kind in kinds
            if (own := found == kind.identifier).any()
        }


def no_rows(kind: RecordType) -> Rows:
    """What gives an empty frame its columns."""
    return Rows(kind, joined([]), Form(), _places([]))


def _places(lines: pl.Series | list[int], parents: list[int | None] | None = None) -> pl.DataFrame:
    frame = pl.DataFrame([pl.Series(LINE, lines, pl.Int64)])
    column = pl.lit(None, pl.Int64) if parents is None else pl.Series(parents, dtype=pl.Int64)
    return frame.with_columns(column.alias(PARENT))


def _text(record: Record, field: Field[Any]) -> str:
    value = getattr(record, field.attribute, None)
    if value is None:
        return ""
    return value if isinstance(value, str) else field.kind.encode(value)
