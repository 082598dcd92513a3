"""The modules that span versions: that of an upgrade, and that of a family."""

from dataclasses import dataclass

from ...analysis.names import Names
from ...language.model import Flow, SlotPath
from ...versions.families import Family
from ...versions.routing import Routing
from ...versions.upgrades import Bridge
from .carriers import NAMES, SPELLING, Carrier, Carriers, Constants, Side
from .render import filled
from .source import docstring, string


@dataclass(frozen=True)
class Types:
    """Of one version, as another module names them."""

    header: str | None
    record: str
    trailer: str | None
    file: str
    codec: str

    @property
    def stream(self) -> str:
        return f"v2.RecordStream[{self.header}, {self.record}]"


def _types(side: Side) -> Types:
    flow, names = side.flow, Names(side.flow)
    header, trailer = (side.cls(each) if each else None for each in (flow.header, flow.trailer))
    record, file, codec = (f"{side.alias}.{name}" for name in (names.record, names.file, "CODEC"))
    return Types(header, record, trailer, file, codec)


@dataclass(frozen=True)
class Overload:
    source: str
    target: str
    needs_others: bool


@dataclass(frozen=True)
class Direction:
    verb: str
    title: str
    """Of the target."""
    source: Types
    target: Types
    overloads: list[Overload]
    carriers: list[Carrier]
    route: str


def _direction(
    verb: str, routing: Routing, source: Side, target: Side, constants: Constants
) -> Direction:
    plan, match = routing.plan, routing.plan.match
    spelt, carriers, overloads, legs = Carriers(plan, source, target, constants), {}, {}, []
    for leg in routing.legs:
        arguments = [string(_place(leg.source)), string(_place(leg.target))]
        if making := leg.making:
            own, slot = making.counterpart, match.target.slots[leg.target]
            name = f"_{verb}_{own.name}" if own else f"_make_{target.alias}_{making.target.name}"
            may_be_none = not (own or slot.least or slot.children)
            carriers[name] = spelt.making(name.lower(), making, may_be_none)
            arguments += [name.lower(), *([] if own else ["is_counterpart=False"])]
            if own:
                types = source.cls(own), target.cls(making.target)
                overloads[own.name] = Overload(*types, bool(routing.others(leg)))
        elif not routing.is_headless(leg):
            name = f"_leave_{source.alias}_{leg.source[-1]}"
            carriers[name] = spelt.leaving(name.lower(), match.source.records[leg.source[-1]])
            arguments += [name.lower(), "is_counterpart=False"]
        legs.append(f"v2.Leg({', '.join(arguments)}),")
    doubted = sorted(each.owner for each in plan.doubted if not each.field and each.code is None)
    settings = {
        "regroups": routing.regroups,
        **{
            key: tuple(map(_place, getattr(routing, key)))
            for key in ("dropped", "detached", "held")
        },
        "doubted": tuple(doubted),
        "secretive": tuple(routing.secretive),
        "needs_trailer": routing.needs_trailer,
    }
    more = "".join(f", {key}={SPELLING.value(value)}" for key, value in settings.items() if value)
    route = f"v2.Route({source.alias}.CODEC, {target.alias}.CODEC, ({' '.join(legs)}){more})"
    return Direction(
        verb,
        target.flow.title,
        _types(source),
        _types(target),
        [*overloads.values()],
        [*carriers.values()],
        route,
    )


def _place(path: SlotPath) -> str:
    return ".".join(path)


def upgrade_source(bridge: Bridge, runtime: str) -> str:
    """As `module_source`."""
    old, new, constants = Side(bridge.old, "old"), Side(bridge.new, "new"), Constants()
    directions = [_direction("upgrade", bridge.up, old, new, constants)]
    if not bridge.obstacle:
        directions.append(_direction("downgrade", bridge.down, new, old, constants))
    said = bridge.up.plan.said
    paragraphs = [
        f"From {old.flow.title} to {new.flow.title}{'' if bridge.obstacle else ', and back'}.",
        bridge.upgrade.doc if bridge.upgrade else "",
        *(f"{each.subject} is dropped: {each.reason}" for each in said.drops),
        *(
            f"{each.subject} is detached from its parent: {each.reason}"
            for each in said.detachments
        ),
        bridge.obstacle and f"There is no downgrade, since {bridge.obstacle}.",
    ]
    imports = sorted(f"from . import {side.flow.module} as {side.alias}" for side in (old, new))
    doc = docstring("\n\n".join(filter(None, paragraphs)), 0)
    return filled(
        "upgrade", doc, NAMES, runtime, imports, directions=directions, constants=constants.lines
    )


def route_source(routing: Routing) -> str:
    """For a job that gives the module its `old` and `new`, and takes its `_UPGRADE`."""
    match, constants = routing.plan.match, Constants()
    sides = Side(match.source.flow, "old"), Side(match.target.flow, "new")
    direction = _direction("upgrade", routing, *sides, constants)
    return filled(
        "upgrade", "", NAMES, "flowcodec", [], directions=[direction], constants=constants.lines
    )


def family_source(family: Family, runtime: str) -> str:
    """As `module_source`. Its codecs have private names, since a spec may be called `read`."""
    flows = family.versions
    modules = [*(flow.module for flow in flows), *(each.module for each in family.onward)]
    listing = "\n\n".join(map(_when, flows))
    lacking = "There is no `read_newest`, since upgrade files do not lead from each version to one."
    paragraphs = [f"Every version of {flows[0].name}.", listing, lacking * (not family.onward)]
    return filled(
        "family",
        docstring("\n\n".join(filter(None, paragraphs)), 0),
        NAMES,
        runtime,
        [f"from . import {module} as _{module}" for module in sorted(modules)],
        versions=[_types(Side(flow, f"_{flow.module}")) for flow in flows],
        routes=[f"_{each.module}._UPGRADE" for each in family.onward],
    )


def _when(flow: Flow) -> str:
    return f"{flow.version} is `{flow.module}`{f', where {flow.applies}' if flow.applies else ''}."
