"""The function that makes one record of another version."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flowcodec import toolkit

from ...analysis.names import Names
from ...language.expressions import Operand, Reference, Tally, Term, Value
from ...language.functions import TIGHTEST
from ...language.model import Field, Flow, Record, stand_in
from ...language.upgrades import Joint, Subject
from ...versions.parts import Site
from ...versions.plan import Leftover, Making, Plan, Source
from ...versions.settings import Choice
from .conditions import Conditions
from .source import Source as Spelling
from .source import string

NAMES = Names(Flow("", "", "", ()))
"""No field's name is a variable here, so none can hide another."""
SPELLING = Spelling(NAMES, None)


@dataclass(frozen=True)
class Side:
    """A version, with the name that the module has for its codec."""

    flow: Flow
    alias: str

    def cls(self, record: Record) -> str:
        return f"{self.alias}.{record.name}"

    def kinds(self, *names: str) -> list[str]:
        return [*dict.fromkeys(self.cls(r) for name in names for r in self.flow.kinds_of(name))]

    def field(self, record: str, field: toolkit.Field[Any]) -> str:
        return f"{self.alias}.{NAMES.described(record, field)}"


@dataclass(frozen=True)
class Carrier:
    name: str
    parameter: str
    result: str
    statements: list[str]
    constructor: str
    """Empty where there is no record to make."""
    arguments: list[str]


