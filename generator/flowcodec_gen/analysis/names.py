"""The names in a generated module, chosen so that none hides another."""

import re
from collections import defaultdict
from enum import StrEnum

from flowcodec.toolkit import child_attribute

from ..language.model import Field, Flow, Level, Slot, walk

IMPORTED = frozenset(
    [
        "CODEC",
        "Callable",
        "ClassVar",
        "Decimal",
        "Final",
        "Iterable",
        "Iterator",
        "StrEnum",
        "Unpack",
    ]
)
MEMBER_RESERVED = frozenset([*dir(StrEnum), *dir(str), "mro", "name", "value"])

SlotPath = tuple[str, ...]


def path_of(slot: Slot, parents: tuple[Slot, ...]) -> SlotPath:
    return tuple(above.record.name for above in (*parents, slot))


def group_names(flow: Flow) -> dict[SlotPath, str]:
    """The class of each record that has children.

    It is PS1Group, unless the record has other children elsewhere; then the names of its
    parents come first.
    """
    groups = [
        (slot, path_of(slot, parents)) for slot, parents in walk(flow.layout) if slot.children
    ]
    shapes: dict[str, list[Level]] = defaultdict(list)
    for slot, path in groups:
        shapes[path[-1]].append(slot.children)
    return {
        path: ("".join(path) if any(s != slot.children for s in shapes[path[-1]]) else path[-1])
        + "Group"
        for slot, path in groups
    }


def described(field: Field) -> str:
    """The attribute that holds a field's description. It is a class's, and each has `mro`."""
    return field.attribute.upper() if hasattr(type, field.attribute) else field.attribute


def _free(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


class Names:
    """Inside a class, a field called INT or DATETIME would hide what annotations need."""

    def __init__(self, flow: Flow) -> None:
        attributes = {field.attribute for field in flow.fields}
        attributes |= {child_attribute(record.name) for record in flow.details}
        self._attributes = attributes
        self.support = _free("v1", attributes)
        self.datetime = _free("datetime", attributes)
        self.dataclasses = _free("dataclasses", attributes)
        self.builtins = _free("builtins", attributes)
        self.groups = group_names(flow)
        self.classes = (
            {r.name for r in flow.records} | {e.name for e in flow.enums} | {*self.groups.values()}
        )
        self.file = _free("File", self.classes)
        self.file_name = _free("FileName", self.classes)
        self.record = _free("Record", self.classes)
        self._constants: dict[tuple[str, str], str] = {}

    def builtin(self, name: str) -> str:
        return f"{self.builtins}.{name}" if name in self._attributes else name

    def fields(self, owner: str) -> str:
        """The class that holds the description of each field of a record."""
        return f"_{owner}Fields"

    def constant(self, name: str, suffix: str = "") -> str:
        """A private constant that belongs to a record or code list."""
        if (name, suffix) not in self._constants:
            words = re.sub("(?<=[a-z0-9])(?=[A-Z][a-z])", "_", name).upper()
            taken = {"_CHARACTERS", *self._constants.values()}
            self._constants[name, suffix] = _free(f"_{words}{suffix}", taken)
        return self._constants[name, suffix]
