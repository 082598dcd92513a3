"""Counts and exact sums by group, a batch at a time."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal, Inexact
from functools import reduce

import polars as pl

from ..frames.columns import WIDEST_DECIMAL
from .choosing import Chosen, Plan

_COUNT = "record count"
_HEADROOM = 12
"""Digits that a sum may grow by. polars wraps an integer sum without a word, so none is used."""
_MERGED_AT_ONCE = 16
_EXACT = Context(prec=200, traps=[Inexact])


@dataclass(frozen=True)
class Group:
    """The records of one kind that agree in the fields chosen."""

    record: str
    by: Mapping[str, object]
    count: int
    sums: Mapping[str, int | Decimal]
    """An empty field adds nothing."""


class Tally:
    """Takes frames that have the `column` of each field of a plan."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._by = [chosen.column for chosen in plan.by.values()]
        self._parts: list[pl.DataFrame] = []

    def add(self, rows: pl.DataFrame) -> None:
        sums = (_summed(chosen).alias(f"sum {name}") for name, chosen in self.plan.sums.items())
        self._parts.append(self._grouped(rows, pl.len().cast(pl.Int64).alias(_COUNT), *sums))
        if len(self._parts) >= _MERGED_AT_ONCE:
            self._merge()

    def groups(self) -> Iterator[Group]:
        """In the order of their values, with empty ones last."""
        if not self._parts:
            return
        self._merge()
        plan, (table,) = self.plan, self._parts
        for row in (table.sort(self._by, nulls_last=True) if self._by else table).iter_rows(
            named=True
        ):
            by = {name: row[chosen.column] for name, chosen in plan.by.items()}
            sums = {name: _total(chosen, row[f"sum {name}"]) for name, chosen in plan.sums.items()}
            yield Group(plan.type.name, by, row[_COUNT], sums)

    def _merge(self) -> None:
        sums = (
            column.list.explode().drop_nulls().implode() if _is_wide(chosen) else column.sum()
            for name, chosen in self.plan.sums.items()
            for column in [pl.col(f"sum {name}")]
        )
        self._parts = [self._grouped(pl.concat(self._parts), pl.col(_COUNT).sum(), *sums)]

    def _grouped(self, rows: pl.DataFrame, *figures: pl.Expr) -> pl.DataFrame:
        return rows.group_by(self._by).agg(figures) if self._by else rows.select(figures)


def _is_wide(chosen: Chosen) -> bool:
    """Whether polars might not hold the sum, so that the values are kept for Python to add."""
    return chosen.field.kind.length > WIDEST_DECIMAL - _HEADROOM


def _summed(chosen: Chosen) -> pl.Expr:
    values = pl.col(chosen.column)
    if _is_wide(chosen):
        return values.drop_nulls().implode()
    return values.cast(pl.Decimal(WIDEST_DECIMAL, chosen.field.kind.single.places)).sum()


def _total(chosen: Chosen, summed: Decimal | Iterable[Decimal | str]) -> int | Decimal:
    if not isinstance(summed, Decimal):
        summed = reduce(_EXACT.add, map(Decimal, summed), Decimal(0))
    return int(summed) if chosen.field.kind.single.python is int else summed
