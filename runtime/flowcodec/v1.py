"""All that generated code uses, version 1. Not for programs.

Codecs that users have checked in import this module, so a name here, the arguments that
it takes and the private methods of `Record` that they override never change. A generator
that needs something else gets a `v2` beside it.
"""

from collections.abc import Iterator

from .codec import Codec, ReadOptions
from .findings.codes import Severity
from .findings.report import Report
from .reading.jobs import File, RecordStream, Source
from .reading.line import Line
from .records.cells import Cells, Texts
from .records.file_names import FileName
from .records.record import Group, Record
from .records.scope import Scope, among, given
from .schema.formats import (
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
from .values import (
    Chars,
    Code,
    CodeList,
    Constant,
    Date,
    Digits,
    Fixed,
    Integer,
    Piece,
    Text,
    ThisYear,
    Time,
    Timestamp,
    Today,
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
from .writing.jobs import (
    DumpOptions,
    Location,
    Target,
    Writable,
    WriteOptions,
    Written,
    WrittenFile,
)

# Inside a record's class, a field called LIST or INT would hide the builtin.
Row = list[str]
Positions = Iterator[int]
Labels = Iterator[str]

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
