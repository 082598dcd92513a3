"""A workbook written row by row with xlsxwriter, which reports failure only by return value."""

import inspect
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from flowcodec.toolkit import printable, whole_file

from ...errors import CannotError

LAST_ROW = 1_048_575
"""From 0."""
TEXT = "@"

_HEADING = {"bold": True, "bottom": 1, "valign": "vcenter", "bg_color": "#DDE5F0"}
_MISREAD_ESCAPES = re.compile("_x[0-9A-Fa-f]{4}_x[0-9A-Fa-f]{4}_")
"""xlsxwriter protects only the first of two that share an underscore."""

# Without the wrapper that takes a cell's name, such as A1, which costs a twentieth of the time.
_write_string = inspect.unwrap(Worksheet.write_string)
write_number = inspect.unwrap(Worksheet.write_number)


class Book:
    """Sheets must be filled from the top down."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[object, ...], Format] = {}

    def style(self, **properties: object) -> Format:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def heading(self, **changes: object) -> Format:
        return self.style(**_HEADING | changes)

    def table(self, name: str) -> Worksheet:
        """A new sheet, whose first row stays in sight and whose digits may be text."""
        sheet = self.workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        checked(sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"}))
        return sheet


def checked(outcome: int | None) -> None:
    if outcome:
        raise RuntimeError(f"xlsxwriter refused a call, with {outcome}")


def write_text(sheet: Worksheet, row: int, column: int, text: str, style: Any = None) -> None:
    """Never as a formula, a link or a number."""
    if ("_x" in text and _MISREAD_ESCAPES.search(text)) or _write_string(
        sheet, row, column, text, style
    ):
        raise CannotError(
            f"sheet {printable(sheet.name)}, row {row + 1}, column {column + 1}: no cell can hold "
            "this text, which has over 32,767 characters or Excel's own escapes; use CSV instead"
        )


def width(heading: str, length: int) -> int:
    """Of a column, with room for a filter's button."""
    return max(round(len(heading) * 1.2) + 4, min(length + 3, 40))


@contextmanager
def new_book(path: Path, overwrite: bool) -> Iterator[Book]:
    """A workbook that appears at `path` if the block ends well."""
    with whole_file(path, overwrite) as stream, tempfile.TemporaryDirectory() as scratch:
        # Besides bounding memory, inline strings keep text such as <r>…</r> from being markup.
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        workbook = xlsxwriter.Workbook(stream, options)
        try:
            yield Book(workbook)
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in workbook.worksheets():
                sheet.row_data_fh.close()
