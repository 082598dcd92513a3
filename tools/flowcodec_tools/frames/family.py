"""Which record is whose parent."""

from collections.abc import Iterator, Sequence

import polars as pl

from flowcodec import Schema
from flowcodec.toolkit import Level, RecordType, Slot

# No field's name has a space, so these are free in any frame.
LINE = "own line"
PARENT = "parent line"


def lineages(level: Level, above: tuple[Slot, ...] = ()) -> Iterator[tuple[Slot, ...]]:
    """For each place in a layout: its slot, its parent's, and so on up."""
    for step in level:
        for slot in step:
            yield (slot, *above)
            yield from lineages(slot.children, (slot, *above))


def places_of(schema: Schema, kind: RecordType) -> list[tuple[Slot, ...]]:
    """The lineage of each place that a kind of record has."""
    return [slots for slots in lineages(schema.layout) if slots[0].record is kind]


def inherit(
    rows: pl.DataFrame, elders: pl.DataFrame, names: Sequence[str], generations: int
) -> pl.DataFrame:
    """`rows`, with each named column of `elders` from the ancestor that has a value in it."""
    above, elders = "line above", elders.select(LINE, PARENT, *names)
    rows = rows.with_columns(
        *(pl.lit(None, elders.schema[name]).alias(name) for name in names),
        pl.col(PARENT).alias(above),
    )
    for _ in range(generations):
        found = rows.select(above).join(
            elders, left_on=above, right_on=LINE, how="left", maintain_order="left"
        )
        rows = rows.with_columns(
            *(pl.coalesce(name, found[name]) for name in names), found[PARENT].alias(above)
        )
    return rows.drop(above)
