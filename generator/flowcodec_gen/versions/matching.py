"""Two versions of a flow, with each part of one matched to its part in the other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations
from typing import TypeVar

from ..language.model import Field, Flow, Record, SlotPath
from ..language.problems import Problems
from ..language.upgrades import Joint, Statements, Subject
from .codes import Codes, changed_codes, weigh_codes
from .doubts import Doubt
from .pairing import pair_off
from .parts import Key, Site, Version
from .told import Telling
from .weighing import Weighing

K = TypeVar("K")

NOTHING_SAID = Statements()


@dataclass(frozen=True)
class Match:
    """From the names of `source` to those of `target`. What has no counterpart is left out."""

    source: Version
    target: Version
    records: Mapping[str, str]
    fields: Mapping[Key, Key]
    """Those that stay in their record."""
    enums: Mapping[str, str]
    slots: Mapping[SlotPath, SlotPath]
    moves: Sequence[tuple[Key, Key]]
    """Fields that are told to go to another record."""
    joints: Sequence[Joint]
    codes: Mapping[tuple[str, str], Codes]
    """For each two lists that are one, or that one field has had."""
    doubts: Sequence[Doubt]
    assumed: Sequence[tuple[Subject, Subject]]
    """Pairs that nothing speaks against, and that nobody has confirmed."""

    @cached_property
    def reverse(self) -> "Match":
        def turned(doubt: Doubt) -> Doubt:
            old, mate = doubt.old, doubt.new
            if doubt.is_paired and old.code is None:
                mate = (
                    Subject(*self.fields[old[:2]])
                    if old.field
                    else Subject(self.records[old.owner])
                )
            return doubt._replace(old=mate, new=old)

        return Match(
            self.target,
            self.source,
            _inverse(self.records),
            _inverse(self.fields),
            _inverse(self.enums),
            _inverse(self.slots),
            [(new, old) for old, new in self.moves],
            [replace(joint, olds=joint.news, news=joint.olds) for joint in self.joints],
            {
                (new, old): Codes([(b, a) for a, b in codes.pairs], {})
                for (old, new), codes in self.codes.items()
            },
            [*map(turned, self.doubts)],
            [(new, old) for old, new in self.assumed],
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

    def recoded(self, source: Field, target: Field) -> Mapping[str, str | None]:
        """The codes that `target` writes otherwise. None for one that means another thing."""
        return self._recoded.get((source.enum or "", target.enum or ""), {})

    def has_moved(self, path: SlotPath) -> bool:
        """Whether a slot that both versions have is under another parent."""
        return (self.slots.get(path[:-1]) if path[:-1] else ()) != self.slots[path][:-1]

    @property
    def is_reordered(self) -> bool:
        return any(self.reversals(parent) for parent in [(), *self.slots])

    def stayed(self, parent: SlotPath) -> list[SlotPath]:
        return [path for path in self.slots if path[:-1] == parent and not self.has_moved(path)]

    def reversals(self, parent: SlotPath) -> list[tuple[SlotPath, SlotPath]]:
        """Pairs that the source allows in this order, and the target does not."""
        ours, theirs, mates = self.source.steps, self.target.steps, self.slots
        return [
            (a, b)
            for a, b in permutations(self.stayed(parent), 2)
            if ours[a] <= ours[b] and theirs[mates[a]] > theirs[mates[b]]
        ]

    @cached_property
    def _recoded(self) -> dict[tuple[str, str], dict[str, str | None]]:
        return {
            (old, new): changed_codes(self.source.enums[old], self.target.enums[new], codes)
            for (old, new), codes in self.codes.items()
        }


def match(
    source: Flow, target: Flow, said: Statements = NOTHING_SAID, problems: Problems | None = None
) -> Match:
    """What is `said` outranks the evidence. Any of it that is unsound adds to the `problems`."""
    old, new = Version(source), Version(target)
    telling = Telling(old, new, said, Problems() if problems is None else problems)
    of_records = Weighing(old, new, told := telling.of_records())
    records = of_records.records()
    told |= telling.of_the_rest(records)
    weighing = Weighing(old, new, told)
    fields = weighing.fields(records)
    moves = [(a[:2], b[:2]) for a, b in told.pairs.items() if a.field and a[:2] not in fields]
    both = (
        (old.sites[a].field.enum, new.sites[b].field.enum) for a, b in (*fields.items(), *moves)
    )
    lists = dict.fromkeys((a, b) for a, b in both if a and b)
    enums = pair_off(
        source.enums,
        target.enums,
        lambda a, b: a.name == b.name,
        lambda a, b: (a.name, b.name) in lists and weigh_codes(a, b, told).pairs,
        lambda a, b: a.members == b.members,
    )
    lists |= dict.fromkeys((a.name, b.name) for a, b in enums)
    mates = {a.name: b.name for a, b in enums}
    codes = {
        (a, b): weigh_codes(old.enums[a], new.enums[b], told, mates.get(a, b) == b)
        for a, b in lists
    }
    return Match(
        old,
        new,
        records,
        fields,
        mates,
        _slots(old, new, records | _headless(old, new)),
        moves,
        told.joints,
        codes,
        [
            *of_records.doubts,
            *weighing.doubts,
            *(d for each in codes.values() for d in each.doubts),
        ],
        [
            *of_records.assumed,
            *weighing.assumed,
            *(a for each in codes.values() for a in each.assumed),
        ],
    )


def _headless(old: Version, new: Version) -> dict[str, str]:
    """Groups that no record opens, which are in no file."""
    ours, theirs = ([s.record.name for s in v.slots.values() if s.headless] for v in (old, new))
    return dict(pair_off(dict.fromkeys(ours), dict.fromkeys(theirs), str.__eq__, lambda *_: True))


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
