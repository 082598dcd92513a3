"""A resolved spec. It is immutable, and every output is made from it alone.

It is the runtime's own description of a format, with what only a spec knows added: where each part
stands, and what its rules say. So the generator and the codecs cannot disagree.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from flowcodec import toolkit
from flowcodec.toolkit import Format, NamingOf, RecordOf, SlotOf, lineages

from .expressions import Rule
from .problems import NOWHERE, Place

SlotPath = tuple[str, ...]
"""A slot, by the records from the top down to its own."""


@cache
def stand_in(name: str) -> type:
    """Takes the place of a class that is yet to be generated."""
    return type(name, (), {})


class Field(toolkit.Field[Any]):
    """A field, a part of the file's name, or a parameter."""

    default: object = None
    """For a part of the file's name."""
    place: Place = NOWHERE

    @property
    def enum(self) -> str | None:
        """The name of its code list."""
        return codes.name if (codes := self.kind.code_list) else None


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


class Unique(toolkit.Unique):
    doc: str = ""
    place: Place = NOWHERE


class Record(RecordOf[Field, Rule]):
    """Its `rules` are all of them, in the order of the spec."""

    unique: tuple[Unique, ...] = ()
    place: Place = NOWHERE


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
        """Every slot, parents first."""
        return {tuple(s.record.name for s in each): each[-1] for each in lineages(self.layout)}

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
