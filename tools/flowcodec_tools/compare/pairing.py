"""Which row of one index goes with which of the other. The order of rows decides nothing."""

from typing import Literal, NamedTuple

import polars as pl

from ..frames.family import LINE
from .identity import Identity
from .listing import NEW_LINE, OLD_LINE
from .side import HASH, Side

_NTH = "nth alike"


class Pairing(NamedTuple):
    added: pl.DataFrame
    removed: pl.DataFrame
    old: pl.DataFrame
    """The rows that may differ from those of `new`, one for one."""
    new: pl.DataFrame
    repeated: pl.DataFrame
    """Each key that either file repeats, with a list of its lines in each."""


def pair(identity: Identity, old: Side, new: Side) -> Pairing:
    """Equal rows cancel. Of the rest, two are a pair if no other is left with their key."""
    key, record_type = identity.columns, identity.type
    before, after = identity.identified(old.index), identity.identified(new.index)
    if identity.singular:
        shared = pl.concat(rows.select(key).filter(_shares(key)) for rows in (before, after))
        old_many, new_many = (_join(rows, shared, key, "semi") for rows in (before, after))
    else:
        old_many, new_many = before, after
    # Where the key does not tell which row is which, the values must.
    left = _numbered(old.by_value(record_type, old_many), key)
    right = _numbered(new.by_value(record_type, new_many), key)
    alike = [*key, HASH, _NTH]
    removed = _with_the_rest(_join(left, right, alike, "anti"), before, old_many)
    added = _with_the_rest(_join(right, left, alike, "anti"), after, new_many)
    lone = ~_shares(key) if len(left) or len(right) else pl.lit(True)
    pairs = _join(added.filter(lone & identity.singular), removed.filter(lone), key, "inner")
    unlike = pairs.filter(pl.col(HASH).ne_missing(pl.col(f"{HASH} old")))
    return Pairing(
        _join(added, pairs, [LINE], "anti").drop_nulls(HASH),
        _join(removed, _olds(pairs, removed, key), [LINE], "anti").drop_nulls(HASH),
        _olds(unlike, removed, key),
        unlike.select(added.columns),
        _lines_by_key(old_many, new_many, key).filter(identity.singular),
    )


def _shares(key: list[str]) -> pl.Expr:
    return (pl.struct(key) if key[1:] else pl.col(key[0])).is_duplicated()


def _join(
    left: pl.DataFrame, right: pl.DataFrame, on: list[str], how: Literal["inner", "semi", "anti"]
) -> pl.DataFrame:
    return left.join(right, on, how, suffix=" old", nulls_equal=True, maintain_order="left")


def _olds(pairs: pl.DataFrame, like: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    return pairs.select(pl.col(c if c in key else f"{c} old").alias(c) for c in like.columns)


def _numbered(rows: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Copies of a row are numbered, so that three against two leave one."""
    return rows.with_columns(pl.int_range(pl.len()).over(*key, HASH).alias(_NTH))


def _with_the_rest(unmatched: pl.DataFrame, rows: pl.DataFrame, many: pl.DataFrame) -> pl.DataFrame:
    """What is left of `many`, among the other rows."""
    return _join(rows, many, [LINE], "anti").merge_sorted(unmatched.drop(_NTH), LINE)


def _lines_by_key(old: pl.DataFrame, new: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    both = pl.concat([old.rename({LINE: OLD_LINE}), new.rename({LINE: NEW_LINE})], how="diagonal")
    return both.group_by(key, maintain_order=True).agg(pl.col(OLD_LINE, NEW_LINE).drop_nulls())
