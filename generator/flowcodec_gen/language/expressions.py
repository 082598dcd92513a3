"""What a rule says, and what that means.

As in SQL, a test of an empty or unseen value is neither true nor false. The meaning is here alone:
`decide` gives it for values, `opposite` for a negation, and `fold` to whoever translates it.
"""

import operator
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar, cast

from flowcodec.toolkit import Field, arithmetic, listed

from .functions import DIVISIONS, FUNCTIONS, LOOSEST, OF_A_LIST, TIGHTEST, UNSPOKEN, applied
from .problems import NOWHERE, Place

T = TypeVar("T")
How = Literal["count", "sum", "lowest", "highest"]

FILENAME = "filename"
"""The owner of a reference to a part of the file's name."""
PREVIOUS = "previous"
"""Likewise for the last record of the same kind under the same parent. If none, all is empty."""

THIS = "this"
"""Likewise for `position()` and `line()`."""

ANY_RECORD = "records"
"""What a bare `count` counts. No record can have these names: theirs start with a capital."""

UNSEEN = object()
"""The value of a field whose record, or the file's name, is not at hand. Empty is None."""

NO_NUMERAL = object()
"""The value of a term that takes the digits of a text which has none, or more than digits.

Any test of it is true, and so is the opposite: it counts towards a breach, and is never moot.
"""


class Operator(NamedTuple):
    holds: Callable[[Any, Any], bool]
    opposite: str
    python: str
    verbs: str
    """As a fact and as a demand, with a slash between."""
    verbs_of_moments: str = ""


OPERATORS = {
    "given": Operator(lambda a, _: a is not None, "empty", "", "is given/be given"),
    "empty": Operator(lambda a, _: a is None, "given", "", "is empty/be empty"),
    "in": Operator(lambda a, b: a in b, "not in", "{} in {}", "is/be"),
    "not in": Operator(lambda a, b: a not in b, "in", "{} not in {}", "is not/not be"),
    "=": Operator(operator.eq, "!=", "{} == {}", "equals/equal"),
    "!=": Operator(operator.ne, "=", "{} != {}", "differs from/differ from"),
    "<": Operator(operator.lt, ">=", "{} < {}", "is less than/be less than", "is before/be before"),
    "<=": Operator(
        operator.le, ">", "{} <= {}", "is at most/be at most", "is not after/not be after"
    ),
    ">": Operator(operator.gt, "<=", "{} > {}", "is more than/be more than", "is after/be after"),
    ">=": Operator(
        operator.ge, "<", "{} >= {}", "is at least/be at least", "is not before/not be before"
    ),
    "starts with": Operator(
        str.startswith, "starts otherwise", "{}.startswith({})", "starts with/start with"
    ),
    "starts otherwise": Operator(
        lambda a, b: not a.startswith(b),
        "starts with",
        "not {}.startswith({})",
        "does not start with/not start with",
    ),
}


@dataclass(frozen=True)
class Reference:
    """A value that a rule reads. `str()` gives its address."""

    owner: str | None
    """A record's name, FILENAME, or None for a parameter."""
    field: Field[Any]
    place: Place = NOWHERE

    def __str__(self) -> str:
        return self.field.name if self.owner is None else f"{self.owner}.{self.field.name}"

    @property
    def essence(self) -> Hashable:
        return self.owner, self.field.name

    @property
    def may_be_empty(self) -> bool:
        return self.owner == PREVIOUS or not self.field.mandatory

    def words(self, record: str) -> str:
        if self.owner == FILENAME:
            return f"the file name's {self.field.name}"
        if self.owner == PREVIOUS:
            return f"the previous {self.field.name}"
        if self.owner == THIS:
            return f"the record's {self.field.name}"
        return self.field.name if self.owner == record else str(self)


@dataclass(frozen=True)
class Tally:
    """The number of some records of a group, or a total over them. `str()` gives its label."""

    record: str
    where: "Condition | None" = None
    place: Place = NOWHERE
    how: How = "count"
    of: "Term | None" = None

    def __str__(self) -> str:
        where = f" where {self.where.words(self.record)}" if self.where else ""
        if self.of is None:
            return f"count of {self.record}{where}"
        what = self.of.words("")
        return f"{self.how} of {what if rank_of(self.of) == TIGHTEST else f'({what})'}{where}"

    @property
    def references(self) -> list[Reference]:
        """What it reads of each record, and of those above."""
        read = [*(leaves(self.of) if self.of else ()), *operands(self.where)]
        return [each for each in dict.fromkeys(read) if isinstance(each, Reference)]

    @property
    def numerals(self) -> list["Term"]:
        """The texts of each record whose digits it takes."""
        tests = self.where.tests if self.where else []
        return numerals(self.of, *(side for test in tests for side in (test.subject, test.other)))

    @property
    def essence(self) -> Hashable:
        return self.how, self.record, *(each and each.essence for each in (self.where, self.of))

    def words(self, record: str) -> str:
        return f"the {self}"


