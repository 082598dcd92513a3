"""What `scan` yields."""

from collections.abc import Sequence

from ..findings import CATALOGUE, Finding, Severity
from ..records.record import Record

_ERROR = Severity.ERROR  # looking a member up is slow in Python 3.11


class Line:
    """One physical line of a file, sound or not."""

    __slots__ = ("concealed", "fields", "findings", "kind", "lined_up", "number", "record")

    def __init__(
        self,
        number: int,
        kind: str | None,
        fields: Sequence[str],
        record: Record | None,
        findings: list[Finding],
        concealed: bool = False,
        lined_up: bool = False,
    ) -> None:
        self.number = number
        """From 1."""
        self.kind = kind
        """The record's name. None for a blank line, a title, headings or an unknown record."""
        self.fields = fields
        """The text of each field, unquoted; in the spec's order if they line up."""
        self.record = record
        """None unless the line holds a record with no error of its own."""
        self.findings = findings
        """What was noticed here. A finding on a group may name the earlier line of its parent."""
        self.concealed = concealed
        """Whether any field may hold a sensitive value that has slipped out of place."""
        self.lined_up = lined_up
        """Whether `fields` has just one text for each field of its record."""

    def __repr__(self) -> str:
        return f"<Line {self.number}: {self.record or self.kind!r}, findings={self.findings!r}>"

    def owns(self, finding: Finding) -> bool:
        """Whether `finding` is an error in this line alone, which dropping the line would cure."""
        return (
            finding.severity is _ERROR
            and finding.line == self.number
            and not CATALOGUE[finding.code].fatal
        )
