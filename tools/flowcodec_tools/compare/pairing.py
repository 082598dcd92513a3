"""Which row of one index goes with which of the other. The order of rows decides nothing."""

from typing import NamedTuple

import polars as pl

from ..frames.family import LINE
from .identity import Identity
from .listing import NEW_LINE, OLD_LINE
from .side import HASH

_NTH = "nth alike"
_OLD = " old"


class Pairing(NamedTuple):
    same: int
    added: pl.DataFrame
    removed: pl.DataFrame
    old: pl.DataFrame
    """The rows that differ from those of `new`, one for one."""
    new: pl.DataFrame
    repeated: pl.DataFrame
    """Each key that either file repeats, with a list of its lines in each."""


def pair(identity: Identity, old: pl.DataFrame, new: pl.DataFrame) -> Pairing:
    """Equal rows cancel. Of the rest, two are a pair if no other is left with their key."""
    key = identity.columns
    repeats = pl.concat(rows.filter(_shares(key)).select(key) for rows in (old, new)).unique()
    old_repeats, new_repeats = (_among(rows, repeats, key) for rows in (old, new))
    left, right = _numbered(old, old_repeats, key), _numbered(new, new_repeats, key)
    alike = [*key, HASH, _NTH]
    removed = left.join(right, alike, "anti", nulls_equal=True, maintain_order="left")
    added = right.join(left, alike, "anti", nulls_equal=True, maintain_order="left")
    same = new[HASH].count() - added[HASH].count()
    lone = ~_shares(key) if len(repeats) else pl.lit(True)
    pairs = added.filter(lone & identity.singular).join(
        removed.filter(lone), key, suffix=_OLD, nulls_equal=True, maintain_order="left"
    )
    before = pairs.select(
        pl.col(name if name in key else name + _OLD).alias(name) for name in removed.columns
    )
    return Pairing(
        same,
        added.join(pairs, LINE, "anti", maintain_order="left").drop_nulls(HASH),
        removed.join(before, LINE, "anti", maintain_order="left").drop_nulls(HASH),
        before,
        pairs.select(added.columns),
        _lines_by_key(old_repeats, new_repeats, key).filter(identity.singular),
    )


def _shares(key: list[str]) -> pl.Expr:
    return (pl.struct(key) if key[1:] else pl.col(key[0])).is_duplicated()


def _among(rows: pl.DataFrame, keys: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    return rows.join(keys, key, "semi", nulls_equal=True, maintain_order="left")


def _numbered(rows: pl.DataFrame, repeats: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Copies of a row are numbered, so that three against two leave one."""
    numbers = repeats.select(LINE, pl.int_range(pl.len()).over(*key, HASH).alias(_NTH))
    numbered = rows.join(numbers, LINE, "left", maintain_order="left")
    return numbered.with_columns(pl.col(_NTH).fill_null(0))


def _lines_by_key(old: pl.DataFrame, new: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    both = pl.concat([old.rename({LINE: OLD_LINE}), new.rename({LINE: NEW_LINE})], how="diagonal")
    return both.group_by(key, maintain_order=True).agg(pl.col(OLD_LINE, NEW_LINE).drop_nulls())
