"""A flow as the solver can meet it: with one variant of each record, and all demands as rules.

What is left out here is worked out, or verified, by `finishing`.
"""

import datetime
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import cast

from flowcodec.toolkit import Integer, precedence

from ..language.expressions import (
    THIS,
    Call,
    Condition,
    Operand,
    Reference,
    Tally,
    Term,
    Test,
    Value,
    all_of,
    leaves,
    mapped,
    may_lack_a_value,
    numerals,
    subterms,
    unconverted,
)
from ..language.model import Field, Flow, Level, Record
from ..language.rules import Rule

STANDING = tuple(Field(name, "M", Integer(18)) for name in ("position", "line", "remaining"))
"""The fields of THIS. The last is how many of its kind are still to come under its parent."""

_POSITION, _, _REMAINING = (Reference(THIS, field) for field in STANDING)


def simplified(flow: Flow, chosen: Collection[str], records: int, today: datetime.date) -> Flow:
    """Of a record and its variants, only one that is `chosen` is kept; or else the base."""
    if not any(r.derived or r.marks is not None or r.tallies for r in flow.records):
        return flow
    heirs = {r.base: r.name for r in flow.records if r.base and r.name in chosen}
    kept = [r for r in flow.records if r.name == heirs.get(r.role, r.role)]
    rules: dict[str, list[Rule]] = {r.name: [*_identifying(flow, r)] for r in kept}
    for record in kept:
        for rule in (*record.rules, *_of_formulas(record)):
            for owner, own in _within_reach(flow, record, rule):
                rules[heirs.get(owner, owner)].append(own)
        for owner, own in _of_numerals(record):
            rules.setdefault(heirs.get(owner, owner), []).append(own)
    caps = _caps(flow, records, today)
    simple = {
        record.name: record.replace(
            fields=tuple(_capped(f, caps.get((record.role, f.name)), today) for f in record.fields),
            rules=tuple(_renamed(rule, heirs) for rule in rules[record.name]),
        )
        for record in kept
    }
    header, trailer = (each and simple[each.name] for each in (flow.header, flow.trailer))
    return flow.replace(layout=_level(flow.layout, simple), header=header, trailer=trailer)


def _level(level: Level, records: Mapping[str, Record]) -> Level:
    return tuple(
        tuple(
            slot.replace(record=record, children=_level(slot.children, records))
            for slot in step
            if (record := slot.record if slot.headless else records.get(slot.record.name))
        )
        for step in level
    )


def _renamed(rule: Rule, heirs: Mapping[str, str]) -> Rule:
    def change(operand: Operand) -> Operand:
        if isinstance(operand, Reference):
            return replace(operand, owner=heirs.get(operand.owner or "", operand.owner))
        where = operand.where and mapped(operand.where, change)
        return replace(operand, record=heirs.get(operand.record, operand.record), where=where)

    when = rule.when and mapped(rule.when, change)
    return replace(rule, requirement=mapped(rule.requirement, change), when=when)


def _identifying(flow: Flow, record: Record) -> Iterator[Rule]:
    """That its line is taken for no other record."""
    if record.when:
        yield Rule(record.when)
        tests = (test for test in record.when.tests if isinstance(test.subject, Reference))
        yield from (Rule(Test(test.subject, "given")) for test in tests)
    for rival in flow.records:
        if rival.identifier == record.identifier and rival.when and not record.when:
            own = {field.name for field in record.fields}
            subjects = [leaf for test in rival.when.tests for leaf in leaves(test.subject)]
            if all(
                s.owner != rival.name or s.field.name in own
                for s in subjects
                if isinstance(s, Reference)
            ):
                yield _renamed(Rule(rival.when.opposite()), {rival.name: record.name})
        elif rival is not record and precedence(rival) <= precedence(record) and rival.marks:
            yield from _unlike(flow, record, rival)


def _unlike(flow: Flow, record: Record, rival: Record) -> Iterator[Rule]:
    """A text that stands where a rival has its constant does not start as that does."""
    marked = {mark.field for mark in rival.marks or () if not mark.owner}
    for theirs in (field for field in rival.fields if field.name in marked and field.constant):
        for at, field in enumerate(record.fields):
            is_there = (
                field.column == theirs.column
                if flow.dialect.fixed
                else at == rival.position(theirs)
            )
            if is_there and field.constant is None and field.kind.python is str:
                start = (theirs.constant or "")[: field.kind.length]
                yield Rule(
                    Test(Reference(record.name, field), "starts otherwise", (Value(start, start),))
                )


def _of_formulas(record: Record) -> Iterator[Rule]:
    """Those that need no total; and those that count, if a rule reads them."""
    read = {reference.field.name for rule in record.rules for reference in rule.references}
    for name, term in record.derived:
        field = record.field(name)
        if field and field.formula and (name in read or not field.formula.waits):
            own: Term = Reference(record.name, field)
            if field.kind.python is str and field.kind.domain == "N" and not _is_text(term):
                own = Call("as number", (own,))
            elif field.kind.is_moment and isinstance(term, Call) and term.function in "+-":
                own = Call("as day", (own,))
            yield Rule(Test(own, "=", other=term))
            needed = leaves(term) if field.mandatory and may_lack_a_value(term) else []
            yield from (Rule(Test(each, "given")) for each in needed if isinstance(each, Reference))


