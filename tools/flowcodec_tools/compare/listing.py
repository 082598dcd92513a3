"""Lists of differences, which may be millions long, and so are kept in columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any, NamedTuple, cast, overload

import polars as pl

from flowcodec.toolkit import MASK, Field

from ..frames.columns import without_surplus_zeros

OLD_LINE, NEW_LINE = LINES = ("old line", "new line")
SLICE = 25_000
"""Rows loaded at a time."""
_AS_OBJECTS = 5_000
_AS_JSON = 200_000


@dataclass(frozen=True)
class FieldChange:
    """A field's value in each file. Both are `***` if it is sensitive."""

    field: str
    old: object
    new: object
    sensitive: bool


@dataclass(frozen=True)
class Difference:
    """A record that is not the same in both files."""

    record: str
    key: Mapping[str, object]
    """By field name; that of a record above it is `RECORD.FIELD`."""
    old_line: int | None
    new_line: int | None
    fields: Sequence[FieldChange] = ()


class Changes(NamedTuple):
    """The changed fields of some pairs of rows, compressed."""

    counts: dict[str, int]
    sensitive: frozenset[str]
    packed: bytes

    def by_field(self) -> Iterator[tuple[str, pl.DataFrame]]:
        """For each field that changed: `at`, the pair's position, then `old` and `new`."""
        for column in pl.read_ipc(self.packed):
            changes = column.explode().struct.unnest()
            if column.name in self.sensitive:
                changes = changes.with_columns(old=pl.lit(MASK), new=pl.lit(MASK))
            yield column.name, changes


