"""The texts worth trying in a cell: those at which some rule on it changes its verdict."""

import itertools
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from .domains import Ladder, Words
from .equations import solutions
from .goals import Atom, Cell, Frames
from .stencils import Stencil

_FEW = 12
"""A field with no more values than this has them all tried."""


class Effort(NamedTuple):
    random: Random
    thorough: bool
    """Whether to try as many keys as have been taken, which is slow in a long file."""


def candidates(
    cell: Cell, atoms: Sequence[Atom], linked: Sequence[Atom], frames: Frames, effort: Effort
) -> Iterator[str]:
    """The likeliest come first, and not all are admitted.

    `atoms` are those that read the cell. `linked` are those of every cell that it is compared
    with, however indirectly.
    """
    domain, random = cell.domain, effort.random
    for atom in atoms:
        yield from solutions(cell, atom, atom.test, frames) if atom.test else ()
    atoms, linked = ([atom for atom in some if not atom.test] for some in (atoms, linked))
    yield cell.draw()
    marks = list(_marks(cell, atoms, frames))
    yield from _around(cell, atoms, marks, random)
    yield from domain.extremes
    if domain.every.size <= _FEW:
        yield from map(domain.every.at, range(domain.every.size))
    further = list(dict.fromkeys([*_marks(cell, linked, frames), *_limits(cell, linked)]))
    yield from _around(cell, linked, further, random)
    if isinstance(domain, Ladder):
        # In a chain such as A < B < C, each needs room for those beyond it.
        for distance in range(2, 1 + sum(len(atom.cells) > 1 for atom in linked)):
            yield from (text for mark in further for text in domain.near(mark, distance))
    if isinstance(domain, Words):
        yield from _shared_forms(cell, domain.form, linked)
    for atom in linked:
        if atom.taken is not None:
            yield from _untaken(cell, atoms, marks, len(atom.taken), effort)
    yield ""


def _marks(cell: Cell, atoms: Sequence[Atom], frames: Frames) -> Iterator[Any]:
    """The values that the atoms compare with."""
    for atom in atoms:
        yield from (literal.value for literal in atom.literals)
        for other in atom.cells if atom.taken is None else ():
            value = other.domain.value(frames[other.frame][other.at])
            if other is not cell and value is not None:
                yield value


def _limits(cell: Cell, atoms: Sequence[Atom]) -> Iterator[Any]:
    """The extremes of the cell, and of those that it is compared with."""
    compared = (other for atom in atoms if atom.taken is None for other in atom.cells)
    for other in dict.fromkeys([cell, *compared]):
        yield from map(other.domain.value, other.domain.extremes)


def _around(cell: Cell, atoms: Sequence[Atom], marks: list[Any], random: Random) -> Iterator[str]:
    domain = cell.domain
    prefixed = any(atom.by_prefix and atom.cells[0] is cell for atom in atoms)
    for mark in marks:
        if prefixed and isinstance(domain, Words):
            yield f"{mark}{cell.draw()[len(mark) :]}"
            yield from Stencil.exactly(mark).then_anything(domain.form).shared_with(domain.form)
        # A value hard against its bound is valid, but seldom likely.
        yield from domain.near(mark, random.randint(2, 30))
        yield from domain.near(mark)


def _shared_forms(cell: Cell, own: Stencil, atoms: Sequence[Atom]) -> Iterator[str]:
    """Texts that another field could equal, or start with, or be the start of."""
    for other in dict.fromkeys(other for a in atoms if a.taken is None for other in a.cells):
        if other is not cell and isinstance(other.domain, Words):
            theirs = other.domain.form
            yield from own.shared_with(theirs)
            yield from own.shared_with(theirs.then_anything(own))


def _untaken(
    cell: Cell, atoms: Sequence[Atom], marks: list[Any], taken: int, effort: Effort
) -> Iterator[str]:
    """Enough different texts that one must be new: first at random, then one by one."""
    domain, every, random = cell.domain, cell.domain.every, effort.random
    if not every.size:
        return
    prefixes = marks if any(atom.by_prefix for atom in atoms) else []
    start = random.randrange(every.size)
    leaps = [random.randint(1, 2 * taken + 2) for _ in range(_FEW)]
    steps = range(min(taken + _FEW, every.size) if effort.thorough else 0)
    for distance in itertools.chain(leaps, steps):
        text = every.at((start + distance) % every.size)
        yield from (f"{prefix}{text[len(prefix) :]}" for prefix in prefixes)
        yield from (nearby for mark in marks for nearby in domain.near(mark, distance))
        yield text