def _of_numerals(record: Record) -> Iterator[tuple[str, Rule]]:
    """That each text whose digits a formula or a total takes is a numeral, and whose it is."""
    needs: list[tuple[str, Term, Condition | None]] = [
        (record.name, text, None) for _, term in record.derived for text in numerals(term)
    ]
    for tally in record.tallies:
        summed = numerals(tally.of)
        needs += [(tally.record, t, tally.where if t in summed else None) for t in tally.numerals]
    for owner, text, when in needs:
        if leaves(text) and not any(isinstance(leaf, Tally) for leaf in leaves(text)):
            number = Call("number", (Call("as numeral", (text, Value("", ""))),))
            yield owner, Rule(Test(number, ">=", (_NOUGHT,)), when)


def _is_text(term: Term) -> bool:
    if isinstance(term, Call):
        return term.function == "part" or (term.function == "else" and _is_text(term.arguments[0]))
    return isinstance(term, Reference) and term.field.kind.python is str


def _within_reach(flow: Flow, record: Record, rule: Rule) -> Iterator[tuple[str, Rule]]:
    """The solver knows how many records are below one, but not yet their values."""
    totals = [
        tally
        for tally in rule.tallies
        if tally.of or (record.sums_up and record is not flow.trailer)
    ]
    derived = (
        dict(record.derived).get(r.field.name) for r in rule.references if r.owner == record.name
    )
    of_totals = any(
        isinstance(t, Tally) and (t.of or record.sums_up) for d in derived if d for t in leaves(d)
    )
    if not (totals or of_totals):
        yield record.name, rule
    elif len(rule.tallies) == 1 and isinstance(rule.requirement, Test) and not record.sums_up:
        yield from _handed_down(rule, rule.requirement, totals[0]) if totals else ()


def _handed_down(rule: Rule, test: Test, total: Tally) -> Iterator[tuple[str, Rule]]:
    """A bound on the highest is one on each, and the last reaches it; the first, for the lowest."""
    if (
        total.how == "sum"
        or total.of is None
        or unconverted(test.subject) != total
        or test.is_membership
    ):
        return
    each = mapped(test, lambda operand: cast("Operand", total.of) if operand == total else operand)
    assert isinstance(each, Test)
    is_highest = total.how == "highest"
    edge = Test(*((_REMAINING, "in", (_NOUGHT,)) if is_highest else (_POSITION, "in", (_ONE,))))
    when: Condition | None = all_of(rule.when, total.where) if rule.when or total.where else None
    if test.operator[0] != ("<" if is_highest else ">"):
        yield total.record, Rule(each, all_of(when, edge))
    if (
        test.operator == "="
        and is_highest
        and isinstance(total.of, Reference)
        and total.of.field.kind.python is int
    ):
        each = replace(each, subject=Call("+", (each.subject, _REMAINING)))  # to leave room
    if test.operator[0] in ("=", "<" if is_highest else ">"):
        bound = test.operator if test.operator != "=" else "<=" if is_highest else ">="
        yield total.record, Rule(replace(each, operator=bound), when)


_NOUGHT, _ONE = Value(0, "0"), Value(1, "1")


def _caps(flow: Flow, records: int, today: datetime.date) -> dict[tuple[str, str], Fraction]:
    """The most that each summed field may hold, if no total is to overflow."""
    totals = [
        (scale.at(scale.last), term)
        for record in flow.records
        for name, term in record.derived
        if (field := record.field(name))
        and field.kind.is_number
        and (scale := field.kind.scale(today))
        if not (isinstance(term, Call) and term.function == "mod")
    ]
    sums = [
        (most, t.of)
        for most, term in totals
        for t in subterms(term)
        if isinstance(t, Tally) and t.how == "sum" and t.of
    ]
    caps = {}
    for _, term in sums:
        read = [leaf for leaf in leaves(term) if isinstance(leaf, Reference)]
        share = Fraction(min(most for most, _ in sums)) / records
        for leaf in read:
            items = (leaf.field.kind.lengths or (1, 1))[1] or _LONG_LIST
            own = share / items if len(read) == 1 else Fraction(int(math.pow(share, 1 / len(read))))
            caps[leaf.owner or "", leaf.field.name] = own
    return caps


_LONG_LIST = 1000


def _capped(field: Field, cap: Fraction | None, today: datetime.date) -> Field:
    kind = field.kind.single
    scale = (
        kind.scale(today) if cap is not None and not (kind.choices or field.is_derived) else None
    )
    if scale is None or not max(scale.first, 0) <= (last := scale.floor(cap)) < scale.last:
        return field
    kind = kind.replace(low=scale.at(max(scale.first, 0)), high=scale.at(last))
    return field.replace(kind=field.kind.replace(item=kind) if field.kind.lengths else kind)
