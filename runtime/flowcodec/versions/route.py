"""How the records of one version become those of another. Generated code fills this in."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

from ..codec import Codec
from ..frozen import Frozen
from ..records.record import Record
from ..schema import Schema
from ..schema.formats import lineages
from .step import Step

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)

Path = tuple[str, ...]
"""A place in a layout, by the records from the top down to its own. The file's own is empty."""


def path_of(name: str) -> Path:
    return tuple(name.split(".")) if name else ()


def steps_of(schema: Schema) -> dict[Path, int]:
    """Of each place, header and trailer included: its step within its level."""
    steps: dict[Path, int] = {
        (r.name,): at for r, at in ((schema.header, 0), (schema.trailer, 1 << 30)) if r
    }
    for *above, slot in lineages(schema.layout):
        level = above[-1].children if above else schema.layout
        path = tuple(each.record.name for each in (*above, slot))
        steps[path] = next(at for at, step in enumerate(level, 1) if any(s is slot for s in step))
    return steps


class Leg(Frozen):
    """What each record in one place of the source gives. Places are written `PS1.MP1`."""

    source: str
    """Empty for a record that is made once in each file."""
    target: str
    """Empty where it gives no record, and only what it would lose is looked for."""
    make: Callable[[Any, Step], Record | None] | None = None
    """None for a group that no record opens."""
    is_counterpart: bool = True
    """Whether it is the same record, and not a further one that takes some of its values."""


class Route(Frozen, Generic[H, R]):
    """A record whose place has no leg would be lost, unless it is dropped."""

    source: Codec[Any, Any]
    target: Codec[H, R]
    legs: tuple[Leg, ...]
    regroups: bool = False
    """Whether records change their order or their parents."""
    dropped: tuple[str, ...] = ()
    detached: tuple[str, ...] = ()
    """Places whose records may lose sight of which parent they had."""
    doubted: tuple[str, ...] = ()
    """Records that may mean something else in the target."""
    held: tuple[str, ...] = ()
    """Places whose groups must be whole before any of their records is carried."""
    secretive: tuple[str, ...] = ()
    """Records of the target that take a sensitive value, and do not mark it so."""
    needs_trailer: bool = False

    @cached_property
    def legs_from(self) -> Mapping[Path, list[Leg]]:
        legs: dict[Path, list[Leg]] = {}
        for leg in self.legs:
            legs.setdefault(path_of(leg.source), []).append(leg)
        return legs

    def paths(self, names: Iterable[str]) -> frozenset[Path]:
        return frozenset(map(path_of, names))
