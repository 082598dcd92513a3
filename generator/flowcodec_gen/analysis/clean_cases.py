"""For the fast path: the cases, told from a line's own text, in which a rule certainly holds."""

from functools import partial
from itertools import islice, product

from flowcodec.toolkit import Cell, Holds, NamePart, merge_cases

from ..language.expressions import FILENAME, Reference, Test
from ..language.rules import Rule

_MOST = 32
_EMPTY = frozenset([""])
_Cases = list[dict[str, Holds]] | None
"""None if a pattern cannot say."""


def clean_cases(rule: Rule, record: str) -> tuple[dict[str, Cell], ...]:
    """Empty where only the record's code can tell."""
    if pair := rule.equated:
        own, part = pair
        if (own.owner, part.owner) == (record, FILENAME) and all(
            each.field.kind.is_free_text for each in pair
        ):
            same: dict[str, Cell] = {own.field.name: NamePart(part.field.name)}
            return (same,) if own.field.mandatory else (same, {own.field.name: ("",)})
    cases = rule.breach.fold(partial(_untrue, record), _joined)
    return tuple(
        {name: "given" if held == "given" else tuple(sorted(held)) for name, held in case.items()}
        for case in cases or ()
    )


def _joined(needs_all: bool, parts: list[_Cases]) -> _Cases:
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    if needs_all:
        return [case for part in reversed(known) for case in part]
    return [merge_cases(each) for each in islice(product(*known), _MOST)]


def _untrue(record: str, test: Test) -> _Cases:
    if not isinstance(test.subject, Reference) or test.subject.owner != record:
        return None
    name, kind = test.subject.field.name, test.subject.field.kind
    if test.is_presence:
        return [{name: "given" if test.decide(None, None) else _EMPTY}]
    if test.is_membership and kind.code_list:
        return [{name: _EMPTY | {code for code in kind.choices if not test.decide(code, None)}}]
    if test.operator == "not in" and kind.is_free_text:
        return [{name: _EMPTY | {literal.text for literal in test.literals}}]
    return None
