"""What `diff` gives."""

from dataclasses import dataclass, field
from typing import Literal

Direction = Literal["backward", "forward"]
Break = Direction | Literal["api"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Witness:
    """An invented file that proves a break. It has been run through both codecs."""

    direction: Direction
    """`backward`: it is valid under the old version. `forward`: under the new."""
    flow: str
    """The module of the flow that it is a file of."""
    data: bytes = field(repr=False)
    misread: bool
    """Whether the other version reads other values from it, without raising."""
    effect: str
    """What the other version makes of it, in words."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """One difference between two versions, and what it breaks."""

    id: str
    """Its kind. Stable across releases; see docs/changes.md."""
    record: str | None
    field: str | None
    """Both as the new version names them, unless it has them no more."""
    message: str
    breaks: tuple[Break, ...]
    may: tuple[Direction, ...]
    """Those of `breaks` that could be neither ruled out nor proved by a witness."""
    silent_misread: bool
    """Whether `read` can give other values without raising."""
    flows: tuple[str, ...]
    """The modules that it changes."""
    reaches: tuple[str, ...]
    """Each place that uses the code list, or the record if several do."""
    file: str
    line: int
    """In the new spec: of what changed, or of what held it."""
    witnesses: tuple[Witness, ...]
    assumed: bool = False
    """Whether it rests on a guess of which part is which, that no upgrade file confirms."""
    accepted: str | None = None
    """The reason for which an upgrade file accepts it."""
