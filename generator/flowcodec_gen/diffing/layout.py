"""What has changed about the records, and about where and how often each may come."""

from collections.abc import Iterator

from flowcodec.toolkit import listed

from ..analysis.names import Names
from ..language.model import Flow, Slot, SlotPath
from ..versions.parts import Version, role
from .claims import Claim, Risk, Trial, Way, risks
from .columns import impostor_risk

_OUT_OF_PLACE = ("out-of-place", "too-few-records", "too-many-records")


def compare_layout(way: Way) -> Iterator[Claim]:
    match = way.match
    for path in match.source.slots:
        if path not in match.slots:
            yield from _removed(way, path)
        elif match.has_moved(path):
            yield _moved(way, path, match.slots[path])
        else:
            yield from _occurrences(way, path, match.slots[path])
    for path in match.target.slots:
        if path not in match.reverse.slots:
            yield from _added(way, path)
    for parent in [(), *match.slots]:
        yield from _order(way, parent)
    yield from _classes(way)


def compare_records(way: Way) -> Iterator[Claim]:
    for old, new in way.match.record_pairs():
        name, place = new.name, new.place
        if old.name != name:
            yield Claim("record-renamed", f"{old.name} is renamed to {name}", place, name, api=True)
        was, now = role(way.match.source.flow, old.name), role(way.match.target.flow, name)
        if was != now:
            at = risks(
                *([Trial(r.name, signs=("wrong-count",)), _misplaced(r.name)] for r in (old, new))
            )
            text = f"{name} is now {_ROLES[now]}; it was {_ROLES[was]}"
            yield Claim("role-changed", text, place, name, risks=at, api=True)
        if way.match.records.get(old.base, "") != new.base:
            now, was = (f"a variant of {r.base}" if r.base else "no variant" for r in (new, old))
            at = risks([Trial(old.name)], [Trial(name)])
            yield Claim(
                "variant-changed", f"{name} is now {now}; it was {was}", place, name, None, at, True
            )
        if old.home != new.home:
            words = f"now has a base class in {new.home}" if new.home else "has no shared base"
            text = f"{name} {words}"
            yield Claim("sharing-changed", text, place, name, api=bool(old.home))
        if old.doc != new.doc:
            yield Claim("documentation-changed", f"{name} is documented differently", place, name)


_ROLES = {"header": "the header", "detail": "a detail record", "trailer": "the trailer"}


def _misplaced(record: str) -> Trial:
    return Trial(record, shows="misplacement")


def _level(path: SlotPath) -> str:
    return f"under {'.'.join(path[:-1])}" if path[:-1] else "the top level"


def _under(path: SlotPath) -> str:
    return _level(path) if path[:-1] else f"at {_level(path)}"


def _span(slot: Slot) -> str:
    if slot.least == slot.most:
        return str(slot.least)
    return f"{slot.least}..{'*' if slot.most is None else slot.most}"


def _has_tree(flow: Flow) -> bool:
    return any(slot.children for step in flow.layout for slot in step)


def _one_sided(way: Way, path: SlotPath) -> tuple[Risk, Risk] | None:
    """For a slot that only the source has: the risk from its files, and from the reader's.

    None if it goes with its parent, and there is no more to tell.
    """
    match, slot = way.match, way.match.source.slots[path]
    parent = match.slots.get(path[:-1]) if path[:-1] else ()
    if parent is None and path[-1] in match.records:
        return None
    is_gone = path[-1] not in match.records and not slot.headless
    passing = impostor_risk(way, slot.record) if is_gone and not slot.record.marks else None
    having = [*(passing or ()), Trial(counts={path: max(slot.least, 1)})]
    if parent is None or not slot.least:
        return having, None
    return having, [
        Trial(counts={parent: max(match.target.slots[parent].least, 1)} if parent else {})
    ]


def _removed(way: Way, path: SlotPath) -> Iterator[Claim]:
    match, name = way.match, way.match.records.get(path[-1], path[-1])
    if both := _one_sided(way, path):
        parent = match.target.slots.get(match.slots.get(path[:-1], ()))
        api = path[-1] not in match.records or _has_tree(match.source.flow)
        text = f"{name} is removed; it was {_under(path)}"
        place = (parent or match.target.flow).place
        yield Claim("record-removed", text, place, name, risks=risks(*both), api=api)


def _added(way: Way, path: SlotPath) -> Iterator[Claim]:
    match, slot = way.match, way.match.target.slots[path]
    if both := _one_sided(way.back, path):
        parent = match.source.slots.get(match.reverse.slots.get(path[:-1], ()))
        regroups = (
            (slot.least > 0 or not parent.children) if parent else _has_tree(match.source.flow)
        )
        api = path[-1] not in match.reverse.records or regroups
        kind = "mandatory-record-added" if slot.least else "optional-record-added"
        text = f"{path[-1]} is added {_under(path)}, occurring {_span(slot)}"
        yield Claim(kind, text, slot.place, path[-1], risks=risks(both[1], both[0]), api=api)


