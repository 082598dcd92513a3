"""A table as it comes from any input, and places in it."""

import datetime
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

SEARCHED_ROWS = 50
"""That are not blank, at the top of a table."""

RECALCULATE = (
    "open the workbook, have every formula calculated afresh (Ctrl+Alt+F9 in Excel; Ctrl+Shift+F9 "
    "in LibreOffice, which otherwise keeps the stored result), and save it"
)

_START = attrgetter("start")


class Number(NamedTuple):
    """A cell that holds a number, not its digits."""

    value: Decimal
    format: str = "General"
    placeholder: bool = False
    """Whether it may be what a program left in place of a formula's result."""


class Moment(NamedTuple):
    """A cell that holds a date, a time of day, or both."""

    day: datetime.date | None
    time: datetime.time
    shows_time: bool


NOT_PLAIN = "must be a string, a number or null, not true, false, a list or an object"


class Listed(str):
    """The text of a JSON array, which only a repeating field takes."""

    __slots__ = ()


class Broken(NamedTuple):
    """A cell that no field can take."""

    problem: str
    """Completes a sentence that starts with the field."""
    shown: str = ""


def error_cell(shown: str) -> Broken:
    return Broken(f"is the spreadsheet error {shown}; mend its formula, or type the value", shown)


Cell = str | Number | Moment | Broken
Cells = dict[int, Cell]
"""By column, from 0. A workbook leaves the empty ones out."""


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


class Place(NamedTuple):
    """Where a person must look."""

    title: str
    row: int = 0
    column: int = -1
    row_word: str = "row"

    def __str__(self) -> str:
        if not self.row:
            return self.title
        if self.column < 0:
            return f"{self.title}, {self.row_word} {self.row}"
        return f"{self.title}, cell {column_letters(self.column)}{self.row}"


class Area(NamedTuple):
    rows: range
    columns: range


@dataclass(eq=False)
class Table:
    """A sheet or a file. Some of what is known of it is complete only once `rows` is spent."""

    name: str
    title: str
    rows: Iterator[tuple[int, Cells]] = field(default_factory=lambda: iter(()))
    """Each with its number, from 1."""
    hidden: bool = False
    delimited: bool = False
    """Whether every row must have a cell for each heading."""
    keyed: bool = False
    """Whether each row names its own values, so that there are no cells to point to."""
    hidden_rows: int = 0
    merged: list[Area] = field(default_factory=list)
    decimal_marks: set[str] = field(default_factory=set)
    """Those that its numbers prove it to use."""

    _spans: dict[int, list[range]] = field(default_factory=dict)

    def is_merged(self, row: int, column: int) -> bool:
        if column not in self._spans:
            spans = (area.rows for area in self.merged if column in area.columns)
            self._spans[column] = sorted(spans, key=_START)
        at = bisect_right(self._spans[column], row, key=_START)
        return at > 0 and row in self._spans[column][at - 1]

    def place(self, row: int = 0, column: int = -1) -> Place:
        return Place(self.title, row, -1, "line") if self.keyed else Place(self.title, row, column)
