"""What every framing provides."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self, TypeVar

from ..findings import Finding
from ..frozen import Frozen
from ..schema import Dialect, Field, RecordType
from ..schema.records import RecordOf
from ..values.base import Fault, Reading
from ..values.regex import Alphabet
from .spreading import spread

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
        return f"the file starts with {identifier}, but that line is no record"

    # Reading

    def split(self, line: str) -> Split:
        """The cells of `line`, which has no line end."""
        raise NotImplementedError

    def spans(self, line: str, cells: Sequence[Field[Any]]) -> list[tuple[int, int]]:
        """Where each cell starts and ends in `line`, with any quotes. It may lack the last ones."""
        raise NotImplementedError

    def fit(
        self, record_type: RecordType, split: Split, line: int | None, reading: Reading, leads: bool
    ) -> tuple[Self, Sequence[str] | None, list[Finding]]:
        """The framing from here on, a text for each field or else None, and what is amiss.

        A line that `leads` is a header, whose habits excuse those of the records.
        """
        raise NotImplementedError

    def pieces(self, record_type: RecordType, split: Split) -> Sequence[str]:
        """Of a line that does not fit: its texts, for a person to see where it goes wrong."""
        closed = self.dialect.closing_separator and not split.texts[-1]
        return split.texts[:-1] if closed else split.texts

    def cutter(self, before: Sequence[Field[Any]], field: Field[Any]) -> Callable[[Split], str]:
        """Gives the text of one cell, or nothing, from a line that may not fit its record."""
        raise NotImplementedError

    def room(self, others: Sequence[Field[Any]], field: Field[Any], split: Split) -> int:
        """How many cells of `field` a line has, beside the `others`."""
        raise NotImplementedError

    def doubts(self, field: Field[Any], writing: bool) -> bool:
        """Whether it might have an `objection` to some text of the field."""
        return writing and self.dialect.encoding != "UTF-8" and field.kind.domain == "T"

    def objection(self, field: Field[Any], text: str, writing: bool) -> Fault | None:
        """Why a text cannot be trusted; or, in `writing`, would not be read back."""
        try:
            text.encode(self.dialect.encoding if writing else "UTF-8", "surrogatepass")
        except UnicodeEncodeError as error:
            problem = f"has a character that {self.dialect.encoding} lacks"
            return Fault("bad-character", problem, f"U+{ord(text[error.start]):04X}")
        return None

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

    def line(self, record_type: RecordOf[Any, Any], texts: Sequence[str]) -> str:
        """In the prescribed form, without its line end, from a text for each field."""
        if record_type.is_plain:
            return self.join(record_type.fields, texts)
        return self.join(*spread(record_type, texts))

    def as_read(self, field: Field[Any], text: str) -> str:
        """Less any spaces that a line could not tell from its own."""
        return text

    def join(self, fields: Sequence[Field[Any]], texts: Sequence[str]) -> str:
        """As `line`, from a text for each cell."""
        raise NotImplementedError

    def headings(self, names: Sequence[str]) -> str:
        raise NotImplementedError

    # The fast path, which has only lines that a pattern has vouched for

    def filled(self, field: Field[Any], text: str) -> str:
        """A harmless text, or none, as it stands within its enclosure."""
        return text

    def guarded(self, field: Field[Any]) -> Callable[[str], str]:
        """As `filled`, for any text. It raises ValueError unless just that would be read back."""
        raise NotImplementedError

    def enclosure(self, field: Field[Any]) -> str:
        """What is written on each side of a text, however harmless."""
        return ""

    @property
    def joints(self) -> tuple[str, str]:
        """What is written between enclosed texts, and after the last."""
        return "", ""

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
