"""What makes a record in one file the same record as one in another."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from flowcodec import Schema
from flowcodec.toolkit import MASK, Field, RecordType, Slot

from ..frames.family import LINE, PARENT, alike, inherit


def keys_of(record_type: RecordType) -> list[Field[Any]]:
    return [field for field in record_type.values if field.key]


def compared_of(record_type: RecordType) -> list[Field[Any]]:
    """The fields whose changes count."""
    return [
        field
        for field in record_type.values
        if not (field.key or field.volatile or field.is_derived)
    ]


class Identity:
    """A record is known by its own key, and by the keys of those above it that may repeat."""

    def __init__(self, schema: Schema, record_type: RecordType) -> None:
        self.type = record_type
        self._places = [each[::-1] for each in schema.places_of(record_type)]
        above = [slot for slots in self._places for slot in reversed(slots[1:])]
        self._elders = {slot.record.name: slot.record for slot in above}
        parts = [
            (self._column(slot.record, field), field)
            for slot in above
            if slot.most != 1
            for field in keys_of(slot.record)
        ] + [(field.name, field) for field in keys_of(record_type)]
        self.key = dict(parts)
        """Each field of the key, by its name in a report, which is also its column."""
        self._masked = {name for name, field in parts if field.sensitive}
        self._marks = [f"under {name}" for name in self._elders] if self._places[1:] else []
        self.columns = [*self.key, *self._marks] or ["no key"]
        self.singular = all(map(_is_singular, self._places))
        """Whether it should tell one record from all others."""

    def _column(self, elder: RecordType, field: Field[Any]) -> str:
        """A variant's key goes by the name of its base, if that has the like."""
        theirs = self._elders.get(elder.role, elder).field(field.name)
        return f"{elder.role if theirs and alike(field, theirs) else elder.name}.{field.name}"

    def identified(self, index: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
        """The index of this type of record, with all of `columns`."""
        rows = index[self.type.name]
        if self.columns == ["no key"]:
            return rows.with_columns(pl.lit(True).alias("no key"))
        if not (inherited := [name for name in self.columns if name not in rows]):
            return rows
        elders = (
            index[name].select(
                LINE,
                PARENT,
                *(pl.col(f.name).alias(self._column(record_type, f)) for f in keys_of(record_type)),
                pl.lit(True).alias(f"under {name}"),
            )
            for name, record_type in self._elders.items()
        )
        generations = max(map(len, self._places)) - 1
        return inherit(rows, pl.concat(elders, how="diagonal"), inherited, generations)

    def shown(self, rows: pl.DataFrame, *others: str | pl.Expr) -> pl.DataFrame:
        """The key as a report may show it, and then other columns."""
        masks = (pl.lit(MASK).alias(name) for name in self._masked)
        return rows.select(*self.key, *others).with_columns(masks)


def _is_singular(lineage: tuple[Slot, ...]) -> bool:
    """Whether a record has a key, or comes only once under the nearest that has."""
    for slot in lineage:
        if keys_of(slot.record):
            return True
        if slot.most != 1:
            return False
    return True
