"""Putting records in the order of a layout that has changed. It works on disk."""

import pickle
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from flowcodec import Finding, Record
from flowcodec.toolkit import found
from flowcodec_gen.diffing.layout import is_reordered
from flowcodec_gen.diffing.matching import Match
from flowcodec_gen.language.model import SlotPath


class Placed(NamedTuple):
    """A record of the new version, with where it came from."""

    line: int
    record: Record
    path: SlotPath
    """Its slot in the old version."""


def needs_regrouping(match: Match) -> bool:
    return any(map(match.has_moved, match.slots)) or is_reordered(match)


class _Parent:
    """The latest record in a slot of the new layout."""

    def __init__(self, key: bytes, rivals: bool) -> None:
        self.key = key
        self.rivals = rivals
        """Whether its own parent has had another in this slot."""
        self.adopted: Placed | None = None
        """A record that was put under it for being the only one."""


class Regrouping:
    """Sorts by a key that holds, for each level, a record's step and its line."""

    def __init__(self, match: Match, fail: Callable[[Finding], None]) -> None:
        self._match, self._fail = match, fail
        self._parents: dict[SlotPath, _Parent] = {(): _Parent(b"", rivals=False)}

    def sorted(self, records: Iterable[Placed]) -> Iterator[Placed]:
        # A database with no name is a temporary file that nobody else can open.
        with closing(sqlite3.connect("")) as database:
            database.execute("CREATE TABLE records (key BLOB, placed BLOB)")
            rows = ((self._key(placed), pickle.dumps(placed)) for placed in records)
            database.executemany("INSERT INTO records VALUES (?, ?)", rows)
            for (data,) in database.execute("SELECT placed FROM records ORDER BY key"):
                yield pickle.loads(data)

    def _key(self, placed: Placed) -> bytes:
        match, there = self._match, self._match.slots[placed.path]
        parent = self._parents.get(there[:-1])
        if parent is None:
            self._refuse(placed, f"is now under {there[-2]}, and none stands above it")
            return b""
        for above in self._foster_parents(placed.path, there):
            self._parents[above].adopted = placed
            if self._parents[above].rivals:
                self._refuse(placed, _WHICH.format(above[-1]))
                break
        key = parent.key + match.target.steps[there].to_bytes(4) + placed.line.to_bytes(8)
        if match.target.slots[there].children:
            self._open(there, key)
        return key

    def _foster_parents(self, path: SlotPath, there: SlotPath) -> Iterator[SlotPath]:
        """Its new parent and those above, as far as one that it was below in the old version."""
        for above in (there[:depth] for depth in range(len(there) - 1, 0, -1)):
            was = self._match.reverse.slots.get(above, ())
            if was and path[: len(was)] == was:
                return
            yield above

    def _open(self, there: SlotPath, key: bytes) -> None:
        former = self._parents.get(there)
        if former and former.adopted:
            self._refuse(former.adopted, _WHICH.format(there[-1]))
        self._parents = {
            p: parent for p, parent in self._parents.items() if p[: len(there)] != there
        }
        self._parents[there] = _Parent(key, rivals=former is not None)

    def _refuse(self, placed: Placed, problem: str) -> None:
        name = placed.record._type.name
        self._fail(found("out-of-place", f"{name} {problem}", placed.line, name))


_WHICH = "is now under {}, and the file does not say under which of several"
