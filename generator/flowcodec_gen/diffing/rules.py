"""What has changed about the rules across fields."""

import itertools
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any

from flowcodec import Severity

from ..analysis.cases import ABSENT, Case, Cases, Cell, is_opaque
from ..analysis.edges import examples
from ..language.expressions import (
    ANY_RECORD,
    FILENAME,
    PREVIOUS,
    THIS,
    Operand,
    Reference,
    Tally,
    Test,
    changed,
    mapped,
)
from ..language.model import Record
from ..language.rules import Rule
from ..versions.pairing import pair_fields, pair_off
from ..versions.parts import Site
from .claims import Claim, Risk, Trial, Way, risks

_MOST_CASES = 4
_MOST_GUESSES = 12
_SEVERAL = 8


def compare_rules(way: Way) -> Iterator[Claim]:
    for old, new in way.match.record_pairs():
        yield from _rules(way, old, new)


def carried(way: Way, reader: Record) -> Callable[[Operand], Operand]:
    """Gives an operand of the reader's record in the names of the source."""

    def change(operand: Operand) -> Operand:
        if isinstance(operand, Reference):
            if operand.owner != PREVIOUS:
                return _reference(way, operand)
            own = _reference(way, replace(operand, owner=reader.name))
            return replace(own, owner=PREVIOUS) if own.owner != ABSENT else own
        names = {**way.match.reverse.records, ANY_RECORD: ANY_RECORD}
        return replace(
            operand,
            record=names.get(operand.record, f"new {operand.record}"),
            where=operand.where and mapped(operand.where, change),
            of=operand.of and changed(operand.of, change),
        )

    return change


def _carried(way: Way, reader: Record, rule: Rule) -> Rule:
    change = carried(way, reader)
    when = rule.when and mapped(rule.when, change)
    return replace(rule, requirement=mapped(rule.requirement, change), when=when)


def _reference(way: Way, reference: Reference) -> Reference:
    source, reader, name = way.match.source, way.match.target, reference.field.name
    if reference.owner in (None, THIS):
        return reference
    if reference.owner == FILENAME:
        ours, theirs = (
            [*v.flow.naming.parts.values()] if v.flow.naming else [] for v in (source, reader)
        )
        mate = pair_fields(theirs, ours).get(name)
        return replace(reference, field=mate) if mate else reference
    key = way.match.reverse.fields.get((reference.owner or "", name))
    if key is None:
        return Reference(ABSENT, reference.field.replace(name=str(reference)), reference.place)
    return Reference(key[0], source.sites[key].field, reference.place)


def _essence(rule: Rule) -> Hashable:
    return rule.severity, rule.requirement.essence, rule.when and rule.when.essence


def _rules(way: Way, old: Record, new: Record) -> Iterator[Claim]:
    """Each rule goes with its form in the old version's names, by which it is compared."""
    before = {_essence(rule): (rule, rule) for rule in old.rules}
    both = ((rule, _carried(way, new, rule)) for rule in new.rules)
    after = {_essence(as_old): (rule, as_old) for rule, as_old in both}
    for key, (b, _) in after.items():
        if key in before and (before[key][0].doc, before[key][0].ruling) != (b.doc, b.ruling):
            text = f"the rule that {b.words(new.name)} is documented differently"
            yield Claim("documentation-changed", f"in {new.name}, {text}", b.place, new.name)
    gone = [rule for key, rule in before.items() if key not in after]
    come = [rule for key, rule in after.items() if key not in before]
    pairs = pair_off(
        gone,
        come,
        lambda a, b: a[1].requirement.essence == b[1].requirement.essence,
        lambda a, b: a[1].when and b[1].when and a[1].when.essence == b[1].when.essence,
        lambda a, b: _subjects(a[1]) & _subjects(b[1]),
    )
    for (a, _), (b, _) in pairs:
        yield _claim(way, old, new, a, b)
    yield from (_claim(way, old, new, a[0], None) for a in gone if all(a != p[0] for p in pairs))
    yield from (_claim(way, old, new, None, b[0]) for b in come if all(b != p[1] for p in pairs))


def _subjects(rule: Rule) -> set[Hashable]:
    return {test.subject.essence for test in rule.requirement.tests}


def _claim(way: Way, old: Record, new: Record, gone: Rule | None, come: Rule | None) -> Claim:
    was, now = (rule and rule.words(r.name) for rule, r in ((gone, old), (come, new)))
    kind, text = "rule-changed", f"has the rule that {now}; it was that {was}"
    if gone is None:
        kind, text = "rule-added", f"gains the rule that {now}"
    elif come is None:
        kind, text = "rule-removed", f"loses the rule that {was}"
    at = risks(_rule_risk(way, old, new, come), _rule_risk(way.back, new, old, gone))
    field = next(rule.subject_field(r.name) for rule, r in ((come, new), (gone, old)) if rule)
    return Claim(
        kind, f"{new.name} {text}", (come or new).place, new.name, field, at, rule=now or ""
    )