@dataclass(frozen=True)
class Value:
    """A literal, as its type and as a file has it."""

    value: Any
    text: str

    @property
    def essence(self) -> Hashable:
        return self.text

    def words(self, record: str) -> str:
        return f'"{self.text}"' if isinstance(self.value, str) else self.text


@dataclass(frozen=True)
class Call:
    """One of the FUNCTIONS, of some terms. It has no value if one of them has none."""

    function: str
    arguments: tuple["Term", ...]
    place: Place = NOWHERE

    @property
    def essence(self) -> Hashable:
        if FUNCTIONS[self.function].words == UNSPOKEN:
            return self.arguments[0].essence
        return self.function, *(argument.essence for argument in self.arguments)

    def words(self, record: str) -> str:
        arguments = [(argument.words(record), rank_of(argument)) for argument in self.arguments]
        return applied(self.function, arguments, FUNCTIONS[self.function].words)


Operand = Reference | Tally
Term = Reference | Tally | Value | Call


def unconverted(term: Term) -> Term:
    while isinstance(term, Call) and FUNCTIONS[term.function].words == UNSPOKEN:
        term = term.arguments[0]
    return term


def rank_of(term: Term) -> int:
    """How tightly its words hold together."""
    if isinstance(term := unconverted(term), Call):
        return FUNCTIONS[term.function].rank
    return LOOSEST if isinstance(term, Tally) and term.where else TIGHTEST


def subterms(term: Term) -> Iterator[Term]:
    """Itself, and all within it; but not within a tally, which is about other records."""
    yield term
    for argument in term.arguments if isinstance(term, Call) else ():
        yield from subterms(argument)


def leaves(term: Term) -> list[Operand]:
    return [each for each in subterms(term) if isinstance(each, Reference | Tally)]


def numerals(*terms: Term | None) -> list[Term]:
    """The texts whose digits they take, each after any within it."""
    within = (each for term in terms if term for each in reversed([*subterms(term)]))
    return [c.arguments[0] for c in within if isinstance(c, Call) and c.function == "as numeral"]


def may_lack_a_value(term: Term) -> bool:
    """Though all that it reads is at hand."""
    if isinstance(term, Reference):
        return term.may_be_empty and not term.field.kind.lengths
    if not isinstance(term, Call):
        return isinstance(term, Tally) and term.how in OF_A_LIST
    if term.function in DIVISIONS and not isinstance(unconverted(term.arguments[1]), Value):
        return True
    arguments = term.arguments[term.function == "else" :]
    return term.function in OF_A_LIST or any(map(may_lack_a_value, arguments))


def evaluate(term: Term, value_of: Callable[[Operand], Any]) -> Any:
    """None for no value, and UNSEEN if it reads a record that is not at hand."""
    if not isinstance(term, Call):
        return term.value if isinstance(term, Value) else value_of(term)
    values = [evaluate(argument, value_of) for argument in term.arguments]
    for lack in (NO_NUMERAL, UNSEEN):
        if any(value is lack for value in values):
            return lack
    first = term.arguments[0]
    if isinstance(first, Reference) and first.field.kind.lengths:
        values[0] = values[0] or []
    try:
        is_moot = term.function != "else" and any(value is None for value in values)
        return None if is_moot else FUNCTIONS[term.function].apply(*values)
    except ZeroDivisionError:
        return None
    except arithmetic.NoNumeralError:
        return NO_NUMERAL


def changed(term: Term, change: Callable[[Operand], Operand]) -> Term:
    """`term`, with other operands."""
    if isinstance(term, Call):
        return replace(term, arguments=tuple(changed(each, change) for each in term.arguments))
    return term if isinstance(term, Value) else change(term)


