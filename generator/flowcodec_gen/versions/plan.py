"""Where each value of the target comes from, and what becomes of each of the source."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..language.expressions import Operand, Reference, Value, leaves
from ..language.model import Field, Record, SlotPath
from ..language.problems import Problems
from ..language.upgrades import Joint, Statements, Subject
from .codes import changed_codes, weigh_codes
from .matching import Match
from .parts import Key, Site, columns, is_data, role
from .settings import Choice, Settings, only_fills
from .told import Told, absence, with_heirs


class Source(NamedTuple):
    """Of one field of the target. With no choice and no joint, it is empty."""

    field: Field
    choices: list[Choice]
    joint: Joint | None = None


class Making(NamedTuple):
    """One record of the target."""

    target: Record
    counterpart: Record | None
    """None for a new record, which is made of what others had."""
    sources: list[Source]


class Leftover(NamedTuple):
    """A field of the source that its own record's counterpart does not take."""

    site: Site
    is_dropped: bool = False
    unless: object = None
    """A value that the target implies, and so is not lost."""
    takers: tuple[str, ...] = ()
    """Records of the source whose counterparts take it, if there is one at hand."""


@dataclass(frozen=True)
class Extras:
    """What a job adds to the statements, or what one direction implies of the other."""

    fillers: Mapping[Key, Value] = field(default_factory=dict)
    dropped_places: Collection[SlotPath] = ()
    altered: Collection[Key] = ()
    """Fields of the source that no longer hold what their counterparts do."""
    implied: Mapping[Key, object] = field(default_factory=dict)
    """Fields of the source that may hold a value which the other direction would put back."""
    ambiguous: Collection[Subject] = ()
    """Codes of the source that stand for several of the target's."""


def reference(site: Site) -> Reference:
    return Reference(site.record.name, site.field)


