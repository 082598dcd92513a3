"""Where the records of each place go, under a plan."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ..language.expressions import Reference, Tally
from ..language.model import Record, SlotPath
from ..language.upgrades import Subject
from .parts import is_data, role
from .plan import Making, Plan


class Leg(NamedTuple):
    """As the runtime's. A place is empty for the file, or for nowhere."""

    source: SlotPath
    target: SlotPath
    making: Making | None = None


class Routing:
    def __init__(self, plan: Plan) -> None:
        self.plan, self._match = plan, plan.match
        self._source, self._target = plan.match.source, plan.match.target
        self._makings = {making.target.name: making for making in plan.makings}

    @cached_property
    def dropped(self) -> list[SlotPath]:
        return [path for path in self._source.slots if self._is_dropped(path)]

    def is_named(self, path: SlotPath) -> bool:
        """Whether it is dropped in so many words."""
        names = (path[-1], self._source.slots[path].record.base)
        is_said = any(Subject(name) in self.plan.dropped for name in names)
        return is_said or path in self.plan.extras.dropped_places

    def _is_dropped(self, path: SlotPath) -> bool:
        """A record goes with its parent, unless it is to be detached from that."""
        if self.is_named(path):
            return True
        return len(path) > 1 and path not in self.detached and self._is_dropped(path[:-1])

    @cached_property
    def detached(self) -> list[SlotPath]:
        said = {each.subject.owner for each in self.plan.said.detachments}
        return [
            path
            for path, slot in self._source.slots.items()
            if path in self._match.slots
            and self._match.has_moved(path)
            and (not said.isdisjoint((path[-1], slot.record.base)) or self._keeps_the_link(path))
        ]

    def _keeps_the_link(self, path: SlotPath) -> bool:
        making = self._makings.get(self._match.slots[path][-1])
        left = [self._source.slots[each].record for each in self.left_by(path)]
        return bool(making and left) and all(
            making and self.plan.takes_all_that_tells(making, parent) for parent in left
        )

    def left_by(self, path: SlotPath) -> Iterator[SlotPath]:
        """The places that it was under, and is no more."""
        there = self._match.slots.get(path, ())
        for above in (path[:depth] for depth in range(len(path) - 1, 0, -1)):
            if (now := self._match.slots.get(above)) and there[: len(now)] == now:
                return
            yield above

    @cached_property
    def legs(self) -> list[Leg]:
        """Of one place, the outer come first. A place with none would be lost."""
        legs = [*self._of_counterparts(), *self._of_new_records()]
        turns = {path: at for at, path in enumerate([(), *self._source.slots])}
        return sorted(legs, key=lambda leg: (turns[leg.source], len(leg.target)))

    def _of_counterparts(self) -> Iterator[Leg]:
        for path, slot in self._source.slots.items():
            if path in self.dropped:
                continue
            if there := self._match.slots.get(path):
                yield Leg(path, there, None if slot.headless else self._makings[there[-1]])
            elif not (slot.headless or path[-1] in self._match.records) and (
                self.plan.is_taken(slot.record) or not self._says_something(slot.record)
            ):
                yield Leg(path, ())

    def _says_something(self, record: Record) -> bool:
        """Whether there is more to it than can be derived, as there is not to a count."""
        is_detail = role(self._source.flow, record.name) == "detail" and not record.is_owed
        return is_detail or any(
            is_data(leftover.site.field) and not leftover.is_dropped and leftover.unless is None
            for leftover in self.plan.leftovers(record)
        )

    def _of_new_records(self) -> Iterator[Leg]:
        for making in (each for each in self.plan.makings if each.counterpart is None):
            maker, places = self.plan.maker(making), self._target.paths_of(making.target.name)
            kin = self._source.flow.kinds_of(maker.name) if maker else []
            for path in [p for each in kin for p in self._source.paths_of(each.name)] or [()]:
                above = [self._match.slots.get(path[:n], ()) for n in range(len(path) + 1)]
                if path not in self.dropped:
                    yield Leg(path, max(places, key=lambda p: p[:-1] in above), making)

    @property
    def regroups(self) -> bool:
        match, flow = self._match, self._target.flow
        is_made = (
            leg.making and not leg.making.counterpart and role(flow, leg.target[-1]) == "detail"
            for leg in self.legs
        )
        return any(map(match.has_moved, match.slots)) or match.is_reordered or any(is_made)

    def others(self, leg: Leg) -> list[Record]:
        """The further records that a leg needs at hand."""
        source, own = self._source, self._source.slots[leg.source].record if leg.source else None
        read = self.plan.operands(leg.making) if leg.making else []
        names = [each.record if isinstance(each, Tally) else each.owner or "" for each in read]
        if own and (leg.making is None or leg.making.counterpart):
            names += (name for leftover in self.plan.leftovers(own) for name in leftover.takers)
            names = [name for name in names if name not in (own.name, own.base)]
        return [source.records[name] for name in dict.fromkeys(names)]

    @cached_property
    def held(self) -> list[SlotPath]:
        """The header, and the records above one, are at hand without waiting."""
        source, held = self._source, []
        for leg in (leg for leg in self.legs if not self.is_headless(leg)):
            above = [source.slots[leg.source[: n + 1]].record for n in range(len(leg.source))]
            known = {name for record in above for name in (record.name, record.base)}
            for other in self.others(leg):
                if other.name not in known and other is not source.flow.header:
                    held.append(self.plan.group(leg.source, other))
        return list(dict.fromkeys(held))

    def is_headless(self, leg: Leg) -> bool:
        return bool(leg.target) and leg.making is None

    @property
    def secretive(self) -> list[str]:
        def exposes(making: Making) -> bool:
            return any(
                isinstance(each, Reference) and each.field.sensitive
                for source in making.sources
                if not source.field.sensitive
                for each in (
                    *self.plan.read_by(source),
                    *(o for c in source.choices for o in c.operands),
                )
            )

        return [making.target.name for making in self.plan.makings if exposes(making)]

    @property
    def needs_trailer(self) -> bool:
        trailer = self._source.flow.trailer
        if trailer is None:
            return False
        read = (each for making in self.plan.makings for each in self.plan.operands(making))
        is_read = any(isinstance(each, Reference) and each.owner == trailer.name for each in read)
        return is_read or any(map(is_data, trailer.fields))
