"""A resolved spec. It is immutable, and every output is made from it alone.

A field's kind is the runtime's own, so that the generator and the codecs cannot disagree
on which values it admits.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from flowcodec import Severity, schema
from flowcodec.toolkit import Code

from .problems import NOWHERE, Place

FILENAME = "filename"
"""The owner of a reference to a part of the file's name."""


class Field(schema.Field[Any]):
    """A field, a part of the file's name, or a parameter."""

    default: object = None
    """For a part of the file's name."""
    place: Place = NOWHERE

    @property
    def enum(self) -> str | None:
        """The name of its code list."""
        return self.kind.codes.name if isinstance(self.kind, Code) else None


@dataclass(frozen=True)
class Member:
    name: str
    code: str
    label: str
    spellings: tuple[str, ...]
    doc: str
    place: Place


@dataclass(frozen=True)
class Enum:
    name: str
    open: bool
    members: tuple[Member, ...]
    doc: str
    place: Place

    @cached_property
    def names(self) -> dict[object, str]:
        """Each member's name, by its code."""
        return {member.code: member.name for member in self.members}


@dataclass(frozen=True)
class Reference:
    """A value that a rule reads."""

    owner: str | None
    """A record's name, FILENAME, or None for a parameter."""
    field: Field
    place: Place

    def __str__(self) -> str:
        return self.field.name if self.owner is None else f"{self.owner}.{self.field.name}"


@dataclass(frozen=True)
class Tally:
    """The number of some records below the one that has the rule."""

    record: str
    where: "Condition | None"
    place: Place


@dataclass(frozen=True)
class Value:
    """A literal, as its type and as a file has it."""

    value: object
    text: str


@dataclass(frozen=True)
class Given:
    """A field has a value; or, if not `present`, it has none."""

    subject: Reference
    present: bool


@dataclass(frozen=True)
class Among:
    """A field is one of some values; or, if `negated`, none of them."""

    subject: Reference
    values: tuple[Value, ...]
    negated: bool

    @cached_property
    def named(self) -> frozenset[object]:
        return frozenset(literal.value for literal in self.values)


Operator = Literal["=", "!=", "<", "<=", ">", ">=", "starts with"]


@dataclass(frozen=True)
class Comparison:
    subject: Reference | Tally
    operator: Operator
    other: Reference | Tally | Value


@dataclass(frozen=True)
class Junction:
    word: Literal["and", "or"]
    parts: tuple["Condition", ...]


Test = Given | Among | Comparison
Condition = Test | Junction
"""As in SQL, `Among` and `Comparison` are neither true nor false of an empty field."""


def tests(condition: Condition | None) -> Iterator[Test]:
    """The tests that a condition is made of."""
    if isinstance(condition, Junction):
        for part in condition.parts:
            yield from tests(part)
    elif condition is not None:
        yield condition


def operands(*conditions: Condition | None) -> list[Reference | Tally]:
    """All that the conditions read, each once."""
    found: list[Reference | Tally] = []
    for test in (test for condition in conditions for test in tests(condition)):
        found.append(test.subject)
        if isinstance(test, Comparison) and not isinstance(test.other, Value):
            found.append(test.other)
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class Rule:
    """Broken where `when` is true, or absent, and `requirement` is false."""

    severity: Severity
    requirement: Condition
    when: Condition | None
    ruling: str
    doc: str
    place: Place

    @property
    def operands(self) -> list[Reference | Tally]:
        return operands(self.requirement, self.when)

    @property
    def tallies(self) -> list[Tally]:
        return [operand for operand in self.operands if isinstance(operand, Tally)]


@dataclass(frozen=True)
class Unique:
    severity: Severity
    fields: tuple[str, ...]
    doc: str
    place: Place


@dataclass(frozen=True)
class Record:
    name: str
    fields: tuple[Field, ...]
    ignored: tuple[Field, ...]
    """Trailing fields that are tolerated, but not kept."""
    rules: tuple[Rule, ...]
    unique: tuple[Unique, ...]
    doc: str
    place: Place

    @property
    def identifier(self) -> str | None:
        return self.fields[0].constant if self.fields else None


@dataclass(frozen=True)
class Slot:
    """A record's place in the layout."""

    record: Record
    least: int
    most: int | None
    children: "Level"
    place: Place


Level = tuple[tuple[Slot, ...], ...]
"""Steps that come in order. The slots of one step may mix."""


def slots(level: Level) -> list[Slot]:
    """The slots of one level."""
    return [slot for step in level for slot in step]


def walk(level: Level, parents: tuple[Slot, ...] = ()) -> Iterator[tuple[Slot, tuple[Slot, ...]]]:
    """Every slot at or below `level`, parents first, each with the slots above it."""
    for slot in slots(level):
        yield slot, parents
        yield from walk(slot.children, (*parents, slot))


@dataclass(frozen=True)
class Naming:
    """The convention for file names."""

    pieces: tuple[str | Field, ...]
    doc: str
    place: Place

    @property
    def parts(self) -> list[Field]:
        return [piece for piece in self.pieces if isinstance(piece, Field)]


@dataclass(frozen=True)
class Flow:
    name: str
    version: str
    module: str
    dialect: schema.Dialect
    header: Record | None
    layout: Level
    """The detail records."""
    trailer: Record | None
    enums: tuple[Enum, ...]
    """Those in use."""
    naming: Naming | None
    numbering: schema.Numbering | None
    parameters: tuple[Field, ...]
    advised_records: int | None
    advised_bytes: int | None
    rulings: tuple[str, ...]
    notes: tuple[tuple[str, str], ...]
    """The doc comments on its settings and within its layout, each after what it stands on."""
    doc: str
    place: Place

    @cached_property
    def details(self) -> tuple[Record, ...]:
        return tuple({slot.record.name: slot.record for slot, _ in walk(self.layout)}.values())

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """Header, details and trailer, each once."""
        present = (r for r in (self.header, *self.details, self.trailer) if r is not None)
        return tuple({record.name: record for record in present}.values())

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """Those of every record, the parts of the file's name, and the parameters."""
        of_records = (f for record in self.records for f in (*record.fields, *record.ignored))
        return (*of_records, *(self.naming.parts if self.naming else ()), *self.parameters)

    @property
    def files(self) -> set[str]:
        """The spec files that it is made from, includes and all."""
        parts: list[Record | Field | Enum] = [*self.records, *self.fields, *self.enums]
        return {self.place.file, *(part.place.file for part in parts)}
