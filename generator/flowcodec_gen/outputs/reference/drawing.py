"""A flow's layout, drawn as a tree."""

from collections.abc import Iterator

from flowcodec.toolkit import clip, listed, printable

from ...language.model import Flow, Level, Slot

_WIDTH = 100

_Line = tuple[str, str, str]
"""The branches and a name, the occurrences, and what the record is."""


def occurrences(slot: Slot) -> str:
    """`1`, `0 or 1`, `1 to 20,000`, `0 or more`."""
    least, most = slot.least, slot.most
    if most is None:
        return f"{least:,} or more"
    return (
        f"{most:,}"
        if most == least
        else f"{least:,} {'or' if most == least + 1 else 'to'} {most:,}"
    )


def drawing(flow: Flow) -> list[str]:
    lines = list(_level(flow.whole_layout, ""))
    names, counts = (max(len(line[column]) for line in lines) for column in (0, 1))
    room = max(_WIDTH - names - counts - 4, 20)
    rows = (f"{name:{names}}  {count:{counts}}  {clip(what, room)}" for name, count, what in lines)
    return [flow.name, *map(str.rstrip, rows)]


def _kin(step: tuple[Slot, ...], slot: Slot) -> tuple[Slot, ...]:
    return tuple(other for other in step if other.record.role == slot.record.name)


def _level(level: Level, indent: str) -> Iterator[_Line]:
    for at, whole in enumerate(level, 1):
        step = tuple(slot for slot in whole if not slot.record.base)
        branch, trunk = ("└── ", "    ") if at == len(level) else ("├── ", "│   ")
        if len(step) > 1:
            yield f"{indent}{branch}in any order:", "", ""
            yield from _level(tuple(_kin(whole, slot) for slot in step), indent + trunk)
            continue
        (slot,) = step
        record = slot.record
        known_as = "" if record.identifier in (None, record.name) else f" ({record.identifier})"
        summary = " ".join(record.doc.split("\n\n")[0].split())
        if variants := [other.record.name for other in whole if other.record.base]:
            summary = f"Or {listed(variants, most=len(variants))}"
        summary = "A group, which no record opens" if slot.headless else summary
        name = printable(indent + branch + record.name + known_as)
        yield name, occurrences(slot), printable(summary)
        yield from _level(slot.children, indent + trunk)
