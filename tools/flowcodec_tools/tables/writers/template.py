"""An empty workbook for a flow, for a person to fill in and `build` to read."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from flowcodec import Schema
from flowcodec.toolkit import (
    RecordType,
    listed,
    walk,
)

from ..envelope import is_dated_by_default, name_defaults, name_parts
from ..line_columns import line_columns, parents_of
from ..names import GUIDE, NAME_PARTS, table_names
from .book import LAST_ROW, Book, new_book, write_text
from .prompts import LONGEST_NOTE, Column, Lists, column_for, fitted, write_column


class _Sheet(NamedTuple):
    name: str
    doc: str
    columns: list[Column]
    one_row: bool


def write_template(schema: Schema, path: Path, overwrite: bool) -> list[str]:
    """Returns the names of the sheets to fill in."""
    sheets = [sheet for sheet in _sheets(schema) if sheet.columns]
    with new_book(path, overwrite) as book:
        book.workbook.set_properties({"title": f"{schema.name} {fitted(schema.version, 100)}"})
        _write_guide(book, schema, sheets)
        lists = Lists()
        for sheet in sheets:
            _write_sheet(book, sheet, lists)
        lists.write(book)
    return [sheet.name for sheet in sheets]


def _sheets(schema: Schema) -> Iterator[_Sheet]:
    if schema.naming and (parts := name_parts(schema)):
        tied, defaults = dict(schema.naming.from_header), name_defaults(schema.naming)
        columns = []
        for part in (part for part in parts.values if part.name not in tied):
            default = defaults.get(part.name)
            if_empty = "" if default is None else f"If empty, {part.kind.encode(default)}."
            columns.append(column_for(part, parts, if_empty))
        yield _Sheet(NAME_PARTS, f"Parts of {schema.naming}", columns, one_row=True)
    names = table_names(schema)
    for record_type in schema.records.values():
        columns = list(_links(schema, record_type))
        for field in record_type.values:
            if_empty = "Leave it empty: the records are counted for you." if field.counts else ""
            if field.formula:
                if_empty = f"Leave it empty: it is {field.derivation}."
            if field.kind.lengths:
                times = f" There must be {field.times.text}." if field.times else ""
                if_empty = f"Put a bar (|) between its values.{times}"
            if record_type is schema.header and is_dated_by_default(field):
                if_empty = "If empty, build puts in the present."
            columns.append(column_for(field, record_type, if_empty))
        if not columns and record_type in schema.details:
            doc = "The record has no values. Any number here makes one."
            columns.append(Column(line_columns(record_type)[0], True, "A whole number.", doc))
        yield _Sheet(
            names[record_type.name], record_type.doc, columns, _is_single(schema, record_type)
        )


def _is_single(schema: Schema, record_type: RecordType) -> bool:
    most = [slot.most for slot in walk(schema.families) if slot.record is record_type]
    return not most or (most == [1] and parents_of(schema, record_type) == [None])


def _links(schema: Schema, record_type: RecordType) -> Iterator[Column]:
    """The columns that tie children to parents, where there can be any doubt."""
    slots = list(walk(schema.families))
    parents = [slot for slot in slots if slot.children]
    if len(parents) == 1 and parents[0].most == 1 and len(slots) == len(schema.details):
        return
    own, above = line_columns(record_type)
    if any(slot.record is record_type for slot in parents):
        doc = f"A number that no other row has, for the rows below this one to give as {above}."
        yield Column(own, False, "A whole number.", doc)
    possible = parents_of(schema, record_type)
    if names := [name for name in possible if name]:
        doc = f"The {own} of the {listed(names)} that this row belongs to."
        yield Column(above, None not in possible, "A whole number.", doc)


def _write_sheet(book: Book, plan: _Sheet, lists: Lists) -> None:
    sheet = book.table(plan.name)
    sheet.set_row(0, 22)
    for at, column in enumerate(plan.columns):
        write_column(book, sheet, at, column, lists, 1 if plan.one_row else LAST_ROW)


def _write_guide(book: Book, schema: Schema, sheets: list[_Sheet]) -> None:
    guide = book.workbook.add_worksheet(GUIDE)
    guide.hide_gridlines(2)
    guide.set_landscape()
    guide.set_row(0, 26)
    guide.fit_to_pages(1, 0)
    rooms = (44, 12, 48, 72)
    for column, room in enumerate(rooms):
        guide.set_column(column, column, room)
    cell = book.style(text_wrap=True, valign="top", bottom=1, bottom_color="#D0D0D0")
    for row, (texts, style) in enumerate(_guide_rows(book, schema, sheets)):
        if style is None:  # LibreOffice does not always make room for wrapped text
            lines = max(len(text) // room + 1 for text, room in zip(texts, rooms, strict=True))
            guide.set_row(row, min(3 + 15 * lines, 400))
        for column, text in enumerate(texts):
            write_text(guide, row, column, fitted(text, LONGEST_NOTE), style or cell)


def _guide_rows(
    book: Book, schema: Schema, sheets: list[_Sheet]
) -> Iterator[tuple[list[str], object]]:
    plain = book.style()
    yield [f"{schema.name} {schema.version}"], book.style(bold=True, font_size=16)
    for line in (
        " ".join(schema.doc.split()),
        "",
        "1. Fill in the sheets, a row for each record. A sheet that you don't need stays empty.",
        "2. A dark heading with * marks a mandatory column. Select a cell to see what it takes.",
        "3. Cells are formatted as text, which keeps zeros and long numbers. Paste values only.",
        f"4. Save, and run: flowcodec build {schema.module} THIS.xlsx --out FOLDER/",
    ):
        yield [line], plain
    for sheet in sheets:
        yield [], plain
        yield [f"Sheet {sheet.name}"], book.style(bold=True, font_size=13)
        rows = "One row." if sheet.one_row else "A row for each record."
        yield [" ".join([rows, *sheet.doc.split()])], plain
        yield ["Column", "Mandatory", "Takes", "Description"], book.heading()
        for column in sheet.columns:
            yield [column.name, "yes" if column.mandatory else "", column.allowed, column.doc], None