class Constants:
    """The tables of codes and the joints of one module, each once."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def name(self, wanted: str, declared: str) -> str:
        name = f"_{wanted.upper()}"
        while declared not in self._names and name in self._names.values():
            name += "_"
        return self._names.setdefault(declared, name)

    @property
    def lines(self) -> list[str]:
        return [name + declared for declared, name in self._names.items()]


class _Terms(Conditions):
    """What is beyond the record comes from the step, in place of a scope."""

    def __init__(self, side: Side, record: Record | None) -> None:
        super().__init__(side.flow, record or Record(stand_in(""), ()), NAMES, SPELLING)
        self._side = side

    def literal(self, field: toolkit.Field[Any], value: object) -> str:
        own = super().literal(field, value)
        return own if own == SPELLING.value(value) else f"{self._side.alias}.{own}"

    def bindings(self, read: Any) -> list[str]:
        wanted: dict[str, list[Reference]] = {}
        for each in (each for each in read if isinstance(each, Reference)):
            wanted.setdefault(self._holder(each), []).append(each)
        lines = []
        for holder, references in wanted.items():
            if holder != "record":
                classes = self._side.kinds(references[0].owner or "")
                attributes = dict.fromkeys(string(each.field.attribute) for each in references)
                arguments = ", ".join([f"step.related({', '.join(classes)})", *attributes])
                annotation = f": {' | '.join(classes)} | None" * (len(classes) > 1)
                lines.append(f"{holder}{annotation} = step.only({arguments})")
        return lines

    def or_none(self, term: Term) -> str:
        guard = (
            " and ".join(self._seen(term))
            if isinstance(term, Reference)
            else self.has_a_value(term)
        )
        return f"({self.value(term)} if {guard} else None)" if guard else self.value(term)

    def given(self, term: Term) -> str:
        is_list = isinstance(term, Reference) and term.field.kind.lengths
        return f"step.any_given({self.or_none(term)})" if is_list else self.has_a_value(term)

    def _spelt(self, term: Term) -> tuple[str, int]:
        if not isinstance(term, Tally):
            return super()._spelt(term)
        holder = self._holder(Reference(term.record, Field("", "M", toolkit.Text(1))))
        tests = [
            term.where and self.certainly(term.where, may_raise=True),
            term.of and self.has_a_value(term.of),
        ]
        only = "".join(f" if {test}" for test in tests if test)
        loop = f"for {holder} in {related_list(term.record)}{only}"
        value = self.value(term.of) if term.of else "1"
        if term.how in ("count", "sum"):
            return f"sum({value if term.of is None else f'v2.exact({value})'} {loop})", TIGHTEST
        return (
            f"step.extreme({'min' if term.how == 'lowest' else 'max'}, [{value} {loop}])",
            TIGHTEST,
        )


def related_list(record: str) -> str:
    return f"{record.lower()}_records"


class Carriers:
    """For one direction."""

    def __init__(self, plan: Plan, source: Side, target: Side, constants: Constants) -> None:
        self._plan, self._source, self._target, self._constants = plan, source, target, constants

    def making(self, name: str, making: Making, may_be_none: bool) -> Carrier:
        own, terms = making.counterpart, _Terms(self._source, making.counterpart)
        statements = [*self._fetches(making, terms), *(self._leftovers(own) if own else ())]
        read = dict.fromkeys(each for s in making.sources for each in self._plan.read_by(s))
        if may_be_none := may_be_none and bool(read):
            values = ", ".join(map(terms.or_none, read))
            statements.append(f"if not step.any_given({values}):\n        return None")
        values_of = {s.field.name: self._argument(making.target, s, terms) for s in making.sources}
        arguments = [
            f"{field.attribute}={value}"
            for field in making.target.fields
            if (value := values_of.get(field.name) or self._derived(making, field))
        ]
        parameter = f"record: {self._source.cls(own)}" if own else "_: object"
        cls = self._target.cls(making.target)
        return Carrier(name, parameter, cls + " | None" * may_be_none, statements, cls, arguments)

    def _derived(self, making: Making, field: Field) -> str:
        """A writer works it out afresh. Until then its old value is better than a placeholder."""
        origin = self._plan.origin(Site(making.target, field)) if field.is_derived else None
        if not (origin and origin.record is making.counterpart and origin.field.is_derived):
            return ""
        was = origin.field
        is_alike = was.kind.python is field.kind.python and not (was.enum or field.enum)
        return f"record.{was.attribute}" * (is_alike and was.mandatory >= field.mandatory)

    def leaving(self, name: str, record: Record) -> Carrier:
        """For a record with no counterpart."""
        parameter = f"record: {self._source.cls(record)}"
        return Carrier(name, parameter, "None", [*self._leftovers(record)] or ["pass"], "", [])

    def _fetches(self, making: Making, terms: _Terms) -> Iterator[str]:
        read: list[Operand] = [each for s in making.sources for each in self._plan.read_by(s)]
        tallies = [each for each in self._plan.operands(making) if isinstance(each, Tally)]
        read += (each for t in tallies for each in t.references if each.owner != t.record)
        yield from terms.bindings(read)
        for name in dict.fromkeys(tally.record for tally in tallies):
            classes = self._source.kinds(name)
            annotation = f": list[{' | '.join(classes)}]" * (len(classes) > 1)
            yield f"{related_list(name)}{annotation} = step.related({', '.join(classes)})"

    def _leftovers(self, record: Record) -> Iterator[str]:
        for leftover in self._plan.leftovers(record):
            if leftover.site.field.ignored:
                continue  # whatever nothing asks for is counted
            if leftover.takers:
                others = ", ".join(self._source.kinds(*leftover.takers))
                yield f"if not step.related({others}):\n        {self._leftover(leftover)}"
            else:
                yield self._leftover(leftover)

    def _leftover(self, leftover: Leftover) -> str:
        site, unless = leftover.site, leftover.unless
        name, value = string(str(site)), f"record.{site.field.attribute}"
        if leftover.is_dropped:
            return f"step.dropped({name}, {value})"
        if isinstance(unless, str) and site.field.kind.python is not str:
            value = f"step.text({name}, {value})"
        exception = "" if unless is None else f", unless={SPELLING.value(unless)}"
        return f"step.lost({name}, {value}{exception})"

    def _argument(self, record: Record, source: Source, terms: _Terms) -> str:
        field = source.field
        if source.joint:
            value = self._joint(Subject(record.name, field.name), source.joint, terms)
        elif not source.choices and not field.mandatory:
            return ""
        elif plain := self._plainly(source, terms):
            return plain
        else:
            value = self._chosen(Site(record, field), source, source.choices, terms)
        method = "needed" if field.mandatory or field.kind.lengths else "optional"
        sources = map(terms.or_none, self._plan.sole_sources(source))
        return (
            f"step.{method}({', '.join([self._target.field(record.name, field), value, *sources])})"
        )

    def _plainly(self, source: Source, terms: _Terms) -> str:
        """Where nothing can fail."""
        field, (choice, *others) = source.field, source.choices or [Choice(Value(None, ""))]
        if others or choice.when or not isinstance(choice.term, Reference):
            return ""
        value, was = terms.or_none(choice.term), self._site(choice.term).field
        if self._converted(choice.term, field, terms) != f"record.{was.attribute}":
            return ""
        if field.kind.lengths or was.kind.lengths or (field.mandatory and not was.mandatory):
            return ""
        if not (was.enum or field.enum):
            wider = was.kind.replace(length=max(was.kind.length, field.kind.length))
            return (
                value
                if wider == field.kind and (was.kind == wider or not was.kind.is_moment)
                else ""
            )
        if not (was.mandatory and was.kind.is_finite and field.kind.is_finite and field.enum):
            return ""
        is_within = {*was.kind.choices} <= {*field.kind.choices}
        return f"{self._target.alias}.{field.enum}({value})" if is_within else ""

    def _chosen(self, site: Site, source: Source, choices: list[Choice], terms: _Terms) -> str:
        if not choices:
            return "None"
        choice, *others = choices
        term, tests = choice.term, (
            [terms.certainly(choice.when, may_raise=True)] if choice.when else []
        )
        tests += filter(None, [terms.given(term)] if choice.if_given else [])
        if isinstance(term, Reference):
            value = self._converted(term, site.field, terms)
        else:
            value = terms.value(term) if choice.if_given else terms.or_none(term)
        if choice.is_filler:
            value = f"step.filled({string(str(site))}, {value})"
        for each in self._plan.passed_by(site, source, choice):
            value = f"step.instead_of({string(str(each))}, {terms.or_none(each)}, {value})"
        if not tests:
            return value
        return f"{value} if {' and '.join(tests)} else {self._chosen(site, source, others, terms)}"

    def _site(self, reference: Reference) -> Site:
        return self._plan.match.source.sites[reference.owner or "", reference.field.name]

    def _converted(self, reference: Reference, field: Field, terms: _Terms) -> str:
        """A field's value, as one of the target can judge it."""
        site, value = self._site(reference), terms.or_none(reference)
        name, was, now = string(str(site)), site.field.kind.single, field.kind.single
        if site.field.ignored:
            return f"step.passed_over({name})"
        if site.subject in self._plan.doubted:
            value = f"step.doubted({name}, {value})"
        if codes := self._plan.codes(site.field, field):
            declared = f": Final = {SPELLING.value(codes)}"
            table = self._constants.name(f"{self._source.alias}_{site.field.enum}", declared)
            value = f"step.recoded({name}, {value}, {table})"
        if was.python not in (str, now.python) and not (was.is_number and now.is_number):
            value = f"step.text({name}, {value})"
        is_single = site.field.kind.lengths and not field.kind.lengths
        return f"step.items({name}, {value})" if is_single else value

    def _joint(self, own: Subject, joint: Joint, terms: _Terms) -> str:
        match, is_joining = self._plan.match, len(joint.news) == 1
        sides = (
            (self._source, match.source, joint.olds),
            (self._target, match.target, joint.news),
        )
        olds, news = (
            [
                string(p) if isinstance(p, str) else side.field(p.owner, version.sites[p[:2]].field)
                for p in pieces
            ]
            for side, version, pieces in sides
        )
        (whole,), pieces = (news, olds) if is_joining else (olds, news)
        arguments = [whole, f"({', '.join(pieces)})", *["is_split=True"] * joint.is_split]
        declared = f": Final = v2.Joint({', '.join(arguments)})"
        name = self._constants.name(whole.rpartition(".")[2], declared)
        read = self._plan.read_by(Source(match.target.sites[own[:2]].field, [], joint))
        values = ", ".join(map(terms.or_none, read))
        if is_joining:
            return f"step.joined({name}, {values})"
        number = [piece for piece in joint.news if isinstance(piece, Subject)].index(own)
        return f"step.part({string(str(read[0]))}, {values}, {name}, {number})"
