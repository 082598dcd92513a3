"""What stops a migration, each on its line of the input."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable

from flowcodec import Finding, Line, Severity
from flowcodec.toolkit import MAX_FINDINGS, Collector, facts_of, quote, relocated
from flowcodec_gen.diffing.matching import Match, Site

LOST = "lost"


def lost_value(site: Site, text: str, line: Line) -> Finding:
    shown = "" if site.field.sensitive or line.concealed else f" {quote(text)}"
    summary = f"{site.field.name} would be lost"
    message = f"{site.field.name}{shown} would be lost: the target version has no place for it"
    return Finding(Severity.ERROR, LOST, line.number, *site.key, None, message, summary)


def lost_record(record: str, line: int, reason: str) -> Finding:
    summary = f"{record} would be lost"
    return Finding(Severity.ERROR, LOST, line, record, None, None, f"{summary}: {reason}", summary)


class Faults(Collector):
    """Takes the place of the writer's collector, which knows only the lines of the output."""

    def __init__(self, match: Match) -> None:
        super().__init__(MAX_FINDINGS)
        self.warnings = Collector(MAX_FINDINGS)
        self.lines_of_the_envelope: dict[str | None, int] = {}
        self._indexes, self._lines = array("q"), array("q")
        """Of each record written that did not follow the one before it in the input."""
        self._written = self._next_line = 0
        self._unfilled: set[tuple[str | None, str | None]] = set()
        self._secretive = {
            new.record.name
            for old, new in match.site_pairs()
            if old.field.sensitive and not new.field.sensitive
        }

    def note_detail(self, line: int) -> None:
        """The next detail record to be written is from this line."""
        if line != self._next_line:
            self._indexes.append(self._written)
            self._lines.append(line)
        self._written, self._next_line = self._written + 1, line + 1

    def _line_of(self, index: int) -> int:
        at = bisect_right(self._indexes, index) - 1
        return self._lines[at] + index - self._indexes[at]

    def add_own(self, finding: Finding) -> None:
        """A fault in carrying a value, which is then left empty."""
        if finding.code != LOST:
            self._unfilled.add((finding.record, finding.field))
        finding.severity = Severity.ERROR
        super().add([finding])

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
            if finding.record in self._secretive:
                finding.message, finding.value = finding.summary, None
            follows = (finding.record, finding.field) in self._unfilled
            if finding.severity is not Severity.ERROR:
                self.warnings.add([finding])
            elif not (follows and finding.code in ("missing", "required")):
                super().add([finding])
