"""The layout, and which of its records are the header and the trailer."""

from collections.abc import Mapping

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
    name, counts = node.first, node.all("NUMBER")
    least = whole_number(counts[0], "an occurrence", problems)
    most = None
    if not node.get("STAR"):
        most = whole_number(counts[-1], "the greatest occurrence", problems, max(least, 1))
    below = node.get("level")
    children = resolve_level(below, records, problems) if below else ()
    record = records.get(name.text)
    if record is None:
        problems.add(name.place, f"there is no record {name.text}{suggestion(name.text, records)}")
        record = Record(stand_in(name.text), (), place=name.place)
    return Slot(record, least, most, children, place=name.place)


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
        counts = any(field.derivation for field in trailer.fields)
        header, trailer = (None, trailer) if counts else (header, None)
    return header, level[bool(header) : len(level) - bool(trailer)], trailer
