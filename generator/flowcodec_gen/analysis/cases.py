"""Whether some rules can hold while another is broken, by trying each case they tell apart."""

import datetime
import math
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cache
from itertools import filterfalse
from operator import eq, ge, gt, le, lt, ne
from typing import Any, NamedTuple

from flowcodec.toolkit import ThisYear, Today

from ..language.model import (
    Among,
    Comparison,
    Condition,
    Field,
    Given,
    Junction,
    Reference,
    Rule,
    Tally,
    Test,
    Value,
    tests,
)
from ..sampling.domains import domain_of
from .edges import edge_texts, is_finite, valid

_MOST_CASES = 20_000
_MOST_VARIABLES = 200
_OPERATORS = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}

ABSENT = ""
"""The owner of a reference to a field that the file does not have."""


class Cell(NamedTuple):
    """What a field may hold."""

    text: str | None
    """None where no file can be asked to have it."""
    value: Any = None
    known: bool = True
    """Whether its record, or the file's name, is at hand."""


Case = Mapping[Hashable, Any]
"""A Cell for each field, the order of two that are compared, and the truth of any other test."""


def essence(part: Condition | Reference | Tally | Value | None) -> Hashable:
    """Equal for two that say the same, whatever the order of their parts."""
    match part:
        case Junction():
            return part.word, frozenset(map(essence, part.parts))
        case Given():
            return essence(part.subject), part.present
        case Among():
            return essence(part.subject), frozenset(map(essence, part.values)), part.negated
        case Comparison():
            return essence(part.subject), part.operator, essence(part.other)
        case Reference():
            return part.owner, part.field.name
        case Tally():
            return "count", part.record, essence(part.where)
    return part and part.text


def is_opaque(test: Test) -> bool:
    """Whether its truth is chosen with no regard to what its fields hold."""
    if not isinstance(test, Comparison):
        return False
    if isinstance(test.subject, Tally) or not isinstance(test.other, Value):
        return True
    return test.operator not in _OPERATORS or moves(test.subject.field)


def moves(field: Field) -> bool:
    """Whether a bound of it moves with the calendar."""
    ends = (getattr(field.kind, end, None) for end in ("low", "high"))
    return any(isinstance(end, Today | ThisYear) for end in ends)


def rule_tests(rule: Rule) -> list[Test]:
    return [*tests(rule.requirement), *tests(rule.when)]


def literals(test: Test) -> Sequence[Value]:
    if isinstance(test, Comparison):
        return [test.other] if isinstance(test.other, Value) else []
    return test.values if isinstance(test, Among) else []


def _compared(test: Test) -> tuple[str, ...]:
    """The two fields whose order decides it, if there are such."""
    match test:
        case Comparison(Reference(), operator, Reference()) if operator in _OPERATORS:
            return str(test.subject), str(test.other)
    return ()


def _variable(test: Test) -> Hashable:
    return frozenset(_compared(test)) or essence(test if is_opaque(test) else test.subject)


def variables(*conditions: Condition | None) -> dict[Hashable, None]:
    """All that a case must say to decide them, in order."""
    return dict.fromkeys(_variable(test) for condition in conditions for test in tests(condition))


def truth(condition: Condition, case: Case) -> bool | None:
    """What is true or false of a part of a case stays so, whatever the rest is."""
    if isinstance(condition, Junction):
        truths, decisive = [truth(part, case) for part in condition.parts], condition.word == "or"
        return decisive if decisive in truths else None if None in truths else not decisive
    held: Any = case.get(_variable(condition))
    if held is None:
        return None
    if isinstance(condition, Comparison) and (pair := _compared(condition)):
        return bool(_OPERATORS[condition.operator](held if pair[0] < pair[1] else -held, 0))
    if not isinstance(held, Cell):
        return bool(held)
    if isinstance(condition, Given):
        return (held.value is not None) == condition.present if held.known else None
    if held.value is None:
        return None
    if isinstance(condition, Among):
        return (held.value in condition.named) != condition.negated
    threshold: Any = literals(condition)[0].value
    try:
        return bool(_OPERATORS[condition.operator](held.value, threshold))
    except TypeError:  # the field has changed its type, which is a break of its own
        return None


