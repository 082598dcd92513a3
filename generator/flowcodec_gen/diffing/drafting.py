"""The first draft of an upgrade file. As it stands, it says no more than `diff` had assumed."""

import os
from collections.abc import Iterator
from pathlib import Path

from flowcodec.toolkit import printable

from ..language.bundled import SPECS
from ..language.formatting import format_spec
from ..language.model import Flow
from ..language.upgrades import Subject, quoted
from ..versions.parts import Site
from ..versions.routing import Routing
from ..versions.settings import is_another_moment, moment_joint
from ..versions.vetting import pairing_of, ways_to_settle
from .accepting import naming
from .comparison import Comparison, Pair

_WHY = 'because ""'


def draft(comparison: Comparison, pair: Pair, path: Path, is_unkept: bool) -> str:
    """`is_unkept`: the old spec is only in the history of the new."""
    match = pair.way.match
    old, new = match.source.flow, match.target.flow
    source = f"version {quoted(old.version)}" if is_unkept else _named(old, path)
    sections = {
        "Assumed. To confirm one, delete `assumed`; to deny it, say that the other is `new`.": [
            f"assumed {pairing_of(match, a, b)}" for a, b in match.assumed
        ],
        "In doubt. Of each pair of lines, take the # off one.": [*_doubts(pair)],
        "Values that have nowhere to go, or nowhere to come from.": [*_values(pair.routing)],
        "Breaks. To accept one, take the # off its line, and say why.": [*_breaks(comparison)],
    }
    body = (
        "\n".join([f"# {heading}", "", *lines, ""])
        for heading, every in sections.items()
        if (lines := [*map(printable, dict.fromkeys(every))])
    )
    text = "\n".join([f"upgrade from {source} to {_named(new, path)} {{", *body, "}", ""])
    return format_spec(text, str(path))


def _named(flow: Flow, upgrade: Path) -> str:
    file = Path(os.path.realpath(flow.place.file))
    is_elsewhere = upgrade.resolve().parent != file.parent
    if file.parent == SPECS.resolve() and is_elsewhere:
        return quoted(file.stem)
    folder = upgrade.resolve().parent
    way = os.path.relpath(file, folder) if file.drive == folder.drive else file
    return quoted(Path(way).as_posix())


def _doubts(pair: Pair) -> Iterator[str]:
    for doubt in pair.way.match.doubts:
        yield f"# {doubt.old}: {doubt.reason}."
        yield from (f"# {way}" for way in ways_to_settle(doubt, pair.way.match))


def _values(routing: Routing) -> Iterator[str]:
    plan, match = routing.plan, routing.plan.match
    for making in (making for making in plan.makings if not making.target.base):
        for source in making.sources:
            site = Site(making.target, field := source.field)
            origin = plan.origin(site)
            if origin and is_another_moment(origin.field, field):
                yield f"# {moment_joint(str(origin), origin.field, field.name, field)}"
            elif field.mandatory and not (origin and origin.field.mandatory):
                yield f'# set {site} = ""' + (f" when no {origin.field.name}" if origin else "")
    carried = {leg.source for leg in routing.legs}
    for path, slot in match.source.slots.items():
        if slot.headless or slot.record.base:
            continue
        if path not in carried:
            yield f"# drop {path[-1]} {_WHY}"
            continue
        if any(routing.left_by(path)) and path in match.slots and path not in routing.detached:
            yield f"# detach {path[-1]} {_WHY}"
        yield from (f"# drop {each.site} {_WHY}" for each in plan.leftovers(slot.record))
    for (old, new), codes in match.codes.items():
        kept, enum = {a.code for a, _ in codes.pairs}, match.target.enums[new]
        for member in match.source.enums[old].members:
            if member.code not in kept and (member.code in enum.names or not enum.open):
                yield f'# map {Subject(old, code=member.code)} to ""'


def _breaks(comparison: Comparison) -> Iterator[str]:
    for change, (first, *_) in comparison.grounds:
        if change.breaks and first.pair and change.id != "meaning-in-doubt":
            yield f"# {'SILENT MISREAD: ' * change.silent_misread}{first.claim.text}."
            yield f"# accept {naming(change.id, first.claim.subject)} {_WHY}"
