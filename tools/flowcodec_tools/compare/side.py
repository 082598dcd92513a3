"""One of the two files: an index of it in memory, and its text set aside on disk."""

import mmap
import threading
from collections.abc import Sequence
from typing import IO, Any

import polars as pl

from flowcodec import Line, Severity
from flowcodec.toolkit import Field, RecordType

from ..files.skipping import Sieve
from ..frames.batches import Batch, Batches, Rows
from ..frames.family import LINE, PARENT
from ..frames.parsing import Form, joined, parse, split
from .identity import Identity, compared_of, keys_of
from .listing import SLICE

HASH = "row hash"
"""Equal for rows that are the same. Null for a faulty row, of which only the key is known."""
_START, _END, _FORM = TEXT = ("text start", "text end", "text form")
_FURTHEST_CUT = 200
"""A volatile field past this column stays in the hash, which costs only time."""


class Side:
    """Reads a file once, so that a pipe will do. `spool` is a temporary file of its own.

    Parsing every value would cost more than all the rest, so the index hashes a row's text,
    less its volatile fields. Rows whose texts differ may yet prove the same, once loaded.
    """

    def __init__(self, sieve: Sieve, spool: IO[bytes], seed: int) -> None:
        self._schema = schema = sieve.file.codec.schema
        self._reading = sieve.file.settings().reading()
        self._singular = {k.name: k for k in schema.details if Identity(schema, k).singular}
        self._spool = spool
        self._mapping = threading.Lock()
        self._seed = seed
        self._forms: dict[Form, int] = {}
        self.faulty: set[int] = set()
        """The lines that were left out, but are in the index by their keys."""
        batches = Batches(sieve, self._key_alone)
        parts = {
            record_type.name: [self._indexed(Rows.none(record_type))]
            for record_type in schema.details
        }
        for batch in batches.map(self._all_indexed):
            for name, part in batch.items():
                parts[name].append(part)
        spool.flush()
        sound = pl.when(~pl.col(LINE).is_in(self.faulty)).then(HASH)
        self.index = {name: pl.concat(p).with_columns(sound).rechunk() for name, p in parts.items()}
        """For each type of detail record: LINE, PARENT, its own key, HASH and TEXT."""
        self.envelope = batches.envelope

    def load(
        self, record_type: RecordType, rows: pl.DataFrame, fields: Sequence[Field[Any]]
    ) -> pl.DataFrame:
        """The values of some rows of the index, in their order."""
        forms, parts = list(self._forms), rows.select(TEXT).with_row_index(LINE).partition_by(_FORM)
        loaded = [
            parse(record_type, fields, self._text(part), forms[part[_FORM][0]]) for part in parts
        ]
        if len(loaded) == 1:
            return loaded[0]
        if not loaded:
            return parse(record_type, fields, joined([]), Form())
        return pl.concat(loaded)[pl.concat(parts)[LINE].arg_sort()]

    def by_value(self, record_type: RecordType, rows: pl.DataFrame) -> pl.DataFrame:
        """Some rows of the index, with hashes of their values, however those are spelt."""
        hashes = pl.lit(0, pl.UInt64)
        if (fields := compared_of(record_type)) and len(rows):
            loaded = (self.load(record_type, part, fields) for part in rows.iter_slices(SLICE))
            hashes = pl.lit(pl.concat(values.hash_rows(self._seed) for values in loaded))
        return rows.with_columns(pl.when(pl.col(HASH).is_not_null()).then(hashes).alias(HASH))

    def whole(self) -> dict[str, pl.DataFrame]:
        """By kind, LINE and every value of the sound rows: for a flow known to be small."""
        frames = {}
        for record_type in self._schema.details:
            rows = self.index[record_type.name].drop_nulls(HASH)
            frames[record_type.name] = self.load(
                record_type, rows, record_type.values
            ).with_columns(rows[LINE])
        return frames

    def _text(self, rows: pl.DataFrame) -> bytes:
        starts, ends = rows[_START], rows[_END]
        apart = starts.ne_missing(ends.shift())
        starts, ends = starts.filter(apart), ends.filter(apart.shift(-1, fill_value=True))
        # Mapped afresh, and by one thread at a time, so that the pages read do not add up.
        with self._mapping, mmap.mmap(self._spool.fileno(), 0, access=mmap.ACCESS_READ) as text:
            return joined(map(text.__getitem__, map(slice, starts.to_list(), ends.to_list())))

    def _all_indexed(self, batch: Batch) -> dict[str, pl.DataFrame]:
        details = (record_type.name for record_type in self._schema.details)
        return {name: self._indexed(batch[name]) for name in details if name in batch}

    def _indexed(self, rows: Rows) -> pl.DataFrame:
        keys, lines = keys_of(rows.type), split(rows.data)
        lengths = lines.str.len_bytes().cast(pl.Int64) + 1
        self._spool.write(rows.data)
        ends = lengths.cum_sum() + (self._spool.tell() - int(lengths.sum()))
        # One text means different things under different headings.
        seed = self._seed ^ (hash(rows.form) % 2**64)
        return rows.values(keys).select(
            LINE,
            PARENT,
            *(pl.col(field.attribute).alias(field.name) for field in keys),
            _lasting(rows.type, rows.form, pl.lit(lines)).hash(seed).alias(HASH),
            (ends - lengths).alias(_START),
            ends.alias(_END),
            pl.lit(self._forms.setdefault(rows.form, len(self._forms)), pl.UInt8).alias(_FORM),
        )

    def _key_alone(self, line: Line) -> list[str] | None:
        """A faulty record whose key is certain is still there: it must not pass for removed."""
        record_type = self._singular.get(line.kind or "")
        if record_type is None or not line.lined_up:
            return None
        texts = [field.constant or "" for field in record_type.fields]
        for field in keys_of(record_type):
            at = record_type.position(field)
            if any(f.field == field.name and f.severity is Severity.ERROR for f in line.findings):
                return None
            texts[at] = field.text_of(
                field.value_of(field.kind.bare(line.fields[at]), self._reading)
            )
        self.faulty.add(line.number)
        return texts


def _lasting(record_type: RecordType, form: Form, lines: pl.Expr) -> pl.Expr:
    """Lines with their volatile fields emptied."""
    separator = f"\\x{ord(form.separator):02x}"
    cell = f'(?:(?:"[^"]*")+|[^"{separator}]*)'
    for column, field in form.places(record_type):
        if field.volatile and column == 0:
            lines = lines.str.replace(f"^{cell}", "")
        elif field.volatile and column < _FURTHEST_CUT:
            lines = lines.str.replace(f"^((?:{cell}{separator}){{{column}}}){cell}", "${1}")
    return lines.str.strip_suffix("\r")
