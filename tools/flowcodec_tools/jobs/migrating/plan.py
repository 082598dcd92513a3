"""Where each value of the new version is to come from."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from flowcodec.toolkit import quote, suggestion
from flowcodec_gen.diffing.matching import Match, Site, Version, columns, match, role
from flowcodec_gen.diffing.pairing import pair_flows
from flowcodec_gen.language.model import Field, Record, SlotPath

from ...errors import CannotError
from ...files.spec_warnings import load_aloud

Key = tuple[str, str]


@dataclass(frozen=True)
class Plan:
    match: Match
    values: Mapping[Key, str]
    """What `--set` gives, by the new version's names."""
    drops: Collection[str]
    """Records, PARENT.RECORD and RECORD.FIELD, by the old version's names."""

    def origin(self, site: Site) -> Site | None:
        """The old field that a new one takes its value from."""
        key = self.match.reverse.fields.get(site.key)
        source = self.match.source.sites[key] if key else None
        return None if source is None or self.is_dropped(source) else source

    def is_dropped(self, site: Site) -> bool:
        return str(site) in self.drops or site.record.name in self.drops

    def left_behind(self, record: Record) -> list[tuple[Site, int, bool]]:
        """The old fields whose values are not carried: each, its column, and whether it may go."""
        left = []
        for at, column in enumerate(columns(record)):
            site, mate = Site(record, column), self.match.mate(record, column)
            if _is_data(column) and (mate is None or mate.ignored or self.is_dropped(site)):
                left.append((site, at, column.ignored or self.is_dropped(site)))
        return left

    def drops_slot(self, path: SlotPath) -> bool:
        """A record goes with its parent, unless it has moved out from under it."""
        if path[-1] in self.drops or ".".join(path) in self.drops:
            return True
        moved = path in self.match.slots and self.match.has_moved(path)
        return len(path) > 1 and not moved and self.drops_slot(path[:-1])

    def says_something(self, record: str) -> bool:
        """Whether there is more to a record than can be derived, as there is not to a count."""
        version = self.match.source
        own = version.records[record]
        is_detail = role(version.flow, record) == "detail" and not own.is_owed
        return is_detail or any(map(_is_data, own.fields))

    def steps(self) -> Iterator[str]:
        """What was taken to be the same thing under another name, for a person to confirm."""
        match = self.match
        for old, new in match.record_pairs():
            if old.name != new.name and old.name not in self.drops:
                yield f"{old.name} becomes {new.name}"
        for path, there in match.slots.items():
            if match.has_moved(path) and path[-1] not in self.drops:
                yield f"{'.'.join(path)} moves to {'.'.join(there)}"
        for source, target in match.site_pairs():
            if not self.is_dropped(source):
                if source.field.name != target.field.name:
                    yield f"{source} becomes {target}"
                if target.field.is_derived and not source.field.is_derived:
                    yield f"{target} is {'counted' if target.field.counts else 'worked out'} afresh"
                for was, now in match.recoded(source.field, target.field).items():
                    yield f"in {target}, {quote(was)} becomes {quote(now)}"


def _is_data(field: Field) -> bool:
    return field.constant is None and not field.is_derived


def versions(old: str, new: str) -> dict[str, Match]:
    """Each flow that two specs or folders both have, by its module in `old`."""
    olds, news = load_aloud([old]), load_aloud([new])
    if not (olds and news):
        raise CannotError(f"there is no flow in {new if olds else old}")
    if pairs := pair_flows(olds, news):
        return {source.module: match(source, target) for source, target in pairs}
    raise CannotError(f"no one flow of {new} is a version of one of {old}; name the spec files")


def plan(match: Match, values: Mapping[str, str], drops: Collection[str]) -> Plan:
    """From the command line's names, in any case. Raises CannotError."""
    settings: dict[Key, str] = {}
    for name, text in values.items():
        site = _site(match.target, name, "--set", "--to")
        if site.field.is_derived or site.field.constant is not None or site.field.ignored:
            raise CannotError(f"--set: {site} is never set: the spec says what it holds")
        if settings.setdefault(site.key, text) != text:
            raise CannotError(f"--set: {site} is given two values")
    records = {
        name.lower(): name for name in (*match.source.records, *map(".".join, match.source.slots))
    }
    dropped = {
        records.get(name.lower()) or str(_site(match.source, name, "--drop", "--from"))
        for name in drops
    }
    return Plan(match, settings, dropped)


def _site(version: Version, name: str, option: str, side: str) -> Site:
    sites = list(version.sites.values())
    if found := [site for site in sites if str(site).lower() == name.lower()]:
        return found[0]
    bare = [f"; did you mean {site}?" for site in sites if site.field.name.lower() == name.lower()]
    hint = bare[0] if bare else suggestion(name, map(str, sites))
    raise CannotError(f"{option}: the {side} version has no field {name}{hint}")
