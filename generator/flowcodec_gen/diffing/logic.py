"""Whether some rules can hold while another is broken, by trying each case they tell apart."""

import datetime
import itertools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from operator import eq, ge, gt, le, lt, ne
from typing import Any, NamedTuple

from flowcodec.kinds import ThisYear, Today

from ..model import (
    Among,
    Comparison,
    Condition,
    Given,
    Junction,
    Reference,
    Rule,
    Tally,
    Test,
    Value,
    tests,
)
from .texts import edge_texts, is_finite, valid

_MOST_CASES = 20_000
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
"""A Cell for each field; and the truth of each test that is not looked into."""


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
    """Whether it is taken to be true, false or neither at will."""
    if not isinstance(test, Comparison):
        return False
    if isinstance(test.subject, Tally) or not isinstance(test.other, Value):
        return True
    bounds = (getattr(test.subject.field.kind, end, None) for end in ("low", "high"))
    return test.operator not in _OPERATORS or any(isinstance(b, Today | ThisYear) for b in bounds)


def rule_tests(rule: Rule) -> list[Test]:
    return [*tests(rule.requirement), *tests(rule.when)]


def literals(test: Test) -> Sequence[Value]:
    if isinstance(test, Comparison):
        return [test.other] if isinstance(test.other, Value) else []
    return test.values if isinstance(test, Among) else []


def _variable(test: Test) -> Hashable:
    return essence(test if is_opaque(test) else test.subject)


def _truth(condition: Condition, case: Case) -> bool | None:
    if isinstance(condition, Junction):
        truths, decisive = [_truth(part, case) for part in condition.parts], condition.word == "or"
        return decisive if decisive in truths else None if None in truths else not decisive
    held: Any = case[_variable(condition)]
    if not isinstance(held, Cell):
        return None if held is None else bool(held)
    if isinstance(condition, Given):
        return (held.value is not None) == condition.present if held.known else None
    if held.value is None:
        return None
    values: list[Any] = [literal.value for literal in literals(condition)]
    if isinstance(condition, Among):
        return (held.value in values) != condition.negated
    try:
        return bool(_OPERATORS[condition.operator](held.value, values[0]))
    except TypeError:  # the field has changed its type, which is a break of its own
        return None


def _is_broken(rule: Rule, case: Case) -> bool:
    applies = rule.when is None or _truth(rule.when, case) is True
    return applies and _truth(rule.requirement, case) is False


def _cells(
    subject: Reference, on_it: list[Test], at_hand: set[str], today: datetime.date
) -> list[Cell]:
    """One for each way in which these tests can come out."""
    if subject.owner == ABSENT:
        return [Cell(None)]
    field, named = subject.field, [literal for test in on_it for literal in literals(test)]
    texts = [*(v.text for v in named), *edge_texts(field.kind, today, [v.value for v in named])]
    cells = [] if field.mandatory else [Cell("")]
    cells += [Cell(t, value) for t, value in valid(field.kind, texts, today).items() if t.strip()]
    if not is_finite(field.kind) and field.kind.python is str:
        cells.append(Cell(None, "\0"))  # any other text, should none above be one
    if subject.owner not in at_hand:
        cells.append(Cell(None, known=False))
    distinct: dict[tuple[bool | None, ...], Cell] = {}
    for cell in cells:
        distinct.setdefault(tuple(_truth(t, {essence(subject): cell}) for t in on_it), cell)
    return list(distinct.values())


def _choices(
    rules: Sequence[Rule], at_hand: set[str], today: datetime.date
) -> dict[Hashable, Sequence[object]]:
    grouped: dict[Hashable, list[Test]] = {}
    for test in (test for rule in rules for test in rule_tests(rule)):
        grouped.setdefault(_variable(test), []).append(test)
    return {
        variable: (
            _cells(on_it[0].subject, on_it, at_hand, today)
            if isinstance(on_it[0].subject, Reference) and not is_opaque(on_it[0])
            else (True, False, None)
        )
        for variable, on_it in grouped.items()
    }


def breaches(
    rule: Rule, held: Sequence[Rule], at_hand: set[str], today: datetime.date
) -> Iterator[Case]:
    """Cases that break `rule` and none of `held`. If there is none, `held` imply it.

    `at_hand` are the records whose fields are always known. Where there are too many cases
    to try, one with nothing in it stands for them.
    """

    def size(rules: list[Rule]) -> int:
        return math.prod(map(len, _choices(rules, at_hand, today).values()))

    chosen, rest = [rule], list(held)
    if size(chosen) > _MOST_CASES:
        yield {}
        return
    # To leave out a rule that holds can only add cases, so the answer stays safe.
    while related := [r for r in rest if not _variables([r]).isdisjoint(_variables(chosen))]:
        rest.remove(related[0])
        chosen += related[:1] if size([*chosen, related[0]]) <= _MOST_CASES else []
    choices = _choices(chosen, at_hand, today)
    for cells in itertools.product(*choices.values()):
        case = dict(zip(choices, cells, strict=True))
        if _is_broken(rule, case) and not any(_is_broken(other, case) for other in chosen[1:]):
            yield case


def _variables(rules: Sequence[Rule]) -> set[Hashable]:
    return {_variable(test) for rule in rules for test in rule_tests(rule)}
