"""Excel workbooks. A sheet's name is a heading, and an empty row parts two tables."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries

from ..document import Block, Paragraph, Row, UnreadableError, cited, raised, tidy

_MOST_CELLS = 5_000_000


def read_workbook(data: bytes) -> Iterator[Block]:
    # Read-only, since a single distant cell or wide merge would otherwise fill the memory.
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, rich_text=True)
    try:
        for sheet in book.worksheets:
            yield from _sheet(sheet)
    finally:
        book.close()


def _sheet(sheet: Any) -> Iterator[Block]:
    name = tidy(sheet.title)
    yield Paragraph(name or "Sheet", f"sheet {name}", is_heading=True)
    sheet.reset_dimensions()
    merges = _merges(sheet)
    reaching: dict[int, tuple[int, str]] = {}
    opens, seen = True, 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        seen += len(row) + 1
        if seen > _MOST_CELLS:
            raise UnreadableError(f"has more than the limit of {_MOST_CELLS:,} cells on a sheet")
        changes: list[str] = []
        cells = ["" if cell.value is None else _text(cell, changes) for cell in row]
        if not (any(cells) or changes):
            opens = True
            continue
        filled = [(text, cell) for text, cell in zip(cells, row, strict=True) if text]
        if opens and len(filled) == 1:
            text, cell = filled[0]
            yield Paragraph(text, f"sheet {name}, row {number}", bool(cell.font and cell.font.b))
            continue
        merged = {at: text for at, (last, text) in reaching.items() if last >= number}
        cells += [""] * (max(merged, default=0) + 1 - len(cells))
        reaching |= {at: (last, cells[at]) for at, last in merges[number] if at < len(cells)}
        yield Row(tuple(cells), f"sheet {name}, row {number}", opens, merged, tuple(changes))
        opens = False


def _merges(sheet: Any) -> defaultdict[int, list[tuple[int, int]]]:
    """By first row, the column and last row of each merged cell. Read-only sheets omit them."""
    with sheet._get_source() as source:
        found = re.findall(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', source.read())
    merges = defaultdict(list)
    for reference in found:
        left, top, _, bottom = (bound or 0 for bound in range_boundaries(reference.decode()))
        merges[top].append((left - 1, bottom))
    return merges


def _text(cell: Any, changes: list[str]) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = ""
    for piece in value if isinstance(value, CellRichText) else [value]:
        font = getattr(piece, "font", cell.font)
        if font and font.strike:
            changes.append(f"deleted {cited(tidy(str(piece)))}")
        else:
            text += raised(str(piece)) if font and font.vertAlign == "superscript" else str(piece)
    return tidy(re.sub(r"(_x000D_|\r)\n?", "\n", text))
