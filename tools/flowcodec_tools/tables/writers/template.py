"""An empty workbook for a flow, for a person to fill in and `build` to read."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from flowcodec import Schema
from flowcodec.toolkit import (
    Field,
    RecordType,
    clip,
    listed,
    walk,
)

from ..envelope import is_dated_by_default, name_defaults, name_parts
from ..line_columns import line_columns, parents_of
from ..names import CODE_LISTS, GUIDE, NAME_PARTS, table_names
from .book import LAST_ROW, TEXT, Book, checked, new_book, width, write_text

_MANDATORY = {"bg_color": "#1F3864", "font_color": "#FFFFFF"}
# Past these, xlsxwriter drops the whole validation. Half, for characters that count as two.
_LONGEST_TITLE, _LONGEST_PROMPT, _LONGEST_NOTE = 32, 255, 32_767 // 2

Choices = tuple[tuple[str, str], ...]
"""Each value of a drop-down list, with its label."""


class _Column(NamedTuple):
    name: str
    mandatory: bool
    allowed: str
    doc: str
    field: Field[Any] | None = None

    @property
    def heading(self) -> str:
        return f"{self.name} *" if self.mandatory else self.name


class _Sheet(NamedTuple):
    name: str
    doc: str
    columns: list[_Column]
    one_row: bool


def write_template(schema: Schema, path: Path, overwrite: bool) -> list[str]:
    """Returns the names of the sheets to fill in."""
    sheets = [sheet for sheet in _sheets(schema) if sheet.columns]
    with new_book(path, overwrite) as book:
        book.workbook.set_properties({"title": f"{schema.name} {_fitted(schema.version, 100)}"})
        _write_guide(book, schema, sheets)
        lists = _Lists()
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
            columns.append(_column(part, parts, if_empty))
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
            columns.append(_column(field, record_type, if_empty))
        if not columns and record_type in schema.details:
            doc = "The record has no values. Any number here makes one."
            columns.append(_Column(line_columns(record_type)[0], True, "A whole number.", doc))
        yield _Sheet(
            names[record_type.name], record_type.doc, columns, _is_single(schema, record_type)
        )


def _is_single(schema: Schema, record_type: RecordType) -> bool:
    most = [slot.most for slot in walk(schema.families) if slot.record is record_type]
    return not most or (most == [1] and parents_of(schema, record_type) == [None])


def _column(field: Field[Any], record_type: RecordType, if_empty: str) -> _Column:
    # The name is made to suit the header, so a rule between them asks nothing of the filler.
    rules = [
        f"{rule.text}."
        for rule in record_type.rules
        if rule.field == field.name and not rule.on_name
    ]
    doc = " ".join(filter(None, [field.doc, if_empty, *rules]))
    allowed = (field.kind.plain if field.kind.single.is_number else field.kind).describe()
    allowed = f"{allowed[0].upper()}{allowed[1:]}."
    return _Column(field.name, field.mandatory and not if_empty, allowed, doc, field)


def _links(schema: Schema, record_type: RecordType) -> Iterator[_Column]:
    """The columns that tie children to parents, where there can be any doubt."""
    slots = list(walk(schema.families))
    parents = [slot for slot in slots if slot.children]
    if len(parents) == 1 and parents[0].most == 1 and len(slots) == len(schema.details):
        return
    own, above = line_columns(record_type)
    if any(slot.record is record_type for slot in parents):
        doc = f"A number that no other row has, for the rows below this one to give as {above}."
        yield _Column(own, False, "A whole number.", doc)
    possible = parents_of(schema, record_type)
    if names := [name for name in possible if name]:
        doc = f"The {own} of the {listed(names)} that this row belongs to."
        yield _Column(above, None not in possible, "A whole number.", doc)


def _choices(field: Field[Any] | None) -> Choices:
    codes = field and field.kind.code_list
    texts = field.kind.plain.choices if field and field.constant is None else ()
    return tuple((text, codes.label(text) if codes else "") for text in texts)


class _Lists:
    """On a sheet of their own, since a list within a validation may have 255 characters."""

    def __init__(self) -> None:
        self._rows: list[tuple[str, str, str]] = []
        self._sources: dict[Choices, str] = {}

    def source(self, name: str, choices: Choices) -> str:
        if choices not in self._sources:
            first, last = (
                xl_rowcol_to_cell(len(self._rows) + row, 1, row_abs=True, col_abs=True)
                for row in (1, len(choices))
            )
            self._sources[choices] = f"='{CODE_LISTS}'!{first}:{last}"
            self._rows += [(name, code, label) for code, label in choices]
        return self._sources[choices]

    def write(self, book: Book) -> None:
        if not self._rows:
            return
        sheet = book.table(CODE_LISTS)
        for column, (heading, room) in enumerate({"List": 36, "Code": 14, "Meaning": 64}.items()):
            sheet.set_column(column, column, room)
            write_text(sheet, 0, column, heading, book.heading())
        for row, texts in enumerate(self._rows, 1):
            style = book.style(num_format=TEXT, top=int(texts[0] != self._rows[row - 2][0]))
            for column, text in enumerate(texts):
                write_text(sheet, row, column, _fitted(text, _LONGEST_NOTE), style)


def _write_sheet(book: Book, plan: _Sheet, lists: _Lists) -> None:
    sheet = book.table(plan.name)
    sheet.set_row(0, 22)
    for at, column in enumerate(plan.columns):
        room = width(column.heading, column.field.kind.length if column.field else 0)
        sheet.set_column(at, at, room, book.style(num_format=TEXT))
        style = book.heading(**_MANDATORY) if column.mandatory else book.heading()
        write_text(sheet, 0, at, column.heading, style)
        _write_note(sheet, at, column)
        last = 1 if plan.one_row else LAST_ROW
        checked(sheet.data_validation(1, at, last, at, _validation(column, lists)))


def _write_note(sheet: Worksheet, at: int, column: _Column) -> None:
    labels = [f"{code}: {label}" for code, label in _choices(column.field) if label]
    lines = [line for line in (column.doc, column.allowed, *labels) if line]
    height = 24 + 16 * sum(len(line) // 48 + 1 for line in lines)
    options = {"width": 340, "height": min(height, 700), "font_size": 9}
    checked(sheet.write_comment(0, at, _fitted("\n".join(lines), _LONGEST_NOTE), options))


def _validation(column: _Column, lists: _Lists) -> dict[str, object]:
    kind = column.field.kind if column.field else None
    rule: dict[str, object] = {"validate": "any"}
    if choices := _choices(column.field):
        codes = kind and kind.code_list
        name, is_open = (codes.name, codes.open) if codes else (column.name, False)
        rule = {
            "validate": "list",
            "source": lists.source(name, choices),
            "error_type": "warning" if is_open else "stop",
        }
    elif kind and kind.is_free_text:
        rule = {"validate": "length", "criteria": "<=", "value": kind.length}
    return rule | {
        "input_title": _fitted(column.name, _LONGEST_TITLE),
        "input_message": _fitted(f"{column.doc} {column.allowed}".strip(), _LONGEST_PROMPT),
        "error_message": _fitted(column.allowed, _LONGEST_PROMPT),
    }


def _fitted(text: str, limit: int) -> str:
    """A spec's text, fit for XML and within one of Excel's limits, which count UTF-16 units."""
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return clip(text, limit if max(text, default="") <= "\uffff" else limit // 2)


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
            write_text(guide, row, column, _fitted(text, _LONGEST_NOTE), style or cell)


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
