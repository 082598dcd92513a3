"""From two versions to their changes: compared, put to the proof, and told once each."""

import datetime
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flowcodec.toolkit import listed

from ..analysis.loading import load
from ..language.model import Flow
from ..language.problems import Problems
from ..language.upgrades import Upgrade
from ..outputs.python.render import module_source
from ..versions.matching import NOTHING_SAID, match
from ..versions.pairing import pair_flows
from ..versions.plan import Plan
from ..versions.routing import Routing
from ..versions.upgrades import Paths, refuse_unused, routing_between
from .accepting import accepted
from .change import Break, Change, Direction, Witness
from .claims import Claim, Way, risks
from .columns import compare_columns
from .fields import compare_fields
from .keys import compare_keys
from .layout import compare_layout, compare_records
from .lists import compare_lists
from .meanings import annotated, compare_meanings
from .naming import compare_naming
from .proof import Court
from .rules import compare_conditions, compare_rules
from .settings import compare_settings

Specs = str | os.PathLike[str] | Flow | Iterable[Flow]

_OF_THE_WHOLE = (compare_settings, compare_naming, compare_layout, compare_lists)
_OF_RECORDS = (
    compare_records,
    compare_columns,
    compare_fields,
    compare_rules,
    compare_conditions,
    compare_keys,
)
_DIRECTIONS: tuple[Direction, ...] = ("backward", "forward")


@dataclass(frozen=True)
class Pair:
    """Two versions of a flow, with what an upgrade file says of them."""

    way: Way
    told: Routing | None
    upgrade: Upgrade | None

    @cached_property
    def routing(self) -> Routing:
        return self.told or Routing(Plan(self.way.match, NOTHING_SAID, Problems()))

    @cached_property
    def claims(self) -> list[Claim]:
        """Raises SpecError if the upgrade accepts a change that there is not."""
        way, match, plan = self.way, self.way.match, self.told.plan if self.told else None
        old, new = match.source.flow, match.target.flow
        claims = [*compare_meanings(way, plan)]
        claims += [claim for compare in _OF_THE_WHOLE for claim in compare(way)]
        claims += [_reaching(way, claim) for compare in _OF_RECORDS for claim in compare(way)]
        if not claims and module_source(old.replace(module=new.module)) != module_source(new):
            text = "the spec says the same in another order or form"
            claims = [Claim("rearranged", text, new.place)]
        claims = [annotated(match, claim) for claim in claims]
        return accepted(match, claims, plan.said) if plan else claims


class Tried(NamedTuple):
    """A claim on one flow."""

    module: str
    claim: Claim
    witnesses: tuple[Witness, ...] = ()
    pair: Pair | None = None


def diff(
    old: Specs, new: Specs, *, as_of: datetime.date | None = None, upgrades: Paths = ()
) -> list[Change]:
    """What has changed between two versions: silent misreads first, and what breaks nothing last.

    Each is a spec file, a folder of specs, a bundled flow's name, or flows that `load` has given.
    `as_of` fixes "today". An upgrade file beside the specs is heeded, and so are these `upgrades`.
    Raises SpecError if a spec has problems, or OSError if it cannot be read.
    """
    return Comparison(_flows(old), _flows(new), as_of, upgrades=[*upgrades]).changes


class Comparison:
    """Two lone flows may stand side by side, unless one is `in_place` of the other."""

    def __init__(
        self,
        olds: Sequence[Flow],
        news: Sequence[Flow],
        as_of: datetime.date | None,
        in_place: bool = False,
        upgrades: Sequence[str | os.PathLike[str]] | None = (),
    ) -> None:
        """With `upgrades` None, no upgrade file is heeded."""
        mates, several = pair_flows(olds, news), len(olds) > 1 or len(news) > 1
        # Equality alone would miss an order within a mapping, or 1.0 becoming 1.00.
        differing = [(old, new) for old, new in mates if old != new or repr(old) != repr(new)]
        self.pairs = [_pair(*each, as_of or datetime.date.today(), upgrades) for each in differing]
        refuse_unused(upgrades or (), [pair.upgrade for pair in self.pairs])
        tried = list(_of_the_folder(olds, news, mates, several or in_place))
        tried += (each for pair in self.pairs for each in _of_a_flow(pair))
        # What is written once, and included by several flows, is one change.
        alike: dict[object, list[Tried]] = {}
        for each in tried:
            claim = each.claim
            key = (claim.id, claim.text, claim.place.file, claim.place.line, claim.accepted)
            alike.setdefault(key, []).append(each)
        told = ((_change(same, several), same) for same in alike.values())
        self.grounds = sorted(told, key=lambda each: _gravity(each[0]))
        """Each change, with the claims that it tells."""
        self.changes = [change for change, _ in self.grounds]


