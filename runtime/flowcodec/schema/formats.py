"""The description of a format that a codec carries as `CODEC.schema`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from ..findings.codes import Severity
from ..frozen import Frozen
from ..values import Chars, Constant, Kind

if TYPE_CHECKING:
    from ..records.file_names import FileName
    from ..records.record import Group, Record

T = TypeVar("T")


class Field(Frozen, Generic[T]):
    """One field of a record, part of a file name, or parameter."""

    name: str
    """As the format's document has it."""
    option: Literal["M", "O", "C"]
    """OPT: mandatory, optional or conditional."""
    kind: Kind[T]
    doc: str = ""
    key: bool = False
    """Whether it is among the fields that identify its record."""
    volatile: bool = False
    """Whether it changes with every extract."""
    sensitive: bool = False
    ignored: bool = False
    """Whether it is a trailing field that is tolerated, but not kept or written."""
    counts: str | None = None
    """In a trailer: the record that it counts, or `*` for every detail record."""
    rejection: str | None = None
    headings: tuple[str, ...] = ()
    """Other names that a heading row may give it."""
    printed: str = ""
    """What the document prints, where a ruling departs from it."""
    ruling: str = ""

    @cached_property
    def attribute(self) -> str:
        """Its name in Python."""
        return attribute_name(self.name)

    @cached_property
    def mandatory(self) -> bool:
        return self.option == "M"

    @property
    def constant(self) -> str | None:
        """The text that it always holds, if there is one."""
        return self.kind.text if isinstance(self.kind, Constant) else None


# Spelt out, since `keyword.kwlist` changes with Python and attribute names must not.
_RESERVED = frozenset(
    "and as assert async await break class continue def del elif else except finally for from "  # noqa: SIM905
    "global if import in is lambda nonlocal not or pass raise return try while with yield "
    "from_line from_mapping to_dict to_line validate".split()
)


def attribute_name(name: str) -> str:
    """`name` in lower case, with an underscore where Python or a record reserves it."""
    lower = name.lower()
    return f"{lower}_" if lower in _RESERVED else lower


class NamePart(Frozen):
    """In a rule's clean case: the value of this part of the file's name."""

    name: str


Cell = Literal["given"] | tuple[str, ...] | NamePart
"""What one field holds in a clean case: any value, or one of some texts (empty included)."""


class Rule(Frozen):
    """A rule across fields. The record's own code tests it; this describes it."""

    code: Literal["required", "rule"]
    severity: Severity
    field: str | None
    """The field that a breach is reported on."""
    text: str
    uses: tuple[str, ...]
    """What it reads: `RECORD.FIELD`, `filename.PART`, a parameter or a count."""
    ruling: str = ""
    clean: tuple[Mapping[str, Cell], ...] = ()
    """Cases in which it certainly holds, for the fast path. Empty if a line cannot tell."""

    def __hash__(self) -> int:
        return hash((self.text, self.uses))

    @cached_property
    def on_name(self) -> bool:
        return any(use.startswith("filename.") for use in self.uses)

    @cached_property
    def said_once(self) -> bool:
        """Whether it is a warning about the file's name, which tends to hold for every line."""
        return self.on_name and self.severity is Severity.WARNING


class Unique(Frozen):
    """Fields whose values no two records of a file may share."""

    fields: tuple[str, ...]
    severity: Severity