def emptiness_risk(way: Way, source: Site, reader: Site) -> Risk:
    """A mandatory field is as a rule that asks for it, which the source may have had."""
    if not reader.field.mandatory:
        return None
    rule = Rule(Test(Reference(reader.record.name, reader.field), "given"))
    return _rule_risk(way, source.record, reader.record, rule)


def _rule_risk(way: Way, source: Record, reader: Record, rule: Rule | None) -> Risk:
    """The risk that a file which keeps the source's rules breaks this one of the reader's."""
    if rule is None or rule.severity is not Severity.ERROR:
        return None
    as_ours, header = _carried(way, reader, rule), way.match.source.flow.header
    # A rule that counts is not tested where its record has no children.
    held = [
        r for r in source.rules if r.severity is Severity.ERROR and (rule.tallies or not r.tallies)
    ]
    at_hand = {source.name, *([header.name] if header else [])}
    breaches = Cases([as_ours, *held], at_hand, way.today).breaches(as_ours, held)
    cases = list(itertools.islice(breaches, _MOST_CASES))
    if not cases:
        return None
    if all(cases) and all(map(_is_in_the_file, as_ours.tests)):
        pinned = (_pins(way, case) for case in cases)
        return [Trial(source.name, pins) for pins in pinned if pins is not None]
    signs = (rule.words(reader.name),)
    return [replace(trial, signs=signs) for trial in _guesses(way, source, as_ours, cases)]


def _is_in_the_file(test: Any) -> bool:
    return not is_opaque(test) and test.subject.owner not in (None, FILENAME, PREVIOUS, THIS)


def _pins(way: Way, case: Case) -> dict[tuple[str, str], str] | None:
    """None if no file can be asked to be this case."""
    pins = {}
    for key in way.match.source.sites.keys() & case.keys():
        cell: Cell = case[key]
        if cell.text is None:
            return None
        pins[key] = cell.text
    return pins


def _guesses(way: Way, source: Record, rule: Rule, cases: list[Case]) -> Iterator[Trial]:
    """For a rule that compares fields or counts records: likely values, for the codec to judge."""
    version, named = way.match.source, [v.value for t in rule.tests for v in t.literals]
    options: dict[Any, list[Any]] = {}
    for operand in rule.operands:
        if isinstance(operand, Tally):
            near = [n + step for n in named if isinstance(n, int) for step in (1, 0, -1)]
            for path in version.paths_of(operand.record):
                options[path,] = [n for n in (*near, 1, 2, 0) if n >= 0]
        elif operand.owner in (PREVIOUS, THIS):
            for path in version.paths_of(source.name):
                options[path,] = [_SEVERAL, 2, 1]
        elif (key := (operand.owner or "", operand.field.name)) in version.sites:
            options[key] = list(examples(operand.field.kind, way.today, *named)[:3])
    if any(reference.owner in (None, FILENAME) for reference in rule.references):
        options, cases = {}, cases[:1]  # a witness has no name and no parameters to guess by
    for case in cases[:2]:
        pins = _pins(way, case) or {}
        free = {key: some for key, some in options.items() if key not in pins and some}
        for chosen in itertools.islice(itertools.product(*free.values()), _MOST_GUESSES):
            picks = dict(zip(free, chosen, strict=True))
            counts = {key[0]: pick for key, pick in picks.items() if isinstance(pick, int)}
            texts = {key: pick for key, pick in picks.items() if isinstance(pick, str)}
            yield Trial(source.name, pins | texts, counts)


def compare_conditions(way: Way) -> Iterator[Claim]:
    """Those by which a line is known to be a record."""
    for old, new in way.match.record_pairs():
        now = new.when and mapped(new.when, carried(way, new))
        if (old.when and old.when.essence) != (now and now.essence):
            words = (r.when.words(r.name) if r.when else "no other record fits" for r in (new, old))
            text = "{} is now a line where {}; it was one where {}".format(new.name, *words)
            at = risks(_condition_risk(way, old, new), _condition_risk(way.back, new, old))
            yield Claim("identifier-changed", text, new.place, new.name, risks=at)


def _condition_risk(way: Way, source: Record, reader: Record) -> Risk:
    """Lines with each value that either names, as this record and as any with its constants."""
    version, theirs = way.match.source, reader.when and mapped(reader.when, carried(way, reader))
    tests = [test for when in (source.when, theirs) if when for test in when.tests]
    named = [
        {(str(t.subject), v.value) for t in when.tests for v in t.literals} if when else set()
        for when in (source.when, theirs)
    ]
    kin = [each.name for each in version.flow.records if each.identifier == source.identifier]
    trials = [
        Trial(
            name,
            {(name if subject.owner == source.name else subject.owner, subject.field.name): text},
        )
        for test in tests
        if isinstance(subject := test.subject, Reference) and subject.owner
        for value in test.literals
        if (str(subject), value.value) not in named[0] & named[1]
        for text in itertools.islice(subject.field.kind.writings([value.value]), 1)
        for name in kin
    ]
    possible = [trial for trial in trials if trial.pins.keys() <= version.sites.keys()][
        :_MOST_GUESSES
    ]
    every = [*possible, Trial(source.name)]
    return [*(replace(trial, shows="misreading") for trial in every), *every]
