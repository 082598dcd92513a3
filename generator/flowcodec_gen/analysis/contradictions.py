"""Rules that cannot be met, or never apply. What is not proved is not said.

Rules may well forbid a combination of values between them. They are taken to contradict each
other only where no record can meet one of them at all, or with some one value that sets it off.
"""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flowcodec.toolkit import clip, listed

from ..language.expressions import Condition, Junction, Test, Value, all_of, references
from ..language.model import Record
from ..language.problems import Problem, where
from ..language.rules import Rule
from .cases import Cases, is_opaque, truth_in, variables

_FALSE = Junction(False, ())
_MOST_RULES = 200
_MOST_RIVALS = 32
_MOST_TRIGGERS = 32
_LONGEST_CHAIN = 4


def contradictions(record: Record) -> Iterator[Problem]:
    # A value that a moving bound shuts out today may be let in tomorrow.
    rules = [
        rule
        for rule in record.rules[:_MOST_RULES]
        if not any(
            t.is_membership and r.field.kind.moves for t in rule.tests for r in references(t)
        )
    ]
    search, told = _Search(record.name, rules), set()
    for rule in reversed(rules):
        for rivals, message in islice(search.conflicts(rule), 1):
            if (together := frozenset(map(id, (rule, *rivals)))) not in told:
                told.add(together)
                yield Problem(rule.place, message)


class _Search:
    def __init__(self, record: str, rules: Sequence[Rule]) -> None:
        self._record = record
        self._reads = [(rule, {*variables(rule.requirement, rule.when)}) for rule in rules]
        read = [reference for rule in rules for reference in rule.references]
        # So that any field can be asked to be empty, even one that is only compared with another.
        given = all_of(*(Test(reference, "given") for reference in read))
        every = [*rules, *(replace(rule, when=given) for rule in rules[:1])]
        self._cases = Cases(every, {each.owner or "" for each in read}, datetime.date.today())

    def conflicts(self, rule: Rule) -> Iterator[tuple[list[Rule], str]]:
        """The fewest other rules that stand in its way, and the words for it."""
        if rule.when and not self._is_possible(rule, rule.when, []):
            never = f"it is never so that {rule.when.words(self._record)}"
            yield [], f"this rule never applies: {never}; {_limits(rule.when)}"
        linked = self._linked(rule)
        met = all_of(rule.requirement, rule.when)
        triggers = islice(self._triggers(rule), _MOST_TRIGGERS)
        for when, goal, own in [(rule.when, met, []), *((t, t, [rule]) for t in triggers)]:
            if self._is_possible(rule, goal, own + linked):
                continue
            rivals = linked
            for other in reversed(linked):
                fewer = [rival for rival in rivals if rival is not other]
                rivals = rivals if self._is_possible(rule, goal, own + fewer) else fewer
            # Unless they only keep the rule from being tested.
            if any(self._cases.breaches(replace(rule, when=when), rivals)):
                yield rivals, self._message(rule, when, rivals)

    def _is_possible(self, rule: Rule, goal: Condition, held: list[Rule]) -> bool:
        breaches = self._cases.breaches(replace(rule, requirement=_FALSE, when=goal), held)
        return next(breaches, None) is not None

    def _linked(self, rule: Rule) -> list[Rule]:
        """The rules that read what it demands, then those that read what they demand."""
        own, linked = variables(rule.requirement, rule.when), [rule]
        for _ in range(_LONGEST_CHAIN):
            demanded, known = variables(*(r.requirement for r in linked)), set(map(id, linked))
            nearest = sorted(
                (len(reads.difference(own)), abs(other.place.line - rule.place.line), at)
                for at, (other, reads) in enumerate(self._reads)
                if not reads.isdisjoint(demanded) and id(other) not in known
            )
            linked += [self._reads[at][0] for *_, at in nearest[: _MOST_RIVALS + 1 - len(linked)]]
        return linked[1:]

    def _triggers(self, rule: Rule) -> Iterator[Condition]:
        """Single values that set the rule off, in fields of which it demands nothing."""
        if rule.when is None:
            return
        plain = [test.subject.essence for test in rule.when.tests if not is_opaque(test)]
        for subject in references(rule.when):
            if subject.essence in plain and subject not in references(rule.requirement):
                for cell in self._cases.choices(subject.essence):
                    if cell.text is not None and truth_in({subject.essence: cell}, rule.when):
                        among = Test(subject, "in", (Value(cell.value, cell.text),))
                        yield among if cell.text else Test(subject, "empty")

    def _message(self, rule: Rule, when: Condition | None, rivals: list[Rule]) -> str:
        places = sorted((rival.place for rival in rivals), key=lambda place: place.line)
        lines = listed(dict.fromkeys(where(place, rule.place) for place in places), "and")
        text = "no record can meet this rule"
        text += f" and {'the one' if len(rivals) == 1 else 'those'} {lines}" if rivals else ""
        text += f" when {when.words(self._record)}" if when else ""
        for reference in references(rule.requirement):
            if self._is_possible(rule, all_of(Test(reference, "empty"), when), [rule, *rivals]):
                text += f", except by leaving {reference.field.name} empty"
                break
        return f"{text}; {'change one of them' if rivals else _limits(rule.requirement)}"


def _limits(condition: Condition) -> str:
    """What its fields may hold."""
    return "; ".join(
        f"{field.name} is {'mandatory' if field.mandatory else 'optional'}, "
        f"and is {clip(field.kind.describe(), 80)}"
        for field in (reference.field for reference in references(condition))
    )
