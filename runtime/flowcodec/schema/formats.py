"""A format: its layout, its dialect, and how its files are named and numbered."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Generic, Literal, Self, TypeVar

from ..findings.wording import listed, quote
from ..frozen import Frozen
from ..values.characters import Chars
from .fields import Field
from .records import RecordOf, RecordType

F = TypeVar("F", bound=Field[Any])
R = TypeVar("R", bound=RecordOf[Any, Any])
S = TypeVar("S", bound="SlotOf[Any]")
N = TypeVar("N", bound="NamingOf[Any]")


class SlotOf(Frozen, Generic[R]):
    """A record's place in the layout."""

    record: R
    least: int
    most: int | None
    children: tuple[tuple[Self, ...], ...] = ()
    """Steps that come in order. The slots of one step may mix."""
    group: Callable[..., Any] | None = None
    """The class that holds the record with its children."""

    headless: bool = False
    """Whether it is a group that no record opens. Its `record` is then only a name."""

    def starts_with(self, name: str) -> bool:
        """Whether a record of this name may be the first that it holds."""
        if not self.headless:
            return self.record.name == name
        for step in self.children:
            if any(slot.starts_with(name) for slot in step):
                return True
            if any(slot.least for slot in step):
                break
        return False


class Slot(SlotOf[RecordType]):
    """A record's place in the layout, as a codec has it."""


Level = tuple[tuple[Slot, ...], ...]


def slots(level: Iterable[Iterable[S]]) -> list[S]:
    """Those of one level."""
    return [slot for step in level for slot in step]


def lineages(level: Iterable[Iterable[S]], above: tuple[S, ...] = ()) -> Iterator[tuple[S, ...]]:
    """Every slot at or below `level`, parents first, each after the slots that are above it."""
    for slot in slots(level):
        yield (*above, slot)
        below: Any = slot.children
        yield from lineages(below, (*above, slot))


def walk(level: Iterable[Iterable[S]]) -> list[S]:
    """Every slot at or below `level`, parents first."""
    return [lineage[-1] for lineage in lineages(level)]


def without_headless(level: Iterable[Iterable[S]]) -> tuple[tuple[S, ...], ...]:
    """Each record under its parent. Those of a headless group mix, as they do across groups."""

    def of(slot: S) -> list[S]:
        children: Any = slot.children
        below = without_headless(children)
        if slot.headless:
            return [child.replace(least=0, most=None) for child in slots(below)]
        return [slot if below == children else slot.replace(children=below)]

    return tuple(tuple(each for slot in step for each in of(slot)) for step in level)


class Dialect(Frozen):
    """How lines are written."""

    quote: Literal["text", "minimal", "never", "by kind"] = "minimal"
    separator: str = ","
    other_separators: tuple[str, ...] = ()
    """Read without a finding."""
    closing_separator: bool = False
    headings: bool = False
    """Whether a heading row is written. It is optional on reading."""
    characters: Chars | None = None
    quoted_kinds: str = "T"
    """Where it quotes at all: each DOM that is in quotes."""

    quotes_optional: bool = False
    """Whether any field is read with quotes or without."""

    fixed: bool = False
    """Whether fields have fixed widths, and no separator."""

    length: int = 0
    """Of every line, if the spec gives one."""

    trim: Literal["", "allowed", "written"] = ""
    """Whether a line may stop after its last value."""

    newline: Literal["\n", "\r\n", ""] = "\n"
    closing_newline: bool = True
    unbroken: bool = False
    """Whether a file with no line ends is read."""

    block: int = 0
    """Lines of the `filler` bring a file up to a multiple of this many."""

    filler: str = ""
    encoding: Literal["UTF-8", "Latin-1", "Windows-1252"] = "UTF-8"

    @property
    def writes_every_cell(self) -> bool:
        """Whether a line is written to its end, however empty that is."""
        return self.trim != "written"


class NamingOf(Frozen, Generic[F]):
    """The convention for file names. `str()` gives it as a person reads it: `<STEM>.PSA`."""

    cls: type[Any]
    pieces: tuple[str | F, ...]
    """Literal text and parts, in order."""
    from_header: tuple[tuple[str, str], ...] = ()
    """Each part that a rule ties to a field of the header, with that field."""

    def __str__(self) -> str:
        return "".join(p if isinstance(p, str) else f"<{p.name}>" for p in self.pieces)

    @cached_property
    def parts(self) -> dict[str, F]:
        return {piece.name: piece for piece in self.pieces if not isinstance(piece, str)}


class Naming(NamingOf[Field[Any]]):
    """The convention for file names, as a codec has it."""


class Numbering(Frozen):
    """How a sender numbers its files. Fields are `RECORD.FIELD` or `filename.PART`."""

    number: str
    order: Literal["rising", "consecutive"]
    by: tuple[str, ...] = ()
    """Each combination of these has a sequence of its own."""
    start: int | None = None


class Applies(Frozen):
    """How a file is known to be of this version of its flow."""

    field: str
    """`HEADER.FIELD` or `filename.PART`."""
    texts: tuple[str, ...] = ()
    """It holds one of these, in the usual spelling."""
    since: datetime.date | None = None
    """Or it is on or after this day, and before that of any later version."""

    def __str__(self) -> str:
        texts = listed(map(quote, self.texts), most=len(self.texts))
        return f"{self.field} is {f'from {self.since}' if self.since else texts}"


class Format(Frozen, Generic[R, S, F, N]):
    """A format, by the types of its records, slots, fields and naming."""

    name: str
    version: str
    module: str
    """The name of the codec's module, which is that of its spec file."""
    layout: tuple[tuple[S, ...], ...]
    """The detail records."""
    header: R | None = None
    trailer: R | None = None
    dialect: Dialect = Dialect()
    naming: N | None = None
    numbering: Numbering | None = None
    parameters: tuple[F, ...] = ()
    advised_records: int | None = None
    advised_bytes: int | None = None
    doc: str = ""
    applies: Applies | None = None

    def __hash__(self) -> int:
        return hash((self.name, self.version, self.module))

    @property
    def title(self) -> str:
        return f"{self.name} {self.version}"

    @cached_property
    def details(self) -> tuple[R, ...]:
        """The types of detail record, in the order of the layout."""
        return tuple({slot.record.name: slot.record for slot in walk(self.families)}.values())

    @cached_property
    def families(self) -> tuple[tuple[S, ...], ...]:
        """The layout, for a job that knows only of parents and children."""
        return without_headless(self.layout)

    @cached_property
    def by_name(self) -> Mapping[str, R]:
        """Every type of record by name, header and trailer included."""
        return {r.name: r for r in (self.header, *self.details, self.trailer) if r is not None}

    @cached_property
    def table(self) -> R | None:
        """The one record of a plain table; None for any other flow."""
        return self.details[0] if self.details and self.details[0].identifier is None else None

    @cached_property
    def sensitive(self) -> bool:
        """Whether any field is sensitive."""
        return any(kind.sensitive for kind in self.by_name.values())

    @cached_property
    def is_marked(self) -> bool:
        """Whether it takes more than a line's first cell to tell which record it is."""
        return any(record.marks is not None for record in self.by_name.values())

    def places_of(self, record: R) -> list[tuple[S, ...]]:
        """The lineage of each slot that a record has."""
        return [each for each in lineages(self.families) if each[-1].record.name == record.name]


class Schema(Format[RecordType, Slot, Field[Any], Naming]):
    """A format, as a codec carries it in `CODEC.schema`."""

    @cached_property
    def records(self) -> Mapping[str, RecordType]:
        return self.by_name
