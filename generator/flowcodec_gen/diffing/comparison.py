"""From two versions to their changes: compared, put to the proof, and told once each."""

import datetime
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from flowcodec.toolkit import listed

from ..analysis.loading import load
from ..language.model import Flow
from ..outputs.python.render import module_source
from .change import Break, Change, Direction, Witness
from .claims import Claim, Way, risks
from .columns import compare_columns
from .fields import compare_fields
from .keys import compare_keys
from .layout import compare_layout, compare_records
from .lists import compare_lists
from .matching import match
from .naming import compare_naming
from .pairing import pair_flows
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


class _Tried(NamedTuple):
    """A claim on one flow."""

    module: str
    claim: Claim
    witnesses: tuple[Witness, ...] = ()


def diff(old: Specs, new: Specs, *, as_of: datetime.date | None = None) -> list[Change]:
    """What has changed between two versions: silent misreads first, and what breaks nothing last.

    Each is a spec file, a folder of specs, a bundled flow's name, or flows that `load` has given.
    `as_of` fixes "today". Raises SpecError if a spec has problems, or OSError if it cannot be read.
    """
    return changes(_flows(old), _flows(new), as_of)


def changes(
    olds: Sequence[Flow],
    news: Sequence[Flow],
    as_of: datetime.date | None,
    in_place: bool = False,
) -> list[Change]:
    """As `diff`. Two lone flows may stand side by side, unless one is `in_place` of the other."""
    pairs, several = pair_flows(olds, news), len(olds) > 1 or len(news) > 1
    tried = list(_of_the_folder(olds, news, pairs, several or in_place))
    for old, new in pairs:
        # Equality alone would miss an order within a mapping, or 1.0 becoming 1.00.
        if old != new or repr(old) != repr(new):
            tried += _of_a_flow(Way(match(old, new), as_of or datetime.date.today()))
    # What is written once, and included by several flows, is one change.
    alike: dict[object, list[_Tried]] = {}
    for each in tried:
        claim = each.claim
        key = (claim.id, claim.text, claim.place.file, claim.place.line)
        alike.setdefault(key, []).append(each)
    return sorted((_change(same, several) for same in alike.values()), key=_gravity)


def _flows(specs: Specs) -> list[Flow]:
    if isinstance(specs, str | os.PathLike):
        return load(specs)
    return [specs] if isinstance(specs, Flow) else list(specs)


def _of_the_folder(
    olds: Sequence[Flow], news: Sequence[Flow], pairs: Sequence[tuple[Flow, Flow]], in_place: bool
) -> Iterator[_Tried]:
    for flow in (flow for flow in olds if not any(flow is old for old, _ in pairs)):
        text = f"{flow.name} {flow.version} is removed, so nothing reads its files"
        yield _Tried(
            flow.module, Claim("flow-removed", text, flow.place, risks=risks([]), api=True)
        )
    for flow in (flow for flow in news if not any(flow is new for _, new in pairs)):
        text = f"{flow.name} {flow.version} is added"
        yield _Tried(flow.module, Claim("flow-added", text, flow.place))
    for old, new in pairs:
        if in_place and old.module != new.module:
            text = f"the module {old.module} is renamed to {new.module}"
            yield _Tried(new.module, Claim("module-renamed", text, new.place, api=True))


def _of_a_flow(way: Way) -> Iterator[_Tried]:
    old, new, court = way.match.source.flow, way.match.target.flow, Court(way)
    claims = [claim for compare in _OF_THE_WHOLE for claim in compare(way)]
    claims += [_reaching(way, claim) for compare in _OF_RECORDS for claim in compare(way)]
    if not claims and module_source(old.replace(module=new.module)) != module_source(new):
        claims = [Claim("rearranged", "the spec says the same in another order or form", new.place)]
    for claim in claims:
        found = (court.witness(direction, trials) for direction, trials in claim.risks.items())
        yield _Tried(new.module, claim, tuple(filter(None, found)))


def _reaching(way: Way, claim: Claim) -> Claim:
    """A record that stands under several parents changes under each."""
    paths = way.match.target.paths_of(claim.record or "")
    return replace(claim, reaches=tuple(map(".".join, paths))) if len(paths) > 1 else claim


def _change(same: list[_Tried], several: bool) -> Change:
    claims, first = [each.claim for each in same], same[0].claim
    witnesses = tuple(witness for each in same for witness in each.witnesses)
    directions = [d for d in _DIRECTIONS if any(d in claim.risks for claim in claims)]
    may = tuple(d for d in directions if not any(w.direction == d for w in witnesses))
    silent = any(claim.misreads for claim in claims)
    flows = tuple(dict.fromkeys(each.module for each in same))
    reaches = tuple(
        f"{module}.{place}" if several else place
        for module, claim, _ in same
        for place in claim.reaches or ([claim.record] if claim.record and len(flows) > 1 else [])
    )
    notes = [first.text]
    if reaches:
        notes.append(f"this reaches {listed(reaches, 'and', len(reaches))}")
    elif several:
        notes[0] += f" (in {listed(flows, 'and', len(flows))})"
    if may:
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
    )


def _gravity(change: Change) -> tuple[bool, ...]:
    files = not {*_DIRECTIONS}.isdisjoint(change.breaks)
    return not change.silent_misread, not files, not change.breaks
