"""Flat records to nested groups."""

from collections.abc import Iterable

from ..findings import Finding, FlowError
from ..records.decoded import Decoded
from ..records.record import Group, Record
from ..schema import Slot
from ..schema.fields import child_attribute
from ..schema.formats import Level, slots
from .layout import Cursor


class _Node:
    def __init__(self, slot: Slot, record: Record) -> None:
        self.slot = slot
        self.record = record
        self.children: list[_Node] = []

    def build(self) -> Record | Group:
        if self.slot.group is None:
            return self.record
        held: dict[str, object] = {}
        for slot in slots(self.slot.children):
            built = [child.build() for child in self.children if child.slot is slot]
            single = built[0] if built else None
            held[child_attribute(slot.record.name)] = single if slot.most == 1 else built
        group: Group = self.slot.group(record=self.record, **held)
        return group


def build_tree(layout: Level, records: Iterable[Record]) -> list[Record | Group]:
    """The top level of the tree. Raises FlowError if the records do not follow the layout."""
    cursor = Cursor(layout)
    faults: list[Finding] = []
    top: list[_Node] = []
    open_lists = [top]
    for record in records:
        slot = cursor.place(Decoded(record._type, None, (), record), faults)
        if slot is None or faults:
            raise FlowError(faults)
        cursor.closed.clear()
        node = _Node(slot, record)
        del open_lists[len(cursor.frames) - bool(slot.children) :]
        open_lists[-1].append(node)
        open_lists.append(node.children)
    if faults := cursor.close(0, None):
        raise FlowError(faults)
    return [node.build() for node in top]
