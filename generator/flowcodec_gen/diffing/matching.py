"""Two versions of a flow, with each part of one matched to its part in the other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from ..language.model import Enum, Field, Flow, Member, Record, SlotPath
from .pairing import pair_fields, pair_off, pair_records

K = TypeVar("K")


class Site(NamedTuple):
    """A field, with its record."""

    record: Record
    field: Field

    def __str__(self) -> str:
        return f"{self.record.name}.{self.field.name}"

    @property
    def key(self) -> tuple[str, str]:
        return self.record.name, self.field.name


def columns(record: Record) -> tuple[Field, ...]:
    """Every field that a line may have, kept or ignored."""
    return (*record.fields, *record.ignored)


def role(flow: Flow, record: str) -> str:
    roles = {r.name: word for r, word in ((flow.header, "header"), (flow.trailer, "trailer")) if r}
    return roles.get(record, "detail")


class Version:
    """One version, with its parts by name."""

    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.records = flow.by_name
        self.enums = {enum.name: enum for enum in flow.enums}
        sites = (Site(record, field) for record in flow.records for field in columns(record))
        self.sites = {site.key: site for site in sites}
        layout = flow.whole_layout
        self.slots = flow.replace(layout=layout).paths
        levels = {(): layout} | {path: slot.children for path, slot in self.slots.items()}
        self.steps = {
            (*path, slot.record.name): at
            for path, level in levels.items()
            for at, step in enumerate(level)
            for slot in step
        }
        """Of each slot, its step within its level."""

    def paths_of(self, record: str) -> list[SlotPath]:
        return [path for path in self.slots if path[-1] == record]


@dataclass(frozen=True)
class Match:
    """From the names of `source` to those of `target`. What has no counterpart is left out."""

    source: Version
    target: Version
    records: Mapping[str, str]
    fields: Mapping[tuple[str, str], tuple[str, str]]
    enums: Mapping[str, str]
    slots: Mapping[SlotPath, SlotPath]

    @cached_property
    def reverse(self) -> "Match":
        return Match(
            self.target,
            self.source,
            _inverse(self.records),
            _inverse(self.fields),
            _inverse(self.enums),
            _inverse(self.slots),
        )

    def record_pairs(self) -> Iterator[tuple[Record, Record]]:
        for name, mate in self.records.items():
            yield self.source.records[name], self.target.records[mate]

    def site_pairs(self) -> Iterator[tuple[Site, Site]]:
        for key, site in self.source.sites.items():
            if key in self.fields:
                yield site, self.target.sites[self.fields[key]]

    def mate(self, record: Record, field: Field) -> Field | None:
        key = self.fields.get((record.name, field.name))
        return self.target.sites[key].field if key else None

    def same_list(self, source: Field, target: Field) -> bool:
        return source.enum is not None and self.enums.get(source.enum, "") == target.enum

    def recoded(self, source: Field, target: Field) -> Mapping[str, str]:
        """The codes that `target` writes otherwise, for the same member."""
        return self._recoded[source.enum or ""] if self.same_list(source, target) else {}

    def has_moved(self, path: SlotPath) -> bool:
        """Whether a slot that both versions have is under another parent."""
        return (self.slots.get(path[:-1]) if path[:-1] else ()) != self.slots[path][:-1]

    @cached_property
    def _recoded(self) -> dict[str, dict[str, str]]:
        return {
            name: {
                a.code: b.code
                for a, b in pair_members(self.source.enums[name], self.target.enums[mate])
                if a.code != b.code
            }
            for name, mate in self.enums.items()
        }


def match(source: Flow, target: Flow) -> Match:
    old, new = Version(source), Version(target)
    pairs = pair_records(source, target)
    records = {a.name: b.name for a, b in pairs}
    fields = {
        (a.name, name): (b.name, mate.name)
        for a, b in pairs
        for name, mate in pair_fields(columns(a), columns(b)).items()
    }
    lists = {(old.sites[a].field.enum, new.sites[b].field.enum) for a, b in fields.items()}
    enums = pair_off(
        source.enums,
        target.enums,
        lambda a, b: a.name == b.name,
        lambda a, b: (a.name, b.name) in lists and pair_members(a, b),
        lambda a, b: a.members == b.members,
    )
    slots = _slots(old, new, records | _headless(old, new))
    return Match(old, new, records, fields, {a.name: b.name for a, b in enums}, slots)


def _headless(old: Version, new: Version) -> dict[str, str]:
    """Groups that no record opens, which are in no file."""
    ours, theirs = ([s.record.name for s in v.slots.values() if s.headless] for v in (old, new))
    return dict(pair_off(dict.fromkeys(ours), dict.fromkeys(theirs), str.__eq__, lambda *_: True))


def pair_members(old: Enum, new: Enum) -> list[tuple[Member, Member]]:
    """A program knows a code by its member's name, so that counts for more than its text."""
    by_name = {member.name: member for member in new.members}
    pairs = [(member, by_name.pop(member.name, None)) for member in old.members]
    by_code = {member.code: member for member in by_name.values()}
    return [(a, mate) for a, b in pairs if (mate := b or by_code.get(a.code))]


def _slots(old: Version, new: Version, records: Mapping[str, str]) -> dict[SlotPath, SlotPath]:
    """Those that stayed under their parent come first. Of the rest, a record's slots have moved."""
    mates: dict[SlotPath, SlotPath] = {(): ()}
    while True:
        for path in old.slots:
            if path not in mates and path[:-1] in mates:
                there = (*mates[path[:-1]], records.get(path[-1], ""))
                if there in new.slots and there not in mates.values():
                    mates[path] = there
        moves = (
            (path, there)
            for path in old.slots
            if path not in mates
            for there in new.paths_of(records.get(path[-1], ""))
            if there not in mates.values()
        )
        move = next(moves, None)
        if move is None:
            return {path: mates[path] for path in old.slots if path in mates}
        mates[move[0]] = move[1]


def _inverse(mapping: Mapping[K, K]) -> dict[K, K]:
    return {value: key for key, value in mapping.items()}
