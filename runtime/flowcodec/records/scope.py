"""What a record's rules can see, and the findings for those that it breaks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any, TypeGuard, TypeVar, cast

from ..findings import Facts, Finding, found
from ..findings.finding import ruled
from ..findings.wording import listed, quote
from ..schema import Field, Rule, Schema
from .decoded import Decoded
from .options import Settings

T = TypeVar("T")


def given(text: str | None) -> TypeGuard[str]:
    """Whether a text field has a value. Spaces alone are none."""
    return text is not None and text.strip(" ") != ""


def among(value: object, *values: object) -> bool:
    """`value in values`, from which a type checker learns nothing."""
    return value in values


class Scope:
    """The header, the open parents, the file's name and the parameters."""

    def __init__(self, schema: Schema, settings: Settings, name: object = None) -> None:
        self._schema = schema
        self._parameters = settings.parameters
        self.name = name
        self.open: dict[str, Decoded] = {}
        self.counts: Counter[str] = Counter()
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
        return self.counts[label]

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
        return decoded if record == decoded.type.name else self.open.get(record)

    def _unsound(self, use: str, decoded: Decoded) -> bool:
        record, _, field = use.partition(".")
        owner = self._owner(record, decoded)
        return owner is not None and field in owner.unsound

    def _text(self, use: str, decoded: Decoded) -> str:
        """The text of something that a rule reads; empty if it has none or must not be shown."""
        if use.startswith("count "):
            return str(self.counts[use])
        record, _, name = use.partition(".")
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
        return "" if value is None or field.sensitive else field.kind.encode(value)

    def _finding(self, rule: Rule, decoded: Decoded) -> Finding:
        record_type = decoded.type
        own = f"{record_type.name}."
        texts = {use: self._text(use, decoded) for use in rule.uses}
        if rule.code == "required" and record_type.sensitive:
            # A gap beside free text is how a shifted row looks when no value is out of range.
            free = (f"{own}{field.name}" for field in record_type.fields if field.kind.is_free_text)
            texts |= dict.fromkeys(free, "")
        here = [f"{use.removeprefix(own)} is {quote(t)}" for use, t in texts.items() if t]
        message = rule.text + (f"; here {listed(here, 'and')}" if here else "")
        value = texts.get(f"{own}{rule.field}")
        facts = Facts(tuple(use.removeprefix(own) for use in rule.uses if use.startswith(own)))
        finding = found(
            rule.code, message, decoded.line, record_type.name, rule.field, value, facts
        )
        finding.severity, finding.summary = rule.severity, rule.text
        if field := record_type.field(rule.field or ""):
            finding.rejection = field.rejection
        return ruled(finding, rule.ruling) if rule.ruling else finding
