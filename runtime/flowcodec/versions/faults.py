"""What stops a file from being carried, each on its line of the input."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable

from ..findings import Finding, Severity
from ..findings.finding import facts_of, relocated
from ..findings.report import Collector


class Faults(Collector):
    """Takes the place of the writer's collector, which knows only the lines of the output."""

    def __init__(self, most: int, is_secretive: bool = False) -> None:
        """If it `is_secretive` it shows no value, since a rule or a total may tell of any."""
        super().__init__(most)
        self.warnings = Collector(most)
        self.lines_of_the_envelope: dict[str | None, int] = {}
        self._indexes, self._lines = array("q"), array("q")
        """Of each record written that did not follow the one before it in the input."""
        self._written = self._next_line = 0
        self._lacking: set[tuple[str | None, str | None]] = set()
        self._is_secretive = is_secretive

    def note_detail(self, line: int) -> None:
        """The next detail record to be written is from this line."""
        if line != self._next_line or not self._written:
            self._indexes.append(self._written)
            self._lines.append(line)
        self._written, self._next_line = self._written + 1, line + 1

    def _line_of(self, index: int) -> int:
        at = bisect_right(self._indexes, index) - 1
        return self._lines[at] + index - self._indexes[at]

    def refuse(self, finding: Finding) -> None:
        """A fault that is found before the writer sees the record."""
        finding.severity = Severity.ERROR
        super().add([finding])

    def excuse(self, record: str, field: str | None = None) -> None:
        """It was left out for a fault that has been told, so the writer need not miss it."""
        self._lacking.add((record, field))

    def add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if finding.index is None:
                finding.line = self.lines_of_the_envelope.get(finding.record)
            else:
                earlier = facts_of(finding).other_line
                if finding.code == "repeated-key" and earlier and finding.line:
                    index = finding.index - (finding.line - earlier)
                    relocated(finding, f"on line {self._line_of(index)}")
                finding.line, finding.index = self._line_of(finding.index), None
                if finding.code == "too-few-records" and earlier:
                    relocated(finding, f"on line {finding.line}")
            if self._is_secretive:
                finding.message, finding.value = finding.summary, None
            follows = (finding.record, finding.field) in self._lacking
            if finding.severity is not Severity.ERROR:
                self.warnings.add([finding])
            elif not (follows and finding.code in ("missing", "required", "too-few-records")):
                self.keep(finding)

    def keep(self, finding: Finding) -> None:
        """An error of the writer's own."""
        super().add([finding])
