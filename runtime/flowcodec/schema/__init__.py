"""What a format is. It is data only, and the generator's model of a spec is made of the same."""

from .fields import Field
from .formats import Dialect, Naming, Numbering, Schema, Slot
from .records import NamePart, RecordType, Rule, Unique

__all__ = [
    "Dialect",
    "Field",
    "NamePart",
    "Naming",
    "Numbering",
    "RecordType",
    "Rule",
    "Schema",
    "Slot",
    "Unique",
]
