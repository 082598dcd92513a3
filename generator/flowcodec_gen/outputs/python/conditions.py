"""Rules as Python expressions."""

from flowcodec.toolkit import Code, Text

from ...analysis.names import Names, described
from ...language.model import (
    FILENAME,
    Among,
    Comparison,
    Condition,
    Field,
    Flow,
    Given,
    Junction,
    Reference,
    Rule,
    Tally,
    Value,
    tests,
)
from ...language.words import tally_label
from .source import Source, string

_OPPOSITE = {"=": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def literal(field: Field, value: object, flow: Flow, source: Source) -> str:
    """A value of `field`: by its member's name, if it is a listed code."""
    names = next((enum.names for enum in flow.enums if enum.name == field.enum), {})
    return f"{field.enum}.{names[value]}" if value in names else source.value(value)


class Conditions:
    """Spells the conditions of one record, in a method of that record."""

    def __init__(self, flow: Flow, record: str, names: Names, source: Source) -> None:
        self._flow = flow
        self._record = record
        self._names = names
        self._source = source
        self._tested_again: set[Reference] = set()

    def breach(self, rule: Rule) -> str:
        """True where the rule is broken."""
        self._note_repeats(rule.when, rule.requirement)
        terms = self._terms(rule.when, True) if rule.when else []
        return " and ".join(dict.fromkeys(terms + self._terms(rule.requirement, False))) or "True"

    def holds(self, condition: Condition) -> str:
        self._note_repeats(condition)
        return " and ".join(self._terms(condition, True)) or "True"

    def bindings(self, rules: list[Rule]) -> list[str]:
        """Statements that fetch what the rules read beyond the record."""
        lines = []
        for operand in (operand for rule in rules for operand in rule.operands):
            if isinstance(operand, Tally) or operand.owner == self._record:
                continue
            if operand.owner is None:
                fetch = f"parameter(_Parameters.{described(operand.field)})"
            elif operand.owner == FILENAME:
                fetch = f"file_name({self._names.file_name})"
            else:
                fetch = f"record({operand.owner})"
            lines.append(f"{self._holder(operand)} = scope.{fetch}")
        return list(dict.fromkeys(lines))

    def _note_repeats(self, *conditions: Condition | None) -> None:
        """Once mypy has narrowed a field to some values, it may refuse a test for another."""
        each = (test for condition in conditions for test in tests(condition))
        subjects = [test.subject for test in each if isinstance(test, Among)]
        self._tested_again = {subject for subject in subjects if subjects.count(subject) > 1}

    def _holder(self, reference: Reference) -> str:
        """The variable that holds the value, or the record that has it."""
        if reference.owner == self._record:
            return "self"
        if reference.owner is None:
            return f"{reference.field.attribute}_parameter"
        return "name" if reference.owner == FILENAME else f"{reference.owner.lower()}_record"

    def _value(self, operand: Reference | Tally | Value) -> str:
        if isinstance(operand, Value):
            return self._source.value(operand.value)
        if isinstance(operand, Tally):
            return f"scope.count({string(tally_label(operand))})"
        holder = self._holder(operand)
        return holder if operand.owner is None else f"{holder}.{operand.field.attribute}"

    def _known(self, reference: Reference) -> list[str]:
        """True where the record that has the field is at hand."""
        return (
            []
            if reference.owner in (None, self._record)
            else [f"{self._holder(reference)} is not None"]
        )

    def _given(self, reference: Reference, present: bool) -> list[str]:
        field, value = reference.field, self._value(reference)
        if field.mandatory:
            return [] if present else ["False"]
        if isinstance(field.kind, Text):
            value = f"{self._names.support}.given({value})"
        elif field.kind.python is not str:
            return [f"{value} is not None" if present else f"{value} is None"]
        return [value if present else f"not {value}"]

    def _guards(self, *operands: Reference | Tally | Value) -> list[str]:
        references = (operand for operand in operands if isinstance(operand, Reference))
        return [term for r in references for term in self._known(r) + self._given(r, True)]

    def _terms(self, condition: Condition, truth: bool) -> list[str]:
        """Terms that are all true just where the condition is certainly `truth`."""
        match condition:
            case Junction():
                parts = [self._terms(part, truth) for part in condition.parts]
                if (condition.word == "and") == truth:
                    return [term for part in parts for term in part]
                options = (
                    f"({' and '.join(p)})" if len(p) > 1 else "".join(p) or "True" for p in parts
                )
                return [f"({' or '.join(options)})"]
            case Given():
                return self._known(condition.subject) + self._given(
                    condition.subject, condition.present == truth
                )
            case Among():
                return self._among(condition, condition.negated != truth)
            case Comparison():
                return [
                    *self._guards(condition.subject, condition.other),
                    self._compare(condition, truth),
                ]

    def _among(self, test: Among, inside: bool) -> list[str]:
        subject = test.subject
        values = [literal(subject.field, v.value, self._flow, self._source) for v in test.values]
        if subject in self._tested_again:
            among = f"{self._names.support}.among({', '.join([self._value(subject), *values])})"
            return [*self._guards(subject), among if inside else f"not {among}"]
        if len(values) == 1:
            relation = f"{'==' if inside else '!='} {values[0]}"
        else:
            relation = f"{'in' if inside else 'not in'} ({', '.join(values)})"
        guards = self._known(subject) if inside else self._guards(subject)
        return [*guards, f"{self._value(subject)} {relation}"]

    def _compare(self, test: Comparison, truth: bool) -> str:
        left, right = self._value(test.subject), self._value(test.other)
        if test.operator == "starts with":
            return f"{'' if truth else 'not '}{left}.startswith({right})"
        sides = (test.subject, test.other)
        if all(isinstance(side, Reference) and isinstance(side.field.kind, Code) for side in sides):
            left, right = (
                f"str({left})",
                f"str({right})",
            )  # mypy would say that two lists never meet
        operator = (
            ("==" if test.operator == "=" else test.operator) if truth else _OPPOSITE[test.operator]
        )
        return f"{left} {operator} {right}"
