"""Changing a draft until its goals hold.

The search takes a goal that fails, changes one cell that stands in its way, and leaves that
cell alone from then on. At a dead end it goes back. A draft that is nearly right stays so.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple, TypeVar

from .candidates import Effort, candidates
from .goals import Atom, Cell, Frames, Goal

T = TypeVar("T")

_PATIENCE = 4000
"""Changes tried before a search is given up."""
_CURES = 256
"""Solutions that are found afresh, and kept, before any is used again."""

_Change = tuple[Cell, str]


class Demand(NamedTuple):
    goal: Goal
    text: str
    """The rule in words."""


def _clusters(items: Sequence[T], cells_of: Callable[[T], Iterable[Cell]]) -> list[list[T]]:
    """The items, gathered so that those which share a cell are together, and in order."""
    leader = list(range(len(items)))

    def root(at: int) -> int:
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    first: dict[Cell, int] = {}
    for at, item in enumerate(items):
        for cell in cells_of(item):
            leader[root(at)] = root(first.setdefault(cell, at))
    clusters: dict[int, list[T]] = {}
    for at, item in enumerate(items):
        clusters.setdefault(root(at), []).append(item)
    return list(clusters.values())


def _write(frames: Frames, changes: Iterable[_Change]) -> None:
    for cell, text in changes:
        frames[cell.frame][cell.at] = text


class Problem:
    """Demands on some frames, of whose cells only some are free to change."""

    def __init__(self, demands: Sequence[Demand], is_free: Callable[[Cell], bool]) -> None:
        def free_cells(demand: Demand) -> list[Cell]:
            return [cell for atom in demand.goal.atoms() for cell in atom.cells if is_free(cell)]

        self._knots = [
            _Knot(cluster, {cell for demand in cluster for cell in free_cells(demand)})
            for cluster in _clusters(demands, free_cells)
        ]
        self._checks = [(d.goal, knot) for knot in self._knots for d in knot.demands]

    def solve(self, frames: Frames, random: Random, held: Collection[Cell] = ()) -> list[str]:
        """Change the frames so that every demand is met; or give those that cannot all be."""
        for goal, knot in self._checks:
            if not goal.holds(frames) and not knot.untie(goal, frames, random, held):
                return list(dict.fromkeys(demand.text for demand in knot.demands))
        return []


class _Knot:
    """Demands that share free cells, and so must be met together."""

    def __init__(self, demands: list[Demand], free: set[Cell]) -> None:
        self.demands = demands
        self._free = free
        self._cures: dict[Goal, deque[list[_Change]]] = {}
        atoms = [atom for demand in demands for atom in demand.goal.atoms()]
        self._keys = [atom for atom in atoms if atom.taken is not None]
        self._atoms: dict[Cell, list[Atom]] = {cell: [] for cell in free}
        for atom in atoms:
            for cell in free.intersection(atom.cells):
                self._atoms[cell].append(atom)
        self._linked: dict[Cell, list[Atom]] = {}
        for cluster in _clusters([a for a in atoms if a.taken is None], lambda atom: atom.cells):
            cells = {cell for atom in cluster for cell in atom.cells}
            keys = [key for key in self._keys if cells.intersection(key.cells)]
            self._linked |= dict.fromkeys(cells, cluster + keys)

    def untie(self, broken: Goal, frames: Frames, random: Random, held: Collection[Cell]) -> bool:
        """In a long file the same goal breaks again and again, and an earlier cure often serves."""
        free = self._free.difference(held)
        before = [(cell, frames[cell.frame][cell.at]) for cell in free]
        cures = self._cures.setdefault(broken, deque(maxlen=_CURES))
        if len(cures) == _CURES and not self._keys:
            cure = cures[int(random.random() * _CURES)]
            _write(frames, (change for change in cure if change[0] in free))
            if all(demand.goal.holds(frames) for demand in self.demands):
                return True
            _write(frames, before)
        for thorough in (False, True) if self._keys else (False,):
            if self._search(frames, set(free), Effort(random, thorough)):
                break
            _write(frames, before)
        else:
            return False
        after = ((cell, frames[cell.frame][cell.at]) for cell, _ in before)
        cures.append([new for new, old in zip(after, before, strict=True) if new != old])
        return True

    def _search(self, frames: Frames, free: set[Cell], effort: Effort) -> bool:
        taken = sum(len(key.taken or ()) for key in self._keys)
        patience = _PATIENCE + (8 * taken if effort.thorough else 0)
        trail: list[Iterator[bool]] = []
        for _ in range(patience):
            failing = [d.goal.obstacles(frames) for d in self.demands if not d.goal.holds(frames)]
            if not failing:
                return True
            ways = (
                [(atom, cell) for atom in atoms for cell in atom.cells if cell in free]
                for atoms in failing
            )
            trail.append(self._changes(min(ways, key=len), frames, free, effort))
            while not next(trail[-1], False):
                trail.pop()
                if not trail:
                    return False
        return False

    def _changes(
        self, ways: list[tuple[Atom, Cell]], frames: Frames, free: set[Cell], effort: Effort
    ) -> Iterator[bool]:
        """Make each change in turn, undoing the last. Those that clear an obstacle come first."""
        for clears in (True, False):
            for atom, cell in ways:
                if not clears and len(free.intersection(atom.cells)) < 2:
                    continue
                cells = frames[cell.frame]
                before = cells[cell.at]
                free.remove(cell)
                for _ in self._trials(cell, frames, effort):
                    if atom.holds(frames) == clears:
                        yield True
                cells[cell.at] = before
                free.add(cell)

    def _trials(self, cell: Cell, frames: Frames, effort: Effort) -> Iterator[None]:
        """Put each candidate in the cell, but only one of those that no rule can tell apart."""
        atoms, cells = self._atoms[cell], frames[cell.frame]
        stands_alone = all(len(atom.cells) == 1 and atom.taken is None for atom in atoms)
        tried: set[object] = set()
        for text in candidates(cell, atoms, self._linked.get(cell, atoms), frames, effort):
            if text not in tried and cell.domain.admits(text):
                cells[cell.at] = text
                effect = tuple(atom.holds(frames) for atom in atoms) if stands_alone else text
                if effect not in tried:
                    tried.add(effect)
                    yield
