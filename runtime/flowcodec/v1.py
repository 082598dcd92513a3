"""All that the generated code of 0.1.0 uses. Not for programs.

Users have such codecs checked in, so a name here, the arguments that it takes and the private
methods of `Record` that they override never change. It is `v2`, but for how a record is coded.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol

from . import v2
from .v2 import (
    DATE_TEXTS,
    DATES,
    DECIMALS,
    SMALL_INTEGERS,
    Cells,
    Chars,
    Code,
    Codec,
    CodeList,
    Constant,
    Date,
    Dialect,
    Digits,
    DumpOptions,
    Field,
    File,
    FileName,
    Fixed,
    Group,
    Integer,
    Line,
    Location,
    NamePart,
    Naming,
    Numbering,
    Piece,
    ReadOptions,
    RecordStream,
    RecordType,
    Report,
    Rule,
    Schema,
    Scope,
    Severity,
    Slot,
    Source,
    Target,
    Text,
    ThisYear,
    Time,
    Timestamp,
    Today,
    Unique,
    Writable,
    WriteOptions,
    Written,
    WrittenFile,
    among,
    decimal_text,
    given,
    minute_text,
    second_text,
    time_of,
    time_text,
    timestamp_of,
)

__all__ = [
    "DATES",
    "DATE_TEXTS",
    "DECIMALS",
    "SMALL_INTEGERS",
    "Cells",
    "Chars",
    "Code",
    "CodeList",
    "Codec",
    "Constant",
    "Date",
    "Dialect",
    "Digits",
    "DumpOptions",
    "Field",
    "File",
    "FileName",
    "Fixed",
    "Group",
    "Integer",
    "Labels",
    "Line",
    "Location",
    "NamePart",
    "Naming",
    "Numbering",
    "Piece",
    "Positions",
    "ReadOptions",
    "Record",
    "RecordStream",
    "RecordType",
    "Report",
    "Row",
    "Rule",
    "Schema",
    "Scope",
    "Severity",
    "Slot",
    "Source",
    "Target",
    "Text",
    "Texts",
    "ThisYear",
    "Time",
    "Timestamp",
    "Today",
    "Unique",
    "Writable",
    "WriteOptions",
    "Written",
    "WrittenFile",
    "among",
    "decimal_text",
    "given",
    "minute_text",
    "second_text",
    "time_of",
    "time_text",
    "timestamp_of",
]

Row = list[str]
Positions = Iterator[int]
Labels = Iterator[str]


class Texts(Protocol):
    def add(self, field: v2.Field[Any], value: object) -> None: ...


class Record(v2.Record):
    """A record that has the methods of a `Coder` itself, and tells its rules by position."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        def by_position(rules: str, broken: Callable[[Any, v2.Scope], Iterable[int]]) -> object:
            return lambda own, scope: [getattr(own._type, rules)[at] for at in broken(own, scope)]

        def tally(own: Record, _: v2.Scope, tallies: v2.Tallies) -> None:
            for label in own._tallies():
                tallies.add(label)

        cls._coder = v2.Coder()
        vars(cls._coder).update(
            decode=cls._decode,
            decode_clean=cls._decode_clean,
            encode_clean=cls._encode_clean,
            broken_rules=by_position("rules", cls._broken_rules),
            broken_group_rules=by_position("group_rules", cls._broken_group_rules),
            tally=tally,
        )

    def _decode(self, cells: v2.Cells) -> None: ...

    def _decode_clean(self, cells: Row) -> None: ...

    def _encode(self, out: Texts) -> None: ...

    def _encode_clean(self) -> Row:
        return []

    def _broken_rules(self, scope: v2.Scope) -> Iterable[int]:
        return ()

    def _broken_group_rules(self, scope: v2.Scope) -> Iterable[int]:
        return ()

    def _tallies(self) -> Iterable[str]:
        return ()