def _moved(way: Way, old: SlotPath, new: SlotPath) -> Claim:
    was, now = way.match.source.slots[old], way.match.target.slots[new]
    text = f"{new[-1]} has moved from {_level(old)} to {_level(new)}"
    if _span(was) != _span(now):
        text += f"; it occurs {_span(now)}, not {_span(was)}"
    at = way.risks(_move_risk, old, new)
    api = _has_tree(way.match.source.flow)
    return Claim("record-moved", text, now.place, new[-1], risks=at, api=api)


def _move_risk(way: Way, source: SlotPath, reader: SlotPath) -> Risk:
    """A file may be refused for any of several reasons; failing all, it is nested otherwise."""
    version, most = way.match.source, way.match.target.slots[reader].most
    slot, parents = version.slots[source], [source[:-1], way.match.reverse.slots.get(reader[:-1])]
    some = max(slot.least, 1)
    wishes = [{source: some}, {source: slot.least}, {source: (most or 0) + 1}]
    wishes[1:1] = [{source: some, parent: n} for parent in parents if parent for n in (2, 0)]
    refused = [Trial(counts=counts, signs=_OUT_OF_PLACE) for counts in wishes]
    return [*refused, Trial(counts={source: some}, shows="misplacement")]


def _occurrences(way: Way, old: SlotPath, new: SlotPath) -> Iterator[Claim]:
    a, b = way.match.source.slots[old], way.match.target.slots[new]
    nested, name = len(new) > 1, new[-1]
    where = f"{name} {_under(new)}" if nested else name
    if a.most != b.most:
        raised = b.most is None or (a.most is not None and b.most > a.most)
        verb, at = "raised" if raised else "lowered", way.risks(_excess, old, new)
        was, now = ("no limit" if slot.most is None else slot.most for slot in (a, b))
        text = f"the maximum number of {where} is {verb} from {was} to {now}"
        api = nested and (a.most == 1) != (b.most == 1)
        yield Claim(f"maximum-{verb}", text, b.place, name, None, at, api)
    if a.least != b.least:
        verb = "raised" if b.least > a.least else "lowered"
        text = f"the minimum number of {where} is {verb} from {a.least} to {b.least}"
        # A group's child comes to need an argument, or to be `| None`.
        api = nested and (a.least == 0 or (b.least == 0 and a.most == b.most == 1))
        at = way.risks(_dearth, old, new)
        yield Claim(f"minimum-{verb}", text, b.place, name, None, at, api)


def _excess(way: Way, source: SlotPath, reader: SlotPath) -> Risk:
    slot, most = way.match.source.slots[source], way.match.target.slots[reader].most
    if most is None or (slot.most is not None and slot.most <= most):
        return None
    return [Trial(counts={source: max(most + 1, slot.least)})]


def _dearth(way: Way, source: SlotPath, reader: SlotPath) -> Risk:
    least = way.match.source.slots[source].least
    return [Trial(counts={source: least})] if least < way.match.target.slots[reader].least else None


def _order(way: Way, parent: SlotPath) -> Iterator[Claim]:
    match, new = way.match, way.match.slots.get(parent, ())
    at = way.risks(_order_risk, parent, new)
    stayed = [match.slots[path] for path in match.stayed(parent)]
    listing = [path for path in match.target.slots if path in stayed]
    if at or stayed != listing:
        now, was = _sequence(match.target, listing), _sequence(match.source, match.stayed(parent))
        if now == was and not at:  # records have only exchanged their names
            return
        text = f"the order {_under(listing[0])} is now {now}; it was {was}"
        place = match.target.slots[listing[0]].place
        yield Claim("order-changed" if at else "rearranged", text, place, listing[0][-1], risks=at)


def _order_risk(way: Way, source: SlotPath, reader: SlotPath) -> Risk:
    slots = way.match.source.slots
    return [
        Trial(counts={path: max(slots[path].least, 1) for path in pair}, first=pair[0])
        for pair in way.match.reversals(source)
    ] or None


def _sequence(version: Version, paths: list[SlotPath]) -> str:
    steps: dict[int, list[str]] = {}
    for path in sorted(paths, key=version.steps.__getitem__):
        steps.setdefault(version.steps[path], []).append(path[-1])
    return ", then ".join(
        listed(names, "and") + " in any order" * (len(names) > 1) for names in steps.values()
    )


def _classes(way: Way) -> Iterator[Claim]:
    """Classes that take their names from the layout, or give way to a record's."""
    match, flow = way.match, way.match.source.flow
    old, new = Names(flow), Names(match.target.flow)
    names = {old.file: new.file, old.record: new.record}
    names |= {old.file_name: new.file_name} if flow.naming else {}
    for path, name in old.groups.items():
        mate = match.slots.get(path, ())
        follows_its_record = mate[-1:] != path[-1:] and name == f"{path[-1]}Group"
        if new.groups.get(mate, name) != name and not follows_its_record:
            names[name] = new.groups[mate]
    for alias, record in (("Header", flow.header), ("Trailer", flow.trailer)):
        if record and alias in new.classes - old.classes:
            names[alias] = match.records.get(record.name, alias)
    for was, now in names.items():
        if was != now:
            text = f"the class {was} is now {now}"
            yield Claim("class-renamed", text, match.target.flow.place, api=True)
