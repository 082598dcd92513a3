"""Which record is whose parent."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from flowcodec.toolkit import Field

# No field's name has a space, so these are free in any frame.
LINE = "own line"
PARENT = "parent line"


def alike(one: Field[Any], other: Field[Any]) -> bool:
    """Whether their values can share a column, as a field's do with those of its variants."""
    are_texts = all(f.kind.python is str and not f.kind.code_list for f in (one, other))
    return are_texts or one.kind == other.kind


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
