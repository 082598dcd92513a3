"""A rule: what it requires, when, and in what words."""

from dataclasses import dataclass
from functools import cached_property

from flowcodec import Severity
from flowcodec.toolkit import listed

from .expressions import (
    Condition,
    Operand,
    Reference,
    Tally,
    Test,
    all_of,
    leaves,
    operands,
    parts_of,
    references,
)
from .problems import NOWHERE, Place


@dataclass(frozen=True)
class Rule:
    requirement: Condition
    when: Condition | None = None
    severity: Severity = Severity.ERROR
    ruling: str = ""
    doc: str = ""
    place: Place = NOWHERE

    @cached_property
    def breach(self) -> Condition:
        """The rule is broken just where this is true."""
        return all_of(self.when, self.requirement.opposite())

    @property
    def tests(self) -> list[Test]:
        return all_of(self.requirement, self.when).tests

    @property
    def operands(self) -> list[Operand]:
        return operands(self.requirement, self.when)

    @property
    def references(self) -> list[Reference]:
        return references(self.requirement, self.when)

    @property
    def tallies(self) -> list[Tally]:
        return [operand for operand in self.operands if isinstance(operand, Tally)]

    @property
    def equated(self) -> tuple[Reference, Reference] | None:
        """The two fields that it holds equal, if that is all that it says."""
        first, *others = self.tests
        own, other = first.subject, first.other
        if not others and first.operator == "=" and own != other:
            return (
                (own, other)
                if isinstance(own, Reference) and isinstance(other, Reference)
                else None
            )
        return None

    @property
    def asks_for_a_value(self) -> bool:
        """Whether it is a "required when" or an "at least one of"."""
        return all(test.operator == "given" for test in self.requirement.tests)

    def subject_field(self, record: str) -> str | None:
        """The field that a breach is reported on, if the requirement is about just one."""
        subjects = {leaf for test in self.requirement.tests for leaf in leaves(test.subject)}
        own = [s.field.name for s in subjects if isinstance(s, Reference) and s.owner == record]
        return own[0] if len(own) == 1 else None

    def words(self, record: str) -> str:
        """`REJECTION_CODE is required when OUTCOME_CODE is "REJCT"`."""
        is_error, options = self.severity is Severity.ERROR, parts_of(self.requirement, False)
        if self.asks_for_a_value and all(isinstance(option, Test) for option in options):
            names = [test.subject.words(record) for test in self.requirement.tests]
            what = "at least one of " * (len(names) > 1) + listed(names, "and", len(names))
            text = f"{what} is {'required' if is_error else 'expected'}"
        else:
            text = self.requirement.words(record, "must" if is_error else "should")
        return f"{text} when {self.when.words(record)}" if self.when else text
