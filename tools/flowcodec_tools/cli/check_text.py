"""The outcome of a check, for a person."""

from collections.abc import Sequence

from flowcodec import Report, Severity
from flowcodec.toolkit import FindingGroup, counted, listed

from ..console.terminal import placed, say, say_finding, severity_label, styled
from ..jobs.checking.job import Checked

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


def say_checked(checked: Checked, every: bool) -> None:
    report, path = checked.report, styled(checked.path, bold=True)
    if checked.schema is None:
        say(
            path,
            ": ",
            styled("NOT CHECKED", "red", bold=True),
            ": ",
            styled(report.findings[0].message),
        )
        return
    if report.groups:
        say(path)
        say_findings(report, every)
    counts = [counted(count, severity) for severity, count in report.counts.items() if count]
    facts = [
        f"{checked.schema.name} {checked.schema.version}",
        counted(report.records, "record"),
        *counts,
    ]
    verdict = styled("OK", "green", bold=True) if checked.ok else styled("FAILED", "red", bold=True)
    advice = ""
    if report.counts[Severity.DEVIATION]:
        advice = "; `flowcodec repair` mends the deviations"
    elif report.ok and not checked.ok:
        advice = "; --strict fails on warnings"
    say(path, ": ", verdict, styled(f" ({', '.join(facts)}){advice}"))


def say_totals(outcomes: Sequence[str]) -> None:
    words = ("passed", "failed", "not checked")
    totals = (f"{outcomes.count(word):,} {word}" for word in words if word in outcomes)
    say(f"{counted(len(outcomes), 'file')}: {listed(totals, 'and')}")
