"""The names in a generated module, chosen so that none hides another."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum
from typing import Any

from flowcodec.toolkit import Field, child_attribute

from ..language.expressions import FILENAME
from ..language.model import Flow, Level, SlotPath
from ..language.rules import Rule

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
_LONGEST_RULE_NAME = 56
MEMBER_RESERVED = frozenset([*dir(StrEnum), *dir(str), "mro", "name", "value"])


def group_names(flow: Flow) -> dict[SlotPath, str]:
    """The class of each record that has children.

    It is PS1Group, unless the record has other children elsewhere; then the names of its
    parents come first. A variant has the class of its base.
    """
    groups = [(slot, path) for path, slot in flow.paths.items() if slot.children]
    roles = {
        path: [flow.paths[path[: n + 1]].record.role for n in range(len(path))]
        for _, path in groups
    }
    shapes: dict[str, list[Level]] = defaultdict(list)
    for slot, _ in groups:
        shapes[slot.record.role].append(slot.children)
    return {
        path: "".join(
            roles[path][0 if any(s != slot.children for s in shapes[slot.record.role]) else -1 :]
        )
        + "Group"
        for slot, path in groups
    }


def _free(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


class Names:
    """Inside a class, a field called INT or DATETIME would hide what annotations need."""

    def __init__(self, flow: Flow) -> None:
        attributes = {field.attribute for field in flow.fields}
        attributes |= {
            child_attribute(record.name) for record in (slot.record for slot in flow.paths.values())
        }
        self._attributes = attributes
        self.datetime = _free("datetime", attributes)
        self.dataclasses = _free("dataclasses", attributes)
        self.builtins = _free("builtins", attributes)
        self.groups = group_names(flow)
        self.classes = {*flow.by_name} | {e.name for e in flow.enums} | {*self.groups.values()}
        self.file = _free("File", self.classes)
        self.file_name = _free("FileName", self.classes)
        self.record = _free("Record", self.classes)
        self._constants: dict[tuple[str, str], str] = {}

    def builtin(self, name: str) -> str:
        return f"{self.builtins}.{name}" if name in self._attributes else name

    def holder(self, owner: str | None) -> str:
        """The class that holds the description of each field of a record, or of the like."""
        return {FILENAME: "_NameParts", None: "_Parameters"}.get(owner, f"_{owner}Fields")

    def described(self, owner: str | None, field: Field[Any]) -> str:
        return f"{self.holder(owner)}.{field.attribute.upper()}"

    def constant(self, name: str, suffix: str = "") -> str:
        """A private constant that belongs to a record or code list."""
        if (name, suffix) not in self._constants:
            words = re.sub("(?<=[a-z0-9])(?=[A-Z][a-z])", "_", name).upper()
            taken = {"_CHARACTERS", *self._constants.values()}
            self._constants[name, suffix] = _free(f"_{words}{suffix}", taken)
        return self._constants[name, suffix]


def rule_names(rules: Iterable[Rule], record: str) -> list[str]:
    """Each from the first words of what it demands: REJECTION_CODE_IS_REQUIRED."""
    names: list[str] = []
    for rule in rules:
        words = re.findall(
            "[A-Z0-9_]+", replace(rule, when=None).words(record).upper().replace("'", "")
        )
        while len(words) > 1 and len("_".join(words)) > _LONGEST_RULE_NAME:
            words.pop()
        name = "_".join(words) if words[0][0].isalpha() else "_".join(["RULE", *words])
        numbered = (f"{name}_{number}" for number in itertools.count(2))
        names.append(next(each for each in itertools.chain([name], numbered) if each not in names))
    return names