class Part(NamedTuple):
    """Up to SLICE differences in one type of record."""

    record: str
    rows: pl.DataFrame
    """The key, then LINES."""
    changes: Changes | None = None

    def with_changes(
        self, old: pl.DataFrame, new: pl.DataFrame, fields: Sequence[Field[Any]]
    ) -> "Part":
        """Given the values of its pairs of rows: those that do differ, and how."""
        unlike = {f.name: old[f.attribute].ne_missing(new[f.attribute]) for f in fields}
        fields = [field for field in fields if unlike[field.name].any()]
        differs = pl.repeat(False, len(old), eager=True)
        for field in fields:
            differs |= unlike[field.name]
        positions, counts, lists = differs.cum_sum().cast(pl.Int32) - 1, {}, []
        for field in fields:
            sides = {} if field.sensitive else {"old": old, "new": new}
            values = {side: frame[field.attribute] for side, frame in sides.items()}
            changes = pl.DataFrame({"at": positions, **values}).filter(unlike[field.name])
            counts[field.name] = len(changes)
            lists.append(changes.to_struct(field.name).implode())
        packed = BytesIO()
        pl.DataFrame(lists).write_ipc(packed, compression="zstd")
        sensitive = frozenset(field.name for field in fields if field.sensitive)
        return Part(
            self.record, self.rows.filter(differs), Changes(counts, sensitive, packed.getvalue())
        )

    def pieces(self, most: int) -> Iterator["_Piece"]:
        """Unpacked, with about `most` changes in each piece."""
        sensitive = self.changes.sensitive if self.changes else frozenset()
        by_field = dict(self.changes.by_field()) if self.changes else {}
        step = max(most * len(self.rows) // (sum(map(len, by_field.values())) or len(self.rows)), 1)
        for start in range(0, len(self.rows), step):
            bounds, fields = pl.Series([start, start + step]), {}
            for name, changes in by_field.items():
                first, stop = changes["at"].search_sorted(bounds, "left")
                if first < stop:
                    fields[name] = changes[first:stop]
            yield _Piece(self.record, self.rows.slice(start, step), start, fields, sensitive)


class _Piece(NamedTuple):
    record: str
    rows: pl.DataFrame
    start: int
    """The position of its first row in its part."""
    fields: Mapping[str, pl.DataFrame]
    sensitive: frozenset[str]

    def differences(self) -> Iterator[Difference]:
        fields: list[list[FieldChange]] = [[] for _ in range(len(self.rows))]
        for name, changes in self.fields.items():
            for at, old, new in changes.iter_rows():
                fields[at - self.start].append(FieldChange(name, old, new, name in self.sensitive))
        for row, own in zip(self.rows.iter_rows(named=True), fields, strict=True):
            old_line, new_line = row.pop(OLD_LINE), row.pop(NEW_LINE)
            yield Difference(self.record, row, old_line, new_line, tuple(own))

    def as_json(self) -> pl.Series:
        """What `differences` gives, as a line of JSON each."""
        key = [_plain(column) for column in self.rows.drop(LINES)]
        text = pl.struct(
            record=pl.lit(self.record),
            key=pl.struct(key) if key else pl.lit(None),
            old_line=OLD_LINE,
            new_line=NEW_LINE,
        ).struct.json_encode()
        if not key:
            text = text.str.replace('"key":null', '"key":{}', literal=True)
        if self.fields:
            text = text.str.strip_suffix("}") + ',"fields":[' + pl.lit(self._fields_json()) + "]}"
        return self.rows.select(text).to_series()

    def _fields_json(self) -> pl.Series:
        texts = []
        for name, changes in self.fields.items():
            change = pl.struct(
                pl.lit(name).alias("field"),
                _plain(changes["old"]),
                _plain(changes["new"]),
                sensitive=pl.lit(name in self.sensitive),
            )
            texts.append(changes.select("at", text=change.struct.json_encode()))
        by_pair = pl.concat(texts).group_by("at").agg(pl.col("text").str.join(","))
        return by_pair.sort("at")["text"]


def _plain(column: pl.Series) -> pl.Expr:
    """As `reporting.plain` makes each value."""
    return _plainly(pl.col(column.name), column.dtype).alias(column.name)


def _plainly(values: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    if isinstance(dtype, pl.List):
        return values.list.eval(_plainly(pl.element(), cast("pl.DataType", dtype.inner)))
    if dtype.is_decimal():
        return without_surplus_zeros(values.cast(pl.String))
    if dtype == pl.Datetime:
        return values.dt.to_string("%Y-%m-%dT%H:%M:%S")
    return values.dt.to_string("%H:%M:%S") if dtype == pl.Time else values


class Listing(Sequence[Difference]):
    """A read-only list of differences, which are made into objects only when asked for."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts = parts
        self._latest: tuple[int, Sequence[Difference]] = 0, ()
        """The piece last indexed, and where it starts: its neighbours are often wanted next."""

    def __len__(self) -> int:
        return sum(len(part.rows) for part in self._parts)

    def __iter__(self) -> Iterator[Difference]:
        for part in self._parts:
            for piece in part.pieces(_AS_OBJECTS):
                yield from piece.differences()

    @overload
    def __getitem__(self, at: int) -> Difference: ...

    @overload
    def __getitem__(self, at: slice) -> list[Difference]: ...

    def __getitem__(self, at: int | slice) -> Difference | list[Difference]:
        if isinstance(at, slice):
            return [self[one] for one in range(len(self))[at]]
        at += len(self) if at < 0 else 0
        start, near = self._latest
        if not 0 <= at - start < len(near):
            start, near = self._latest = self._around(at)
        return near[at - start]

    def _around(self, at: int) -> tuple[int, list[Difference]]:
        start = 0
        for part in self._parts:
            if 0 <= at - start < len(part.rows):
                pieces = part.pieces(_AS_OBJECTS)
                piece = next(one for one in pieces if at - start < one.start + len(one.rows))
                return start + piece.start, list(piece.differences())
            start += len(part.rows)
        raise IndexError("listing index out of range")

    def __repr__(self) -> str:
        return f"<Listing of {len(self):,}>"


def json_lines(listing: Listing) -> Iterator[pl.Series]:
    return (piece.as_json() for part in listing._parts for piece in part.pieces(_AS_JSON))
