"""What `compare` finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..files.notices import Notice, Skip
from .listing import FieldChange, Listing


@dataclass(frozen=True)
class Repeat:
    """A key that one file or both have more than once."""

    record: str
    key: Mapping[str, object]
    old_lines: Sequence[int]
    new_lines: Sequence[int]


@dataclass(frozen=True)
class Comparison:
    """How two files differ. Each listing goes by type of record, and then by line."""

    same: int
    """How many records are the same in both."""
    fields: Mapping[str, Mapping[str, int]]
    """By record and then by field, how many records changed in it; the most first."""
    added: Listing
    removed: Listing
    changed: Listing
    uncompared: Listing
    """Records that are sound in one file, and were left out of the other."""
    repeated: Sequence[Repeat]
    envelope: Mapping[str, Sequence[FieldChange]]
    """Changes to the header and the trailer, by record. They do not make the files differ."""
    warnings: Sequence[Notice]
    skipped: int
    """How many rows were left out."""
    skips: Sequence[Skip]
    """The first thousand of them."""

    @property
    def differs(self) -> bool:
        return bool(self.added or self.removed or self.changed or self.uncompared)
