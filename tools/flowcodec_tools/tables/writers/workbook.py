"""Rows as a workbook, in which every value is exactly what the file holds."""

import datetime
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from flowcodec import Schema
from flowcodec.toolkit import Field, RecordType

from ...console.json_output import plain_text
from ..names import REDACTED_PROPERTY, SOURCE_PROPERTY, table_names
from . import book as books
from .book import TEXT, Book, checked, new_book, width, write_number, write_text
from .rows import Row, line_headings

_DIGITS = 15
"""That Excel keeps of a number."""
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_FIRST_DAY = datetime.date(1900, 3, 1)
"""Before this, spreadsheets cannot hold a date or disagree on which it is."""
_NUMBERS = (int, Decimal)
_CACHED = 1 << 14
_MOMENTS: dict[type, str] = {
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm:ss",
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
}


def write_workbook(
    schema: Schema,
    rows: Iterable[Row],
    path: Path,
    source: str | None,
    redacted: bool,
    overwrite: bool,
) -> Counter[str]:
    counts: Counter[str] = Counter()
    with new_book(path, overwrite) as book:
        book.workbook.set_custom_property(REDACTED_PROPERTY, "yes" if redacted else "no", "text")
        if source and source.isprintable():
            book.workbook.set_custom_property(SOURCE_PROPERTY, source, "text")
        tables = {
            record: _Table(book, name, schema.records[record], schema)
            for record, name in table_names(schema).items()
        }
        for row in rows:
            counts[row.type.name] += 1
            tables[row.type.name].add(row)
        for record_type in reversed(schema.details):
            if counts[record_type.name]:
                tables[record_type.name].first.activate()
    return counts


def _column_format(field: Field[Any]) -> str:
    kind = field.kind.plain
    if kind.is_number and kind.length > _DIGITS:
        return TEXT  # for a number that is typed in later
    if kind.python is int:
        return kind.encode(0)
    return "General" if kind.is_number else _MOMENTS.get(kind.python, TEXT)


class _Table:
    """The sheets of one type of record."""

    def __init__(self, book: Book, name: str, record_type: RecordType, schema: Schema) -> None:
        self._book = book
        self._name = name
        self._fields = record_type.values
        self._lines = line_headings(schema, record_type)
        self._text = self._style(TEXT)
        formats = [_column_format(field) for field in record_type.values]
        self._styles = [self._style(each) for each in formats]
        self._is_whole = [each == "0" for each in formats]
        """For each column: whether any whole number that it may have is shown by its own style."""
        self._number = lru_cache(_CACHED)(self._as_number)
        self._sheets = 0
        self._start_sheet()
        self.first = self._sheet

    def _style(self, number_format: str, **more: object) -> Any:
        """To the left, under the heading: most numbers here are names, not amounts."""
        return self._book.style(num_format=number_format, align="left", **more)

    def _start_sheet(self) -> None:
        self._sheets += 1
        self._row = 0
        name = self._name if self._sheets == 1 else f"{self._name} ({self._sheets})"
        sheet = self._sheet = self._book.table(name)
        grey = self._style("0", font_color="#666666")
        columns = [(heading, 0, grey) for heading in self._lines]
        for field, style in zip(self._fields, self._styles, strict=True):
            # A moment too wide for its column would show as ####.
            room = len(_MOMENTS.get(field.kind.python, "")) or field.kind.length
            columns.append((field.attribute, room, style))
        for at, (heading, room, style) in enumerate(columns):
            sheet.set_column(at, at, width(heading, room), style)
            write_text(sheet, 0, at, heading, self._book.heading())
        sheet.autofilter(0, 0, 0, len(columns) - 1)

    def add(self, row: Row) -> None:
        if self._row == books.LAST_ROW:
            self._start_sheet()
        self._row += 1
        sheet, number, first = self._sheet, self._row, len(self._lines)
        for at, line in enumerate((row.line, row.parent)[:first]):
            if line is not None:
                checked(write_number(sheet, number, at, line))
        styles, text = self._styles, self._text
        for at, value in enumerate(row.values):
            if value is None:
                continue
            if isinstance(value, str):
                write_text(sheet, number, first + at, str(value), text)
            elif type(value) is int and self._is_whole[at]:
                checked(write_number(sheet, number, first + at, value, styles[at]))
            elif type(value) is datetime.date and value >= _FIRST_DAY:
                day = value.toordinal() - _DAY_ZERO  # as write_datetime would, but sooner
                checked(write_number(sheet, number, first + at, day, styles[at]))
            elif isinstance(value, _NUMBERS) and (cell := self._number(at, str(value))):
                checked(write_number(sheet, number, first + at, *cell))
            elif _is_held_as_moment(value):
                checked(sheet.write_datetime(number, first + at, value, styles[at]))
            else:
                write_text(sheet, number, first + at, plain_text(value), text)

    def _as_number(self, at: int, text: str) -> tuple[float, Any] | None:
        """With a style that shows its own scale or padding. None if a cell cannot hold it.

        It comes as text because a cache would take 1.5 and 1.50 for one number.
        """
        written = self._fields[at].kind.plain.encode(Decimal(text))
        whole, point, places = written.lstrip("-").partition(".")
        if len((whole + places).lstrip("0")) > _DIGITS or len(places) > _DIGITS:
            return None
        shown = "0" * (len(whole) if whole[:1] == "0" else 1) + point + "0" * len(places)
        return float(text), self._style(shown)


def _is_held_as_moment(value: object) -> bool:
    if isinstance(value, datetime.date):
        return value.toordinal() >= _FIRST_DAY.toordinal()
    return isinstance(value, datetime.time)
