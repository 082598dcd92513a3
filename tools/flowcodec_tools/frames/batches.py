"""A file as a stream of batches, in bounded memory. The codec does all the judging."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import polars as pl

from flowcodec import Line, Record, Schema
from flowcodec.toolkit import Field, RecordType, Run

from ..files.skipping import Sieve, Sifted
from ..tables.line_columns import line_columns, parents_of
from .family import LINE, PARENT
from .parsing import Form, identifiers, joined, parse

T = TypeVar("T")

BATCH_BYTES = 8 << 20
BATCH_LINES = 100_000

StandIn = Callable[[Line], Sequence[str] | None]
"""For a line that is left out, may give a sound text for each field, to take its place."""


class _Piece(NamedTuple):
    """Lines that follow one another. Those of a nested layout come one at a time."""

    start: int
    lines: int
    parent: int | None
    data: bytes
    kind: str | None = None
    """Of a single line."""


class Rows(NamedTuple):
    """Sound records of one kind, in the order of the file, still as text."""

    type: RecordType
    data: bytes
    form: Form
    places: pl.DataFrame
    """LINE and PARENT."""

    @classmethod
    def none(cls, record_type: RecordType) -> "Rows":
        return cls(record_type, joined([]), Form(), _places([]))

    def values(self, fields: Sequence[Field[Any]]) -> pl.DataFrame:
        """The places, then a typed column for each of `fields`."""
        if not fields:
            return self.places
        return self.places.hstack(parse(self.type, fields, self.data, self.form))

    def frame(self, schema: Schema) -> pl.DataFrame:
        """As a user gets them: the lines under their public names, then every value."""
        frame = self.values(self.type.values)
        names = dict(zip((LINE, PARENT), line_columns(self.type), strict=True))
        unwanted = [] if any(parents_of(schema, self.type)) else [names[PARENT]]
        return frame.rename(names).drop(unwanted)


Batch = dict[str, Rows]
"""A stretch of a file, by the name of each type of record in it, header and trailer included."""


class Batches:
    """What passes a sieve, gathered into batches."""

    def __init__(self, sieve: Sieve, stand_in: StandIn | None = None) -> None:
        self._schema = schema = sieve.file.codec.schema
        self._sieve = sieve
        self._stand_in = stand_in
        self._form = Form(schema.dialect.separator)
        self._pending: list[_Piece] = []
        self._size = self._count = 0
        self.envelope: dict[str, Record] = {}
        """The header and trailer by name, once they have been met."""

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

    def _batches(self) -> Iterator[Batch]:
        for event in self._sieve:
            if isinstance(event, Run):
                if (form := Form(event.framing.joints[0], event.framing.columns)) != self._form:
                    yield from self._flush()
                    self._form = form
                self._hold(_Piece(event.start, event.data.count(b"\n"), None, event.data))
            else:
                yield from self._take(event)
            if self._size >= BATCH_BYTES or self._count >= BATCH_LINES:
                yield from self._flush()
        yield from self._flush()

    def _take(self, sifted: Sifted) -> Iterator[Batch]:
        """A record from the exact path becomes a clean line, so that all are parsed alike."""
        line, record = sifted.line, None if sifted.left_out else sifted.line.record
        texts = _texts(record) if record else self._stand_in and self._stand_in(line)
        if not (texts and line.kind):
            return
        record_type = self._schema.records[line.kind]
        piece = _Piece(line.number, 1, sifted.parent, self._form.line(texts), line.kind)
        if record and (record_type is self._schema.header or record_type is self._schema.trailer):
            self.envelope[record_type.name] = record
            yield {
                record_type.name: Rows(
                    record_type, joined([piece.data]), self._form, _places([piece])
                )
            }
        else:
            self._hold(piece)

    def _hold(self, piece: _Piece) -> None:
        self._pending.append(piece)
        self._size += len(piece.data)
        self._count += piece.lines

    def _flush(self) -> Iterator[Batch]:
        if not self._pending:
            return
        record_types, form = self._schema.details, self._form
        pieces, self._pending, self._size, self._count = self._pending, [], 0, 0
        if self._schema.is_marked:
            kinds = ((t, [piece for piece in pieces if piece.kind == t.name]) for t in record_types)
            yield {
                t.name: Rows(t, joined(p.data for p in own), form, _places(own))
                for t, own in kinds
                if own
            }
            return
        data, places = joined(piece.data for piece in pieces), _places(pieces)
        if len(record_types) == 1:
            yield {record_types[0].name: Rows(record_types[0], data, form, places)}
            return
        found, lines = identifiers(data, form), BytesIO(data).readlines()[1:]
        yield {
            record_type.name: Rows(
                record_type, joined(compress(lines, own.to_list())), form, places.filter(own)
            )
            for record_type in record_types
            if (own := found == record_type.identifier).any()
        }


def _places(pieces: Sequence[_Piece]) -> pl.DataFrame:
    spans = [(piece.start, piece.start + piece.lines, piece.parent) for piece in pieces]
    frame = pl.DataFrame(spans, dict.fromkeys(("from", "to", PARENT), pl.Int64), orient="row")
    return frame.select(pl.int_ranges("from", "to").alias(LINE), PARENT).explode(LINE)


def _texts(record: Record) -> list[str]:
    pairs = zip(record._type.fields, record._type.values_in(record), strict=True)
    return [value if isinstance(value, str) else field.text_of(value) for field, value in pairs]
