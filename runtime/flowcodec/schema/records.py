"""A type of record, and its rules."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, Literal, TypeVar

from ..findings import Severity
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

    @cached_property
    def name(self) -> str:
        return self.cls.__name__

    @cached_property
    def identifier(self) -> str | None:
        """The constant by which a line is known to be this record; None in a plain table."""
        return self.fields[0].constant if self.fields else None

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
