"""The parts of a long report: sections, tables, and the values in them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

from flowcodec.toolkit import printable

from .json_output import plain_text, trimmed
from .terminal import say, styled

T = TypeVar("T")

MOST_SHOWN = 20


def shown(value: object) -> str:
    """A value for a person, who must be able to see its spaces, or that it is empty."""
    text = plain_text(trimmed(value))
    if value is None:
        return "(empty)"
    return f'"{text}"' if text != text.strip() or text == "(empty)" else text


def section(title: str, items: Iterable[T], count: int, every: bool) -> Iterator[T]:
    """Print a title, give the items that fit under it, and then say how many did not."""
    if not count:
        return
    say()
    say(styled(title, bold=True))
    given = 0
    for item in islice(items, None if every else MOST_SHOWN):
        given += 1
        yield item
    if count > given:
        hint = "" if every else "; --all lists more"
        say(styled(f"  and {count - given:,} more{hint}", dim=True))


def say_table(title: str, rows: Sequence[Sequence[str]], labels: int) -> None:
    """Headings, then rows. The first `labels` columns are words, and the rest are figures."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    say()
    say(styled(title, bold=True))
    for number, row in enumerate(cells):
        padded = (
            cell.ljust(width) if at < labels else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        say("  ", styled("  ".join(padded), dim=number == 0))
