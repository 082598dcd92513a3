"""A field, and its name in Python."""

from __future__ import annotations

from functools import cached_property
from typing import Generic, Literal, TypeVar

from ..findings import Facts, Finding, found
from ..findings.finding import NO_FACTS, ruled
from ..findings.wording import quote
from ..frozen import Frozen
from ..values.base import Fault, ItemFault, Kind, Reading

T = TypeVar("T")

_OF_FORM_ALONE = {"spaces", "spaces-outside-quotes", "wrong-case", "date-form", "bad-character"}
"""Faults on which no ruling bears."""


class Formula(Frozen):
    """What a field is worked out from. The record's own code does so; this describes it."""

    text: str
    uses: tuple[str, ...] = ()
    """As a rule's."""

    code: Literal["wrong-result", "wrong-count", "wrong-total"] = "wrong-result"
    turn: int = 0
    """It is worked out after those of its record that have a lower one."""

    waits: bool = False
    """Whether it needs a count or a total, and so the end of a group."""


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
    formula: Formula | None = None
    """For any derived field but the trailer's plain `counts`."""

    times: Formula | None = None
    """How many values a list has, if other fields tell."""

    # How its text stands in a line, which only the framing asks.

    quoted: bool | None = None
    """None leaves it to the flow."""

    none: str | None = None
    """The text that stands for no value."""

    may_be_absent: bool = False
    """Whether a line may end before it."""

    column: int = 0
    """In a line of fixed width: where it starts, from 1. 0 if that varies."""

    width: int = 0
    """Of each of its values."""

    align: Literal["left", "right"] = "left"
    fill: str = " "

    @cached_property
    def attribute(self) -> str:
        """Its name in Python."""
        return attribute_name(self.name)

    @cached_property
    def mandatory(self) -> bool:
        """Whether it always has a value. The OPT of a list is that of each of its values."""
        return self.option == "M" and self.none is None and self.kind.lengths is None

    @property
    def constant(self) -> str | None:
        """The text that it always holds, if there is one."""
        return self.kind.constant

    @property
    def is_derived(self) -> bool:
        """Whether a writer works it out, and a reader verifies it."""
        return bool(self.counts or self.formula)

    @property
    def derivation(self) -> str:
        """What a writer puts in it, in words; empty unless it is derived."""
        if self.formula:
            return self.formula.text
        whose = "detail" if self.counts == "*" else self.counts
        return f"the number of {whose} records" if self.counts else ""

    def columns(self, item: int = 1) -> tuple[int | None, str]:
        """The column of one of its values, if that is fixed, and the words for it."""
        if not self.column:
            return None, ""
        first = self.column + (item - 1) * self.width
        span = f"columns {first}-{first + self.width - 1}" if self.width > 1 else f"column {first}"
        return first, f" ({span})"

    def fits(self, text: str, reading: Reading) -> bool:
        """Whether `text` would be no error here."""
        return self.value_of(text, reading) is not None if text else not self.mandatory

    def value_of(self, text: str, reading: Reading) -> T | None:
        """None if `text` is empty or has an error."""
        try:
            return self.kind.decode(text, reading) if text else None
        except Fault:
            return None
        finally:
            reading.remarks.clear()

    def text_of(self, value: object) -> str:
        """Raises Fault if it has none."""
        return "" if value is None else self.kind.encode(value)

    def finding(
        self, record: str, text: str, fault: Fault, line: int | None, hidden: bool = False
    ) -> Finding:
        """The finding for a fault in this field."""
        name, item = self.name, 1
        if isinstance(fault, ItemFault):
            name, item, text = f"value {fault.number} of {name}", fault.number, fault.text
        column, place = self.columns(item) if self.column else (None, "")
        if hidden or self.sensitive:
            text, message = "", f"{name}{place} {fault.problem}"
        else:
            shown = f"{name} {quote(text)}" if text else name
            message = f"{shown}{place} {fault.problem}{fault.detail and f' ({fault.detail})'}"
        facts = Facts(column=column) if column else NO_FACTS
        finding = found(fault.code, message, line, record, self.name, text, facts)
        finding.rejection = self.rejection
        if self.ruling and fault.code not in _OF_FORM_ALONE:
            return ruled(finding, self.ruling, self.printed)
        return finding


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


def child_attribute(record: str) -> str:
    """The attribute of a group that holds its children of this kind."""
    name = attribute_name(record)
    return "record_" if name == "record" else name