def _is_broken(rule: Rule, case: Case) -> bool:
    applies = rule.when is None or truth(rule.when, case) is True
    return applies and truth(rule.requirement, case) is False


def _cells(
    subject: Reference, on_it: list[Test], at_hand: set[str], today: datetime.date
) -> list[Cell]:
    """One for each way in which these tests can come out."""
    if subject.owner == ABSENT:
        return [Cell(None)]
    field, named = subject.field, [literal for test in on_it for literal in literals(test)]
    texts = [*(v.text for v in named), *edge_texts(field.kind, today, [v.value for v in named])]
    if field.kind.python is not str:  # `edge_texts` has nothing near a time
        near, python = domain_of(field, today).near, field.kind.python
        texts += [text for v in named if type(v.value) is python for text in near(v.value)]
    cells = [] if field.mandatory else [Cell("")]
    cells += [Cell(t, value) for t, value in valid(field.kind, texts, today).items() if t.strip()]
    if not is_finite(field.kind) and field.kind.python is str:
        cells.append(Cell(None, "\0"))  # any other text, should none above be one
    if subject.owner not in at_hand:
        cells.append(Cell(None, known=False))
    distinct: dict[tuple[bool | None, ...], Cell] = {}
    values = {literal.value for literal in named}
    # No test tells apart two texts that none names, and a long list has many.
    unnamed = [c for c in cells if isinstance(c.value, str) and c.value not in values]
    for cell in filterfalse(set(unnamed[1:]).__contains__, cells):
        distinct.setdefault(tuple(truth(t, {essence(subject): cell}) for t in on_it), cell)
    return list(distinct.values())


class Cases:
    """The cases that some rules tell apart. `at_hand` are the records that are always known."""

    def __init__(self, rules: Sequence[Rule], at_hand: set[str], today: datetime.date) -> None:
        self._at_hand, self._today = at_hand, today
        self._tests: dict[Hashable, list[Test]] = {}
        for test in (test for rule in rules for test in rule_tests(rule)):
            self._tests.setdefault(_variable(test), []).append(test)
        self.choices = cache(self._choices)

    def _choices(self, variable: Hashable) -> Sequence[Any]:
        first, *_ = on_it = self._tests[variable]
        if isinstance(first.subject, Reference) and not is_opaque(first):
            return _cells(first.subject, on_it, self._at_hand, self._today)
        return (-1, 0, 1, None) if _compared(first) else (True, False, None)

    def breaches(self, rule: Rule, held: Sequence[Rule]) -> Iterator[Case]:
        """Cases that break `rule` and none of `held`. If there is none, `held` imply it.

        Where there are too many cases to try, one with nothing in it stands for them.
        """

        def are_few(some: Collection[Hashable]) -> bool:
            sizes = (len(self.choices(variable)) for variable in some)
            return len(some) <= _MOST_VARIABLES and math.prod(sizes) <= _MOST_CASES

        def completed(case: Case) -> Iterator[Case]:
            if len(case) == len(own) and not _is_broken(rule, case):
                return
            if any(_is_broken(other, case) for other in chosen if len(case) >= len(own)):
                return
            if len(case) == len(order):
                yield case
                return
            variable = order[len(case)]
            for choice in self.choices(variable):
                yield from completed({**case, variable: choice})

        own = seen = variables(rule.requirement, rule.when)
        if not are_few(own):
            yield {}
            return
        chosen, rest = [], [(variables(r.requirement, r.when), r) for r in held]
        # To leave out a rule that holds can only add cases, so the answer stays safe.
        while related := next((pair for pair in rest if seen.keys() & pair[0]), None):
            rest.remove(related)
            if are_few(seen | related[0]):
                seen = seen | related[0]
                chosen.append(related[1])
        order = list(seen)
        yield from completed({})
