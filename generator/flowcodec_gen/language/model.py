"""A resolved spec. It is immutable, and every output is made from it alone.

It is the runtime's own description of a format, with what only a spec knows added: where each part
stands, and what its rules say. So the generator and the codecs cannot disagree.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from flowcodec import toolkit
from flowcodec.toolkit import Format, NamingOf, RecordOf, SlotOf, lineages

from .expressions import Condition, Operand, Tally, Term, leaves, operands
from .problems import NOWHERE, Place
from .rules import Rule

SlotPath = tuple[str, ...]
"""A slot, by the records from the top down to its own."""


@cache
def stand_in(name: str) -> type:
    """Takes the place of a class that is yet to be generated."""
    return type(name, (), {})


@dataclass(frozen=True)
class NamedType:
    name: str
    sizes: str
    """Its DOM, LNG and any DEC, which a field may override."""
    doc: str


class Field(toolkit.Field[Any]):
    """A field, a part of the file's name, or a parameter."""

    default: object = None
    """For a part of the file's name."""
    place: Place = NOWHERE
    named_type: NamedType | None = None

    @property
    def enum(self) -> str | None:
        """The name of its code list."""
        return codes.name if (codes := self.kind.single.code_list) else None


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
    home: str = ""
    """The module that has its class, if flows share that."""

    @cached_property
    def names(self) -> dict[object, str]:
        """Each member's name, by its code."""
        return {member.code: member.name for member in self.members}


class Unique(toolkit.Unique):
    doc: str = ""
    place: Place = NOWHERE


class Record(RecordOf[Field, Rule]):
    """Its `rules` are all of them, in the order of the spec."""

    unique: tuple[Unique, ...] = ()
    place: Place = NOWHERE
    derived: tuple[tuple[str, Term], ...] = ()
    """Each field that has a formula, with that."""

    repeats: tuple[tuple[str, Term], ...] = ()
    """Each list whose length other fields tell, with how."""

    when: Condition | None = None
    """What must hold for a line to be this record."""

    home: str = ""
    """The module that has its base class, if flows share one."""

    @cached_property
    def operands(self) -> list[Operand]:
        """All that its rules, its formulas and its `when` read."""
        of_terms = (leaf for _, term in (*self.derived, *self.repeats) for leaf in leaves(term))
        of_rules = (operand for rule in self.rules for operand in rule.operands)
        return [*of_rules, *of_terms, *operands(self.when)]

    @property
    def tallies(self) -> list[Tally]:
        return [operand for operand in self.operands if isinstance(operand, Tally)]

    def waits_for(self, operand: Operand) -> bool:
        """Whether it is known only once a group has ended."""
        if isinstance(operand, Tally):
            return True
        field = self.field(operand.field.name) if operand.owner == self.name else None
        return bool(field and field.formula and field.formula.waits)


class Slot(SlotOf[Record]):
    place: Place = NOWHERE


Level = tuple[tuple[Slot, ...], ...]


class Naming(NamingOf[Field]):
    doc: str = ""
    place: Place = NOWHERE


class Flow(Format[Record, Slot, Field, Naming]):
    enums: tuple[Enum, ...] = ()
    """Those in use."""
    rulings: tuple[str, ...] = ()
    notes: tuple[tuple[str, str], ...] = ()
    """The `##` comments on its settings and layout, each with what it stands above."""
    place: Place = NOWHERE

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """Header, details and trailer, each once."""
        return tuple(self.by_name.values())

    @property
    def whole_layout(self) -> Level:
        """As the spec has it, with the header and the trailer."""
        first, last = (
            ((Slot(record, 1, 1, place=record.place),),) if record else ()
            for record in (self.header, self.trailer)
        )
        return (*first, *self.layout, *last)

    @cached_property
    def paths(self) -> dict[SlotPath, Slot]:
        """Every slot, parents first. Headless groups are among them."""
        return {tuple(s.record.name for s in each): each[-1] for each in lineages(self.layout)}

    def kinds_of(self, name: str) -> list[Record]:
        """A record, and its variants."""
        return [record for record in self.records if name in (record.name, record.role)]

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """Those of every record, the parts of the file's name, and the parameters."""
        of_records = (f for r in self.records for f in (*r.fields, *r.ignored))
        return (*of_records, *(self.naming.parts.values() if self.naming else ()), *self.parameters)

    @property
    def files(self) -> set[str]:
        """The spec files that it is made from, includes and all."""
        parts: list[Record | Field | Enum] = [*self.records, *self.fields, *self.enums]
        return {self.place.file, *(part.place.file for part in parts)}
