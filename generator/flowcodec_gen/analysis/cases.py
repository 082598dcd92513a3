"""Whether some rules can hold while another is broken, by trying each case they tell apart."""

import datetime
import math
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from ..language.expressions import UNSEEN, Condition, Reference, Test, all_of, truth
from ..language.rules import Rule
from .edges import edge_texts, valid

_MOST_CASES = 20_000
_MOST_VARIABLES = 200

ABSENT = ""
"""The owner of a reference to a field that the file does not have."""


class Cell(NamedTuple):
    """What a field may hold."""

    text: str | None
    """None where no file can be asked to have it."""
    value: Any = None


Case = Mapping[Hashable, Any]
"""A Cell for each field, the order of two that are compared, and the truth of any other test."""


def is_opaque(test: Test) -> bool:
    """Whether its truth is chosen with no regard to what its fields hold."""
    if not isinstance(test.subject, Reference) or test.other or test.is_prefix:
        return True
    return test.subject.field.kind.moves and not (test.is_presence or test.is_membership)


def _compared(test: Test) -> tuple[str, ...]:
    """The two fields whose order decides it, if there are such."""
    sides = (test.subject, test.other)
    are_fields = all(isinstance(side, Reference) for side in sides)
    return tuple(map(str, sides)) if are_fields and not test.is_prefix else ()


def _variable(test: Test) -> Hashable:
    return frozenset(_compared(test)) or (test if is_opaque(test) else test.subject).essence


def variables(*conditions: Condition | None) -> dict[Hashable, None]:
    """All that a case must say to decide them, in order."""
    return dict.fromkeys(map(_variable, all_of(*conditions).tests))


def truth_in(case: Case, condition: Condition) -> bool | None:
    """What is true or false of a part of a case stays so, whatever the rest is."""

    def of_test(test: Test) -> bool | None:
        held: Any = case.get(_variable(test))
        if held is None or isinstance(held, bool):
            return held
        if pair := _compared(test):
            return test.decide(held if pair[0] < pair[1] else -held, 0)
        try:
            return test.decide(held.value, None)
        except TypeError:  # the field has changed its type, which is a break of its own
            return None

    return truth(condition, of_test)


def _is_broken(rule: Rule, case: Case) -> bool:
    applies = rule.when is None or truth_in(case, rule.when) is True
    return applies and truth_in(case, rule.requirement) is False


def _cells(
    subject: Reference, on_it: list[Test], at_hand: set[str], today: datetime.date
) -> list[Cell]:
    """One for each way in which these tests can come out."""
    if subject.owner == ABSENT:
        return [Cell(None)]
    kind, named = subject.field.kind, [literal for test in on_it for literal in test.literals]
    values = [literal.value for literal in named]
    texts = [*kind.writings(values), *edge_texts(kind, today, values)]
    cells = [Cell("")] if subject.may_be_empty else []
    cells += [Cell(t, value) for t, value in valid(kind, texts, today).items() if t.strip()]
    if not kind.is_finite and kind.python is str:
        cells.append(Cell(None, "\0"))  # any other text, should none above be one
    if subject.owner not in at_hand:
        cells.append(Cell(None, UNSEEN))
    distinct: dict[tuple[bool | None, ...], Cell] = {}
    for cell in cells:
        distinct.setdefault(tuple(truth_in({subject.essence: cell}, t) for t in on_it), cell)
    return list(distinct.values())


class Cases:
    """The cases that some rules tell apart. `at_hand` are the records that are always known."""

    def __init__(self, rules: Sequence[Rule], at_hand: set[str], today: datetime.date) -> None:
        self._at_hand, self._today = at_hand, today
        self._tests: dict[Hashable, list[Test]] = {}
        for test in (test for rule in rules for test in rule.tests):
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
