"""Rules as goals: formulas over cells, which say which of their parts stand in the way."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from ..language.expressions import (
    PREVIOUS,
    Call,
    Condition,
    Operand,
    Test,
    Value,
    all_of,
    evaluate,
    operands,
)
from ..language.rules import Rule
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

    test: Test | None = None
    """If it is more than a comparison of one cell with a literal or another."""

    located: Mapping[Operand, Cell] = field(default_factory=dict)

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
Locator = Callable[[Operand], Cell | None]
"""Finds an operand's cell; None if its record is not in sight."""


def obeying(rule: Rule, locate: Locator) -> Goal:
    """The requirement comes first, since to meet it is better than to evade the rule."""
    return making(all_of(rule.requirement.opposite(), rule.when), False, locate)


def making(condition: Condition, true: bool, locate: Locator) -> Goal:
    """That it is, or is not, certain that the condition is true."""
    return condition.fold(
        lambda test: cast("Goal", _atom(test, true, locate)),
        lambda needs_all, parts: Formula(parts, needs_all == true),
    )


def fresh(cells: tuple[Cell, ...], taken: Mapping[Any, None]) -> Atom:
    """That a key is not among those taken."""
    return Atom(lambda frames: key_of(cells, frames) not in taken, cells, taken=taken)


def key_of(cells: Sequence[Cell], frames: Frames) -> tuple[Any, ...] | None:
    """None if a part is empty: such a key repeats no other."""
    key = tuple(cell.domain.value(frames[cell.frame][cell.at]) for cell in cells)
    return None if None in key else key


def _atom(test: Test, true: bool, locate: Locator) -> Atom:
    located = {each: cell for each in operands(test) if (cell := locate(each))}
    if len(located) < len(operands(test)):
        return Atom(lambda _: not true)
    sides = [side for side in (test.subject, test.other) if side]
    if any(isinstance(s, Call | Value) or getattr(s, "owner", "") == PREVIOUS for s in sides):
        return _of_terms(test, true, located)
    subject, other = (
        located[cast("Operand", s)] if s else None for s in (test.subject, test.other)
    )
    assert subject is not None
    frame, at, value, decide = subject.frame, subject.at, subject.domain.value, test.decide

    def holds(frames: Frames) -> bool:
        theirs = other and other.domain.value(frames[other.frame][other.at])
        return (decide(value(frames[frame][at]), theirs) is True) == true

    return Atom(holds, (subject, other) if other else (subject,), test.literals, test.is_prefix)


def _of_terms(test: Test, true: bool, located: Mapping[Operand, Cell]) -> Atom:
    def holds(frames: Frames) -> bool:
        def value_of(operand: Operand) -> Any:
            cell = located[operand]
            return cell.domain.value(frames[cell.frame][cell.at])

        theirs = test.other and evaluate(test.other, value_of)
        return (test.decide(evaluate(test.subject, value_of), theirs) is True) == true

    return Atom(holds, tuple(located.values()), test=test, located=located)
