"""A type of record, and its rules."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, Literal, TypeVar

from ..findings import Severity
from ..findings.wording import listed, quote
from ..frozen import Frozen
from .fields import Field

F = TypeVar("F", bound=Field[Any])
U = TypeVar("U")


class NamePart(Frozen):
    """In a rule's clean case: the value of this part of the file's name."""

    name: str


Cell = Literal["given"] | tuple[str, ...] | NamePart
"""What one field holds in a clean case: any value, or one of some texts (empty included)."""


class Rule(Frozen):
    """A rule across fields. The record's own code tests it; this describes it."""

    code: Literal["required", "rule"]
    severity: Severity
    field: str | None
    """The field that a breach is reported on."""
    text: str
    uses: tuple[str, ...]
    """What it reads: `RECORD.FIELD`, `filename.PART`, a parameter or a count."""
    ruling: str = ""
    clean: tuple[Mapping[str, Cell], ...] = ()
    """Cases in which it certainly holds, for the fast path. Empty if a line cannot tell."""

    def __hash__(self) -> int:
        return hash((self.text, self.uses))

    @cached_property
    def on_name(self) -> bool:
        return any(use.startswith("filename.") for use in self.uses)

    @cached_property
    def said_once(self) -> bool:
        """Whether it is a warning about the file's name, which tends to hold for every line."""
        return self.on_name and self.severity is Severity.WARNING


class Unique(Frozen):
    """Fields whose values no two records of a file may share."""

    fields: tuple[str, ...]
    severity: Severity


class Mark(Frozen):
    """Something by which a line is known to be of one type."""

    field: str
    texts: tuple[str, ...]
    among: bool = True
    """Whether the field holds one of the texts, or else none of them."""

    owner: str = ""
    """The header or parent that has the field, if it is not the line's own."""

    def __str__(self) -> str:
        name = f"{self.owner}.{self.field}" if self.owner else self.field
        texts = listed(map(quote, self.texts), most=len(self.texts))
        return f"{name} is {'' if self.among else 'not '}{texts}"


class Spare(Frozen):
    """A cell that is no field of its record: it is reserved, or holds a sign."""

    before: int
    """The position of the field that follows it."""

    cell: Field[Any]
    sign_of: str = ""
    signs: tuple[str, str] = ("+", "-")


class RecordOf(Frozen, Generic[F, U]):
    """One type of record. `F` are its fields and `U` its rules, of which a spec knows more."""

    cls: type[Any]
    fields: tuple[F, ...]
    """In the order of the file."""
    ignored: tuple[F, ...] = ()
    """Trailing fields that are tolerated, but not kept."""
    rules: tuple[U, ...] = ()
    group_rules: tuple[U, ...] = ()
    """Rules that count the records below this one."""
    unique: tuple[Unique, ...] = ()
    tallied: bool = False
    """Whether some rule counts these records."""
    tallied_by: tuple[str, ...] = ()
    """The fields that such a rule tests as it counts."""
    doc: str = ""
    marks: tuple[Mark, ...] | None = None
    """None where the first field alone identifies every record."""

    base: str = ""
    """The record of which it is a variant."""

    spare: tuple[Spare, ...] = ()
    sums_up: bool = False
    """Whether its counts and totals are of the records before it, and not of any below."""

    @cached_property
    def name(self) -> str:
        return self.cls.__name__

    @cached_property
    def role(self) -> str:
        """The name that it has in the layout, and in the rules of others."""
        return self.base or self.name

    @cached_property
    def identifier(self) -> str | None:
        """The constant by which a line is known to be this record; None in a plain table."""
        if self.marks is None:
            return self.fields[0].constant if self.fields else None
        own = (self.field(mark.field) for mark in self.marks if not mark.owner)
        return "".join(field.constant or "" for field in own if field) or self.name

    @property
    def known_by(self) -> str:
        """Its marks, in words."""
        return " and ".join(map(str, self.marks or ()))

    @cached_property
    def formulas(self) -> tuple[F, ...]:
        """The fields that have one, in the order in which they are worked out."""
        turns = {at: field.formula.turn for at, field in enumerate(self.fields) if field.formula}
        return tuple(self.fields[at] for at in sorted(turns, key=turns.__getitem__))

    @cached_property
    def waits(self) -> bool:
        """Whether some field cannot be worked out until the records below it have come."""
        return not self.sums_up and any(f.formula and f.formula.waits for f in self.formulas)

    @cached_property
    def is_owed(self) -> bool:
        """Whether it holds totals, and a writer can make one where it is left out."""
        needs = (f for f in self.values if f.option == "M" and not f.is_derived)
        return self.sums_up and bool(self.formulas) and not any(needs)

    @cached_property
    def says_quoting(self) -> bool:
        return any(field.quoted is not None for field in self.fields)

    @cached_property
    def is_plain(self) -> bool:
        """Whether each field has one cell, which holds its text as it stands."""
        return not self.spare and all(
            field.none is None and field.kind.lengths is None for field in self.fields
        )

    @cached_property
    def values(self) -> tuple[F, ...]:
        """The fields that are not constants: the constructor's arguments."""
        return tuple(field for field in self.fields if field.constant is None)

    @cached_property
    def sensitive(self) -> bool:
        """Whether any field is sensitive."""
        return any(field.sensitive for field in (*self.fields, *self.ignored))

    @cached_property
    def _by_name(self) -> dict[str, F]:
        return {n: f for f in self.fields for n in (f.name.lower(), f.attribute)}

    def field(self, name: str) -> F | None:
        """The field with this name or attribute, in any case."""
        return self._by_name.get(name.lower())

    @cached_property
    def values_in(self) -> Callable[[object], tuple[object, ...]]:
        """Gives a record's value for each field."""
        getter = attrgetter(*(field.attribute for field in self.fields))
        return getter if len(self.fields) > 1 else lambda record: (getter(record),)

    def position(self, field: Field[Any]) -> int:
        """Where one of its fields stands, from 0."""
        return next(at for at, own in enumerate(self.fields) if own is field)


class RecordType(RecordOf[Field[Any], Rule]):
    """One type of record, as a codec has it."""
