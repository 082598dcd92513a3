"""Putting records in the order of a layout that has changed. It works on disk."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import takewhile
from typing import Any, NamedTuple

from ..findings import found
from ..records.record import Record
from ..schema.formats import lineages
from .faults import Faults
from .nodes import Node
from .route import Path, Route, steps_of


class Made(NamedTuple):
    """A record of the target, or a group that no record opens, with where it came from."""

    origin: Node
    path: Path
    record: Record | None


class _Parent:
    """The latest record in a place of the target."""

    def __init__(self, key: bytes, origin: Node | None, has_rivals: bool) -> None:
        self.key = key
        self.origin = origin
        self.has_rivals = has_rivals
        """Whether its own parent has had another in this place."""
        self.adopted: Made | None = None
        """A record that was put under it for being the only one."""


class Regrouping:
    """Sorts by a key that holds, for each level, a record's step and its turn."""

    def __init__(self, route: Route[Any, Any], faults: Faults) -> None:
        self._faults, self._turn = faults, 0
        self._steps = steps_of(route.target.schema)
        self._slots = {
            tuple(slot.record.name for slot in each): each[-1]
            for each in lineages(route.target.schema.layout)
        }
        self._detached = route.paths(route.detached)
        self._parents: dict[Path, _Parent] = {(): _Parent(b"", None, has_rivals=False)}
        self._open: dict[Path, Path] = {}
        """By the roles of a place: which of its variants is open."""

    def meet(self, node: Node) -> None:
        """Is shown each record of the source, before what is made from it."""
        if parent := node.parent:
            parent.counts[node.role] += 1
            if leaver := parent.leavers.pop(node.role, None):
                self._lose(leaver, node.role)

    def sorted(self, made: Iterable[Made]) -> Iterator[tuple[int, Record]]:
        """Each record, with its line in the source."""
        # A database with no name is a temporary file that nobody else can open.
        with closing(sqlite3.connect("")) as database:
            database.execute("CREATE TABLE records (key BLOB, line INTEGER, record BLOB)")
            rows = (
                (key, each.origin.line.number, pickle.dumps(each.record))
                for each in made
                if (key := self._key(each)) and each.record is not None
            )
            database.executemany("INSERT INTO records VALUES (?, ?, ?)", rows)
            for line, data in database.execute("SELECT line, record FROM records ORDER BY key"):
                yield line, pickle.loads(data)

    def _key(self, made: Made) -> bytes | None:
        if (parent := self._parent(made)) is None:
            self._refuse(made, f"is now under {made.path[-2]}, and none stands above it")
            self._faults.excuse(made.path[-1])
            return None
        lineage = list(made.origin.lineage())
        above = [self._parents[made.path[:depth]] for depth in range(len(made.path) - 1, -1, -1)]
        fosters = list(takewhile(lambda p: p.origin and p.origin not in lineage, above))
        for depth, foster in enumerate(fosters, 2):
            foster.adopted = made
            if foster.has_rivals:
                self._refuse(made, _WHICH.format(made.path[-depth]))
                break
        kept = [each.origin for each in above]
        if made.origin not in kept and made.origin.path not in self._detached:
            self._leave(made.origin, takewhile(lambda node: node not in kept, lineage[1:]))
        return self._enter(parent, made, made.origin)

    def _parent(self, made: Made) -> _Parent | None:
        """A new group that no record opens is begun by the first that belongs in it."""
        path = made.path[:-1]
        if path not in self._parents and self._slots[path].headless:
            group = made._replace(path=path)
            if outer := self._parent(group):
                self._enter(outer, group, outer.origin)
        return self._parents.get(path)

    def _enter(self, parent: _Parent, made: Made, origin: Node | None) -> bytes:
        self._turn += 1
        there, slot = made.path, self._slots.get(made.path)
        key = parent.key + self._steps[there].to_bytes(4) + self._turn.to_bytes(8)
        if slot and slot.children:
            place = (*there[:-1], slot.record.role)
            was, self._open[place] = self._open.get(place, there), there
            former = self._parents.get(was)
            if former and former.adopted:
                self._refuse(former.adopted, _WHICH.format(was[-1]))
            self._parents = {p: each for p, each in self._parents.items() if p[: len(was)] != was}
            self._parents[there] = _Parent(key, origin, has_rivals=former is not None)
        return key

    def _leave(self, node: Node, left: Iterable[Node]) -> None:
        """Nothing is lost by leaving a parent that is the only one of its kind."""
        for former in left:
            if former.parent and former.parent.counts[former.role] > 1:
                self._lose(node, former.role)
                return
            if former.parent:
                former.parent.leavers.setdefault(former.role, node)

    def _lose(self, node: Node, parent: str) -> None:
        name = node.path[-1]
        message = (
            f"{name} would lose its {parent}: the target version cannot say which it was under"
        )
        self._faults.refuse(found("detached", message, node.line.number, name))

    def _refuse(self, made: Made, problem: str) -> None:
        name, line = made.path[-1], made.origin.line.number
        self._faults.refuse(found("out-of-place", f"{name} {problem}", line, name))


_WHICH = "is now under {}, and the file does not say under which of several"
