"""The records of a valid file, each with those above it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from ..findings import Finding, FlowError
from ..reading.line import Line
from ..records.decoded import Decoded
from ..records.record import Record
from ..schema import Schema
from ..validation.layout import Cursor
from .route import Path, steps_of


class Node:
    """A record in its place; or a group that no record opens; or the file."""

    __slots__ = ("below", "counts", "leavers", "line", "parent", "path", "role")

    def __init__(self, name: str, role: str, line: Line, parent: "Node | None") -> None:
        self.path: Path = (*parent.path, name) if parent else ()
        self.role = role
        self.line = line
        self.parent = parent
        self.below: list[Node] = []
        """Its children, only where a group is held whole."""
        self.counts: Counter[str] = Counter()
        """Of its children so far, by role."""
        self.leavers: dict[str, Node] = {}
        """By role: a record that is no longer under its only child of that role."""

    def lineage(self) -> Iterator["Node"]:
        """Itself, and then each above it."""
        node: Node | None = self
        while node:
            yield node
            node = node.parent

    def records(self) -> Iterator[Record]:
        """Its own, and all that are held below it."""
        if self.line.record is not None:
            yield self.line.record
        for child in self.below:
            yield from child.records()


class Nodes:
    def __init__(self, schema: Schema, held: Collection[Path]) -> None:
        self._schema, self._held = schema, held
        self._header: list[Record] = []
        self._within: dict[Path, set[str]] = {}
        for path in steps_of(schema):
            for depth in range(len(path)):
                self._within.setdefault(path[:depth], set()).add(path[-1])

    def related(self, node: Node, classes: tuple[type, ...]) -> list[Record]:
        """Those of the smallest group that holds `node` and can hold them."""
        names = {cls.__name__ for cls in classes}
        if self._schema.header and self._schema.header.name in names:
            return self._header
        for above in node.lineage():
            if isinstance(own := above.line.record, Record) and isinstance(own, classes):
                return [own]
            if not names.isdisjoint(self._within.get(above.path, ())):
                return [record for record in above.records() if isinstance(record, classes)]
        return []

    def of(self, lines: Iterable[Line]) -> Iterator[Node]:
        """The file first, and then each in order. Those of a held group come once it has ended."""
        waiting: list[Node] = []
        for node in self._placed(lines):
            parent = node.parent
            if waiting and parent and waiting[0] in parent.lineage():
                parent.below.append(node)
                waiting.append(node)
                continue
            yield from waiting
            waiting = [node] if node.path in self._held else []
            if not waiting:
                yield node
        yield from waiting

    def _placed(self, lines: Iterable[Line]) -> Iterator[Node]:
        schema, cursor = self._schema, Cursor(self._schema.layout)
        root = Node("", "", Line(0, None, (), None, []), None)
        above, has_begun = [(cursor.frames[0], root)], False
        for line in lines:
            assert line.record is not None
            own, faults = line.record._type, list[Finding]()
            if own is schema.header:
                self._header = [line.record]
            if not has_begun:  # only now, so that what is made for the file may read its header
                has_begun = True
                yield root
            if own is schema.header or own is schema.trailer:
                yield Node(own.name, own.role, line, root)
                continue
            slot = cursor.place(Decoded(own, line.number, (), line.record), faults)
            cursor.closed.clear()
            if faults or slot is None:
                raise FlowError(faults)
            frames = cursor.frames[: -1 if slot.children else None]
            above = [pair for pair, now in zip(above, frames, strict=False) if pair[0] is now]
            for frame in frames[len(above) :]:
                name = frame.parent.type.name if frame.parent else ""
                opening = Line(line.number, None, (), None, [])
                above.append((frame, Node(name, name, opening, above[-1][1])))
                yield above[-1][1]
            node = Node(own.name, own.role, line, above[-1][1])
            above += [(cursor.frames[-1], node)] if slot.children else []
            yield node
        if not has_begun:
            yield root
