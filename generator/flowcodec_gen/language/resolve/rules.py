"""Rules across fields."""

from collections.abc import Sequence
from typing import Any

from flowcodec import Severity
from flowcodec.toolkit import Kind, Text

from ..expressions import (
    PREVIOUS,
    Condition,
    Junction,
    Reference,
    Tally,
    Test,
    Value,
    evaluate,
    leaves,
    parts_of,
)
from ..model import Unique
from ..rules import Rule
from ..syntax import Node
from .names import Names
from .sorts import TEXTS, Typed
from .terms import Terms, title
from .values import is_literal, literal_text, value_of

_MIRRORED = str.maketrans("<>", "><")


def _severity(node: Node) -> Severity:
    return Severity.ERROR if node.first.first.text == "require" else Severity.WARNING


def resolve_unique(node: Node, record: str, names: Names) -> list[Unique]:
    fields = []
    for name in node.all("NAME"):
        reference = names.reference(name, record)
        if reference and reference.owner is None:
            names.problems.add(name.place, f"{name.text} is a parameter, not a field")
        elif reference and reference.field.kind.lengths:
            names.problems.add(name.place, f"{name.text} is a list, which cannot be a key")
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


def terms_of(record: str, names: Names) -> Terms:
    return Terms(record, names, lambda node, owner: resolve_condition(node, owner, names))


def resolve_condition(node: Node, record: str, names: Names) -> Condition | None:
    return _Conditions(record, names).condition(node)


class _Conditions:
    """Each method gives None where there is a problem."""

    def __init__(self, record: str, names: Names) -> None:
        self._problems = names.problems
        self._terms = terms_of(record, names)

    def condition(self, node: Node) -> Condition | None:
        if node.kind in ("any_of", "all_of"):
            parts = [self.condition(child) for child in node.children]
            sound = tuple(part for part in parts if part is not None)
            if len(sound) < len(parts):
                return None
            return sound[0] if len(sound) == 1 else Junction(node.kind == "all_of", sound)
        if node.kind == "given" and node.first.kind == "any_of":
            return self.condition(node.first)
        if node.kind in ("comparison", "starts_with"):
            left, right = node.first, node.children[-1]
            operator = "starts with" if node.kind == "starts_with" else node.children[1].first.text
            if is_literal(left) and operator != "starts with":
                left, operator, right = right, operator.translate(_MIRRORED), left
            return self._comparison(left, operator, right)
        subject = self._subject(node.first)
        if subject is None or node.kind in ("is_in", "not_in"):
            return subject and self._among(subject, node.children[1:], node.kind == "not_in")
        if isinstance(subject.term, Reference):
            return Test(subject.term, "given" if node.kind == "given" else "empty")
        self._problems.add(node.place, "this is a value; compare it with something")
        return None

    def _subject(self, node: Node) -> Typed | None:
        subject = self._terms.term(node)
        if subject and not leaves(subject.term):
            self._problems.add(node.place, "this is the same for every record; name a field")
            return None
        return subject

    def _value(self, node: Node, subject: Typed, kind: Kind[Any] | None = None) -> Value | None:
        """If it is of a field, it must be one that the field could hold."""
        if subject.sort == "list":
            self._problems.add(node.place, f"{title(subject.term)} is a list, and no one value")
            return None
        if isinstance(own := subject.term, Reference):
            text = literal_text(node)
            return value_of(text, node.place, title(own), kind or own.field.kind, self._problems)
        token = node.first if node.kind == "literal" else node
        if subject.sort in TEXTS:
            return Value(text := literal_text(token), text)
        typed = self._terms.literal(token, subject.sort, title(own))
        if typed is None or not isinstance(typed.term, Value):
            return None
        is_exact = subject.sort in ("fraction", "day") and typed.sort != "whole"
        value = evaluate(typed.countable().term, lambda _: None) if is_exact else typed.term.value
        return Value(value, typed.term.text)

    def _among(self, subject: Typed, literals: Sequence[Node], negated: bool) -> Test | None:
        values = [self._value(literal, subject) for literal in literals]
        if len(sound := tuple(value for value in values if value is not None)) < len(values):
            return None
        return Test(subject.term, "not in" if negated else "in", sound)

    def _comparison(self, left: Node, operator: str, right: Node) -> Condition | None:
        subject = self._subject(left)
        other = None if is_literal(right) else self._terms.term(right, may_be_text=True)
        if subject is None:
            return None
        is_prefix, in_order = operator == "starts with", operator[0] in "<>"
        is_rising = other and getattr(other.term, "owner", "") == PREVIOUS
        if (is_prefix and subject.sort not in TEXTS) or (
            in_order and subject.sort == "text" and not is_rising
        ):
            problem = "is not text" if is_prefix else "is text, which has no order"
            message = f"{title(subject.term)} {problem}, so `{operator}` does not apply"
            self._problems.add(left.place, message)
            return None
        if is_literal(right):
            return self._with_literal(subject, operator, right)
        if other is None:
            return None
        if {subject.sort, other.sort} <= {"whole", "decimal"}:
            return Test(subject.term, operator, other=other.term)
        if is_prefix and other.sort not in TEXTS:
            message = f"{title(subject.term)} and {title(other.term)} are of different types"
            self._problems.add(right.place, message)
            return None
        both = self._terms.together([left, right], in_order)
        return Test(both[0].term, operator, other=both[1].term) if both else None

    def _with_literal(self, subject: Typed, operator: str, node: Node) -> Test | None:
        kind = subject.term.field.kind if isinstance(subject.term, Reference) else None
        is_number = node.kind != "STRING" and (kind is None or operator[0] in "<>")
        if subject.sort == "digits" and is_number and operator != "starts with":
            subject = subject.countable()
        if operator in ("=", "!=") and not isinstance(subject.term, Tally):
            return self._among(subject, [node], negated=operator == "!=")
        kind = kind and (Text(kind.length) if subject.sort in TEXTS else kind.unbounded())
        value = self._value(node, subject, kind)
        return Test(subject.term, operator, (value,)) if value else None
