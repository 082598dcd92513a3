"""Where a fixed width's fields lie. A document says so several times over, and not always alike."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from flowcodec_gen.language.resolve.values import LONGEST_FIELD

from .document import DASHES, bare, one_line

_RANGE = re.compile(
    rf"([0-9]{{1,6}})(?:\.0)?(?: ?(?:[{DASHES}:]|\.\.\.?|to|thru|through) ?([0-9]{{1,6}}))?", re.I
)


class Span(NamedTuple):
    """From 1, with both ends included."""

    start: int
    end: int

    @property
    def width(self) -> int:
        return self.end - self.start + 1

    def __str__(self) -> str:
        return str(self.start) if self.width == 1 else f"{self.start}..{self.end}"


@dataclass
class Figures:
    """What one row prints, counted from 1."""

    start: int | None
    end: int | None
    lengths: dict[str, int]
    """By what gives each, such as `length 9`."""
    positions: str = ""
    """As they are printed."""

    @property
    def widths(self) -> list[int]:
        """From the surest."""
        ends = [] if self.start is None or self.end is None else [self.end - self.start + 1]
        return [width for width in (*ends, *self.lengths.values()) if 0 < width <= LONGEST_FIELD]


@dataclass
class Placed:
    span: Span | None
    """None for a row that lies within those before it."""
    gap: Span | None = None
    """What no row accounts for, just before it."""
    slips: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def range_in(cell: str) -> tuple[int | None, int | None]:
    """`02-03`, `1 to 4`, or a lone number."""
    found = _RANGE.fullmatch(bare(one_line(cell)))
    return (int(found[1]), int(found[2]) if found[2] else None) if found else (None, None)


def are_characters(rows: list[Figures]) -> int:
    """Above 0 if the positions count characters, and below 0 if they only number the fields."""
    votes = sum(row.end is not None for row in rows)
    for row, following in pairwise(rows):
        if row.start is not None and following.start is not None and row.end is None:
            step = following.start - row.start
            votes += (step > 1) if step != 1 else -({*row.widths} != {1})
    return votes


def end_one_late(rows: list[Figures]) -> bool:
    """Whether each field is said to end where the next one starts."""
    meetings = sum(a.end is not None and a.end == b.start for a, b in pairwise(rows))
    return meetings > max(len(rows) // 2, 1)


def place(rows: list[Figures], length: int | None) -> list[Placed]:
    """`length` is what the record should have. Later fields stay where they are printed."""
    starts = [*(row.start for row in rows), length and length + 1, None]
    placed, cursor = [], 1
    for at, row in enumerate(rows):
        is_sure = at + 1 < len(rows) and _agrees(rows[at + 1], starts[at + 2])
        placed.append(each := _place(row, cursor, starts[at + 1], is_sure))
        cursor = each.span.end + 1 if each.span else cursor
    return placed


def _agrees(row: Figures, following: int | None) -> bool:
    """Whether a row's figures bear each other out, and lead to the next row."""
    widths = set(row.widths)
    return len(widths) == 1 and following in (None, (row.start or 0) + widths.pop())


def _place(row: Figures, cursor: int, following: int | None, is_sure: bool) -> Placed:
    """`cursor` is the first free position, and `following` the start of the next row."""
    start, widths = cursor if row.start is None else row.start, row.widths
    if row.start is None and row.end is not None and row.end >= cursor:
        widths = [row.end - cursor + 1, *widths]
    placed = Placed(None)
    room = (following or 0) - cursor
    if room in widths:
        span = Span(cursor, cursor + room - 1)
    elif start + max(widths, default=1) <= cursor:
        placed.slips.append(f"it lies within the fields before it ({_said(row)}), and is left out")
        return placed
    else:
        first = max(start, cursor)
        room = (following or 0) - first
        if room > 0 and (room in widths or not widths or (is_sure and room < min(widths))):
            span = Span(first, first + room - 1)
        else:
            span = Span(first, max(start + (widths or [1])[0] - 1, first))
            placed.doubts += [] if widths else ["nothing tells where it ends; LNG 1 stands in"]
        placed.gap = Span(cursor, first - 1) if first > cursor else None
    placed.span = span
    if span.start != start or any(width != span.width for width in widths):
        beside = [f"the field before it ends at {cursor - 1}"] * (span.start != start)
        beside += [f"the next starts at {following}"] * (span.width not in widths and is_sure)
        taken = f"{span} is taken, of length {span.width}"
        placed.slips.append(f"its figures disagree ({_said(row, *beside)}); {taken}")
    return placed


def _said(row: Figures, *others: str) -> str:
    return ", ".join(
        [*[f"printed at {row.positions}"] * bool(row.positions), *row.lengths, *others]
    )