class Plan:
    def __init__(
        self, match: Match, said: Statements, problems: Problems, extras: Extras | None = None
    ) -> None:
        """A statement that is unsound adds to the `problems`."""
        self.match, self.said, self.extras = match, said, extras or Extras()
        self._problems = problems
        source, target = match.source, match.target
        for version, some in ((source, (*said.drops, *said.detachments)), (target, said.settings)):
            for each in some:
                if lacks := absence(version, each.subject):
                    problems.add(each.place, lacks)
        known = (each.subject for each in said.drops if not absence(source, each.subject))
        self.dropped = {heir for subject in known for heir in with_heirs(source, subject)}
        self._moved = {
            heir[:2]: source.sites[old]
            for old, new in reversed(match.moves)
            for heir in with_heirs(target, Subject(*new))
        }
        self._joints = {p[:2]: j for j in match.joints for p in j.news if isinstance(p, Subject)}
        self._set = self._settings()
        self.makings = [m for record in target.flow.records if (m := self._making(record))]

    def _settings(self) -> dict[Key, list[Choice]]:
        match, chosen = self.match, dict[Key, list[Choice]]()
        settings = Settings(match.source, self._problems)
        for setting in (s for s in self.said.settings if not absence(match.target, s.subject)):
            site = match.target.sites.get(setting.subject[:2])
            if site is None or not is_data(site.field) or site.field.ignored:
                why = "the spec says what it holds" if site else "name a field, as RECORD.FIELD"
                self._problems.add(setting.place, f"{setting.subject} cannot be set: {why}")
                continue
            if site.key in self._joints:
                self._problems.add(
                    setting.place, f"{site} is joined or split, and so cannot be set"
                )
            for heir in match.target.heirs(site):
                own = chosen.setdefault(heir.key, [])
                if own and not (own[-1].when or own[-1].if_given) and heir == site:
                    message = (
                        f"an earlier line always sets {site}; give that a `when`, or delete it"
                    )
                    self._problems.add(setting.place, message)
                own += settings.choices(setting, heir.field, self._counterpart(heir.record))
        return chosen

    def _counterpart(self, record: Record) -> Record | None:
        match = self.match
        return match.source.records.get(match.reverse.records.get(record.name, ""))

    def origin(self, site: Site) -> Site | None:
        """The field of the source that one of the target is."""
        key = self.match.reverse.fields.get(site.key)
        own = self.match.source.sites[key] if key else self._moved.get(site.key)
        is_cut_off = own and (own.subject in self.dropped or own.key in self.extras.altered)
        return None if is_cut_off else own

    def is_set(self, site: Site) -> bool:
        return site.key in self._set or bool(self._version_mark(site))

    def _making(self, record: Record) -> Making | None:
        counterpart, fields = self._counterpart(record), filter(is_data, record.fields)
        sources = [self._source(Site(record, own)) for own in fields]
        is_told = any(s.joint or any(not c.is_filler for c in s.choices) for s in sources)
        if counterpart or is_told or role(self.match.target.flow, record.name) != "detail":
            return Making(record, counterpart, sources)
        return None

    def _source(self, site: Site) -> Source:
        choices = [*self._set.get(site.key, self._version_mark(site))]
        if site.key in self._joints and not choices:
            return Source(site.field, [], self._joints[site.key])
        is_settled = bool(choices) and not (choices[-1].when or choices[-1].if_given)
        if (origin := self.origin(site)) and not is_settled:
            choices.append(Choice(reference(origin)))
        if filler := self.extras.fillers.get(site.key):
            choices = [choice._replace(if_given=True) for choice in choices]
            choices.append(Choice(filler, is_filler=True))
        return Source(site.field, choices)

    def _version_mark(self, site: Site) -> list[Choice]:
        """The field by which the target is known must say so."""
        applies = self.match.target.flow.applies
        if not (applies and applies.texts and applies.field == str(site)):
            return []
        text = applies.texts[0]
        return [Choice(Value(site.field.kind.plain.parsed[text], text))]

    def codes(self, source: Field, target: Field) -> dict[str, str | None]:
        """As `Step.recoded` takes them."""
        match, names = self.match, (source.enum or "", target.enum or "")
        if not source.enum:
            return {}
        codes, doubts = dict(match.recoded(source, target)), match.doubts
        if target.enum and names not in match.codes:
            old, new = match.source.enums[names[0]], match.target.enums[names[1]]
            weighed = weigh_codes(old, new, Told())
            codes, doubts = changed_codes(old, new, weighed), weighed.doubts
        doubted = [d.old for d in doubts if d.new.owner == target.enum]
        for some, code in (((*doubted, *self.extras.ambiguous), None), (self.dropped, "")):
            codes |= {s.code: code for s in some if s.owner == source.enum and s.code is not None}
        is_mapped = match.enums.get(source.enum, target.enum) == target.enum or not target.enum
        maps = (p for p in self.said.pairings if p.old.owner == source.enum and is_mapped)
        return codes | {p.old.code: p.new.code for p in maps if p.old.code is not None}

    @cached_property
    def doubted(self) -> set[Subject]:
        return {d.old for d in self.match.doubts if d.is_paired} - self.dropped

    def read_by(self, source: Source) -> list[Reference]:
        """What a field is made from. The terms of a total are not kept in it, and do not count."""
        sites = self.match.source.sites
        pieces = source.joint.olds if source.joint else ()
        joined = [reference(sites[piece[:2]]) for piece in pieces if isinstance(piece, Subject)]
        return [*joined, *(each for choice in source.choices for each in choice.references)]

    def operands(self, making: Making) -> list[Operand]:
        """All that a record reads."""
        joined = (each for s in making.sources if s.joint for each in self.read_by(s))
        return [*joined, *(each for s in making.sources for c in s.choices for each in c.operands)]

    def maker(self, making: Making) -> Record | None:
        """The record of the source for each of which one is made. None for the file."""
        source, target = self.match.source, self.match.target
        if making.counterpart or role(target.flow, making.target.name) != "detail":
            return making.counterpart
        read = [each.owner or "" for s in making.sources for each in self.read_by(s)]
        if details := [name for name in read if role(source.flow, name) == "detail"]:
            return source.records[max(details, key=lambda name: len(source.paths_of(name)[0]))]
        above = (self._counterpart(target.slots[p].record) for p in _above(self._place(making)))
        return next(filter(None, above), None)

    def _place(self, making: Making) -> SlotPath:
        return self.match.target.paths_of(making.target.name)[0]

    @cached_property
    def _takers(self) -> dict[Key, list[tuple[Making, Source]]]:
        takers: dict[Key, list[tuple[Making, Source]]] = {}
        for making in self.makings:
            for source in making.sources:
                for each in self.read_by(source):
                    site = self.match.source.sites[each.owner or "", each.field.name]
                    is_own = making.counterpart is site.record
                    for heir in [site] if is_own else self.match.source.heirs(site):
                        takers.setdefault(heir.key, []).append((making, source))
        return takers

    def sole_sources(self, source: Source) -> list[Reference]:
        """What would be lost, if a field that is worked out came to nothing."""
        if source.joint or all(
            c.when is None and isinstance(c.term, Reference) for c in source.choices
        ):
            return []
        return self._kept_only_in(source)

    def passed_by(self, site: Site, source: Source, choice: Choice) -> list[Reference]:
        """What another choice would have kept, and this one loses. A field may replace its own."""
        origin = self.origin(site)
        kept = {*choice.references, origin and reference(origin)}
        wanted = {leaf for other in source.choices for leaf in leaves(other.term)} - kept
        return [each for each in self._kept_only_in(source) if each in wanted]

    def _kept_only_in(self, source: Source) -> list[Reference]:
        return [
            each
            for each in dict.fromkeys(self.read_by(source))
            if is_data(self.match.source.sites[key := (each.owner or "", each.field.name)].field)
            and all(taker is source for _, taker in self._takers[key])
            and Subject(*key) not in self.dropped
        ]

    def leftovers(self, record: Record) -> Iterator[Leftover]:
        match, applies = self.match, self.match.source.flow.applies
        for site in (Site(record, own) for own in columns(record) if is_data(own)):
            mate, makers = match.mate(record, site.field), [*self._makers_that_take(site)]
            if site.subject in self.dropped:
                yield Leftover(site, is_dropped=True)
            elif site.field.ignored or (applies and applies.texts and applies.field == str(site)):
                continue
            elif makers:
                if not any(maker is None or self._always_has(record, maker) for maker in makers):
                    yield Leftover(site, takers=tuple(m.name for m in makers if m))
            elif not (mate and mate.is_derived) and not self._is_overwritten(site, mate):
                implied = self.extras.implied.get(site.key)
                yield Leftover(site, unless=mate.constant if mate and mate.constant else implied)

    def _is_overwritten(self, site: Site, mate: Field | None) -> bool:
        """By the mark of the target's version."""
        name = self.match.records.get(site.record.name, "")
        return bool(mate and self._version_mark(Site(self.match.target.records[name], mate)))

    def _makers_that_take(self, site: Site) -> Iterator[Record | None]:
        return (self.maker(making) for making, _ in self._takers.get(site.key, ()))

    def is_taken(self, record: Record) -> bool:
        """Whether any of its values goes anywhere."""
        return any((record.name, own.name) in self._takers for own in record.fields)

    def takes_all_that_tells(self, making: Making, parent: Record) -> bool:
        """Whether a record takes enough from its parent to tell which that was."""
        read = {
            each.field.name
            for s in making.sources
            for each in self.read_by(s)
            if each.owner == parent.role
        }
        keys = [{f.name for f in parent.fields if test(f)} for test in (is_data, lambda f: f.key)]
        return any(key and key <= read for key in (*keys, *({*u.fields} for u in parent.unique)))

    def _always_has(self, record: Record, other: Record) -> bool:
        """Whether a valid file always has an `other` in the smallest group that holds both."""
        source = self.match.source

        def has(path: SlotPath, there: SlotPath) -> bool:
            steps = (there[:n] for n in range(1, len(there) + 1) if there[:n] != path[:n])
            return all(source.slots[step].least for step in steps)

        if other.name in (record.name, record.base):
            return True
        theirs = source.paths_of(other.name)
        return all(
            any(
                has(path, there)
                for there in theirs
                if _shared(path, there) == self.group(path, other)
            )
            for path in source.paths_of(record.name)
        )

    def group(self, path: SlotPath, other: Record) -> SlotPath:
        """The smallest group that holds a place, and can hold an `other`."""
        source = self.match.source
        theirs = (p for kin in source.flow.kinds_of(other.name) for p in source.paths_of(kin.name))
        return max((_shared(path, there) for there in theirs), key=len)

    def alters(self) -> Iterator[tuple[Site, Site]]:
        """The fields that are told to hold something other than they did."""
        for old, new in self.match.site_pairs():
            if new.key in self._set and not only_fills(self._set[new.key], reference(old)):
                yield old, new

    def for_the_way_back(self) -> Extras:
        fixed = {k: c[0].term for k, c in self._set.items() if len(c) == 1 and not c[0].when}
        match = self.match
        return Extras(
            altered={new.key for _, new in self.alters()},
            implied={key: term.value for key, term in fixed.items() if isinstance(term, Value)},
            ambiguous={
                Subject(new, code=code)
                for (_, new), codes in match.codes.items()
                for code in codes.merged.values()
            },
        )


def _above(path: SlotPath) -> Iterable[SlotPath]:
    """The nearest first."""
    return (path[:depth] for depth in range(len(path) - 1, 0, -1))


def _shared(a: SlotPath, b: SlotPath) -> SlotPath:
    return next(
        (a[:n] for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(a, b, key=len)
    )
