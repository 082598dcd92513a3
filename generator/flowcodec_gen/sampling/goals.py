"""Rules as goals: formulas over cells, which say which of their parts stand in the way."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..language.model import Among, Condition, Given, Junction, Reference, Rule, Tally, Test, Value
from .domains import Domain

Frames = Mapping[str, list[str]]
"""The cells of each record in sight, by its name."""


@dataclass(frozen=True, eq=False)
class Cell:
    """A field of one of the frames. There is one object for each."""

    frame: str
    at: int
    domain: Domain
    draw: Callable[[], str]


@dataclass(frozen=True, eq=False)
class Atom:
    holds: Callable[[Frames], bool]
    cells: tuple[Cell, ...] = ()
    literals: tuple[Value, ...] = ()
    by_prefix: bool = False
    """Whether it asks if the first of its operands starts with the other."""
    taken: Mapping[Any, None] | None = None
    """The keys so far, if it asks for a new one."""

    def atoms(self) -> Iterator["Atom"]:
        yield self

    def obstacles(self, frames: Frames) -> list["Atom"]:
        return [self]


class Formula:
    def __init__(self, parts: Sequence["Goal"], needs_all: bool) -> None:
        self._parts = parts
        self._needs_all = needs_all

    def holds(self, frames: Frames) -> bool:
        for part in self._parts:
            if part.holds(frames) != self._needs_all:
                return not self._needs_all
        return self._needs_all

    def atoms(self) -> Iterator[Atom]:
        for part in self._parts:
            yield from part.atoms()

    def obstacles(self, frames: Frames) -> list[Atom]:
        """Given that it does not hold: atoms, of which one at least must change."""
        failing = [part.obstacles(frames) for part in self._parts if not part.holds(frames)]
        return min(failing, key=len) if self._needs_all else [a for own in failing for a in own]


Goal = Atom | Formula
Locator = Callable[[Reference | Tally], Cell | None]
"""Finds an operand's cell; None if its record is not in sight."""

_OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "starts with": str.startswith,
}


def obeying(rule: Rule, locate: Locator) -> Goal:
    parts = [_goal(rule.requirement, False, False, locate)]
    if rule.when is not None:
        parts.append(_goal(rule.when, True, False, locate))
    return Formula(parts, needs_all=False) if rule.when else parts[0]


def counting(where: Condition, counted: bool, locate: Locator) -> Goal:
    """That a record is, or is not, among those that a tally counts."""
    return _goal(where, True, counted, locate)


def fresh(cells: tuple[Cell, ...], taken: Mapping[Any, None]) -> Atom:
    """That a key is not among those taken."""
    return Atom(lambda frames: key_of(cells, frames) not in taken, cells, taken=taken)


def key_of(cells: Sequence[Cell], frames: Frames) -> tuple[Any, ...] | None:
    """None if a part is empty: such a key repeats no other."""
    key = tuple(cell.domain.value(frames[cell.frame][cell.at]) for cell in cells)
    return None if None in key else key


def _goal(condition: Condition, truth: bool, wanted: bool, locate: Locator) -> Goal:
    """That it is, or is not, certain that the condition has this truth."""
    if isinstance(condition, Junction):
        parts = [_goal(part, truth, wanted, locate) for part in condition.parts]
        return Formula(parts, needs_all=((condition.word == "and") == truth) == wanted)
    return _atom(condition, truth, wanted, locate)


def _atom(test: Test, truth: bool, wanted: bool, locate: Locator) -> Atom:
    subject = locate(test.subject)
    if subject is None:
        return Atom(lambda _: not wanted)
    frame, at, value = subject.frame, subject.at, subject.domain.value
    if isinstance(test, Given):
        filled = (test.present == truth) == wanted
        return Atom(lambda frames: bool(frames[frame][at].strip(" ")) == filled, (subject,))
    if isinstance(test, Among):
        values, inside = {v.value for v in test.values}, test.negated != truth

        def among(frames: Frames) -> bool:
            own = value(frames[frame][at])
            return (own is not None and (own in values) == inside) == wanted

        return Atom(among, (subject,), test.values)
    other = test.other if isinstance(test.other, Value) else locate(test.other)
    if other is None:
        return Atom(lambda _: not wanted)
    compare, by_prefix = _OPERATORS[test.operator], test.operator == "starts with"

    def compared(frames: Frames) -> bool:
        left = value(frames[frame][at])
        right = (
            other.value
            if isinstance(other, Value)
            else other.domain.value(frames[other.frame][other.at])
        )
        return (left is not None and right is not None and compare(left, right) == truth) == wanted

    if isinstance(other, Value):
        return Atom(compared, (subject,), (other,), by_prefix)
    return Atom(compared, (subject, other), (), by_prefix)
