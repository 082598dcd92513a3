"""Putting the rows of several frames in the order of a file."""

from collections.abc import Mapping

import polars as pl

from flowcodec import FlowError, Schema
from flowcodec.toolkit import MAX_FINDINGS, RecordType, found, lineages, listed

from ..tables.line_columns import line_columns, parents_of
from .family import LINE, PARENT


def file_order(schema: Schema, frames: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Each row's `kind` and `row`, and `at`, its position in the frames laid end to end.

    Rows of one kind keep their order. Kinds mix by their lines, and children follow the row
    that their parent's line names. Raises FlowError where that is not one row.
    """
    record_types = [schema.records[name] for name in frames]
    rows = pl.concat(
        _places(record_type, frames[record_type.name]) for record_type in record_types
    ).with_row_index("at")
    if len(schema.details) == 1:
        return rows
    rows = pl.concat(_with_parents(schema, record_type, rows) for record_type in record_types)
    turn = pl.col(LINE).sort(nulls_last=True).over("kind", "under")
    rank = rows.select(pl.arg_sort_by(turn, "at", nulls_last=True).arg_sort()).to_series()
    # A row's path is the ranks of its ancestors, from the top, and then its own.
    path, above = pl.concat_list(rank), rows["under"]
    for _ in range(max(map(len, lineages(schema.layout))) - 1):
        path = pl.concat_list(rank.gather(above), path)
        above = rows["under"].gather(above)
    ranks = rows.select(path.list.drop_nulls().alias("path"))["path"]
    return rows[ranks.arg_sort()]


def _places(record_type: RecordType, frame: pl.DataFrame) -> pl.DataFrame:
    lines = (
        frame[name].cast(pl.Int64) if name in frame else pl.lit(None, pl.Int64)
        for name in line_columns(record_type)
    )
    return pl.DataFrame({"row": pl.int_range(len(frame), eager=True)}).with_columns(
        kind=pl.lit(record_type.name), **dict(zip((LINE, PARENT), lines, strict=True))
    )


def _with_parents(schema: Schema, record_type: RecordType, rows: pl.DataFrame) -> pl.DataFrame:
    """The rows of one kind, with `under`: the position of each one's parent."""
    own, names = rows.filter(kind=record_type.name), set(
        filter(None, parents_of(schema, record_type))
    )
    if not names:
        return own.with_columns(under=pl.lit(None, rows.schema["at"]))
    parents = rows.filter(pl.col("kind").is_in(names))
    certain = parents.filter(pl.col(LINE).is_unique()).select(LINE, under="at")
    own = own.join(certain, left_on=PARENT, right_on=LINE, how="left", maintain_order="left")
    lost, unsaid = pl.col("under").is_null(), pl.col(PARENT).is_null()
    if any(len(slots) == 1 for slots in schema.places_of(record_type)):
        lost &= ~unsaid
    elif len(parents) == 1:
        own = own.with_columns(under=pl.when(unsaid).then(parents["at"][0]).otherwise("under"))
    if len(orphans := own.filter(lost)):
        raise _orphaned(record_type, sorted(names), orphans)
    return own.cast({"under": rows.schema["at"]})


def _orphaned(record_type: RecordType, parents: list[str], orphans: pl.DataFrame) -> FlowError:
    line, parent = line_columns(record_type)
    findings = []
    for row, said in orphans.select("row", PARENT).head(MAX_FINDINGS).iter_rows():
        message = (
            f"{record_type.name} has no certain parent: its {parent} must be the {line} of "
            f"just one {listed(parents)}, and is {'empty' if said is None else said}"
        )
        findings.append(found("out-of-place", message, record=record_type.name))
        findings[-1].index = row
    return FlowError(findings, len(orphans))
