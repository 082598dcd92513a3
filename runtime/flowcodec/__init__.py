"""The runtime of flowcodec's generated codecs. Only the names in `__all__` are public."""

from .codec import Codec
from .findings.codes import Severity
from .findings.finding import Finding, FlowError
from .findings.report import Report
from .reading.jobs import File, RecordStream
from .reading.line import Line
from .records.file_names import FileName
from .records.record import Group, Record
from .schema.formats import Schema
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
