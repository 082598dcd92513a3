"""The columns of a sheet that a person types in: headings, notes and drop-down lists."""

from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from flowcodec.toolkit import Field, RecordType, clip

from ..names import CODE_LISTS
from .book import TEXT, Book, checked, width, write_text

_MANDATORY = {"bg_color": "#1F3864", "font_color": "#FFFFFF"}
# Past these, xlsxwriter drops the whole validation. Half, for characters that count as two.
_LONGEST_TITLE, _LONGEST_PROMPT, LONGEST_NOTE = 32, 255, 32_767 // 2

Choices = tuple[tuple[str, str], ...]
"""Each value of a drop-down list, with its label."""


class Column(NamedTuple):
    name: str
    mandatory: bool
    allowed: str
    doc: str
    field: Field[Any] | None = None

    @property
    def heading(self) -> str:
        return f"{self.name} *" if self.mandatory else self.name


def column_for(field: Field[Any], record_type: RecordType, if_empty: str) -> Column:
    # The name is made to suit the header, so a rule between them asks nothing of the filler.
    rules = [
        f"{rule.text}."
        for rule in record_type.rules
        if rule.field == field.name and not rule.on_name
    ]
    doc = " ".join(filter(None, [field.doc, if_empty, *rules]))
    allowed = (field.kind.plain if field.kind.single.is_number else field.kind).describe()
    allowed = f"{allowed[0].upper()}{allowed[1:]}."
    return Column(field.name, field.mandatory and not if_empty, allowed, doc, field)


def _choices(field: Field[Any] | None) -> Choices:
    codes = field and field.kind.code_list
    texts = field.kind.plain.choices if field and field.constant is None else ()
    return tuple((text, codes.label(text) if codes else "") for text in texts)


class Lists:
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
                write_text(sheet, row, column, fitted(text, LONGEST_NOTE), style)


def write_column(
    book: Book, sheet: Worksheet, at: int, column: Column, lists: Lists, last_row: int
) -> None:
    """Its heading, and what its cells take."""
    room = width(column.heading, column.field.kind.length if column.field else 0)
    sheet.set_column(at, at, room, book.style(num_format=TEXT))
    style = book.heading(**_MANDATORY) if column.mandatory else book.heading()
    write_text(sheet, 0, at, column.heading, style)
    _write_note(sheet, at, column)
    checked(sheet.data_validation(1, at, last_row, at, _validation(column, lists)))


def _write_note(sheet: Worksheet, at: int, column: Column) -> None:
    labels = [f"{code}: {label}" for code, label in _choices(column.field) if label]
    write_note(sheet, 0, at, [line for line in (column.doc, column.allowed, *labels) if line])


def write_note(sheet: Worksheet, row: int, at: int, lines: list[str]) -> None:
    height = 24 + 16 * sum(len(line) // 48 + 1 for line in lines)
    options = {"width": 340, "height": min(height, 700), "font_size": 9}
    checked(sheet.write_comment(row, at, fitted("\n".join(lines), LONGEST_NOTE), options))


def _validation(column: Column, lists: Lists) -> dict[str, object]:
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
        "input_title": fitted(column.name, _LONGEST_TITLE),
        "input_message": fitted(f"{column.doc} {column.allowed}".strip(), _LONGEST_PROMPT),
        "error_message": fitted(column.allowed, _LONGEST_PROMPT),
    }


def fitted(text: str, limit: int) -> str:
    """A spec's text, fit for XML and within one of Excel's limits, which count UTF-16 units."""
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return clip(text, limit if max(text, default="") <= "\uffff" else limit // 2)
