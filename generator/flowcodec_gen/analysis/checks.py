"""Checks on a resolved spec: one small pass for one concern."""

import keyword
from collections.abc import Callable, Iterable, Iterator

from flowcodec.toolkit import (
    attribute_name,
    child_attribute,
    folded,
    heading_key,
    quote,
    slots,
    walk,
)

from ..language.model import Flow, Level, Slot
from ..language.problems import Place, Problem, where
from ..language.resolve.spec import Spec
from .names import IMPORTED, MEMBER_RESERVED, group_names
from .reach import reach
from .shapes import lengths, sharing, variants


def _collisions(named: Iterable[tuple[str, str, Place]], how: str) -> Iterator[Problem]:
    """A problem for each (key, name, place) whose key an earlier one has."""
    seen: dict[str, tuple[str, Place]] = {}
    for key, name, place in named:
        if key in seen:
            first, at = seen[key]
            yield Problem(place, f"{name} and {first}, {where(at, place)}, {how.format(key)}")
        seen.setdefault(key, (name, place))


def class_names(spec: Spec) -> Iterator[Problem]:
    """Records and code lists become classes."""
    named = [(r.name, r.place) for r in spec.records] + [(e.name, e.place) for e in spec.enums]
    for name, place in named:
        if not name[0].isupper():
            yield Problem(place, f"{name} names a class, so it must start with a capital letter")
        elif name in IMPORTED or keyword.iskeyword(name):
            yield Problem(place, f"a codec needs the name {name} for itself; choose another")
    records = ((child_attribute(r.name), r.name, r.place) for r in spec.records)
    yield from _collisions(records, "are both {} once in lower case")


def attribute_names(spec: Spec) -> Iterator[Problem]:
    groups = [(*record.fields, *record.ignored) for record in spec.records]
    groups += [
        tuple(spec.naming.parts.values()) if spec.naming else (),
        spec.flow.parameters if spec.flow else (),
    ]
    for fields in groups:
        named = ((attribute_name(field.name), field.name, field.place) for field in fields)
        yield from _collisions(named, "are both {} once in lower case")
    for part in spec.naming.parts.values() if spec.naming else ():
        if part.attribute == "parse":
            yield Problem(
                part.place, f"a file's name needs {part.name} for a method; choose another"
            )


def members(spec: Spec) -> Iterator[Problem]:
    for enum in spec.enums:
        named = ((m.name, f"the code {m.code}", m.place) for m in enum.members)
        yield from _collisions(named, "would both be named {}; name one, as NAME = code")
        codes = {folded(member.code) for member in enum.members}
        others = [(folded(s), quote(s), m.place) for m in enum.members for s in m.spellings]
        yield from _collisions(others, "are the same spelling")
        for key, spelling, place in others:
            if key in codes:
                yield Problem(place, f"{spelling} is a code of {enum.name} already")
        for member in enum.members:
            if member.name in MEMBER_RESERVED or keyword.iskeyword(member.name):
                yield Problem(
                    member.place, f"Python needs the name {member.name}; write it in capitals"
                )


def headings(flow: Flow) -> Iterator[Problem]:
    if not flow.dialect.headings:
        return
    if len(flow.records) > 1 or any(record.identifier for record in flow.records):
        yield Problem(
            flow.place, "only a plain table, one record with no identifier, has `headings`"
        )
    for record in flow.records:
        named = {
            (heading_key(n), f.name): f.place for f in record.fields for n in (f.name, *f.headings)
        }
        if len({field.attribute for field in record.fields}) == len(record.fields):
            yield from _collisions(
                ((*key, place) for key, place in named.items()), "are the same heading"
            )


def _next_slots(level: Level, start: int) -> tuple[list[Slot], bool]:
    """The slots that may come next from this step on, and whether the level may end."""
    found: list[Slot] = []
    for step in level[start:]:
        for slot in step:
            found += _next_slots(slot.children, 0)[0] if slot.headless else [slot]
        if any(slot.least for slot in step):
            return found, False
    return found, True


def _beside(slot: Slot, step: tuple[Slot, ...], later: list[Slot]) -> list[Slot]:
    """What might come in place of a headless group. Other slots differ by their names."""
    others = _next_slots((tuple(other for other in step if other is not slot),), 0)[0]
    return others + later * (slot.most != slot.least) if slot.headless else []


def _ambiguities(level: Level, outer: list[Slot]) -> Iterator[Problem]:
    """`outer` are the slots that may come once this level has ended."""
    named = ((slot.record.name, slot.record.name, slot.place) for slot in slots(level))
    yield from _collisions(named, "stand at one level, so the layout is ambiguous")
    for at, step in enumerate(level):
        later, may_end = _next_slots(level, at + 1)
        for slot in step:
            optional = slot.most is None or slot.most > slot.least
            rivals = [o for o in outer if slot.starts_with(o.record.name)]
            rivals = rivals if may_end and optional else []
            rivals = rivals or [
                o for o in _beside(slot, step, later) if slot.starts_with(o.record.name)
            ]
            if rivals:
                message = (
                    f"the layout is ambiguous: {rivals[0].record.name} may belong here, or "
                    f"{where(rivals[0].place, slot.place)}"
                )
                yield Problem(slot.place, message)
            again = [other for other in step if other is not slot or slot.most != 1]
            again = _next_slots((tuple(again),), 0)[0]
            yield from _ambiguities(slot.children, again + later + (outer if may_end else []))


def layout(flow: Flow) -> Iterator[Problem]:
    yield from _ambiguities(flow.layout, [])
    roles = {r.name: role for r, role in ((flow.header, "header"), (flow.trailer, "trailer")) if r}
    if flow.header and flow.trailer and flow.header.name == flow.trailer.name:
        yield Problem(
            flow.place, f"the layout is ambiguous: {flow.header.name} is both header and trailer"
        )
    for slot in walk(flow.layout):
        name = slot.record.name
        if name in roles:
            yield Problem(slot.place, f"the layout is ambiguous: {name} is also the {roles[name]}")
        elif slot.children and flow.table and len(flow.records) == 1:
            yield Problem(slot.place, "the rows of a plain table cannot be nested")


def group_classes(flow: Flow) -> Iterator[Problem]:
    taken = {record.name for record in flow.records} | {enum.name for enum in flow.enums}
    names = group_names(flow)
    shapes: dict[str, Slot] = {}
    for path, slot in flow.paths.items():
        name = names.get(path)
        if (
            name
            and not slot.record.base
            and (name in taken or shapes.setdefault(name, slot).children != slot.children)
        ):
            yield Problem(slot.place, f"this group's class would be {name}, and that name is taken")


_ON_A_SPEC: list[Callable[[Spec], Iterable[Problem]]] = [class_names, attribute_names, members]
_ON_A_FLOW: list[Callable[[Flow], Iterable[Problem]]] = [
    headings,
    layout,
    group_classes,
    lengths,
    variants,
    reach,
    sharing,
]


def check(spec: Spec) -> Iterator[Problem]:
    for on_spec in _ON_A_SPEC:
        yield from on_spec(spec)
    for on_flow in _ON_A_FLOW:
        yield from on_flow(spec.flow) if spec.flow else ()
