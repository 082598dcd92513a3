"""PDF documents: ruled tables by their lines, and the rest of each page by `pdf_unruled`."""

import io
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError

from flowcodec.toolkit import listed

from ..columns import recognise
from ..document import Block, Note, Row, UnreadableError, cited
from ..names import is_record_title
from .pdf_text import Letter, Piece, cell_text, lines_of, pieces_of
from .pdf_unruled import Unruled

MOST_PAGES = 500

_MOST_RULES = 5000
_THICKEST_RULE = 3
_MARGIN = 0.12
_RUNNING = 0.7
"""The share of pages on which a line in the margin must recur, to be a header or footer."""

_Box = tuple[float, float, float, float]


@dataclass
class _Page:
    place: str
    height: float
    tables: list[tuple[float, list[Row]]]
    """The ruled ones, each with its top."""
    loose: list[Piece]
    notes: list[Note]

    def margin_lines(self) -> dict[tuple[str, int], list[Piece]]:
        """What may be a running header or footer, by its words and its height."""
        found = {}
        for line in lines_of(self.loose):
            texts, top = [piece.text.strip() for piece in line], line[0].top
            in_margin = not _MARGIN < top / self.height < 1 - _MARGIN
            if in_margin and len(line) <= 3 and not (recognise(texts) or is_record_title(texts[0])):
                found[re.sub("[0-9]+", "#", " ".join(texts)), round(top)] = line
        return found


def read_pdf(data: bytes) -> Iterator[Block]:
    pages = _pages(data)
    if not any(page.tables or page.loose for page in pages):
        raise UnreadableError(
            "has no text, so it is probably a scan; import the original, or a copy made by OCR"
        )
    _remove_furniture(pages)
    sizes = [piece.size for page in pages for piece in page.loose]
    unruled = Unruled(statistics.median(sizes or [0]))
    for page in pages:
        yield from page.notes
        rest = page.loose
        for top, rows in page.tables:
            yield from unruled.read([piece for piece in rest if piece.top < top], page.place)
            rest = [piece for piece in rest if piece.top >= top]
            if any(recognise(row.cells) for row in rows):
                unruled.close()
            yield from rows
        yield from unruled.read(rest, page.place)


def _pages(data: bytes) -> list[_Page]:
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) > MOST_PAGES:
                raise UnreadableError(f"has more than the limit of {MOST_PAGES} pages")
            return [_page(page) for page in pdf.pages]
    except Exception as error:
        if any(isinstance(cause, PDFEncryptionError) for cause in (error, *error.args)):
            raise UnreadableError("is encrypted; save a copy with no password") from None
        raise


def _page(page: Any) -> _Page:
    place = f"page {page.page_number}"
    letters = [letter for letter in page.chars if letter["upright"] and letter["text"]]
    notes = []
    if page.images and not letters:
        notes.append(Note(place, "this page is a picture, so any table on it is not read"))
    struck = _struck(page, letters)
    gone = set(map(id, struck))
    letters = [letter for letter in letters if id(letter) not in gone]
    tables = []
    for table in sorted(_ruled_tables(page), key=lambda table: table.bbox[1]):
        inside = [letter for letter in letters if _within(letter, table.bbox)]
        outside = [letter for letter in letters if not _within(letter, table.bbox)]
        rows = list(_rows(table, inside, struck, place))
        beside = (0, table.bbox[1], page.width, table.bbox[3])
        # With no outer rules, or none between rows, only alignment shows the whole table.
        if not (_is_stacked(rows) or _fills(outside, beside, len(rows))):
            tables.append((table.bbox[1], rows))
            letters = outside
            struck = [letter for letter in struck if not _within(letter, table.bbox)]
    if words := _words(struck):
        notes.append(Note(place, f"struck text is left out: {listed(words, 'and', 6)}"))
    page.close()
    return _Page(place, page.height, tables, list(pieces_of(letters)), notes)


def _struck(page: Any, letters: list[Letter]) -> list[Letter]:
    """The letters with a line through them, as tracked changes show what is deleted."""
    by_height = defaultdict(list)
    for letter in letters:
        # Fonts differ in how their boxes sit, so heights are from the baseline.
        base, size = letter["top"] + letter["y1"] - letter["matrix"][5], min(letter["size"], 50)
        for y in range(round(base - 0.45 * size), round(base - 0.2 * size) + 1):
            by_height[y].append(letter)
    struck: set[int] = set()
    for line in (*page.lines, *page.rects)[:_MOST_RULES]:
        level = by_height[round(line["top"])] if line["height"] < 1.5 else []
        under = [c for c in level if line["x0"] <= (c["x0"] + c["x1"]) / 2 <= line["x1"]]
        # A rule that some text has strayed onto is longer than the text.
        if under and line["width"] < sum(c["width"] + 0.1 * c["size"] for c in under) * 1.25:
            struck.update(map(id, under))
    return [letter for letter in letters if id(letter) in struck]


