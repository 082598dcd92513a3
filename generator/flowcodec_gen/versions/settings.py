"""The values that `set` gives: terms of the source, for a field of the target."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

from ..language.expressions import (
    PREVIOUS,
    THIS,
    Condition,
    Operand,
    Reference,
    Tally,
    Term,
    Test,
    leaves,
    operands,
    parts_of,
)
from ..language.model import Field, Record
from ..language.problems import Problems
from ..language.resolve.names import Names
from ..language.resolve.rules import resolve_condition, terms_of
from ..language.resolve.terms import title
from ..language.resolve.values import is_literal, literal_text, value_of
from ..language.syntax import Node
from ..language.upgrades import Setting
from .parts import Version


class Choice(NamedTuple):
    """A value that a field may take. The first whose turn it is decides."""

    term: Term
    when: Condition | None = None
    if_given: bool = False
    """Whether it gives way to the next where it has no value."""
    is_filler: bool = False
    """Whether a job was given it, and counts its uses."""

    @property
    def operands(self) -> list[Operand]:
        """With what its totals read."""
        own = [*leaves(self.term), *operands(self.when)]
        inner = (r for each in own if isinstance(each, Tally) for r in each.references)
        return [*own, *inner]

    @property
    def references(self) -> list[Reference]:
        """What it reads, other than in a total."""
        return [
            each
            for each in (*leaves(self.term), *operands(self.when))
            if isinstance(each, Reference)
        ]


def only_fills(choices: list[Choice], own: Reference) -> bool:
    """Whether a field keeps any value that it had."""
    for choice in choices:
        if choice.term == own and choice.when is None:
            return True
        tests = parts_of(choice.when, needs_all=True) if choice.when else ()
        if choice.term != own and Test(own, "empty") not in tests:
            return False
    return True


def is_another_moment(a: Field, b: Field) -> bool:
    """A date is no timestamp, until someone says at what time."""
    return a.kind.is_moment and b.kind.is_moment and a.kind.python is not b.kind.python


class Settings:
    def __init__(self, source: Version, problems: Problems) -> None:
        self._source, self._problems = source, problems
        records = source.flow.records
        bases = {record.name: record.base for record in records if record.base}
        self._names = Names({r.name: r.fields for r in records}, bases, (), problems, whole=True)

    def choices(self, setting: Setting, field: Field, seen_from: Record | None) -> Iterator[Choice]:
        """`A else B` is two."""
        name, node = seen_from.name if seen_from else "", setting.term
        when = resolve_condition(setting.when.first, name, self._names) if setting.when else None
        ways = node.children if node.kind == "fallback" else (node,)
        for way in ways:
            if term := self._term(way, field, name):
                choice = Choice(term, when, if_given=way is not ways[-1])
                if all(self._can_read(each, seen_from) for each in choice.operands):
                    yield choice

    def _term(self, node: Node, field: Field, record: str) -> Term | None:
        if is_literal(node):
            kind = field.kind.single
            return value_of(literal_text(node), node.place, field.name, kind, self._problems)
        if (typed := terms_of(record, self._names).term(node, may_be_text=True)) is None:
            return None
        if isinstance(own := typed.term, Reference) and isinstance(own.field, Field):
            if not is_another_moment(own.field, field):
                return own
            hint = f"; say how, as `{moment_joint(str(own), own.field, field.name, field)}`"
        elif term := typed.fit_for(field.kind.single):
            return term
        else:
            hint = ""
        message = f"{field.name} and {title(typed.term)} are of different types{hint}"
        self._problems.add(node.place, message)
        return None

    def _can_read(self, operand: Operand, seen_from: Record | None) -> bool:
        source, message = self._source, ""
        if isinstance(operand, Tally):
            paths = source.paths_of(seen_from.name) if seen_from else []
            is_whole_file = not seen_from or seen_from in (source.flow.header, source.flow.trailer)
            below = (p[-1] for p in source.slots for own in paths if p[:-1][: len(own)] == own)
            if operand.record not in (source.records if is_whole_file else {*below}):
                message = "an upgrade counts and sums the records that are named, and are below"
        elif operand.owner in (PREVIOUS, THIS):
            message = "an upgrade cannot tell where a record stands, or which came before"
        else:
            kin = source.flow.kinds_of(operand.owner or "")
            lacking = [each.name for each in kin if not each.field(operand.field.name)]
            if lacking and not (seen_from and seen_from.name == operand.owner):
                message = f"{lacking[0]}, which is a {operand.owner}, has no {operand.field.name}"
        if message:
            self._problems.add(operand.place, message)
        return not message


def moment_joint(old: str, was: Field, new: str, now: Field) -> str:
    """A statement that would carry one kind of moment to another."""
    day, time = '"20000101"', '"000000"'
    if now.kind.python is datetime.datetime:
        return f"join {f'{old}, {time}' if was.kind.domain == 'D' else f'{day}, {old}'} to {new}"
    if was.kind.python is datetime.datetime:
        return f"split {old} to {f'{new}, {time}' if now.kind.domain == 'D' else f'{day}, {new}'}"
    return f"new {new}"
