"""Each place where a spec names something, and what that is."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..language.expressions import FILENAME, PREVIOUS
from ..language.model import Enum, Field, Member, Record
from ..language.problems import Place, Problems
from ..language.resolve.names import Names
from ..language.resolve.spec import Spec
from ..language.resolve.terms import totalled
from ..language.resolve.values import is_literal, literal_text
from ..language.syntax import Node

Sort = Literal["record", "field", "code list", "code", "type", "file"]


def spot(place: Place) -> tuple[str, int, int]:
    """Places are all equal; these are only where they are the same."""
    return os.path.realpath(place.file), place.line, place.column


@dataclass(frozen=True, eq=False)
class Symbol:
    sort: Sort
    name: str
    place: Place
    """Of its name, where it is defined."""
    part: Record | Field | Enum | Member | Node | None = None
    owner: str | None = None
    """The record of a field, or the list of a code."""
    namesake: Place | None = None
    """For a variant's field: that of its base whose place it takes."""

    @property
    def identity(self) -> tuple[tuple[str, int, int], str]:
        """The same in every spec that includes it. The fields of a run have one place."""
        return spot(self.namesake or self.place), self.name


class Mention(NamedTuple):
    place: Place
    symbol: Symbol
    scope: "Scope"


class Scope:
    """The names of one spec, with all that it includes. Each look-up gives None for no such."""

    def __init__(self, spec: Spec, trees: Sequence[Node]) -> None:
        self.spec = spec
        self._trees = trees
        self.records = {record.name: record for record in spec.records}
        self.enums = {enum.name: enum for enum in spec.enums}
        self.types = {node.first.text: node for tree in trees for node in tree.all("type")}
        self.parameters = spec.flow.parameters if spec.flow else ()
        self.owners = {name: [*r.fields, *r.ignored] for name, r in self.records.items()}
        self.owners |= {FILENAME: [*spec.naming.parts.values()]} if spec.naming else {}
        self._bases = {record.name: record.base for record in spec.records if record.base}
        self._names = Names(self.owners, self._bases, self.parameters, Problems(), whole=False)

    def record(self, name: str) -> Symbol | None:
        record = self.records.get(name)
        return Symbol("record", name, record.place, record) if record else None

    def enum(self, name: str) -> Symbol | None:
        enum = self.enums.get(name)
        return Symbol("code list", name, enum.place, enum) if enum else None

    def code(self, enum: str | None, code: str) -> Symbol | None:
        members = self.enums[enum].members if enum in self.enums else ()
        return next(
            (Symbol("code", code, m.place, m, enum) for m in members if m.code == code), None
        )

    def type(self, name: str) -> Symbol | None:
        node = self.types.get(name)
        return Symbol("type", name, node.first.place, node) if node else None

    def field(self, owner: str | None, name: str) -> Symbol | None:
        """With no owner, a parameter."""
        fields = self.parameters if owner is None else self.owners.get(owner, ())
        field = next((each for each in fields if each.name == name), None)
        base = self.field(self._bases[owner], name) if owner in self._bases else None
        return (
            Symbol("field", name, field.place, field, owner, base.place if base else None)
            if field
            else None
        )

    def at(self, node: Node, symbol: Symbol | None) -> list[Mention]:
        return [Mention(node.place, symbol, self)] if symbol else []

    def mentions(self) -> Iterator[Mention]:
        for at, tree in enumerate(self._trees):
            for node in tree.children:
                is_overridden = node.kind == "filename" and self._trees[0].get("filename")
                if not (at and (node.kind == "flow" or is_overridden)):
                    yield from self.within(node, None)

    def within(self, node: Node, owner: str | None) -> Iterator[Mention]:
        """`owner` is the record from which its names are seen."""
        names, owners = node.all("NAME"), [owner]
        match node.kind:
            case "include":
                name = node.children[-1]
                file = os.path.normpath(os.path.join(os.path.dirname(name.place.file), name.text))
                yield from self.file_at(name, file)
            case "record" | "base" | "slot":
                yield from self.at(names[0], self.record(names[0].text))
                owners = [names[0].text]
            case "enum":
                yield from self.at(names[0], self.enum(names[0].text))
                for code in (each for member in node.all("member") for each in member.all("code")):
                    yield from self.at(code, self.code(names[0].text, code.first.text))
            case "codes":
                yield from self.at(names[0], self.enum(names[0].text))
            case "type":
                yield from self.at(names[0], self.type(names[0].text))
            case "field":
                yield from self.at(names[0], self.field(owner, names[0].text))
                yield from self.at(names[2], self.type(names[2].text))
            case "parameter":
                yield from self.at(names[0], self.field(None, names[0].text))
            case "filename" | "unique" | "sign":
                owners = [FILENAME if node.kind == "filename" else owner]
                for name in names:
                    yield from self.at(name, self.field(owners[0], name.text))
            case "reference":
                yield from self.at(names[0], self.record(names[0].text) if names[1:] else None)
                yield from self.at(names[-1], self._referred(node, owner))
            case "tally":
                for name in names:
                    yield from self.at(name, self.record(name.text))
                owners = [name.text for name in names]
            case "call" if over := totalled(node):
                owners = [over.text]
            case "comparison" | "is_in" | "not_in" | "applies":
                yield from self._codes_compared(node, owner)
        for each in owners:
            for child in node.children:
                yield from self.within(child, each) if child.children else ()

    def file_at(self, name: Node, file: str) -> list[Mention]:
        symbol = Symbol("file", name.text, Place(file, 1, 1, 0, ""))
        return self.at(name, symbol if os.path.isfile(file) else None)

    def _referred(self, reference: Node, record: str | None) -> Symbol | None:
        found = self._names.reference(reference, record)
        if found is None:
            return None
        owner = self._bases.get(record or "", record) if found.owner == PREVIOUS else found.owner
        return self.field(owner, found.field.name)

    def _codes_compared(self, test: Node, owner: str | None) -> Iterator[Mention]:
        subjects = (self._referred(node, owner) for node in test.all("reference"))
        lists = [s.part.enum for s in subjects if s and isinstance(s.part, Field)]
        for node in test.children if lists else ():
            if node.kind == "literal" or is_literal(node):
                yield from self.at(node, self.code(lists[0], literal_text(node)))


def mentioned_at(mentions: Iterable[Mention], file: str, line: int, column: int) -> list[Mention]:
    """Those that have this column, or end just before it. One name may stand for several things."""
    return [
        each
        for each in mentions
        if each.place.line == line
        and 0 <= column - each.place.column <= each.place.length
        and spot(each.place)[0] == os.path.realpath(file)
    ]
