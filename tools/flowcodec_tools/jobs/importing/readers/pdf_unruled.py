"""The text of a PDF that no rules divide: paragraphs, and tables made only by alignment."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

from ..columns import Columns, recognise
from ..document import Block, Paragraph, Row, tidy
from ..names import is_record_title
from .pdf_text import Piece, cell_text, lines_of

# How far below its last line some text may go on, in heights of the type.
_NEXT_LINE = 1.75
_NEXT_IN_CELL = 2.3

_ONE_LINE = ("dom", "lng", "dec", "start", "end", "level", "code", "version")

_Cells = dict[int, list[Piece]]


@dataclass
class _Grid:
    """Where the columns of a table lie."""

    columns: Columns
    spans: list[tuple[float, float]]
    font: str = ""
    """That of its rows."""

    def widen(self, lines: list[list[Piece]]) -> None:
        """Headings may be centred or short, so whole rows show better where a column is."""
        last = len(self.spans) - 1
        for line in lines:
            texts = self.columns.read([piece.text.strip() for piece in line[: last + 1]])
            if len(line) > last and self.columns.fits(texts) and self._is_in_order(line):
                self.font = line[0].font
                for at, piece in enumerate(line):
                    left, right = self.spans[min(at, last)]
                    self.spans[min(at, last)] = min(left, piece.left), max(right, piece.right)

    def _is_in_order(self, line: list[Piece]) -> bool:
        """Whether no piece reaches into the column beside its own."""
        pairs = zip(pairwise(line), pairwise(self.spans), strict=False)
        return all(a.right < after[0] and b.left > before[1] for (a, b), (before, after) in pairs)

    def column(self, piece: Piece) -> int | None:
        """None for text that runs across columns."""
        overlaps = [min(b, piece.right) - max(a, piece.left) for a, b in self.spans]
        return None if sum(o > 0 for o in overlaps) > 1 else overlaps.index(max(overlaps))

    def row(self, cells: _Cells, place: str, opens: bool) -> Row:
        rights = [right for _, right in self.spans]
        texts = (
            cell_text(pieces, max(right, *(piece.right for piece in pieces))) if pieces else ""
            for pieces, right in ((cells.get(at), right) for at, right in enumerate(rights))
        )
        return Row(tuple(texts), place, opens)

    def is_prose(self, at: int) -> bool:
        return self.columns.roles.get(at) in ("description", "values", "label")

    def is_whole(self, cells: _Cells) -> bool:
        """Whether it has a cell of the kind that never takes a second line."""
        roles = (self.columns.roles.get(at) for at in cells)
        return any(role in _ONE_LINE for role in roles)


class Unruled:
    """Reads stretches of pages in turn. A table's columns hold from one to the next."""

    def __init__(self, usual_size: float) -> None:
        self._usual_size = usual_size
        self._grid: _Grid | None = None
        self._in_table = False

    def close(self) -> None:
        self._grid = None

    def read(self, pieces: list[Piece], place: str) -> Iterator[Block]:
        drawn = {id(piece): order for order, piece in enumerate(pieces)}
        lines = lines_of(pieces)
        start = at = 0
        while at < len(lines):
            grid, first, at = _headings(lines, at)
            if grid:
                yield from self._stretch(lines[start:first], drawn, place)
                if not (self._grid and self._is_repeat(self._grid, grid)):
                    self._grid = grid
                self._in_table, start = True, at
                yield Row(grid.columns.headings, place, opens=True)
        yield from self._stretch(lines[start:], drawn, place)

    def _is_repeat(self, known: _Grid, grid: _Grid) -> bool:
        spans = zip(known.spans, grid.spans, strict=False)
        is_within = all(a - 1 <= left and right <= b + 1 for (a, b), (left, right) in spans)
        return known.columns == grid.columns and is_within

    def _stretch(
        self, lines: list[list[Piece]], drawn: dict[int, int], place: str
    ) -> Iterator[Block]:
        grid = self._grid
        if grid is None:
            yield from self._prose(lines, place)
            return
        grid.widen(lines)
        prose: list[list[Piece]] = []
        for number, cells in enumerate(_groups(grid, lines, drawn)):
            pieces = [piece for cell in cells.values() for piece in cell]
            is_rest = number == 0 and self._in_table and pieces[0].font == grid.font
            is_row = grid.is_whole(cells) and len(cells) > 1
            is_more = self._in_table and all(grid.is_prose(at) for at in cells)
            if -1 not in cells and (is_row or is_rest or is_more):
                yield from self._prose(prose, place)
                yield grid.row(cells, place, opens=number == 0 or bool(prose))
                prose, self._in_table = [], True
            else:
                prose += lines_of(pieces)
                self._in_table = False
        yield from self._prose(prose, place)

    def _prose(self, lines: list[list[Piece]], place: str) -> Iterator[Block]:
        right = max((line[-1].right for line in lines), default=0)
        text = ""
        for line, below in pairwise([*lines, []]):
            first = line[0]
            if len(line) > 3 and not text:
                yield Row(tuple(tidy(piece.text) for piece in line), place)
                continue
            text = tidy(" ".join([text, *(piece.text for piece in line)]))
            is_heading = first.is_bold or first.size > 1.1 * self._usual_size
            is_full = below and line[-1].right + below[0].first_word + first.size > right
            goes_on = is_full and _is_next_line(first, below[0]) and not is_record_title(text)
            if text and (is_heading or not goes_on):
                yield Paragraph(text, place, is_heading)
                text = ""


