"""What every framing provides."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self, TypeVar

from ..findings import Finding
from ..frozen import Frozen
from ..schema import Dialect, Field, RecordType
from ..values.base import Reading
from ..values.regex import Alphabet

T = TypeVar("T")


class Split:
    """The cells of one line."""

    __slots__ = ("broken", "quoted", "spaced", "texts")

    def __init__(self, texts: list[str]) -> None:
        self.texts = texts
        self.quoted: Sequence[int] = ()
        """The positions of the cells that were in quotes."""
        self.spaced: Sequence[int] = ()
        """The positions of those with spaces outside their quotes."""
        self.broken: str | None = None
        """The code of the fault in the last cell, which then holds the rest of the line."""

    @property
    def blank(self) -> bool:
        return not self.texts[0].strip(" \t") and not "".join(self.texts).strip(" \t")


class Framing(Frozen):
    """How one file's lines hold their cells.

    It never changes. What a line teaches gives a new one, so that it can key a cache of patterns.
    """

    dialect: Dialect
    columns: tuple[int, ...] | None = None
    """For each field, its column, where headings put them in another order."""
    said: frozenset[str] = frozenset()
    """The codes that are reported once, and have been."""

    def variants(self) -> Sequence[Self]:
        """This framing, and then those that a file may have in its place."""
        return [self]

    def departure(self, line: int) -> list[Finding]:
        """What is to be said of a file that has this variant."""
        return []

    def why_unrecognised(self, identifier: str, rest: str) -> str:
        """Of a first line that starts with an identifier, but is no record."""
        raise NotImplementedError

    # Reading

    def split(self, line: str) -> Split:
        """The cells of `line`, which has no line end."""
        raise NotImplementedError

    def fit(
        self, record_type: RecordType, split: Split, line: int | None, reading: Reading, leads: bool
    ) -> tuple[Self, Sequence[str] | None, list[Finding]]:
        """The framing from here on, a text for each field or else None, and what is amiss.

        A line that `leads` is a header, whose habits excuse those of the records.
        """
        raise NotImplementedError

    def headed(
        self, columns: Sequence[int], texts: Sequence[str], line: int
    ) -> tuple[Self, list[Finding]]:
        """The framing of the lines under a row of headings, and what is odd about that row."""
        raise NotImplementedError

    def in_file_order(self, by_field: Sequence[T]) -> Sequence[T]:
        if self.columns is None:
            return by_field
        return [by_field[at] for at in sorted(range(len(by_field)), key=self.columns.__getitem__)]

    # Writing

    def join(self, fields: Sequence[Field[Any]], texts: Sequence[str]) -> str:
        """One line in the prescribed form, without its line end."""
        raise NotImplementedError

    def headings(self, names: Sequence[str]) -> str:
        raise NotImplementedError

    # The fast path, which has only lines that a pattern has vouched for

    def enclosure(self, field: Field[Any]) -> str:
        """What is written on each side of a text, however harmless."""
        return ""

    @property
    def joints(self) -> tuple[str, str]:
        """What is written between enclosed texts, and after the last."""
        raise NotImplementedError

    def cell_pattern(
        self,
        field: Field[Any],
        value: Callable[[Alphabet], str],
        alphabet: Alphabet,
        may_be_empty: bool,
        writing: bool,
    ) -> str:
        """A cell that has no finding. `value` gives the pattern of its text, in some characters."""
        raise NotImplementedError

    def joint_patterns(self, width: int) -> list[str]:
        """What follows each cell, up to the line end."""
        raise NotImplementedError

    def rows(self, data: bytes) -> Iterable[list[str]]:
        """The texts of each line, in the spec's order, with any padding after them."""
        raise NotImplementedError

    def cells(self, data: bytes, positions: Sequence[int]) -> Iterator[tuple[str, ...]]:
        """Some texts of each line."""
        return (tuple([row[at] for at in positions]) for row in self.rows(data))

    def integers(self, data: bytes, position: int) -> list[int]:
        """The values of one mandatory, plain whole number."""
        return [int(text) for (text,) in self.cells(data, [position])]
