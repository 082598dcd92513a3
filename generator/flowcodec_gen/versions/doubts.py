"""What only a person can tell."""

from typing import NamedTuple

from ..language.upgrades import Subject


class Doubt(NamedTuple):
    """A part of the source, with what it may have become. Only a person can tell."""

    old: Subject
    new: Subject
    reason: str
    is_paired: bool
    """Whether it is compared with a part of the target all the same, which need not be `new`."""
