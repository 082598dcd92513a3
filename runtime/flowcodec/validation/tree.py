"""Flat records to nested groups."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..findings import Finding, FlowError
from ..records.decoded import Decoded
from ..records.record import Group, Record
from ..schema import Slot
from ..schema.fields import child_attribute
from ..schema.formats import Level, slots
from .layout import Cursor


class _Node:
    def __init__(self, slot: Slot, record: Record | None) -> None:
        self.slot = slot
        self.record = record
        self.children: list[_Node] = []

    def build(self) -> Record | Group:
        if self.slot.group is None:
            assert self.record is not None
            return self.record
        held: dict[str, object] = {} if self.record is None else {"record": self.record}
        for slot in slots(self.slot.children):
            if not slot.record.base:  # its variants are held with it
                name = slot.record.name
                built = [child.build() for child in self.children if child.slot.record.role == name]
                single = built[0] if built else None
                held[child_attribute(name)] = single if slot.most == 1 else built
        group: Group = self.slot.group(**held)
        return group


def top_level(layout: Level, records: Iterable[Record]) -> Iterator[Record | Group]:
    """Each once the next has begun. Raises FlowError if the records do not follow the layout."""
    cursor = Cursor(layout)
    faults: list[Finding] = []
    top: list[_Node] = []
    held = {cursor.frames[0]: top}
    for record in records:
        slot = cursor.place(Decoded(record._type, None, (), record), faults)
        if slot is None or faults:
            raise FlowError(faults)
        while cursor.closed:
            del held[cursor.closed.pop()]
        for outer, frame in pairwise(cursor.frames):
            if frame not in held and frame.parent is not None:
                own = next(s for s in slots(outer.level) if s.record is frame.parent.type)
                held[outer].append(_Node(own, frame.parent.record))
                held[frame] = held[outer][-1].children
        if not slot.children:
            held[cursor.frames[-1]].append(_Node(slot, record))
        if top[1:]:
            yield top.pop(0).build()
    if faults := cursor.close(0, None):
        raise FlowError(faults)
    yield from (node.build() for node in top)