@dataclass(frozen=True)
class Test:
    """That the subject has a value or none, is among some literals, or compares with one thing."""

    __test__ = False  # for pytest

    subject: Term
    operator: str
    literals: tuple[Value, ...] = ()
    other: Term | None = None

    @property
    def is_presence(self) -> bool:
        return self.operator in ("given", "empty")

    @property
    def is_membership(self) -> bool:
        return self.operator in ("in", "not in")

    @property
    def is_prefix(self) -> bool:
        return self.operator.startswith("starts")

    @property
    def tests(self) -> list["Test"]:
        return [self]

    @property
    def essence(self) -> Hashable:
        """Equal for two that say the same, whatever the order of their parts."""
        others = frozenset(each.essence for each in (*self.literals, self.other) if each)
        return self.subject.essence, self.operator, others

    @cached_property
    def decide(self) -> Callable[[Any, Any], bool | None]:
        """Its truth, from the values of `subject` and of any `other`."""
        holds, values = OPERATORS[self.operator].holds, [each.value for each in self.literals]
        if self.is_presence:
            return lambda own, _: None if own is UNSEEN else holds(own, None)
        fixed = frozenset(values) if self.is_membership else next(iter(values), None)

        def decide(own: Any, other: Any) -> bool | None:
            if own is NO_NUMERAL or other is NO_NUMERAL:
                return True
            other = other if fixed is None else fixed
            is_moot = own is None or own is UNSEEN or other is None or other is UNSEEN
            return None if is_moot else holds(own, other)

        return decide

    def opposite(self) -> "Test":
        return replace(self, operator=OPERATORS[self.operator].opposite)

    def fold(self, of_test: Callable[["Test"], T], joined: Callable[[bool, list[T]], T]) -> T:
        return of_test(self)

    def words(self, record: str, modal: str = "") -> str:
        """`OUTCOME_CODE is "REJCT"`."""
        meaning, subject = OPERATORS[self.operator], self.subject
        own = unconverted(subject)
        is_moment = isinstance(own, Reference) and own.field.kind.is_moment
        fact, demand = ((is_moment and meaning.verbs_of_moments) or meaning.verbs).split("/")
        others = [each.words(record) for each in (*self.literals, self.other) if each]
        verb = f"{modal} {demand}" if modal else fact
        return f"{subject.words(record)} {verb} {listed(others, most=len(others))}".rstrip()


@dataclass(frozen=True)
class Junction:
    needs_all: bool
    parts: tuple["Condition", ...]

    @property
    def tests(self) -> list[Test]:
        return [test for part in self.parts for test in part.tests]

    @property
    def essence(self) -> Hashable:
        return self.needs_all, frozenset(part.essence for part in self.parts)

    def opposite(self) -> "Junction":
        return Junction(not self.needs_all, tuple(part.opposite() for part in self.parts))

    def fold(self, of_test: Callable[[Test], T], joined: Callable[[bool, list[T]], T]) -> T:
        """Each test made into something, and those joined by whether all are needed."""
        return joined(self.needs_all, [part.fold(of_test, joined) for part in self.parts])

    def words(self, record: str, modal: str = "") -> str:
        clauses = (
            (
                f"({part.words(record, modal)})"
                if isinstance(part, Junction)
                else part.words(record, modal)
            )
            for part in self.parts
        )
        return (" and " if self.needs_all else " or ").join(clauses)


Condition = Test | Junction


def all_of(*conditions: Condition | None) -> Condition:
    parts = tuple(filter(None, conditions))
    return parts[0] if len(parts) == 1 else Junction(True, parts)


def parts_of(condition: Condition, needs_all: bool) -> tuple[Condition, ...]:
    """The parts of which all, or else any, must be true."""
    is_such = isinstance(condition, Junction) and condition.needs_all == needs_all
    return condition.parts if is_such and isinstance(condition, Junction) else (condition,)


def truth(condition: Condition, of_test: Callable[[Test], bool | None]) -> bool | None:
    def joined(needs_all: bool, truths: list[bool | None]) -> bool | None:
        return not needs_all if (not needs_all) in truths else None if None in truths else needs_all

    return condition.fold(of_test, joined)


def operands(*conditions: Condition | None) -> list[Operand]:
    """All that the conditions read, each once."""
    tests = all_of(*conditions).tests
    terms = (term for test in tests for term in (test.subject, test.other) if term)
    return list(dict.fromkeys(leaf for term in terms for leaf in leaves(term)))


def references(*conditions: Condition | None) -> list[Reference]:
    return [operand for operand in operands(*conditions) if isinstance(operand, Reference)]


def mapped(condition: Condition, change: Callable[[Operand], Operand]) -> Condition:
    """`condition`, with other operands."""
    return condition.fold(
        lambda test: cast(
            "Condition",
            replace(
                test,
                subject=changed(test.subject, change),
                other=test.other and changed(test.other, change),
            ),
        ),
        lambda needs_all, parts: Junction(needs_all, tuple(parts)),
    )
