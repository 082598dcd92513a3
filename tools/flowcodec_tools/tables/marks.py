"""Rows that a person is to correct, each with what is to be said of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flowcodec import Record, Schema
from flowcodec.toolkit import LONGEST_LINE, Field, RecordType, Text

from .line_columns import Parents, line_columns
from .names import NAME_PARTS, OTHER_LINES, table_names

OTHER_LINE = RecordType(
    type(OTHER_LINES, (Record,), {}),
    (
        Field("LINE", "M", Text(LONGEST_LINE), "The whole line, as the file is to have it."),
        Field("HEADINGS", "O", Text(LONGEST_LINE), "The file's headings, whose order it follows."),
    ),
)
"""A line that fits no record's columns, as if it were a record, so that a table can hold it."""
DOUBT = " ?"
"""Follows a faulty text that `build` would otherwise take, until a person has looked at it."""


class Mark(NamedTuple):
    message: str
    field: str | None = None
    is_error: bool = True


class MarkedRow(NamedTuple):
    type: RecordType
    line: int | None
    parent: int | None
    texts: Sequence[str]
    """One for each of `type.values`."""
    marks: Sequence[Mark] = ()

    @property
    def summary(self) -> str:
        return "; ".join(mark.message for mark in self.marks)


@dataclass(frozen=True)
class MarkedTables:
    """All that a workbook, or a folder of CSV files, is to hold."""

    schema: Schema
    types: Sequence[RecordType]
    rows: Iterable[MarkedRow]
    heading: str
    """Of the column of marks."""
    title: str
    steps: Sequence[str]
    """What the person is to do."""
    loose: Sequence[Mark] = ()
    """The marks that belong to no row. They are known once `rows` is spent."""
    source: str | None = None
    redacted: bool = False

    def name_of(self, record_type: RecordType) -> str:
        return table_names(self.schema).get(record_type.name, record_type.name)

    def line_headings(self, record_type: RecordType) -> tuple[str, ...]:
        if record_type.name == NAME_PARTS:
            return ()
        return line_columns(record_type)[: 1 + Parents(self.schema).needs_one(record_type)]