def _words(letters: Iterable[Letter]) -> list[str]:
    return [cited(piece.text) for piece in pieces_of(letters)]


def _is_rule(shape: dict[str, Any]) -> bool:
    """Word shades each line of a cell with a box, whose edges are no rules."""
    return bool(shape.get("stroke")) or min(shape["width"], shape["height"]) <= _THICKEST_RULE


def _ruled_tables(page: Any) -> list[Any]:
    ruled = page.filter(lambda shape: shape["object_type"] != "char" and _is_rule(shape))
    edges = ruled.edges
    if len(edges) > _MOST_RULES * 4:
        raise UnreadableError(f"has too many lines drawn on page {page.page_number} to find tables")
    # A row that a page cuts in two may lack its rule there.
    uprights = [e for e in edges if e["orientation"] == "v" and e["height"] > _THICKEST_RULE]
    ends = []
    for side, outermost in (("top", min), ("bottom", max)) if uprights else ():
        y = outermost(edge[side] for edge in uprights)
        xs = [edge["x0"] for edge in uprights if abs(edge[side] - y) < 1]
        end = {"x0": min(xs), "x1": max(xs), "top": y, "bottom": y}
        ends.append(end | {"width": max(xs) - min(xs), "height": 0, "object_type": "line"})
    tables = ruled.find_tables({"explicit_horizontal_lines": ends})
    return [table for table in tables if len(table.columns) > 1]


def _is_stacked(rows: list[Row]) -> bool:
    """Whether a table's one row is really several, with their sizes one above another."""
    stack = re.compile(r"(?:[A-Za-z]+\s)?(?:[0-9]+\s)+[0-9]+")
    return len(rows) <= 2 and any(stack.fullmatch(cell) for cell in rows[-1].cells)


def _fills(letters: list[Letter], box: _Box, rows: int) -> bool:
    """Whether there is a line of text in the box for each row."""
    tops = {round(c["top"]) for c in letters if _within(c, box) and not c["text"].isspace()}
    return len(tops) >= rows


def _within(letter: Letter, box: _Box) -> bool:
    x, y = (letter["x0"] + letter["x1"]) / 2, (letter["top"] + letter["bottom"]) / 2
    return bool(box[0] <= x < box[2] and box[1] <= y < box[3])


def _rows(table: Any, letters: list[Letter], struck: list[Letter], place: str) -> Iterator[Row]:
    uprights = [*sorted({box[0] for box in table.cells}), table.bbox[2]]
    reaching: dict[int, tuple[float, str]] = {}
    for number, row in enumerate(table.rows):
        in_row = [letter for letter in letters if _within(letter, row.bbox)]
        cells = [_cell(in_row, box) if box else "" for box in row.cells]
        if sum(map(bool, row.cells)) == 1:
            cells = _undivided(in_row, row.bbox, uprights) or cells
        deleted = _words(letter for letter in struck if _within(letter, row.bbox))
        merged = {at: text for at, (end, text) in reaching.items() if end > row.bbox[1] + 1}
        reaching |= {at: (box[3], cells[at]) for at, box in enumerate(row.cells) if box}
        yield Row(tuple(cells), place, number == 0, merged, tuple(f"deleted {d}" for d in deleted))


def _undivided(letters: list[Letter], row: _Box, uprights: list[float]) -> list[str]:
    """The cells of a row that has no rules of its own, if its text keeps to the table's."""
    pieces = list(pieces_of(letters))
    if any(piece.left < x < piece.right for piece in pieces for x in uprights):
        return []
    cells = [_cell(letters, (left, row[1], right, row[3])) for left, right in pairwise(uprights)]
    return cells if sum(map(bool, cells)) > 1 else []


def _cell(letters: list[Letter], box: _Box) -> str:
    pieces = list(pieces_of(letter for letter in letters if _within(letter, box)))
    padding = min((piece.left for piece in pieces), default=0) - box[0]
    return cell_text(pieces, box[2] - padding)


def _remove_furniture(pages: list[_Page]) -> None:
    """Headers, footers and page numbers would otherwise cut into a table that spans pages."""
    margins = [page.margin_lines() for page in pages]
    repeats = Counter(key for lines in margins for key in lines)
    for page, lines in zip(pages, margins, strict=True):
        often = max(2, _RUNNING * sum(other.height == page.height for other in pages))
        furniture = {
            id(piece)
            for key, line in lines.items()
            if repeats[key] >= often or re.search(r"\b[Pp]age ?#", key[0])
            for piece in line
        }
        page.loose = [piece for piece in page.loose if id(piece) not in furniture]
