"""A report's findings, for a person."""

from flowcodec import Report
from flowcodec.toolkit import FindingGroup, counted

from .terminal import placed, say, say_finding, severity_label, styled

_MOST_LINES = 20


def say_findings(report: Report, every: bool = False) -> None:
    """Like findings together, in about a screen; or `every` one that the report has kept."""
    if every:
        for finding in report.findings:
            say_finding(finding)
        if left := sum(report.counts.values()) - len(report.findings):
            say(f"  and {left:,} more; --max-findings keeps more")
        return
    room = _MOST_LINES
    for at, group in enumerate(report.groups):
        if room <= 0:
            rest = report.groups[at:]
            findings = counted(sum(group.count for group in rest), "more finding")
            say(f"  and {findings} of {counted(len(rest), 'kind')}; check --all lists each")
            return
        _say_group(group)
        room -= min(group.count, 2)


def _say_group(group: FindingGroup) -> None:
    first = group.first
    if group.count == 1:
        say_finding(first)
        return
    if len(set(group.lines)) > 1:
        lines = ", ".join(map(str, group.lines))
        places = (
            f"{group.count:,} lines, first {lines}"
            if group.count > len(group.lines)
            else f"{group.count} lines: {lines}"
        )
    else:
        places = f"{group.count:,} times"
    say("  ", severity_label(first.severity), "  ", styled(f"{first.summary}: {places}", bold=True))
    say(" " * 13, placed(first))
