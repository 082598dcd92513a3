"""Rules across fields."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from flowcodec import Severity
from flowcodec.toolkit import Integer, Kind, Text, suggestion

from ..expressions import (
    Condition,
    Junction,
    Operand,
    Reference,
    Rule,
    Tally,
    Test,
    Value,
    parts_of,
)
from ..model import Field, Unique
from ..problems import Problems
from ..syntax import Node
from .fields import UNKNOWN
from .values import literal_text, value_of

_A_COUNT = Integer(18)


class Names:
    """All that a reference may name."""

    def __init__(
        self,
        owners: Mapping[str, Sequence[Field]],
        parameters: Sequence[Field],
        problems: Problems,
        whole: bool,
    ) -> None:
        """Unless the spec is `whole`, what it lacks may be in a spec that includes it."""
        self.owners = {
            o: {f.name: f for f in fields if not f.ignored} for o, fields in owners.items()
        }
        self.parameters = {parameter.name: parameter for parameter in parameters}
        self.problems = problems
        self._whole = whole

    def reference(self, node: Node, record: str | None, advice: str = "") -> Reference | None:
        """What `node` names, as seen from `record`. None if it is unknown or has a problem."""
        *qualifier, name = node.all("NAME") or [node]
        owner = self.owner(qualifier[0]) if qualifier else record
        if qualifier and owner is None:
            return None
        fields = self.owners.get(owner or "", {})
        if name.text in fields:
            found = Reference(owner, fields[name.text], node.place)
        elif not qualifier and name.text in self.parameters:
            found = Reference(None, self.parameters[name.text], node.place)
        else:
            hint = suggestion(name.text, [*fields, *(() if qualifier else self.parameters)])
            lacks = (
                f"{owner} has no field {name.text}"
                if owner
                else f"say whose {name.text} is, as RECORD.{name.text}"
            )
            self.problems.add(name.place, lacks + (hint or ("" if qualifier else advice)))
            return None
        return None if found.field.kind is UNKNOWN else found

    def owner(self, name: Node) -> str | None:
        if name.text in self.owners:
            return name.text
        if self._whole:
            what = "filename" if name.text == "filename" else f"record {name.text}"
            self.problems.add(name.place, f"there is no {what}{suggestion(name.text, self.owners)}")
        return None


def _severity(node: Node) -> Severity:
    return Severity.ERROR if node.first.first.text == "require" else Severity.WARNING


def resolve_unique(node: Node, record: str, names: Names) -> list[Unique]:
    fields = []
    for name in node.all("NAME"):
        reference = names.reference(name, record)
        if reference and reference.owner is None:
            names.problems.add(name.place, f"{name.text} is a parameter, not a field")
        fields.append(reference.field.name if reference else None)
    unique = Unique(tuple(filter(None, fields)), _severity(node), node.doc, node.place)
    return [unique] if all(fields) else []


def resolve_rule(node: Node, record: str, names: Names) -> list[Rule]:
    """`require A and B` is two rules, so that each finding is on its own field."""
    resolver = _Conditions(record, names)
    when_node, ruling = node.get("when"), node.get("ruling")
    requirement = resolver.condition(node.children[1])
    when = resolver.condition(when_node.first) if when_node else None
    if requirement is None or (when_node and when is None):
        return []
    said = (_severity(node), ruling.sentence if ruling else "", node.doc, node.place)
    return [Rule(part, when, *said) for part in parts_of(requirement, needs_all=True)]


def _kind(operand: Operand) -> Kind[Any]:
    return operand.field.kind if isinstance(operand, Reference) else _A_COUNT


def _family(operand: Operand) -> type[object]:
    """Two operands can be compared if this is the same for both."""
    python = _kind(operand).python
    return int if python is Decimal else python


def _title(operand: Operand) -> str:
    return operand.field.name if isinstance(operand, Reference) else f"count({operand.record})"


class _Conditions:
    """Each method gives None where there is a problem."""

    def __init__(self, record: str, names: Names) -> None:
        self._record = record
        self._names = names
        self._problems = names.problems

    def condition(self, node: Node) -> Condition | None:
        if node.kind in ("any_of", "all_of"):
            parts = [self.condition(child) for child in node.children]
            sound = tuple(part for part in parts if part is not None)
            if len(sound) < len(parts):
                return None
            return sound[0] if len(sound) == 1 else Junction(node.kind == "all_of", sound)
        subject = self._operand(node.first)
        if node.kind in ("comparison", "starts_with"):
            operator = "starts with" if node.kind == "starts_with" else node.children[1].first.text
            return self._comparison(subject, operator, node.children[-1])
        if not isinstance(subject, Reference):
            return None
        if node.kind in ("given", "absent"):
            return Test(subject, "given" if node.kind == "given" else "empty")
        return self._among(subject, node.children[1:], negated=node.kind == "not_in")

    def _operand(self, node: Node, advice: str = "") -> Operand | None:
        if node.kind == "reference":
            return self._names.reference(node, self._record, advice)
        record = self._names.owner(node.first)
        if record is None or len(node.children) == 1:
            return Tally(record, None, node.place) if record else None
        where = _Conditions(record, self._names).condition(node.children[1])
        return Tally(record, where, node.place) if where else None

    def _value(self, node: Node, subject: Operand, kind: Kind[Any]) -> Value | None:
        return value_of(literal_text(node), node.place, _title(subject), kind, self._problems)

    def _among(self, subject: Reference, literals: Sequence[Node], negated: bool) -> Test | None:
        values = [self._value(literal, subject, subject.field.kind) for literal in literals]
        sound = tuple(value for value in values if value is not None)
        return (
            Test(subject, "not in" if negated else "in", sound)
            if len(sound) == len(values)
            else None
        )

    def _comparison(self, subject: Operand | None, operator: str, node: Node) -> Condition | None:
        other = None if node.kind == "literal" else self._operand(node, "; text goes in quotes")
        if subject is None:
            return None
        is_text = _family(subject) is str
        if operator not in ("=", "!=") and is_text != (operator == "starts with"):
            problem = "is text, which has no order" if is_text else "is not text"
            self._problems.add(
                subject.place, f"{_title(subject)} {problem}, so `{operator}` does not apply"
            )
            return None
        if node.kind == "literal":
            if operator in ("=", "!=") and isinstance(subject, Reference):
                return self._among(subject, [node], negated=operator == "!=")
            kind = _kind(subject)
            value = self._value(node, subject, Text(kind.length) if is_text else kind.unbounded())
            return Test(subject, operator, (value,)) if value else None
        if other is not None and _family(other) is not _family(subject):
            self._problems.add(
                node.place, f"{_title(subject)} and {_title(other)} are of different types"
            )
            return None
        return Test(subject, operator, other=other) if other else None
