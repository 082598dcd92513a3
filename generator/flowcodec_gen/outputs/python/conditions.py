"""Rules as Python expressions."""

from collections.abc import Iterable
from typing import Any

from flowcodec.toolkit import Field

from ...analysis.names import Names
from ...language.expressions import (
    FILENAME,
    OPERATORS,
    PREVIOUS,
    THIS,
    Call,
    Condition,
    Operand,
    Reference,
    Tally,
    Term,
    Test,
    Value,
    leaves,
    numerals,
)
from ...language.functions import DIVISIONS, FUNCTIONS, NEGATING, OF_A_LIST, TIGHTEST, applied
from ...language.model import Flow, Record
from .source import Source, string

_HOLDERS = {FILENAME: "name", PREVIOUS: "previous", THIS: "scope"}


def literal(field: Field[Any], value: object, flow: Flow, source: Source) -> str:
    """A value of `field`: by its member's name, if it is a listed code."""
    codes = field.kind.code_list and field.kind.code_list.name
    names = next((enum.names for enum in flow.enums if enum.name == codes), {})
    return f"{codes}.{names[value]}" if value in names else source.value(value)


class Conditions:
    """Spells the conditions and terms of one record, in a method of its coder."""

    def __init__(self, flow: Flow, record: Record, names: Names, source: Source) -> None:
        self._flow = flow
        self._record = record
        self._names = names
        self._source = source
        self._tested_again: set[Term] = set()

    def certainly(self, condition: Condition, may_raise: bool = False) -> str:
        """True just where the condition is. If it `may_raise`, a text that is no numeral does."""
        # Once mypy has narrowed a field to some values, it may refuse a test for another.
        subjects = [test.subject for test in condition.tests if test.is_membership]
        self._tested_again = {subject for subject in subjects if subjects.count(subject) > 1}
        of_test = self._terms if may_raise else self._terms_or_no_numeral
        return " and ".join(dict.fromkeys(condition.fold(of_test, _joined))) or "True"

    def has_a_value(self, term: Term) -> str:
        """Empty if it always has."""
        return " and ".join(dict.fromkeys(self._seen(term) + self._given(term)))

    def value(self, term: Term) -> str:
        """Given that it has one."""
        return self._spelt(term)[0]

    def literal(self, field: Field[Any], value: object) -> str:
        return literal(field, value, self._flow, self._source)

    def bindings(self, read: Iterable[Operand]) -> list[str]:
        """Statements that fetch what is read beyond the record."""
        lines = []
        for reference in (each for each in read if isinstance(each, Reference)):
            if reference.owner is None:
                fetch = f"parameter({self._names.described(None, reference.field)})"
            elif reference.owner == FILENAME:
                fetch = f"file_name({self._names.file_name})"
            elif reference.owner == PREVIOUS:
                fetch = f"previous({self._record.role})"
            else:
                fetch = f"record({reference.owner})"
            if (holder := self._holder(reference)) not in ("record", "scope"):
                lines.append(f"{holder} = scope.{fetch}")
        return list(dict.fromkeys(lines))

    def _holder(self, reference: Reference) -> str:
        """The variable that holds the value, or the record that has it."""
        owner = reference.owner
        if owner is None:
            return f"{reference.field.attribute}_parameter"
        if owner in (self._record.name, self._record.role):
            return "record"
        return _HOLDERS.get(owner, f"{owner.lower()}_record")

    def _spelt(self, term: Term) -> tuple[str, int]:
        """With how tightly it holds together."""
        if isinstance(term, Value):
            return self._source.value(term.value), NEGATING if term.text[:1] == "-" else TIGHTEST
        if isinstance(term, Tally):
            method = {"count": "count", "sum": "total"}.get(term.how, "extreme")
            return f"scope.{method}({string(str(term))})", TIGHTEST
        if isinstance(term, Reference):
            holder = self._holder(term)
            return holder if term.owner is None else f"{holder}.{term.field.attribute}", TIGHTEST
        arguments, function = [*map(self._spelt, term.arguments)], FUNCTIONS[term.function]
        if term.function != "else":
            return applied(term.function, arguments, function.python), function.rank
        given = " and ".join(dict.fromkeys(self._given(term.arguments[0])))
        (first, _), (second, _) = arguments
        return (f"({first} if {given} else {second})", TIGHTEST) if given else arguments[0]

    def _seen(self, term: Term) -> list[str]:
        """True where the records that it reads are at hand."""
        read = (leaf for leaf in leaves(term) if isinstance(leaf, Reference))
        holders = (self._holder(each) for each in read if each.owner not in (None, PREVIOUS, THIS))
        return [f"{holder} is not None" for holder in holders if holder != "record"]

    def _given(self, term: Term) -> list[str]:
        """True, of what is at hand, where it has a value."""
        if isinstance(term, Reference):
            there = ["previous is not None"] if term.owner == PREVIOUS else []
            return there + (self._filled(term, True) if term.field.kind.lengths is None else [])
        if isinstance(term, Value) or (isinstance(term, Call) and term.function == "else"):
            return []
        if isinstance(term, Tally):
            return [f"{self.value(term)} is not None"] if term.how in OF_A_LIST else []
        guards = [guard for argument in term.arguments for guard in self._given(argument)]
        if term.function in DIVISIONS and leaves(term.arguments[1]):
            guards.append(f"{self.value(term.arguments[1])} != 0")
        return guards + [f"{self.value(term)} is not None"] * (term.function in OF_A_LIST)

    def _filled(self, reference: Reference, present: bool) -> list[str]:
        field, value = reference.field, self.value(reference)
        if field.mandatory:
            return [] if present else ["False"]
        if field.kind.is_free_text:
            value = f"v2.given({value})"
        elif field.kind.python not in (str, list):
            return [f"{value} is not None" if present else f"{value} is None"]
        return [value if present else f"not {value}"]

    def _terms_or_no_numeral(self, test: Test) -> list[str]:
        faults = [
            [*self._seen(text), *self._given(text), f"not v2.is_numeral({self.value(text)})"]
            for text in numerals(test.subject, test.other)
        ]
        return _joined(False, [*faults, self._terms(test)]) if faults else self._terms(test)

    def _terms(self, test: Test) -> list[str]:
        """Terms that are all true just where the test is."""
        subject = test.subject
        if test.is_presence and isinstance(subject, Reference):
            own = self._filled(subject, present := test.operator == "given")
            if subject.owner != PREVIOUS:
                return self._seen(subject) + own
            either = [["previous is None"], *[own] * (own != ["False"])]
            return ["previous is not None", *own] if present else _joined(False, either)
        sides = [subject, *([test.other] if test.other else [])]
        guards = [guard for side in sides for guard in self._seen(side) + self._given(side)]
        if test.is_membership:
            return self._among(test, guards)
        left, right = self.value(subject), self.value(test.other or test.literals[0])
        if sum(isinstance(s, Reference) and bool(s.field.kind.code_list) for s in sides) == 2:
            left, right = f"str({left})", f"str({right})"  # mypy would say that they never meet
        return [*guards, OPERATORS[test.operator].python.format(left, right)]

    def _among(self, test: Test, guards: list[str]) -> list[str]:
        subject, inside = test.subject, test.operator == "in"
        left, values = self.value(subject), [*map(self.value, test.literals)]
        if isinstance(subject, Reference):
            values = [self.literal(subject.field, each.value) for each in test.literals]
        if subject in self._tested_again:
            return [*guards, "not " * (not inside) + f"v2.among({', '.join([left, *values])})"]
        relation = OPERATORS[test.operator].python.format(left, f"({', '.join(values)})")
        if len(values) == 1:
            relation = OPERATORS["=" if inside else "!="].python.format(left, *values)
        needs_none = inside and isinstance(subject, Reference) and subject.owner != PREVIOUS
        return [*(self._seen(subject) if needs_none else guards), relation]


def _joined(needs_all: bool, parts: list[list[str]]) -> list[str]:
    if needs_all:
        return [term for part in parts for term in part]
    options = (f"({' and '.join(p)})" if len(p) > 1 else "".join(p) or "True" for p in parts)
    return [f"({' or '.join(options)})"]
