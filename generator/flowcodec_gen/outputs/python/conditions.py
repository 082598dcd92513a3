"""Rules as Python expressions."""

from collections.abc import Iterable
from typing import Any

from flowcodec.toolkit import Field

from ...analysis.names import Names
from ...language.expressions import (
    FILENAME,
    OPERATORS,
    Condition,
    Operand,
    Reference,
    Rule,
    Test,
    references,
)
from ...language.model import Flow
from .source import Source, string


def literal(field: Field[Any], value: object, flow: Flow, source: Source) -> str:
    """A value of `field`: by its member's name, if it is a listed code."""
    codes = field.kind.code_list and field.kind.code_list.name
    names = next((enum.names for enum in flow.enums if enum.name == codes), {})
    return f"{codes}.{names[value]}" if value in names else source.value(value)


class Conditions:
    """Spells the conditions of one record, in a method of its coder."""

    def __init__(self, flow: Flow, record: str, names: Names, source: Source) -> None:
        self._flow = flow
        self._record = record
        self._names = names
        self._source = source
        self._tested_again: set[Operand] = set()

    def certainly(self, condition: Condition) -> str:
        """True just where the condition is."""
        # Once mypy has narrowed a field to some values, it may refuse a test for another.
        subjects = [test.subject for test in condition.tests if test.is_membership]
        self._tested_again = {subject for subject in subjects if subjects.count(subject) > 1}
        return " and ".join(dict.fromkeys(condition.fold(self._terms, _joined))) or "True"

    def bindings(self, rules: Iterable[Rule]) -> list[str]:
        """Statements that fetch what the rules read beyond the record."""
        lines = []
        for reference in (each for rule in rules for each in rule.references):
            if reference.owner is None:
                fetch = f"parameter({self._names.described(None, reference.field)})"
            elif reference.owner == FILENAME:
                fetch = f"file_name({self._names.file_name})"
            else:
                fetch = f"record({reference.owner})"
            if reference.owner != self._record:
                lines.append(f"{self._holder(reference)} = scope.{fetch}")
        return list(dict.fromkeys(lines))

    def _holder(self, reference: Reference) -> str:
        """The variable that holds the value, or the record that has it."""
        if reference.owner == self._record:
            return "record"
        if reference.owner is None:
            return f"{reference.field.attribute}_parameter"
        return "name" if reference.owner == FILENAME else f"{reference.owner.lower()}_record"

    def _value(self, operand: Operand) -> str:
        if not isinstance(operand, Reference):
            return f"scope.count({string(str(operand))})"
        holder = self._holder(operand)
        return holder if operand.owner is None else f"{holder}.{operand.field.attribute}"

    def _seen(self, reference: Reference) -> list[str]:
        """True where the record that has the field is at hand."""
        is_own = reference.owner in (None, self._record)
        return [] if is_own else [f"{self._holder(reference)} is not None"]

    def _given(self, reference: Reference, present: bool) -> list[str]:
        field, value = reference.field, self._value(reference)
        if field.mandatory:
            return [] if present else ["False"]
        if field.kind.is_free_text:
            value = f"v2.given({value})"
        elif field.kind.python is not str:
            return [f"{value} is not None" if present else f"{value} is None"]
        return [value if present else f"not {value}"]

    def _terms(self, test: Test) -> list[str]:
        """Terms that are all true just where the test is."""
        read, left = references(test), self._value(test.subject)
        if test.is_presence:
            return self._seen(read[0]) + self._given(read[0], test.operator == "given")
        guards = [term for each in read for term in self._seen(each) + self._given(each, True)]
        if test.is_membership:
            return self._among(test, read[0], guards)
        right = (
            self._value(test.other) if test.other else self._source.value(test.literals[0].value)
        )
        if len(read) == 2 and all(each.field.kind.code_list for each in read):
            left, right = (
                f"str({left})",
                f"str({right})",
            )  # mypy would say that two lists never meet
        return [*guards, OPERATORS[test.operator].python.format(left, right)]

    def _among(self, test: Test, subject: Reference, guards: list[str]) -> list[str]:
        values = [literal(subject.field, v.value, self._flow, self._source) for v in test.literals]
        inside, left = test.operator == "in", self._value(subject)
        if subject in self._tested_again:
            return [*guards, "not " * (not inside) + f"v2.among({', '.join([left, *values])})"]
        relation = OPERATORS[test.operator].python.format(left, f"({', '.join(values)})")
        if len(values) == 1:
            relation = OPERATORS["=" if inside else "!="].python.format(left, *values)
        return [*(self._seen(subject) if inside else guards), relation]


def _joined(needs_all: bool, parts: list[list[str]]) -> list[str]:
    if needs_all:
        return [term for part in parts for term in part]
    options = (f"({' and '.join(p)})" if len(p) > 1 else "".join(p) or "True" for p in parts)
    return [f"({' or '.join(options)})"]
