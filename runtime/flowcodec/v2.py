"""All that generated code uses, version 2. Not for programs.

Codecs that users have checked in import this module, so a name here, the arguments that it takes
and the methods of `Coder` never change incompatibly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .codec import Codec, ReadOptions
from .findings import Severity
from .findings.report import Report
from .reading.groups import GroupStream
from .reading.jobs import File, RecordStream, Source
from .reading.line import Line
from .records.cells import Cells
from .records.coder import Coder
from .records.file_names import FileName
from .records.options import Options
from .records.record import Group, Record
from .records.scope import Scope, among, given
from .records.tallies import Tallies
from .schema import (
    Applies,
    Dialect,
    Field,
    Formula,
    Mark,
    NamePart,
    Naming,
    Numbering,
    RecordType,
    Rule,
    Schema,
    Slot,
    Spare,
    Unique,
)
from .values.characters import Chars, Piece
from .values.code_lists import CodeList
from .values.codes import Code, Constant
from .values.conversions import (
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

_SELDOM = {
    "Figures": ".values.figures",
    "Picture": ".values.pictures",
    "Repeated": ".values.lists",
    "Family": ".versions.family",
    "Package": ".detection.package",
    "Joint": ".versions.joints",
    "Step": ".versions.step",
    **dict.fromkeys(("Leg", "Route"), ".versions.route"),
    **dict.fromkeys(("carry_file", "carry_record", "carry_stream"), ".versions.carrying"),
    **dict.fromkeys(
        ("Number", "added", "ceil", "day_number", "exact", "floor", "luhn", "number", "rounded"),
        ".values.arithmetic",
    ),
    **dict.fromkeys(("highest", "lowest", "weighted", "weighted_from_right"), ".values.arithmetic"),
    **dict.fromkeys(("is_numeral", "numeral"), ".values.arithmetic"),
}
"""Loaded only by a codec that names it."""

if TYPE_CHECKING:
    from .detection.package import Package
    from .values.arithmetic import (
        Number,
        added,
        ceil,
        day_number,
        exact,
        floor,
        highest,
        is_numeral,
        lowest,
        luhn,
        number,
        numeral,
        rounded,
        weighted,
        weighted_from_right,
    )
    from .values.figures import Figures
    from .values.lists import Repeated
    from .values.pictures import Picture
    from .versions.carrying import carry_file, carry_record, carry_stream
    from .versions.family import Family
    from .versions.joints import Joint
    from .versions.route import Leg, Route
    from .versions.step import Step
else:

    def __getattr__(name: str) -> object:
        if name not in _SELDOM:
            raise AttributeError(name)
        globals()[name] = getattr(importlib.import_module(_SELDOM[name], __package__), name)
        return globals()[name]


__all__ = [
    "DATES",
    "DATE_TEXTS",
    "DECIMALS",
    "SMALL_INTEGERS",
    "Applies",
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
    "Family",
    "Field",
    "Figures",
    "File",
    "FileName",
    "Fixed",
    "Formula",
    "Group",
    "GroupStream",
    "Integer",
    "Joint",
    "Leg",
    "Line",
    "Location",
    "Mark",
    "NamePart",
    "Naming",
    "Number",
    "Numbering",
    "Options",
    "Package",
    "Picture",
    "Piece",
    "ReadOptions",
    "Record",
    "RecordStream",
    "RecordType",
    "Repeated",
    "Report",
    "Route",
    "Rule",
    "Schema",
    "Scope",
    "Severity",
    "Slot",
    "Source",
    "Spare",
    "Step",
    "Tallies",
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
    "added",
    "among",
    "carry_file",
    "carry_record",
    "carry_stream",
    "ceil",
    "day_number",
    "decimal_text",
    "exact",
    "floor",
    "given",
    "headless",
    "highest",
    "is_numeral",
    "lowest",
    "luhn",
    "members",
    "minute_text",
    "number",
    "numeral",
    "rounded",
    "second_text",
    "time_of",
    "time_text",
    "timestamp_of",
    "weighted",
    "weighted_from_right",
]


def members(holder: type) -> tuple[Any, ...]:
    """What a class of fields or of rules holds, in order."""
    return tuple(value for name, value in vars(holder).items() if not name.startswith("_"))


def headless(name: str) -> RecordType:
    """Stands in the layout for the record that a group lacks."""
    return RecordType(type(name, (), {}), ())
