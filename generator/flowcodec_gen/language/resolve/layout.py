"""The layout, and which of its records are the header and the trailer."""

from collections.abc import Iterator, Mapping

from flowcodec.toolkit import suggestion

from ..model import Level, Record, Slot, stand_in
from ..problems import Problems
from ..syntax import Node
from .values import whole_number


def resolve_level(node: Node, records: Mapping[str, Record], problems: Problems) -> Level:
    if not node.children:
        problems.add(node.place, "there is no record between these braces")
    steps = ([step] if step.kind == "slot" else step.children for step in node.children)
    return tuple(tuple(_slot(slot, records, problems) for slot in step) for step in steps)


def _slot(node: Node, records: Mapping[str, Record], problems: Problems) -> Slot:
    name, counts = node.all("NAME")[0], node.all("NUMBER")
    least = whole_number(counts[0], "an occurrence", problems)
    most = None
    if not node.get("STAR"):
        most = whole_number(counts[-1], "the greatest occurrence", problems, max(least, 1))
    below = node.get("level")
    children = resolve_level(below, records, problems) if below else ()
    record = records.get(name.text)
    if node.get("headless"):
        if record or not below:
            words = f"{name.text} is a record, so it needs no `group`"
            problems.add(name.place, words if record else "a group's records follow it, in braces")
        record = Record(stand_in(name.text), (), place=name.place)
        return Slot(record, least, most, children, headless=True, place=name.place)
    if record and record.base:
        message = f"{name.text} stands wherever {record.base} does, and needs no place of its own"
        problems.add(name.place, message)
    if record is None:
        problems.add(name.place, f"there is no record {name.text}{suggestion(name.text, records)}")
        record = Record(stand_in(name.text), (), place=name.place)
    return Slot(record, least, most, children, place=name.place)


def with_variants(level: Level, records: Mapping[str, Record]) -> Level:
    """With each record as `records` have it, and its variants beside it."""

    def slots_for(slot: Slot) -> Iterator[Slot]:
        name, children = slot.record.name, with_variants(slot.children, records)
        yield slot.replace(
            record=slot.record if slot.headless else records.get(name, slot.record),
            children=children,
        )
        for variant in (record for record in records.values() if record.base == name):
            yield slot.replace(record=variant, children=children)

    return tuple(tuple(each for slot in step for each in slots_for(slot)) for step in level)


def envelope(level: Level) -> tuple[Record | None, Level, Record | None]:
    """Header, details and trailer.

    A first record that comes once and has no children is the header, and likewise the last
    is the trailer, so long as some detail record is left between them.
    """

    def lone(step: tuple[Slot, ...]) -> Record | None:
        slot = step[0]
        once = len(step) == 1 and slot.least == slot.most == 1 and not slot.children
        return slot.record if once else None

    header, trailer = (lone(level[0]), lone(level[-1])) if len(level) > 1 else (None, None)
    if len(level) == 2 and header and trailer:
        counts = any(field.is_derived for field in trailer.fields)
        header, trailer = (None, trailer) if counts else (header, None)
    return header, level[bool(header) : len(level) - bool(trailer)], trailer
