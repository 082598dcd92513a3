"""All that there is to say of several flows together, in plain text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from os.path import basename, realpath

from ...language.model import Enum, Flow, Record
from .view import FlowView, view_of


@dataclass(frozen=True)
class Use:
    module: str
    where: tuple[str, ...]
    """For a record, its place in the layout. For a code list, each field that takes it."""


@dataclass(frozen=True)
class SharedView:
    """A record or a code list that is written once, and used by several flows."""

    name: str
    file: str
    """Without its folder, so that the page is the same wherever it is made."""
    uses: tuple[Use, ...]


@dataclass(frozen=True)
class IndexView:
    flows: tuple[FlowView, ...]
    records: tuple[SharedView, ...]
    enums: tuple[SharedView, ...]


_Uses = Iterator[tuple[Record | Enum, Use]]


def index_of(flows: Iterable[Flow]) -> IndexView:
    viewed = [(flow, view_of(flow)) for flow in sorted(flows, key=lambda f: f.module.lower())]
    views = tuple(view for _, view in viewed)
    return IndexView(views, _shared(viewed, _record_uses), _shared(viewed, _enum_uses))


def _record_uses(flow: Flow, view: FlowView) -> _Uses:
    for record in view.records:
        yield flow.by_name[record.name], Use(flow.module, (record.place,))


def _enum_uses(flow: Flow, view: FlowView) -> _Uses:
    owners = [owner for owner in (view.file_name, view.parameters, *view.records) if owner]
    for enum in flow.enums:
        fields = (f"{o.name}.{f.name}" for o in owners for f in o.fields if f.codes is enum)
        yield enum, Use(flow.module, tuple(fields))


def _shared(
    flows: Sequence[tuple[Flow, FlowView]], uses_in: Callable[[Flow, FlowView], _Uses]
) -> tuple[SharedView, ...]:
    """Namesakes in different files are different things."""
    found: dict[tuple[str, str], list[Use]] = {}
    for flow, view in flows:
        for part, use in uses_in(flow, view):
            found.setdefault((part.name, realpath(part.place.file)), []).append(use)
    shared = (
        SharedView(name, basename(file), tuple(uses))
        for (name, file), uses in found.items()
        if len(uses) > 1
    )
    return tuple(sorted(shared, key=lambda part: (part.name, part.file)))