def _pair(old: Flow, new: Flow, today: datetime.date, upgrades: Paths | None) -> Pair:
    found = None if upgrades is None else routing_between(old, new, upgrades)
    routing, upgrade = found or (None, None)
    return Pair(Way(routing.plan.match if routing else match(old, new), today), routing, upgrade)


def _flows(specs: Specs) -> list[Flow]:
    if isinstance(specs, str | os.PathLike):
        return load(specs)
    return [specs] if isinstance(specs, Flow) else list(specs)


def _of_the_folder(
    olds: Sequence[Flow], news: Sequence[Flow], pairs: Sequence[tuple[Flow, Flow]], in_place: bool
) -> Iterator[Tried]:
    for flow in (flow for flow in olds if not any(flow is old for old, _ in pairs)):
        text = f"{flow.name} {flow.version} is removed, so nothing reads its files"
        yield Tried(flow.module, Claim("flow-removed", text, flow.place, risks=risks([]), api=True))
    for flow in (flow for flow in news if not any(flow is new for _, new in pairs)):
        text = f"{flow.name} {flow.version} is added"
        yield Tried(flow.module, Claim("flow-added", text, flow.place))
    for old, new in pairs:
        if in_place and old.module != new.module:
            text = f"the module {old.module} is renamed to {new.module}"
            yield Tried(new.module, Claim("module-renamed", text, new.place, api=True))


def _of_a_flow(pair: Pair) -> Iterator[Tried]:
    court = Court(pair.way)
    for claim in pair.claims:
        found = (court.witness(direction, trials) for direction, trials in claim.risks.items())
        yield Tried(pair.way.match.target.flow.module, claim, tuple(filter(None, found)), pair)


def _reaching(way: Way, claim: Claim) -> Claim:
    """A record that stands under several parents changes under each."""
    paths = way.match.target.paths_of(claim.record or "")
    return replace(claim, reaches=tuple(map(".".join, paths))) if len(paths) > 1 else claim


def _change(same: list[Tried], several: bool) -> Change:
    claims, first = [each.claim for each in same], same[0].claim
    witnesses = tuple(witness for each in same for witness in each.witnesses)
    directions = [d for d in _DIRECTIONS if any(d in claim.risks for claim in claims)]
    may = tuple(d for d in directions if not any(w.direction == d for w in witnesses))
    silent = any(claim.misreads for claim in claims)
    flows = tuple(dict.fromkeys(each.module for each in same))
    reaches = tuple(
        f"{module}.{place}" if several else place
        for module, claim, *_ in same
        for place in claim.reaches or ([claim.record] if claim.record and len(flows) > 1 else [])
    )
    notes = [first.text]
    if reaches:
        notes.append(f"this reaches {listed(reaches, 'and', len(reaches))}")
    elif several:
        notes[0] += f" (in {listed(flows, 'and', len(flows))})"
    if may and not first.id.startswith("meaning-"):
        notes.append(f"it may break {listed(may, 'and')}, though no file was found to show it")
    if silent and not may and not any(witness.misread for witness in witnesses):
        notes.append("it may be misread silently, though each file that was tried is refused")
    api: list[Break] = ["api"] if any(claim.api for claim in claims) else []
    return Change(
        id=first.id,
        record=first.record,
        field=first.field,
        message="; ".join(notes),
        breaks=(*directions, *api),
        may=may,
        silent_misread=silent,
        flows=flows,
        reaches=reaches,
        file=first.place.file,
        line=first.place.line,
        witnesses=witnesses,
        assumed=any(claim.assumed for claim in claims),
        accepted=first.accepted,
    )


def _gravity(change: Change) -> tuple[bool, ...]:
    files = not {*_DIRECTIONS}.isdisjoint(change.breaks)
    return change.accepted is not None, not change.silent_misread, not files, not change.breaks
