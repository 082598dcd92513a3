"""The outcome of checking a file: a bounded list of findings, and exact counts."""

from collections.abc import Iterable, Mapping

from ..frozen import Frozen
from .codes import Severity
from .finding import Finding, FlowError
from .waiver import Waiver

_LINES_IN_A_GROUP = 3


class FindingGroup(Frozen):
    """Like findings: the same fault in the same field, on any number of lines."""

    first: Finding
    count: int
    lines: tuple[int, ...]
    """The first few."""


class Report(Frozen):
    """What `check` found."""

    records: int
    """The number of detail records, sound or not."""
    findings: list[Finding]
    """Errors, then deviations, then warnings; at most `max_findings` in all."""
    counts: Mapping[str, int]
    """How many findings there were of each severity, kept or not."""
    groups: list[FindingGroup]
    """Every finding, kept or not, gathered with its like."""
    waived: Mapping[Waiver, int] = {}
    """How many findings each waiver lowered or ignored. The lowered are among the warnings."""

    @property
    def ok(self) -> bool:
        """Whether the file has no error and no deviation."""
        return not (self.counts[Severity.ERROR] or self.counts[Severity.DEVIATION])


class _Gathering:
    __slots__ = ("count", "first", "lines")

    def __init__(self, first: Finding) -> None:
        self.first = first
        self.count = 0
        self.lines: list[int] = []


class Collector:
    """Takes any number of findings in bounded memory."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[Severity, list[Finding]] = {severity: [] for severity in Severity}
        self._groups: dict[tuple[str, str | None, str], _Gathering] = {}
        self.counts = dict.fromkeys(Severity, 0)

    def add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            severity = finding.severity
            self.counts[severity] += 1
            if len(self._kept[severity]) < self._most:
                self._kept[severity].append(finding)
            key = (severity, finding.record, finding.summary)
            group = self._groups.get(key)
            if group is None:
                group = self._groups[key] = _Gathering(finding)
            group.count += 1
            if group.count <= _LINES_IN_A_GROUP and finding.line is not None:
                group.lines.append(finding.line)

    def has_enough_like(self, finding: Finding) -> bool:
        """Whether another such would only be counted."""
        group = self._groups.get((finding.severity, finding.record, finding.summary))
        is_full = len(self._kept[finding.severity]) >= self._most
        return is_full and group is not None and group.count >= _LINES_IN_A_GROUP

    def count_like(self, finding: Finding, count: int) -> None:
        """In place of adding so many, of which it has enough."""
        self.counts[finding.severity] += count
        self._groups[finding.severity, finding.record, finding.summary].count += count

    @property
    def errors(self) -> int:
        return self.counts[Severity.ERROR]

    def findings(self) -> list[Finding]:
        return [finding for kept in self._kept.values() for finding in kept][: self._most]

    def error(self) -> FlowError:
        return FlowError(self.findings(), self.errors)

    def report(self, records: int) -> Report:
        groups = [
            FindingGroup(group.first, group.count, tuple(group.lines))
            for severity in Severity
            for group in self._groups.values()
            if group.first.severity is severity
        ]
        counts = {severity.value: count for severity, count in self.counts.items()}
        return Report(records, self.findings(), counts, groups)


def report_of(error: FlowError) -> Report:
    """For a file that could not be checked at all."""
    collector = Collector(len(error.findings))
    collector.add(error.findings)
    return collector.report(0)
