"""For the fast path: the cases, told from a line's own text, in which a rule certainly holds."""

from itertools import islice, product

from flowcodec.toolkit import Cell, Code, Holds, NamePart, Text, merge_cases

from ..language.model import (
    FILENAME,
    Among,
    Comparison,
    Condition,
    Given,
    Junction,
    Reference,
    Rule,
)

_MOST = 32
_EMPTY = frozenset([""])
_Cases = list[dict[str, Holds]]


def clean_cases(rule: Rule, record: str) -> tuple[dict[str, Cell], ...]:
    """Empty where only the record's code can tell."""
    match rule.requirement, rule.when:
        case Comparison(Reference() as own, "=", Reference() as part), None if (
            (own.owner, part.owner) == (record, FILENAME)
            and isinstance(own.field.kind, Text)
            and isinstance(part.field.kind, Text)
        ):
            name = own.field.name
            same: dict[str, Cell] = {name: NamePart(part.field.name)}
            return (same,) if own.field.mandatory else (same, {name: ("",)})
    met = _cases(rule.requirement, record, avoid=False)
    excused = _cases(rule.when, record, avoid=True) if rule.when else []
    if met is None or excused is None:
        return ()
    return tuple(
        {
            name: "given" if holds == "given" else tuple(sorted(holds))
            for name, holds in case.items()
        }
        for case in met + excused
    )


def _cases(condition: Condition, record: str, avoid: bool) -> _Cases | None:
    """Where the condition is certainly not `avoid`; None if a pattern cannot say."""
    if isinstance(condition, Junction):
        parts = [_cases(part, record, avoid) for part in condition.parts]
        known = [part for part in parts if part is not None]
        if len(known) < len(parts):
            return None
        if (condition.word == "or") == avoid:
            return [merge_cases(each) for each in islice(product(*known), _MOST)]
        return [case for part in known for case in part]
    if isinstance(condition, Comparison) or condition.subject.owner != record:
        return None
    field = condition.subject.field
    if isinstance(condition, Given):
        return [{field.name: "given" if condition.present != avoid else _EMPTY}]
    texts = _texts(condition, avoid)
    return None if texts is None else [{field.name: texts | _EMPTY}]


def _texts(test: Among, avoid: bool) -> frozenset[str] | None:
    kind, named = test.subject.field.kind, frozenset(value.text for value in test.values)
    wanted = test.negated == avoid
    if isinstance(kind, Code):
        return frozenset(code for code in kind.codes.by_text if (code in named) == wanted)
    return named if wanted and isinstance(kind, Text) else None
