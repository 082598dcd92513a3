"""The module of a shared spec: its code lists, and a base class for each of its records."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os.path import realpath

from ...analysis.names import Names
from ...language.model import Enum, Flow, Level, Record, Slot
from ...language.problems import Problem, SpecError
from . import kinds
from .source import docstring
from .view import Attribute, Class


def unshared(flow: Flow) -> Flow:
    """With classes of its own, for a codec that is in no package."""
    if not any(part.home for part in _parts(flow)):
        return flow

    def own(level: Level) -> Level:
        return tuple(
            tuple(
                s.replace(record=records.get(s.record.name, s.record), children=own(s.children))
                for s in step
            )
            for step in level
        )

    records = {record.name: record.replace(home="") for record in flow.records}
    header, trailer = (each and records[each.name] for each in (flow.header, flow.trailer))
    enums = tuple(replace(enum, home="") for enum in flow.enums)
    return flow.replace(layout=own(flow.layout), header=header, trailer=trailer, enums=enums)


def shared_parts(flows: Iterable[Flow]) -> Iterator[Flow]:
    """For each shared spec, what these flows use of it, as if that were a flow."""
    by_home: dict[tuple[str, str], tuple[dict[str, Record], dict[str, Enum]]] = {}
    for flow in flows:
        enums = {enum.name: enum for enum in flow.enums}
        for part in (part for part in _parts(flow) if part.home):
            records, lists = by_home.setdefault((part.home, realpath(part.place.file)), ({}, {}))
            if isinstance(part, Enum):
                lists[part.name] = part
                continue
            lists.update((f.enum, enums[f.enum]) for f in part.fields if f.enum)
            if _declared(records.setdefault(part.name, part), flow) != _declared(part, flow):
                message = f"{part.name} is shared, but its fields have other types in {flow.name}"
                raise SpecError([Problem(part.place, message)])
    for (home, _), (records, lists) in by_home.items():
        layout = (tuple(Slot(r, 0, None) for r in sorted(records.values(), key=_line)),)
        ordered = tuple(sorted(lists.values(), key=_line))
        parts = Flow("", "", home, layout, enums=ordered)
        yield parts.replace(place=next(part.place for part in _parts(parts) if part.home == home))


def _parts(flow: Flow) -> list[Record | Enum]:
    return [*flow.enums, *flow.records]


def _line(part: Record | Enum) -> int:
    return part.place.line


def _declared(record: Record, flow: Flow) -> list[str]:
    return [attribute.declaration for attribute in base_class(record, Names(flow)).attributes]


def base_class(record: Record, names: Names) -> Class:
    attributes = []
    for field in record.fields:
        annotation = kinds.annotation(field, names)
        annotation = annotation if field.constant is None else f"ClassVar[{annotation}]"
        attributes.append(Attribute(f"{field.attribute}: {annotation}", docstring(field.doc, 4)))
    doc = record.doc or f"The {record.name} record."
    note = "Each flow has a subclass of its own, which is what it reads and writes."
    return Class(record.name, docstring(f"{doc}\n\n{note}", 4), attributes)
