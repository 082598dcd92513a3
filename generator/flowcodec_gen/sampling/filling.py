"""Filling a shape with values, from the top down."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from ..language.expressions import FILENAME, Tally
from ..language.model import Flow
from .goals import Cell, key_of
from .lines import Row
from .outline import unmet
from .roles import Role
from .rulebook import Path, Readers, Rulebook, Task
from .shapes import Shape, Shapes

_ATTEMPTS = 12
_NOTHING: Readers = frozenset()

Frames = dict[str, list[str]]


class _Quota(NamedTuple):
    """Of so many records still to come, a tally is to count so many."""

    wanted: int
    among: int


def _draft(role: Role, outer: Frames) -> list[str]:
    cells = next(role.drafts.rows)
    for at in role.rising.difference(role.pins):
        cells[at] = outer[f"<{role.name}"][at] or cells[at]
    return cells


class Filler:
    """Makes the rows of one file, once."""

    def __init__(self, flow: Flow, rulebook: Rulebook, shapes: Shapes) -> None:
        self._flow = flow
        self._rulebook = rulebook
        self._shapes = shapes
        self._quotas: dict[str, _Quota] = {}
        self._wheres = cache(self._wheres_at)
        self._line = 1 if flow.header else 0
        self.name_parts: list[str] = []
        """Known once the first row has been made."""

    def rows(self, whole: Shape) -> Iterator[Row]:
        standings = (role.standing(role.name) for role in self._rulebook.owners(()))
        frames, details = self._group(whole, {k: v for each in standings for k, v in each.items()})
        self.name_parts = frames.get(FILENAME, [])
        header, trailer = self._flow.header, self._flow.trailer
        if header:
            yield Row(header, frames[header.name])
        yield from details
        if trailer:
            yield Row(trailer, frames[trailer.name])

    def _below(self, shape: Shape, outer: Frames) -> Iterator[Row]:
        rulebook, latest, seen = self._rulebook, dict[str, list[str]](), Counter[str]()
        follows = any(rulebook.roles[node.path[-1]].follows for node in shape.node.children)
        totals = self._shapes.occurrences(shape) if follows else {}
        for child in self._shapes.children(shape):
            path = child.node.path
            role = rulebook.roles[name := path[-1]]
            self._line += child.node.own
            if role.follows:
                seen[name] += 1
                numbers = seen[name], self._line, totals[child.node] - seen[name]
                outer = outer | role.standing(name, latest.get(name), numbers)
            if child.node.steps:
                frames, rows = self._group(child, outer)
                latest[name] = frames[name]
                yield from [Row(role.record, list(frames[name]))] * child.node.own
                yield from rows
            else:
                latest[name] = cells = (
                    _draft(role, outer) if role.rising else next(role.drafts.rows)
                )
                if self._quotas or role.tallies or rulebook.keys(role.name):
                    self._settle(
                        path, outer | {role.name: cells}, rulebook.counts(path, {}), _NOTHING
                    )
                elif role.rules:  # as `_settle` would, in a fraction of the time
                    problem = rulebook.task(path, _NOTHING, ()).problem
                    if trouble := problem.solve(outer | {role.name: cells}, rulebook.random):
                        raise unmet(role.name, trouble)
                yield Row(role.record, cells)

    def _group(self, shape: Shape, outer: Frames) -> tuple[Frames, Iterator[Row]]:
        """The frames in which a shape's own record is complete, and the rows below it."""
        path = shape.node.path
        counts, below = self._shapes.survey(shape)
        if self._wheres(path):
            return self._counted_group(shape, outer, counts, below)
        frames = self._drafted(path, outer)
        self._settle(path, frames, counts, below)
        return frames, self._below(shape, frames)

    def _counted_group(
        self, shape: Shape, outer: Frames, totals: dict[str, int], below: Readers
    ) -> tuple[Frames, Iterator[Row]]:
        """A record whose rules count by the values below it, which are therefore made first.

        If it cannot be made to suit them, it says which counts would, and they are made again.
        """
        rulebook, path = self._rulebook, shape.node.path
        quotas, keys = dict(self._quotas), self._keys_so_far()
        targets, line = dict[str, int](), self._line
        for _ in range(_ATTEMPTS):
            self._line = line
            frames = self._drafted(path, outer)
            task = self._settle(path, frames, totals | targets, below)
            for label, count in targets.items():
                among = totals[str(Tally(rulebook.wheres[label][0]))]
                self._quotas[label] = _Quota(count, among)
            rows = list(self._below(shape, frames))
            counts = {label: self._count(label, rows) for label in self._wheres(path)}
            self._leave_quotas(quotas, targets, counts, totals)
            self._release(path, frames)
            known = rulebook.set_up(path, task, frames, totals | counts)
            trouble = task.problem.solve(frames, rulebook.random, known | task.read_below)
            if not trouble:
                self._claim(path, frames)
                return frames, iter(rows)
            self._quotas = dict(quotas)
            self._forget_keys_since(keys)
            targets = self._better_counts(path, task, frames, totals, counts, targets)
        raise unmet(path[-1] if path else "the file", trouble)

    def _leave_quotas(
        self,
        outer: Mapping[str, _Quota],
        targets: Collection[str],
        counts: Mapping[str, int],
        totals: Mapping[str, int],
    ) -> None:
        """Take away a group's own quotas, and charge what it holds to any that they hid."""
        for label in targets:
            del self._quotas[label]
            if hidden := outer.get(label):
                among = totals[str(Tally(self._rulebook.wheres[label][0]))]
                self._quotas[label] = _Quota(hidden.wanted - counts[label], hidden.among - among)

    def _better_counts(
        self,
        path: Path,
        task: Task,
        frames: Frames,
        totals: Mapping[str, int],
        counts: Mapping[str, int],
        targets: Collection[str],
    ) -> dict[str, int]:
        """What the rules would have the tallies be, where that is not as they come by chance."""
        rulebook = self._rulebook
        shaped = rulebook.set_up(path, task, frames, totals)
        rulebook.set_up(path, task, frames, {**totals, **counts})
        task.problem.solve(frames, rulebook.random, shaped | task.pinned_keys)
        return {
            label: int(text)
            for role in rulebook.owners(path)
            for label, text in zip(role.tallies, frames[f"#{role.name}"], strict=True)
            if label in counts and (label in targets or int(text) != counts[label])
        }

    def _wheres_at(self, path: Path) -> list[str]:
        owners = self._rulebook.owners(path)
        return [label for role in owners for label, t in role.tallies.items() if t.where]

    def _count(self, label: str, rows: list[Row]) -> int:
        name, counted = self._rulebook.wheres[label][0], self._rulebook.counter(label).goal.holds
        return sum(counted({name: cells}) for record, cells in rows if record.name == name)

    def _drafted(self, path: Path, outer: Frames) -> Frames:
        return outer | {role.name: _draft(role, outer) for role in self._rulebook.owners(path)}

    def _settle(
        self, path: Path, frames: Frames, counts: Mapping[str, int], below: Readers
    ) -> Task:
        """Make the drafts at a place obey the rules, and take note of their keys and tallies."""
        rulebook = self._rulebook
        for quotas in self._quota_choices(path) if self._quotas else [()]:
            task = rulebook.task(path, below, quotas)
            held: Collection[Cell] = task.pinned_keys
            known = rulebook.set_up(path, task, frames, counts) if counts or below else None
            trouble = task.problem.solve(
                frames, rulebook.random, known.union(held) if known else held
            )
            if trouble and held and any(taken for _, taken in rulebook.keys(path[-1])):
                trouble = task.problem.solve(frames, rulebook.random, known or ())
            if not trouble:
                self._claim(path, frames)
                self._charge(path, frames)
                return task
        raise unmet(path[-1] if path else "the file", trouble)

    def _quota_choices(self, path: Path) -> Iterator[tuple[tuple[str, bool], ...]]:
        """What to ask of a record: to serve every quota, then fewer, the least pressing first."""
        own = [
            (quota.among - quota.wanted if quota.wanted > 0 else 0, label, quota.wanted > 0)
            for label, quota in self._quotas.items()
            if (self._rulebook.wheres[label][0],) == path[-1:]
        ]
        for kept in range(len(own), -1, -1):
            yield tuple((label, counted) for _, label, counted in sorted(own)[:kept])

    def _charge(self, path: Path, frames: Frames) -> None:
        for label, (wanted, among) in self._quotas.items():
            if (self._rulebook.wheres[label][0],) == path[-1:]:
                counted = self._rulebook.counter(label).goal.holds(frames)
                self._quotas[label] = _Quota(wanted - counted, among - 1)

    def _claim(self, path: Path, frames: Frames) -> None:
        for cells, taken in self._rulebook.keys(path[-1]) if path else ():
            if key := key_of(cells, frames):
                taken[key] = None

    def _release(self, path: Path, frames: Frames) -> None:
        for cells, taken in self._rulebook.keys(path[-1]) if path else ():
            taken.pop(key_of(cells, frames), None)

    def _keys_so_far(self) -> list[tuple[dict[object, None], int]]:
        roles = self._rulebook.roles.values()
        return [(taken, len(taken)) for role in roles for taken in role.keys.values()]

    def _forget_keys_since(self, mark: list[tuple[dict[object, None], int]]) -> None:
        for taken, length in mark:
            while len(taken) > length:
                taken.popitem()
