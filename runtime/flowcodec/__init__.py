"""The runtime of flowcodec's generated codecs. Only the names in `__all__` are public."""

from .catalogue import Severity
from .codec import Codec
from .findings import Finding, FlowError
from .naming import FileName
from .reading.jobs import File, RecordStream
from .reading.line import Line
from .record import Group, Record
from .report import Report
from .schema import Schema
from .writing.jobs import Written

__all__ = [
    "Codec",
    "File",
    "FileName",
    "Finding",
    "FlowError",
    "Group",
    "Line",
    "Record",
    "RecordStream",
    "Report",
    "Schema",
    "Severity",
    "Written",
]
