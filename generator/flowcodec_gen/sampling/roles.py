"""The records of one sample, each with its domains, drafts, pins, rules and keys.

The file's name and the parameters are treated as records too, since rules read them alike.
"""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache, partial
from typing import Any

from flowcodec import Severity
from flowcodec.toolkit import (
    CATALOGUE,
    MASK,
    Chars,
    Framing,
    Integer,
    Kind,
    Piece,
    framing_of,
    heading_key,
    quote,
    suggestion,
)

from ..language.expressions import (
    ANY_RECORD,
    FILENAME,
    PREVIOUS,
    THIS,
    Junction,
    Reference,
    Tally,
    Test,
    Value,
    references,
)
from ..language.model import Field, Flow, Naming, Record, stand_in
from ..language.rules import Rule
from .domains import domain_of
from .drafts import Drafts
from .goals import Cell
from .request import Request, SamplingError
from .simplifying import STANDING

PARAMETERS = "parameters"
EVERY_RECORD = Tally(ANY_RECORD)
_PLAIN_IN_A_NAME = Chars(("A-Z", "a-z", "0-9"), "-_")
_SAFE_IN_A_NAME = Chars(_PLAIN_IN_A_NAME.ranges, "-_. !#$%&'()+,;=@[]^{}~")
_MET_BY_CHANCE = 4
"""The longest name of a field that an invented text might happen to be."""
_A_COUNT = Field("count", "M", Integer(18))


class Role:
    """One type of record in one sample."""

    def __init__(
        self,
        record: Record,
        pins: Mapping[str, str],
        request: Request,
        in_envelope: bool,
        framing: Framing | None,
    ) -> None:
        self.record = record
        self.name = record.name
        self._request = request
        self._in_envelope = in_envelope
        self._positions = {field.name: at for at, field in enumerate(record.fields)}
        self._domains = [domain_of(field, request.today, framing) for field in record.fields]
        self.pins = {self._pinned(name, text): text for name, text in pins.items()}
        self._cells: dict[tuple[str, int], Cell] = {}
        self.rules = [rule for rule in record.rules if self._binds(rule.severity)]
        self.rules += _implied_rules(record)
        self.lack = next(self._lacks(), None)
        """Why there can be no such record, if a mandatory field has no possible value."""
        self.tallies = {str(t): t for rule in self.rules for t in rule.tallies}
        for tally in list(self.tallies.values()):
            if tally.where is not None:
                whole = self.tallies[str(Tally(tally.record))] = Tally(tally.record)
                self.rules.append(Rule(Test(tally, "<=", other=whole)))
        self.keys: dict[tuple[str, ...], dict[Any, None]] = {
            unique.fields: {} for unique in record.unique if self._binds(unique.severity)
        }
        """For each unique key, its values so far, in order."""
        self.reads = {
            operand.owner or PARAMETERS
            for rule in self.rules
            for operand in rule.references
            if operand.owner not in (record.name, PREVIOUS, THIS)
        }
        """The other records that its rules read."""
        own = (reference for rule in self.rules for reference in rule.references)
        self.follows = any(reference.owner in (PREVIOUS, THIS) for reference in own)
        """Whether its rules read where it stands, or the record before it."""
        tests = (test for rule in self.rules for test in rule.requirement.tests)
        self.rising = {
            self._positions[each.field.name]
            for test in tests
            for each in references(test)
            if each.owner == PREVIOUS
            and test.operator[0] in "<>"
            and each.field.name in self._positions
            if any(
                o.owner == self.name and o.field.name == each.field.name for o in references(test)
            )
        }
        """The fields that keep an order. Each starts from the last, lest it run out of room."""

    @cached_property
    def drafts(self) -> Drafts:
        return Drafts(self.record, self._domains, self.pins, self._request, self._in_envelope)

    def cell(self, frame: str, field: str) -> Cell:
        at = self._positions[field]
        if (frame, at) not in self._cells:
            self._cells[frame, at] = Cell(
                frame, at, self._domains[at], partial(self.drafts.draw, at)
            )
        return self._cells[frame, at]

    def tally_cell(self, frame: str, tally: Tally) -> Cell:
        """A record's tallies have a frame of their own, beside the record's."""
        frame, at = f"#{frame}", list(self.tallies).index(str(tally))
        if (frame, at) not in self._cells:
            domain = domain_of(_A_COUNT, self._request.today)
            self._cells[frame, at] = Cell(frame, at, domain, lambda: "1")
        return self._cells[frame, at]

    def standing_cell(self, frame: str, name: str) -> Cell:
        """So has where it stands."""
        frame, at = f"@{frame}", [field.name for field in STANDING].index(name)
        if (frame, at) not in self._cells:
            domain = domain_of(STANDING[at], self._request.today)
            self._cells[frame, at] = Cell(frame, at, domain, lambda: "1")
        return self._cells[frame, at]

    def standing(
        self, frame: str, previous: list[str] | None = None, numbers: Iterable[int] = (1, 1, 0)
    ) -> dict[str, list[str]]:
        """The frames of the record before it, and of its STANDING."""
        before = previous or [""] * len(self.record.fields)
        return {f"<{frame}": before, f"@{frame}": [*map(str, numbers)]}

    def _lacks(self) -> Iterator[str]:
        for at, (field, domain) in enumerate(zip(self.record.fields, self._domains, strict=True)):
            if field.mandatory and at not in self.pins and not domain.extremes:
                yield (
                    f"{self.name}: {field.name} must be {field.kind.describe()}, "
                    "and no value is so today, in the flow's characters"
                )

    def _binds(self, severity: Severity) -> bool:
        return self._request.strict or severity is Severity.ERROR

    def _pinned(self, name: str, text: str) -> int:
        at = self._positions[name]
        for fault in self._domains[at].faults(text):
            severity = CATALOGUE[fault.code].severity
            # A parameter is in no file, so it may be in any form whose value is certain.
            if severity is Severity.ERROR or (
                severity is Severity.DEVIATION and self.name != PARAMETERS
            ):
                shown = MASK if self.record.fields[at].sensitive else quote(text)
                raise SamplingError(f"{name} cannot be {shown}: it {fault.problem}")
        return at


