"""Excel workbooks. A sheet's name is a heading, and an empty row parts two tables."""

import io
from collections import defaultdict
from collections.abc import Iterator

from flowcodec.toolkit import quote

from ....errors import CannotError
from ....tables.readers.number_formats import look_of
from ....tables.readers.table import Broken, Cell, Moment, Number, Table
from ....tables.readers.workbook import Styled, Workbook
from ..document import Block, Note, Paragraph, Row, UnreadableError, cited, raised, tidy

_MOST_CELLS = 5_000_000


def read_workbook(data: bytes) -> Iterator[Block]:
    try:
        for table, rows in Workbook(io.BytesIO(data), title="").styled_tables():
            yield from _sheet(table, rows)
    except CannotError as error:
        raise UnreadableError(str(error).lstrip()) from None


def _sheet(table: Table, rows: Iterator[tuple[int, dict[int, Styled]]]) -> Iterator[Block]:
    name = tidy(table.name)
    yield Paragraph(name or "Sheet", f"sheet {name}", is_heading=True)
    held, seen = [], 0
    for number, row in rows:  # all of them first, since the merged cells are listed last
        seen += max(row) + 2
        if seen > _MOST_CELLS:
            raise UnreadableError(f"has more than the limit of {_MOST_CELLS:,} cells on a sheet")
        held.append((number, row))
    merges = defaultdict(list)
    for down, across in table.merged:
        merges[down.start].append((across.start, down.stop))
    reaching: dict[int, tuple[int, str]] = {}
    notes: dict[str, Note] = {}
    above = -1
    for number, row in held:
        place, cells = f"sheet {name}, row {number}", [""] * (max(row) + 1)
        changes: list[str] = []
        for at, styled in row.items():
            text, doubt = _shown(styled.cell)
            cells[at] = _accepted(text, styled, changes)
            if doubt:
                notes.setdefault(doubt, Note(place, f"a cell {doubt}"))
        filled = [at for at in row if cells[at]]
        if not (filled or changes):
            continue
        opens = above != number - 1
        if opens and len(filled) == 1:
            yield Paragraph(cells[filled[0]], place, row[filled[0]].font.bold)
            continue
        merged = {at: text for at, (end, text) in reaching.items() if number < end}
        cells += [""] * (max(merged, default=0) + 1 - len(cells))
        reaching |= {at: (end, cells[at]) for at, end in merges[number] if at < len(cells)}
        yield Row(tuple(cells), place, opens, merged, tuple(changes))
        above = number
    yield from notes.values()


def _shown(cell: Cell) -> tuple[str, str]:
    """Its text, and why the sheet may show another."""
    match cell:
        case Number(value, shown_as):
            if (shown := look_of(shown_as, value).shown(value)) is not None:
                return shown, ""
            return f"{value:f}", f"is read without its format, {quote(shown_as)}"
        case Moment(day, time, shows_time):
            return f"{day or ''} {time if shows_time else ''}", ""
        case Broken(problem, shown):
            return shown, "" if shown.isalpha() else problem
    return cell, ""


def _accepted(shown: str, styled: Styled, changes: list[str]) -> str:
    text = ""
    for piece, font in styled.runs or [(shown, styled.font)]:
        if font.struck:
            changes.append(f"deleted {cited(tidy(piece))}")
        else:
            text += raised(piece) if font.raised else piece
    return tidy(text.replace("\r\n", "\n").replace("\r", "\n"))
