"""Texts that may make a test of terms come out as wanted, by changing one cell."""

import string
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from flowcodec.toolkit import list_items, list_text

from ..language.expressions import (
    NO_NUMERAL,
    Call,
    Operand,
    Reference,
    Term,
    Test,
    evaluate,
    leaves,
    numerals,
    unconverted,
)
from .goals import Atom, Cell, Frames

_NEIGHBOURS = 120
"""Enough for any two check digits."""

_DRAWS = 12
_LONGEST_NUMERAL = 1000
_LONGEST_LIST = 100_000


def solutions(cell: Cell, atom: Atom, test: Test, frames: Frames) -> Iterator[str]:
    """The likeliest come first."""
    cells, domain = frames[cell.frame], cell.domain
    current = cells[cell.at] or cell.draw()

    def value(term: Term, text: str = current) -> Any:
        def value_of(operand: Operand) -> Any:
            own = atom.located[operand]
            return own.domain.value(text if own is cell else frames[own.frame][own.at])

        return evaluate(term, value_of)

    def gap(other: Term, text: str) -> Fraction | None:
        return _gap(value(test.subject, text), value(other, text))

    read = (leaf for text in numerals(test.subject, test.other) for leaf in leaves(text))
    is_numeral = any(atom.located[leaf] is cell for leaf in read)
    others: list[Term] = [test.other] if test.other else list(test.literals)
    for other in others:
        for side, facing in ((test.subject, other), (other, test.subject)):
            if (wanted := value(facing)) not in (None, NO_NUMERAL):
                yield from _matching(cell, current, unconverted(side), wanted, atom)
        yield from _on_a_line(cell, current, partial(gap, other))
    yield from (domain.stepped(current, steps) for steps in range(1, _NEIGHBOURS))
    yield from _in_digits(cell) if is_numeral else ()
    yield from (cell.draw() for _ in range(_DRAWS))


def _in_digits(cell: Cell) -> Iterator[str]:
    """Texts that are digits where some test takes them, and the neighbours of each."""
    domain = cell.domain
    longest = min(domain.field.kind.length, _LONGEST_NUMERAL)
    for _ in range(_DRAWS):
        drawn = cell.draw() or "1"
        digits = "".join(c if c in string.digits else str(ord(c) % 10) for c in drawn)
        for text in dict.fromkeys([digits, (digits * longest)[:longest], digits[0]]):
            if domain.admits(text):
                yield from (domain.stepped(text, steps) for steps in range(_NEIGHBOURS))


def _matching(cell: Cell, current: str, side: Term, wanted: Any, atom: Atom) -> Iterator[str]:
    """Where one side is the cell, a part of it, or its length."""
    inner = unconverted(side.arguments[0]) if isinstance(side, Call) else side
    if not isinstance(inner, Reference) or atom.located[inner] is not cell:
        return
    function = side.function if isinstance(side, Call) else ""
    if function == "part" and isinstance(side, Call) and isinstance(wanted, str | int):
        start, end = (evaluate(each, lambda _: None) for each in side.arguments[1:])
        part = wanted if isinstance(wanted, str) else str(wanted).zfill(end - start)
        for text in (current, *(cell.draw() for _ in range(_DRAWS)), *cell.domain.extremes):
            yield text[:start] + part + text[end:]
    elif function == "length" and wanted % 1 == 0 and 0 <= wanted <= _LONGEST_LIST:
        for length in (int(wanted) + step for step in (0, 1, -1)):
            yield _resized(cell, length)
    elif not function and isinstance(wanted, str):
        yield from (wanted, cell.domain.stepped(wanted, 1))
    elif not function and isinstance(wanted, cell.domain.field.kind.python):
        yield from cell.domain.near(wanted)


def _resized(cell: Cell, length: int) -> str:
    if cell.domain.field.kind.lengths is None:
        return (cell.draw() * length)[:length]
    items: list[str] = []
    while len(items) < length and (more := list_items(cell.draw())):
        items += more
    return list_text(items[: max(length, 0)])


def _gap(left: object, right: object) -> Fraction | None:
    if isinstance(left, int | Fraction | Decimal) and isinstance(right, int | Fraction | Decimal):
        return Fraction(left) - Fraction(right)
    return None


def _on_a_line(cell: Cell, current: str, gap: Callable[[str], Fraction | None]) -> Iterator[str]:
    """Around where the two sides would meet, if they move evenly with the cell."""
    domain = cell.domain
    for step in (1, -1):
        if (
            domain.admits(current)
            and (near := domain.stepped(current, step))
            and domain.admits(near)
        ):
            here, there = gap(current), gap(near)
            if here is not None and there is not None and here != there:
                root = step * here // (here - there)
                yield from (domain.stepped(current, root + more) for more in (0, 1, -1))
            return
