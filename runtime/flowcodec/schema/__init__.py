"""What a format is. It is data only, and the generator's model of a spec is made of the same."""

from .fields import Field, Formula
from .formats import Applies, Dialect, Naming, Numbering, Schema, Slot
from .records import Mark, NamePart, RecordType, Rule, Spare, Unique

__all__ = [
    "Applies",
    "Dialect",
    "Field",
    "Formula",
    "Mark",
    "NamePart",
    "Naming",
    "Numbering",
    "RecordType",
    "Rule",
    "Schema",
    "Slot",
    "Spare",
    "Unique",
]
