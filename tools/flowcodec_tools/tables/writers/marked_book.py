"""Marked rows as a workbook: the template's sheets filled in, behind a list of the faults."""

from pathlib import Path
from typing import NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from flowcodec.toolkit import RecordType

from ..marks import OTHER_LINE, Mark, MarkedRow, MarkedTables
from ..names import GUIDE, REDACTED_PROPERTY, SOURCE_PROPERTY
from . import book as books
from .book import TEXT, Book, checked, new_book, width, write_text
from .prompts import LONGEST_NOTE, Lists, column_for, fitted, write_column, write_note

_LISTED = 1000
"""So many errors get a note and a link. Every one has its colour, and its words in its row."""
_COLOURS = {
    True: {"bg_color": "#FFC7CE", "font_color": "#9C0006"},
    False: {"bg_color": "#FFEB9C", "font_color": "#7F6000"},
}
_MARKS_WIDTH, _LINE_WIDTH, _GUIDE_WIDTH = 56, 90, 110
_ROW_HEIGHT = 15


class _Listed(NamedTuple):
    message: str
    sheet: str = ""
    cell: str = ""


class _Faults:
    def __init__(self) -> None:
        self.first: list[_Listed] = []
        self.count = 0

    def add(self, fault: _Listed) -> bool:
        """Whether it is listed."""
        self.count += 1
        if self.count <= _LISTED:
            self.first.append(fault)
        return self.count <= _LISTED


def write_marked_book(tables: MarkedTables, path: Path, overwrite: bool) -> None:
    with new_book(path, overwrite) as book:
        set_property = book.workbook.set_custom_property
        set_property(REDACTED_PROPERTY, "yes" if tables.redacted else "no", "text")
        if tables.source and tables.source.isprintable():
            set_property(SOURCE_PROPERTY, tables.source, "text")
        guide, lists, faults = book.workbook.add_worksheet(GUIDE), Lists(), _Faults()
        sheets = {each.name: _Sheets(book, tables, each, lists, faults) for each in tables.types}
        for row in tables.rows:
            sheets[row.type.name].add(row)
        lists.write(book)
        _write_guide(book, guide, tables, faults)


class _Sheets:
    """Those of one type of record."""

    def __init__(
        self, book: Book, tables: MarkedTables, kind: RecordType, lists: Lists, faults: _Faults
    ) -> None:
        self._book = book
        self._tables = tables
        self._type = kind
        self._lists = lists
        self._faults = faults
        self._lines = tables.line_headings(kind)
        self._first = len(self._lines) + 1
        self._columns = {field.name: at for at, field in enumerate(kind.values, self._first)}
        self._plain = book.style(num_format=TEXT, valign="top")
        self._count = 0
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._count += 1
        self._row = 0
        book, name = self._book, self._tables.name_of(self._type)
        sheet = self._sheet = book.table(name if self._count == 1 else f"{name} ({self._count})")
        sheet.set_row(0, 22)
        grey = book.style(num_format="0", align="left", valign="top", font_color="#666666")
        for at, heading in enumerate([*self._lines, self._tables.heading]):
            is_line = at < len(self._lines)
            sheet.set_column(at, at, width(heading, 0) if is_line else _MARKS_WIDTH, grey)
            write_text(sheet, 0, at, heading, book.heading())
        for at, field in enumerate(self._type.values, self._first):
            if self._type is OTHER_LINE:
                is_idle = not (field.mandatory or self._tables.schema.table)
                sheet.set_column(at, at, _LINE_WIDTH, self._plain, {"hidden": is_idle})
                write_text(sheet, 0, at, field.name, book.heading())
                write_note(sheet, 0, at, [field.doc])
            else:
                column = column_for(field, self._type, "")
                write_column(book, sheet, at, column, self._lists, books.LAST_ROW)
        sheet.autofilter(0, 0, 0, self._first + len(self._columns) - 1)

    def add(self, row: MarkedRow) -> None:
        if self._row == books.LAST_ROW:
            self._start_sheet()
        self._row += 1
        for at, line in enumerate((row.line, row.parent)[: len(self._lines)]):
            if line is not None:
                checked(self._sheet.write_number(self._row, at, line))
        colours = self._mark(row) if row.marks else {}
        for at, text in enumerate(row.texts, self._first):
            style = self._plain
            if at in colours:
                style = self._book.style(num_format=TEXT, valign="top", **_COLOURS[colours[at]])
            if text:
                write_text(self._sheet, self._row, at, text, style)
            elif at in colours:
                checked(self._sheet.write_blank(self._row, at, None, style))

    def _mark(self, row: MarkedRow) -> dict[int, bool]:
        """For each column that is marked, whether it has an error."""
        sheet, own = self._sheet, self._first - 1
        is_error = any(mark.is_error for mark in row.marks)
        sheet.set_row(self._row, _height(row.summary, _MARKS_WIDTH))
        style = self._book.style(text_wrap=True, valign="top", **_COLOURS[is_error])
        write_text(sheet, self._row, own, fitted(row.summary, LONGEST_NOTE), style)
        if is_error:
            sheet.set_tab_color("#C00000")
        by_column: dict[int, list[Mark]] = {}
        for mark in row.marks:
            by_column.setdefault(self._columns.get(mark.field or "", own), []).append(mark)
        for at, marks in by_column.items():
            cell = xl_rowcol_to_cell(self._row, at)
            errors = (_Listed(mark.message, sheet.name, cell) for mark in marks if mark.is_error)
            if any([*map(self._faults.add, errors)]) and at != own:
                write_note(sheet, self._row, at, [mark.message for mark in marks])
        return {at: any(mark.is_error for mark in marks) for at, marks in by_column.items()}


def _height(text: str, room: int) -> int:
    """LibreOffice does not always make room for wrapped text."""
    return min(3 + _ROW_HEIGHT * (len(text) // (room - 4) + 1), 400)


def _write_guide(book: Book, guide: Worksheet, tables: MarkedTables, faults: _Faults) -> None:
    guide.hide_gridlines(2)
    guide.set_landscape()
    guide.fit_to_pages(1, 0)
    guide.set_column(0, 0, 28)
    guide.set_column(1, 1, _GUIDE_WIDTH)
    guide.set_row(0, 26)
    write_text(guide, 0, 0, fitted(tables.title, 200), book.style(bold=True, font_size=16))
    for row, step in enumerate(tables.steps, 1):
        write_text(guide, row + 1, 0, f"{row}. {step}")
    top = len(tables.steps) + 3
    for at, heading in enumerate(["Where", tables.heading]):
        write_text(guide, top, at, heading, book.heading())
    listed = [_Listed(mark.message) for mark in tables.loose] + faults.first
    if left := faults.count - len(faults.first):
        listed.append(_Listed(f'And {left:,} more: filter each sheet by "{tables.heading}".'))
    ruled = {"valign": "top", "bottom": 1, "bottom_color": "#D0D0D0"}
    link = book.style(font_color="#0563C1", underline=1, **ruled)
    for row, (message, sheet, cell) in enumerate(listed, top + 1):
        guide.set_row(row, _height(message, _GUIDE_WIDTH))
        if sheet:
            target = f"internal:{quote_sheetname(sheet)}!{cell}"
            checked(guide.write_url(row, 0, target, link, f"{sheet}, cell {cell}"))
        else:
            write_text(guide, row, 0, "The whole file", book.style(**ruled))
        words = fitted(message, LONGEST_NOTE)
        write_text(guide, row, 1, words, book.style(text_wrap=True, **ruled))
