"""One of the two files: an index of it in memory, and its text set aside on disk."""

import mmap
from collections.abc import Sequence
from typing import IO, Any

import polars as pl

from flowcodec import Line, Severity
from flowcodec.kinds import Fault
from flowcodec.schema import Field, RecordType

from ..frames.batches import Batch, Batches, Rows
from ..frames.family import LINE, PARENT
from ..frames.parsing import Form, joined, lines_of, parse
from ..sifting import Sieve
from .identity import compared_of, keys_of

HASH = "row hash"
"""Of the typed values that are compared. Null for a faulty row, of which only the key is known."""
_START, _END, _FORM = TEXT = ("text start", "text end", "text form")


class Side:
    """Reads a file once, so that a pipe will do. `spool` is a temporary file of its own."""

    def __init__(self, sieve: Sieve, spool: IO[bytes], seed: int) -> None:
        self._schema = schema = sieve.file.codec.schema
        self._reading = sieve.file.settings().reading()
        self._spool = spool
        self._seed = seed
        self._forms: dict[Form, int] = {}
        self.faulty: list[int] = []
        """The lines that were left out, but are in the index by their keys."""
        batches = Batches(sieve, self._key_alone)
        parts = {kind.name: [self._indexed(Rows.none(kind))] for kind in schema.details}
        for batch in batches.map(self._all_indexed):
            for name, part in batch.items():
                parts[name].append(part)
        spool.flush()
        sound = pl.when(~pl.col(LINE).is_in(self.faulty)).then(HASH)
        self.index = {name: pl.concat(p).with_columns(sound).rechunk() for name, p in parts.items()}
        """For each kind of detail record: LINE, PARENT, its own key, HASH and TEXT."""
        self.envelope = batches.envelope

    def load(
        self, kind: RecordType, rows: pl.DataFrame, fields: Sequence[Field[Any]]
    ) -> pl.DataFrame:
        """The values of some rows of the index, in their order."""
        forms, parts = list(self._forms), rows.select(TEXT).with_row_index(LINE).partition_by(_FORM)
        loaded = [parse(kind, fields, self._text(part), forms[part[_FORM][0]]) for part in parts]
        if len(loaded) == 1:
            return loaded[0]
        if not loaded:
            return parse(kind, fields, joined([]), Form())
        return pl.concat(loaded)[pl.concat(parts)[LINE].arg_sort()]

    def whole(self) -> dict[str, pl.DataFrame]:
        """By kind, LINE and every value of the sound rows: for a flow known to be small."""
        frames = {}
        for kind in self._schema.details:
            rows = self.index[kind.name].drop_nulls(HASH)
            frames[kind.name] = self.load(kind, rows, kind.values).with_columns(rows[LINE])
        return frames

    def _text(self, rows: pl.DataFrame) -> bytes:
        starts, ends = rows[_START], rows[_END]
        apart = starts.ne_missing(ends.shift())
        starts, ends = starts.filter(apart), ends.filter(apart.shift(-1, fill_value=True))
        # Mapped afresh each time, so that the pages which were read do not add up.
        with mmap.mmap(self._spool.fileno(), 0, access=mmap.ACCESS_READ) as text:
            return joined(map(text.__getitem__, map(slice, starts.to_list(), ends.to_list())))

    def _all_indexed(self, batch: Batch) -> dict[str, pl.DataFrame]:
        details = (kind.name for kind in self._schema.details)
        return {name: self._indexed(batch[name]) for name in details if name in batch}

    def _indexed(self, rows: Rows) -> pl.DataFrame:
        keys, compared = keys_of(rows.kind), compared_of(rows.kind)
        values = rows.values([*keys, *compared])
        hashed = [field.attribute for field in compared]
        hashes = values.select(hashed).hash_rows(self._seed) if hashed else pl.lit(0, pl.UInt64)
        lengths = pl.Series(list(map(len, lines_of(rows.data))), dtype=pl.Int64)
        self._spool.write(rows.data)
        ends = lengths.cum_sum() + (self._spool.tell() - int(lengths.sum()))
        form = self._forms.setdefault(rows.form, len(self._forms))
        return values.select(
            LINE, PARENT, *(pl.col(field.attribute).alias(field.name) for field in keys)
        ).with_columns(
            hashes.alias(HASH),
            (ends - lengths).alias(_START),
            ends.alias(_END),
            pl.lit(form, pl.UInt8).alias(_FORM),
        )

    def _key_alone(self, line: Line) -> list[str] | None:
        """A faulty record whose key is certain is still there: it must not pass for removed."""
        kind = self._schema.records.get(line.kind or "")
        if kind is None or not line.lined_up or not keys_of(kind):
            return None
        texts = [field.constant or "" for field in kind.fields]
        for field in keys_of(kind):
            at = kind.position(field)
            text = line.fields[at] if field.kind.keeps_spaces else line.fields[at].strip(" ")
            if any(f.field == field.name and f.severity is Severity.ERROR for f in line.findings):
                return None
            try:
                texts[at] = text and field.kind.encode(field.kind.decode(text, self._reading))
            except Fault:
                return None
        self.faulty.append(line.number)
        return texts
