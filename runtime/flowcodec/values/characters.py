"""Character sets, and the patterns that a spec builds from them."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ..frozen import Frozen
from .regex import PRINTABLE_ASCII


class Chars(Frozen):
    """A set of characters."""

    ranges: tuple[str, ...] = ()
    """Each as `A-Z`."""
    others: str = ""

    def __contains__(self, character: str) -> bool:
        return character in self.others or any(r[0] <= character <= r[2] for r in self.ranges)

    def __str__(self) -> str:
        escaped = "".join(f"\\{c}" if c in "\\]-" else c for c in self.others)
        return f"[{''.join(self.ranges)}{escaped}]"

    @cached_property
    def ascii(self) -> frozenset[str]:
        """The members that are printable ASCII."""
        return frozenset(c for c in PRINTABLE_ASCII if c in self)


class Piece(Frozen):
    """One step of a pattern: literal text, or a run of characters from a set."""

    text: str | Chars
    least: int = 1
    most: int = 1

    def __str__(self) -> str:
        if isinstance(self.text, str):
            return f'"{self.text}"'
        if self.least != self.most:
            return f"{self.text}{{{self.least},{self.most}}}"
        return f"{self.text}" + (f"{{{self.most}}}" if self.most != 1 else "")

    @property
    def lengths(self) -> tuple[int, int]:
        """The fewest and the most characters that the piece takes."""
        if isinstance(self.text, str):
            return len(self.text), len(self.text)
        return self.least, self.most

    def ends(self, text: str, start: int) -> range:
        """Where the piece can end if it starts at `start`."""
        least, most = self.lengths
        if isinstance(self.text, str):
            taken = most if text.startswith(self.text, start) else -1
        else:
            run = text[start : start + most]
            taken = next((i for i, c in enumerate(run) if c not in self.text), len(run))
        return range(start + least, start + taken + 1)


def matches(pieces: Sequence[Piece], text: str) -> bool:
    """Whether `text` has the form. Tracks every way at once, so no pattern can stall it."""
    positions = {0}
    for piece in pieces:
        positions = {end for start in positions for end in piece.ends(text, start)}
    return len(text) in positions


class Wording(NamedTuple):
    """The texts that a kind admits, where its values are texts."""

    length: int
    characters: Chars | None = None
    patterns: tuple[tuple[Piece, ...], ...] = ()
    """A text has the form of one of these, if there are any."""

    def __str__(self) -> str:
        return " or ".join(" ".join(map(str, pieces)) for pieces in self.patterns)

    def has_the_form(self, text: str) -> bool:
        return not self.patterns or any(matches(pieces, text) for pieces in self.patterns)
