"""What a record's rules can see, and the findings for those that it breaks."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple, TypeGuard, TypeVar, cast

from ..findings import Facts, Finding, found
from ..findings.finding import ruled
from ..findings.wording import counted, listed, quote
from ..schema import Field, Rule, Schema
from ..schema.fields import attribute_name
from .decoded import Decoded
from .options import Settings
from .tallies import Tallies

T = TypeVar("T")
_OF_STANDING = ("previous", "this")


def given(text: str | None) -> TypeGuard[str]:
    """Whether a text field has a value. Spaces alone are none."""
    return text is not None and text.strip(" ") != ""


def among(value: object, *values: object) -> bool:
    """`value in values`, from which a type checker learns nothing."""
    return value in values


class Standing(NamedTuple):
    """Where a record stands among those before it."""

    previous: Decoded | None
    """The last of its kind under its parent. If that cannot be told, it has no record."""

    position: int | None
    """Among those of its kind under its parent, from 1. None if that cannot be told."""

    line: int | None
    """Among all the records of its file, likewise."""


class Scope:
    """The header, the open parents, the file's name and the parameters; and the records so far."""

    def __init__(self, schema: Schema, settings: Settings, name: object = None) -> None:
        self._schema = schema
        self._parameters = settings.parameters
        self.name = name
        self.open: dict[str, Decoded] = {}
        self.tallies: Tallies | None = None
        self.standing: Standing | None = None
        self.said: set[Rule] = set()
        """The rules on the file's name that have been reported."""

    def record(self, cls: type[T]) -> T | None:
        """The header or open parent of this class, if there is one."""
        decoded = self.open.get(cls.__name__)
        return cast("T | None", decoded and decoded.record)

    def file_name(self, cls: type[T]) -> T | None:
        """The file's name, if it has one that follows the convention."""
        return self.name if isinstance(self.name, cls) else None

    def parameter(self, field: Field[T]) -> T | None:
        """The parameter's value, if the caller gave one."""
        return cast("T | None", self._parameters.get(field.name))

    def count(self, label: str) -> int:
        """How many such records the closing group holds."""
        return cast("int", self.total(label))

    def total(self, label: str) -> Any:
        return self.tallies.sums.get(label, 0) if self.tallies else 0

    def extreme(self, label: str) -> Any:
        """The lowest or the highest; None if there is no value at all."""
        tallies = self.tallies or Tallies()
        return tallies.lows.get(label, tallies.highs.get(label))

    def previous(self, cls: type[T]) -> T | None:
        """The last record of this class, or a variant, under the same parent."""
        decoded = self.standing and self.standing.previous
        return cast("T | None", decoded and decoded.record)

    @property
    def position(self) -> int:
        return (self.standing and self.standing.position) or 0

    @property
    def line(self) -> int:
        return (self.standing and self.standing.line) or 0

    def above(self, record: str, field: str) -> object:
        """The value of a field of the header or of an open parent. Raises KeyError."""
        owner = self.open[record]
        if owner.record is None or field in owner.unsound:
            raise KeyError(field)
        return getattr(owner.record, attribute_name(field))

    def knows(self, uses: Iterable[str], decoded: Decoded) -> bool:
        """Whether all that a formula reads is at hand, and sound."""
        for use in uses:
            if " " in use:
                is_plain = use.startswith("count ") and " where " not in use
                if self.tallies is None or (self.tallies.unsure and not is_plain):
                    return False
            elif self._unsound(use, decoded):
                return False
            elif (record := use.partition(".")[0]) not in _OF_STANDING:
                owner = self._owner(record, decoded)
                if owner is None or owner.record is None:
                    return False
        return True

    def judge(self, decoded: Decoded, broken: Iterable[Rule]) -> list[Finding]:
        """A finding for each broken rule, unless an earlier finding accounts for it."""
        findings: list[Finding] = []
        for rule in broken:
            if rule.said_once and rule in self.said:
                continue
            if rule.field and any(finding.field == rule.field for finding in findings):
                continue
            if not any(self._unsound(use, decoded) for use in rule.uses):
                findings.append(self._finding(rule, decoded))
                if rule.said_once:
                    self.said.add(rule)
        return findings

    def _owner(self, record: str, decoded: Decoded) -> Decoded | None:
        if record == "previous":
            return self.standing and self.standing.previous
        return decoded if record == decoded.type.name else self.open.get(record)

    def _unsound(self, use: str, decoded: Decoded) -> bool:
        record, _, field = use.partition(".")
        owner = self._owner(record, decoded)
        if record in _OF_STANDING:
            if self.standing is None or (owner is not None and owner.record is None):
                return True
            if record == "this":
                return getattr(self.standing, field) is None
        return owner is not None and field in owner.unsound

    def _text(self, use: str, decoded: Decoded) -> str:
        """The text of something that a rule reads; empty if it has none or must not be shown."""
        record, _, name = use.partition(".")
        if " " in use:
            return self._tally_text(use)
        if record == "this":
            return str(getattr(self.standing, name))
        field: Field[Any] | None
        if not name:
            field = next(p for p in self._schema.parameters if p.name == use)
            value = self._parameters.get(use)
        elif record == "filename" and self._schema.naming:
            field = self._schema.naming.parts[name]
            value = getattr(self.name, field.attribute, None)
        else:
            owner = self._owner(record, decoded)
            if owner is None or owner.concealed or (field := owner.type.field(name)) is None:
                return ""
            value = getattr(owner.record, field.attribute, None)
        if isinstance(value, list):
            return counted(len(value), "value")
        return "" if value is None or field.sensitive else field.kind.plain.encode(value)

    def _tally_text(self, label: str) -> str:
        if self._schema.sensitive and not label.startswith("count "):
            return ""
        value = self.total(label) if label.startswith(("count ", "sum ")) else self.extreme(label)
        return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)

    def _finding(self, rule: Rule, decoded: Decoded) -> Finding:
        record_type = decoded.type
        own = f"{record_type.name}."
        texts = {use: self._text(use, decoded) for use in rule.uses}
        if rule.code == "required" and record_type.sensitive:
            # A gap beside free text is how a shifted row looks when no value is out of range.
            free = (f"{own}{field.name}" for field in record_type.fields if field.kind.is_free_text)
            texts |= dict.fromkeys(free, "")
        lists = {f"{own}{field.name}" for field in record_type.fields if field.kind.lengths}
        here = [
            f"{use.removeprefix(own)} {f'has {text}' if use in lists else f'is {quote(text)}'}"
            for use, text in texts.items()
            if text
        ]
        message = rule.text + (f"; here {listed(here, 'and')}" if here else "")
        value = texts.get(f"{own}{rule.field}")
        field = record_type.field(rule.field or "")
        column, place = field.columns() if field else (None, "")
        if field and place:
            message = message.replace(field.name, field.name + place, 1)
        read = tuple(use.removeprefix(own) for use in rule.uses if use.startswith(own))
        facts = Facts(read, column=column)
        finding = found(
            rule.code, message, decoded.line, record_type.name, rule.field, value, facts
        )
        finding.severity, finding.summary = rule.severity, rule.text
        finding.rejection = field.rejection if field else None
        return ruled(finding, rule.ruling) if rule.ruling else finding
