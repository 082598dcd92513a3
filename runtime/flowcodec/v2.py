"""All that generated code uses, version 2. Not for programs.

Codecs that users have checked in import this module, so a name here, the arguments that it takes
and the methods of `Coder` never change incompatibly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .codec import Codec, ReadOptions
from .findings import Severity
from .findings.report import Report
from .reading.jobs import File, RecordStream, Source
from .reading.line import Line
from .records.cells import Cells
from .records.coder import Coder
from .records.file_names import FileName
from .records.record import Group, Record
from .records.scope import Scope, among, given
from .schema import (
    Dialect,
    Field,
    NamePart,
    Naming,
    Numbering,
    RecordType,
    Rule,
    Schema,
    Slot,
    Unique,
)
from .values.caches import (
    DATE_TEXTS,
    DATES,
    DECIMALS,
    SMALL_INTEGERS,
    decimal_text,
    minute_text,
    second_text,
    time_of,
    time_text,
    timestamp_of,
)
from .values.characters import Chars, Piece
from .values.code_lists import CodeList
from .values.codes import Code, Constant
from .values.moments import Date, Time, Timestamp, Today
from .values.numbers import Fixed, Integer, ThisYear
from .values.text import Digits, Text
from .writing.jobs import (
    DumpOptions,
    Location,
    Target,
    Writable,
    WriteOptions,
    Written,
    WrittenFile,
)

_SELDOM = {"Picture": ".values.pictures"}
"""Loaded only by a codec that names it."""

if TYPE_CHECKING:
    from .values.pictures import Picture
else:

    def __getattr__(name: str) -> object:
        if name not in _SELDOM:
            raise AttributeError(name)
        return getattr(importlib.import_module(_SELDOM[name], __package__), name)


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
    "Coder",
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
    "Line",
    "Location",
    "NamePart",
    "Naming",
    "Numbering",
    "Picture",
    "Piece",
    "ReadOptions",
    "Record",
    "RecordStream",
    "RecordType",
    "Report",
    "Rule",
    "Schema",
    "Scope",
    "Severity",
    "Slot",
    "Source",
    "Target",
    "Text",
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
    "members",
    "minute_text",
    "second_text",
    "time_of",
    "time_text",
    "timestamp_of",
]


def members(holder: type) -> tuple[Any, ...]:
    """What a class of fields or of rules holds, in order."""
    return tuple(value for name, value in vars(holder).items() if not name.startswith("_"))