class RecordType(Frozen):
    """One kind of record."""

    cls: type[Record]
    fields: tuple[Field[Any], ...]
    """In the order of the file."""
    ignored: tuple[Field[Any], ...] = ()
    """Trailing fields that are tolerated, but not kept."""
    rules: tuple[Rule, ...] = ()
    group_rules: tuple[Rule, ...] = ()
    """Rules that count the records below this one."""
    unique: tuple[Unique, ...] = ()
    tallied: bool = False
    """Whether some rule counts these records."""
    tallied_by: tuple[str, ...] = ()
    """The fields that such a rule tests as it counts."""
    doc: str = ""

    @cached_property
    def name(self) -> str:
        return self.cls.__name__

    @cached_property
    def identifier(self) -> str | None:
        """The constant by which a line is known to be this record; None in a plain table."""
        return self.fields[0].constant

    @cached_property
    def values(self) -> tuple[Field[Any], ...]:
        """The fields that are not constants: the constructor's arguments."""
        return tuple(field for field in self.fields if field.constant is None)

    @cached_property
    def sensitive(self) -> bool:
        """Whether any field is sensitive."""
        return any(field.sensitive for field in (*self.fields, *self.ignored))

    @cached_property
    def _by_name(self) -> dict[str, Field[Any]]:
        return {n: f for f in self.fields for n in (f.name.lower(), f.attribute)}

    def field(self, name: str) -> Field[Any] | None:
        """The field with this name or attribute, in any case."""
        return self._by_name.get(name.lower())

    def position(self, field: Field[Any]) -> int:
        """Where one of its fields stands, from 0."""
        return next(at for at, own in enumerate(self.fields) if own is field)


class Slot(Frozen):
    """A record's place in the layout."""

    record: RecordType
    least: int
    most: int | None
    children: Level = ()
    group: Callable[..., Group] | None = None
    """The class that holds the record with its children."""


Level = tuple[tuple[Slot, ...], ...]
"""Steps that come in order. The slots of one step may mix."""


class Dialect(Frozen):
    """How lines are written."""

    quote: Literal["text", "minimal"] = "minimal"
    separator: str = ","
    other_separators: tuple[str, ...] = ()
    """Read without a finding."""
    closing_separator: bool = False
    headings: bool = False
    """Whether a heading row is written. It is optional on reading."""
    characters: Chars | None = None


class Naming(Frozen):
    """The convention for file names."""

    cls: type[FileName]
    pieces: tuple[str | Field[Any], ...]
    """Literal text and parts, in order."""
    from_header: tuple[tuple[str, str], ...] = ()
    """Each part that a rule ties to a field of the header, with that field."""

    @cached_property
    def parts(self) -> dict[str, Field[Any]]:
        return {piece.name: piece for piece in self.pieces if not isinstance(piece, str)}


class Numbering(Frozen):
    """How a sender numbers its files. Fields are `RECORD.FIELD` or `filename.PART`."""

    number: str
    order: Literal["rising", "consecutive"]
    by: tuple[str, ...] = ()
    """Each combination of these has a sequence of its own."""
    start: int | None = None


class Schema(Frozen):
    """A format."""

    name: str
    version: str
    module: str
    """The name of the codec's module, which is that of its spec file."""
    layout: Level
    """The detail records."""
    header: RecordType | None = None
    trailer: RecordType | None = None
    dialect: Dialect = Dialect()
    naming: Naming | None = None
    numbering: Numbering | None = None
    parameters: tuple[Field[Any], ...] = ()
    advised_records: int | None = None
    advised_bytes: int | None = None
    doc: str = ""

    def __hash__(self) -> int:
        return hash((self.name, self.version, self.module))

    @cached_property
    def details(self) -> tuple[RecordType, ...]:
        """The kinds of detail record, in the order of the layout."""
        return tuple({slot.record.name: slot.record for slot in walk(self.layout)}.values())

    @cached_property
    def records(self) -> Mapping[str, RecordType]:
        """Every kind of record by name, header and trailer included."""
        return {r.name: r for r in (self.header, *self.details, self.trailer) if r is not None}

    @cached_property
    def table(self) -> RecordType | None:
        """The one record of a plain table; None for any other flow."""
        return self.details[0] if self.details and self.details[0].identifier is None else None

    @cached_property
    def sensitive(self) -> bool:
        """Whether any field is sensitive."""
        return any(kind.sensitive for kind in self.records.values())


def walk(level: Level) -> Iterator[Slot]:
    """Every slot at or below `level`, parents first."""
    for step in level:
        for slot in step:
            yield slot
            yield from walk(slot.children)