def _implied_rules(record: Record) -> Iterator[Rule]:
    """What every reader demands without a rule."""
    own = [Reference(record.name, field) for field in record.fields]
    for reference in own:
        if counts := reference.field.counts:
            tally = EVERY_RECORD if counts == "*" else Tally(counts)
            yield Rule(Test(reference, "=", other=tally))
    if record.identifier or not record.fields or record.name in (FILENAME, PARAMETERS):
        return
    # A row of a plain table must be taken neither for a blank line nor for headings.
    if not any(field.mandatory for field in record.fields):
        yield Rule(Junction(False, tuple(Test(reference, "given") for reference in own)))
    short = [field.name for field in record.fields if len(field.name) <= _MET_BY_CHANCE]
    names = tuple(Value(text, text) for name in short for text in (name.upper(), name.lower()))
    for reference in own:
        if names and reference.field.kind.is_free_text:
            yield Rule(Test(reference, "not in", names))
    yield from _unlike_headings(own)


def _unlike_headings(columns: list[Reference]) -> Iterator[Rule]:
    """Where a row could be mostly codes that are also its fields' names, it has other codes."""
    names = frozenset(heading_key(n) for c in columns for n in (c.field.name, *c.field.headings))
    tests = []
    for column in columns:
        if alike := _some_codes_like(column.field.kind, names):
            tests.append(Test(column, "not in", alike))
    if 2 * len(tests) > sum(column.field.mandatory for column in columns):
        yield from map(Rule, tests)


@lru_cache(256)  # as for `domain_of`
def _some_codes_like(kind: Kind[Any], headings: frozenset[str]) -> tuple[Value, ...]:
    """None, if all are."""
    codes = kind.choices if kind.code_list else ()
    alike = tuple(Value(code, code) for code in codes if heading_key(code) in headings)
    return alike if len(alike) < len(codes) else ()


def _name_parts(naming: Naming, pinned: Collection[str]) -> Iterator[Field]:
    """The parts, narrowed so that the name suits any disk and is cut up as it was put together."""
    for part, following in itertools.pairwise([*naming.pieces, "."]):
        if isinstance(part, str):
            continue
        kind = part.kind
        # A reader gives a part all that it can take, so with no text after it, it must be full.
        must_be_full = not isinstance(following, str)
        if part.name in pinned or part.default is not None:
            pass
        elif kind.is_free_text and kind.wording and kind.wording.patterns:
            kind = kind.replace(characters=_SAFE_IN_A_NAME)
        elif kind.is_free_text:
            least = kind.length if must_be_full else 1
            kind = kind.replace(like=(Piece(_PLAIN_IN_A_NAME, least, kind.length),))
        elif kind.python is int and must_be_full and len(kind.encode(0)) < kind.length:
            kind = kind.replace(width=kind.length, padding_optional=False)
        yield part.replace(kind=kind)


def roles_of(flow: Flow, request: Request) -> dict[str, Role]:
    """A role for each record, for the parameters and for any file name."""

    def record_of(name: str, fields: Iterable[Field]) -> Record:
        return Record(stand_in(name), tuple(fields))

    records = [record_of(PARAMETERS, flow.parameters), *flow.records]
    records += [record_of(FILENAME, flow.naming.parts.values())] if flow.naming else []
    groups = {slot.record.name: slot.record for slot in flow.paths.values() if slot.headless}
    pins = _pins(flow, {record.name: record for record in records}, request)
    if flow.naming:
        records[-1] = record_of(FILENAME, _name_parts(flow.naming, pins[FILENAME]))
    details = {record.name for record in flow.details}
    framing = framing_of(flow.dialect)
    return {
        r.name: Role(
            r,
            pins.get(r.name, {}),
            request,
            r.name not in details,
            framing if r.name in flow.by_name else None,
        )
        for r in (*records, *groups.values())
    }


def _pins(flow: Flow, records: Mapping[str, Record], request: Request) -> dict[str, dict[str, str]]:
    """The texts that are fixed, by record and field. A parameter that is not given is empty."""
    pins: dict[str, dict[str, str]] = {name: {} for name in records}
    pins[PARAMETERS] = {parameter.name: "" for parameter in flow.parameters}
    for name, text in request.params.items():
        pins[PARAMETERS][_known(name, pins[PARAMETERS], f"{flow.name} has no parameter")] = text
    for target, text in request.pins.items():
        owner, dot, name = target.partition(".")
        if not dot:
            raise SamplingError(f"say whose {target} is, as RECORD.{target}")
        owner = _known(owner, records, f"{flow.name} has no record")
        fields = [field.name for field in records[owner].fields]
        name = _known(name, fields, f"{owner} has no field")
        if owner != PARAMETERS and pins[owner].get(name, text) != text:
            raise SamplingError(f"{owner}.{name} is given two values")
        pins[owner][name] = text
    return pins


def _known(name: str, names: Collection[str], lack: str) -> str:
    """The one of `names` that is meant, in any case."""
    for known in (name, *names):
        if known in names and known.lower() == name.lower():
            return known
    raise SamplingError(f"{lack} {name}{suggestion(name, names)}")
