"""The runtime of flowcodec's generated codecs. Only the names in `__all__` are public."""

from .codec import Codec
from .findings import Finding, FlowError, Severity
from .findings.report import Report
from .findings.waiver import Waiver
from .moved import forward
from .reading.groups import GroupStream
from .reading.jobs import File, RecordStream
from .reading.line import Line
from .records.file_names import FileName
from .records.record import Group, Record
from .schema import Schema
from .writing.jobs import Written

__all__ = [
    "Codec",
    "File",
    "FileName",
    "Finding",
    "FlowError",
    "Group",
    "GroupStream",
    "Line",
    "Record",
    "RecordStream",
    "Report",
    "Schema",
    "Severity",
    "Waiver",
    "Written",
]

_KINDS = [
    "kinds",
    *(f"kinds.{name}" for name in ("calendar", "characters", "codes", "numbers", "text")),
]
forward(__name__, dict.fromkeys(["catalogue", *_KINDS], "v2") | {"report": "findings.report"})