def _is_next_line(above: Piece, piece: Piece, spacing: float = _NEXT_LINE) -> bool:
    return above.font == piece.font and -1 < piece.top - above.top < spacing * piece.size


def _headings(lines: list[list[Piece]], at: int) -> tuple[_Grid | None, int, int]:
    """The table whose headings this line is, if any, and the lines that they spread over."""
    best: tuple[_Grid | None, int, int] = None, at, at + 1
    if len(lines[at]) < 2:
        return best
    tops = [line[0].top for line in lines[max(at - 1, 0) : at + 2]]
    is_centred = len(tops) == 3 and abs(tops[0] + tops[2] - 2 * tops[1]) < 1
    for start, end in [(at, at + 1), (at, at + 2), (at, at + 3), (at - 1, at + 2)][
        : 3 + is_centred
    ]:
        firsts = [line[0] for line in lines[start:end]]
        is_joined = all(_is_next_line(*pair, _NEXT_IN_CELL) for pair in pairwise(firsts))
        if len(firsts) > 1 and (not is_joined or any(is_record_title(p.text) for p in firsts)):
            continue
        grid = _grid([piece for line in lines[start:end] for piece in line])
        if grid and not (best[0] and len(best[0].columns.roles) > len(grid.columns.roles)):
            best = grid, start, end
    return best


def _grid(headings: list[Piece]) -> _Grid | None:
    cells: list[list[Piece]] = []
    for piece in sorted(headings, key=lambda piece: piece.left):
        if not cells or piece.left > max(other.right for other in cells[-1]):
            cells.append([])
        cells[-1].append(piece)
    columns = recognise([cell_text(cell, 0) for cell in cells])
    spans = [(cell[0].left, max(piece.right for piece in cell)) for cell in cells]
    return _Grid(columns, spans) if columns else None


def _groups(grid: _Grid, lines: list[list[Piece]], drawn: dict[int, int]) -> list[_Cells]:
    """The pieces of each row by column, where column -1 is prose.

    Most writers draw a table cell by cell, and only that order tells whose lines are whose
    when cells are centred on their row. Where it makes no sense, the lines' own order serves.
    """
    pieces = [piece for line in lines for piece in line]
    groups = _grouped(grid, sorted(pieces, key=lambda piece: drawn[id(piece)]))
    tops = [min(piece.top for cell in cells.values() for piece in cell) for cells in groups]
    return groups if tops == sorted(tops) else _grouped(grid, pieces)


def _grouped(grid: _Grid, pieces: list[Piece]) -> list[_Cells]:
    runs: list[_Cells] = []
    for piece in pieces:
        found = grid.column(piece)
        at = -1 if found is None else found
        last = max(runs[-1]) if runs else -1
        if last < 0 or at < last or not _is_near(runs[-1], at, piece):
            runs.append({})
        runs[-1].setdefault(at, []).append(piece)
    # Drawn line by line, the second lines of a row's cells come as a run of their own.
    groups: list[_Cells] = []
    for run in chain.from_iterable(map(_parted, runs)):
        above = groups[-1] if groups else {}
        goes_on = all(at in above and _is_next_line(above[at][-1], run[at][0]) for at in run)
        if goes_on and -1 not in run and not grid.is_whole(run):
            for at, cell in run.items():
                above[at] += cell
        else:
            groups.append(run)
    return groups


def _parted(run: _Cells) -> list[_Cells]:
    """Where a row starts on the last line of its first cell, the lines above are another's."""
    (at, first), *others = run.items()
    above = [piece for piece in first if not piece.beside(first[-1])]
    if above and others and others[0][1][0].beside(first[-1]):
        return [{at: above}, run | {at: first[len(above) :]}]
    return [run]


def _is_near(run: _Cells, at: int, piece: Piece) -> bool:
    """Whether a piece that is drawn next may be in the same row."""
    if at in run:
        return piece.beside(run[at][-1]) or _is_next_line(run[at][-1], piece, _NEXT_IN_CELL)
    return piece.top < max(cell[-1].top for cell in run.values()) + _NEXT_LINE * piece.size
