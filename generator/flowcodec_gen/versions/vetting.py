"""What is amiss with an upgrade, beyond its names: idle lines, and things left unsaid."""

from collections.abc import Iterator

from ..language.model import Record
from ..language.problems import Place, Problem, Problems
from ..language.upgrades import Setting, Statement, Statements, Subject, quoted
from .doubts import Doubt
from .matching import Match
from .parts import Site, Version, role
from .routing import Routing
from .settings import is_another_moment, moment_joint
from .told import Telling, absence


def _definition(version: Version, subject: Subject) -> object:
    owner, name, code = subject
    if absence(version, subject):
        return None
    if code is not None:
        return next(member for member in version.enums[owner].members if member.code == code)
    record = version.records[owner]
    if name:
        return version.sites[owner, name].field, record.rules, record.unique
    return record, [
        (path, version.slots[path].least, version.slots[path].most)
        for path in version.paths_of(owner)
    ]


def _is_unchanged(match: Match, *subjects: Subject | str) -> bool:
    return all(
        _definition(match.source, each) == _definition(match.target, each)
        for each in subjects
        if isinstance(each, Subject)
    )


def idle(match: Match, said: Statements, routing: Routing) -> Iterator[Problem]:
    """Statements that match no change. Their names have been found already."""
    problems = Problems()
    telling = Telling(match.source, match.target, said, problems)
    lone: tuple[Statement | Setting, ...] = (*said.novelties, *said.drops, *said.settings)
    named: list[tuple[Place, tuple[Subject | str, ...]]] = [(s.place, (s.subject,)) for s in lone]
    for pairing in (telling.in_full(p, match.records) for p in (*said.pairings, *said.assumed)):
        old, new = pairing.old, pairing.new
        lists = (
            [b for a, b in match.codes if a == old.owner] if old.code is not None else [new.owner]
        )
        lacks = [absence(match.target, new._replace(owner=owner)) for owner in lists]
        unused = f"no field of {match.target.flow.title} has the codes of {old.owner}"
        if wrong := absence(match.source, old) or (all(lacks) and next(iter(lacks), unused)):
            problems.add(pairing.place, wrong)
        is_merged = old.code is not None and not _is_unchanged(match, *_codes_of(match, old.owner))
        named += [] if is_merged and old != new else [(pairing.place, (old, new))]
    named += [(joint.place, (*joint.olds, *joint.news)) for joint in match.joints]
    for place, subjects in named:
        if _is_unchanged(match, *subjects) and not problems.are_on_the_line_of(place):
            problems.add(place, "this matches no change: both versions say the same of it")
    for each in said.detachments:
        if (
            not any(path[-1] == each.subject.owner for path in routing.detached)
            or each.subject.field
        ):
            problems.add(
                each.place, f"this matches no change: {each.subject} has not left a parent"
            )
    yield from problems
    yield from _dropped_unnamed(match, said, routing)


def _codes_of(match: Match, name: str) -> list[Subject]:
    lists = (version.enums.get(name) for version in (match.source, match.target))
    return [Subject(name, code=member.code) for each in lists if each for member in each.members]


def _dropped_unnamed(match: Match, said: Statements, routing: Routing) -> Iterator[Problem]:
    """Generated code has nobody to tell that records which have a place went with their parent."""
    for path in routing.dropped:
        if path in match.slots and match.has_moved(path) and not routing.is_named(path):
            for each in (each for each in said.drops if each.subject.owner in path[:-1]):
                cure = f"say `detach {path[-1]}` to keep them, or `drop {path[-1]}`"
                yield Problem(each.place, f"each {path[-1]} below it would go too; {cure}")


def pairing_of(match: Match, old: Subject, new: Subject) -> str:
    """The statement that the one is the other."""
    if new.code is not None:
        return f"map {old} to {quoted(new.code)}"
    is_within = not old.field or match.records.get(old.owner) == new.owner
    return f"rename {old} to {new.field or new}" if is_within else f"move {old} to {new}"


def ways_to_settle(doubt: Doubt, match: Match) -> list[str]:
    """The statements of which a person must choose one."""
    old, new = doubt.old, doubt.new
    if old.code is not None and old.code == new.code:
        return [f"keep {old}", f"new {new}"]
    is_kept = doubt.is_paired and not absence(match.target, old)
    return [pairing_of(match, old, new), f"keep {old}" if is_kept else f"new {new}"]


def gaps(routing: Routing) -> Iterator[str]:
    """What would stop every file, or carry it on a guess."""
    plan, match = routing.plan, routing.plan.match
    for doubt in (doubt for doubt in match.doubts if doubt.old in plan.doubted):
        yes, no = ways_to_settle(doubt, match)
        yield f"{doubt.old} is in doubt, since {doubt.reason}; say `{yes}` or `{no}`"
    for making in plan.makings:
        for source in making.sources:
            site = Site(making.target, source.field)
            origin, key = plan.origin(site), match.reverse.fields.get(site.key)
            if source.joint or any(s.subject == site.subject for s in plan.said.settings):
                continue
            if key in plan.extras.altered:
                yield f"{site} was worked into something else; `set` must say how to get it back"
            elif source.field.mandatory and not source.choices:
                yield f"{site} is mandatory, and nothing gives it a value; say `set {site} = …`"
            elif origin and is_another_moment(origin.field, source.field):
                advice = moment_joint(str(origin), origin.field, source.field.name, source.field)
                yield f"{site} is now another kind of moment; say how, as `{advice}`"
    yield from _certain_losses(routing)


def _certain_losses(routing: Routing) -> Iterator[str]:
    plan, match = routing.plan, routing.plan.match
    carried = {leg.source for leg in routing.legs}
    for path, slot in match.source.slots.items():
        if path in routing.dropped or slot.headless:
            continue
        if path not in carried:
            if slot.least and (path[:-1] in carried or not path[:-1]):
                yield f"each {path[-1]} would be lost; say `drop {path[-1]} because …`"
            continue
        for site, is_dropped, unless, takers in plan.leftovers(slot.record):
            if site.field.mandatory and not (is_dropped or takers) and unless is None:
                yield f"{site} would be lost; say where it goes, or `drop {site} because …`"
    made = {leg.target for leg in routing.legs}
    for path, slot in match.target.slots.items():
        if (
            path not in made
            and _is_demanded(match.target, path, slot.record)
            and path[:-1] in {(), *made}
        ):
            yield f"there must be a {path[-1]}, and nothing makes one; `set` or `move` its fields"


def _is_demanded(version: Version, path: tuple[str, ...], record: Record) -> bool:
    slot = version.slots[path]
    is_made_anyway = slot.headless or record.is_owed or role(version.flow, record.name) != "detail"
    return bool(slot.least) and not (is_made_anyway or record.base)
