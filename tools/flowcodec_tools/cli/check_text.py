"""The outcome of a check, for a person."""

from collections.abc import Sequence

from flowcodec import Severity
from flowcodec.toolkit import counted, listed

from ..console.findings import say_findings
from ..console.terminal import say, styled
from ..jobs.checking.job import Checked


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
    if report.groups or report.waived:
        say(path)
        say_findings(report, every)
    for waiver, count in report.waived.items():
        how = f"{counted(count, 'finding')} {'ignored' if waiver.ignore else 'lowered'}"
        say("  ", styled("waived   ", dim=True), "  ", styled(f"{waiver}: {how}: {waiver.reason}"))
    counts = [counted(count, severity) for severity, count in report.counts.items() if count]
    facts = [
        f"{checked.schema.name} {checked.schema.version}",
        counted(report.records, "record"),
        *counts,
        *([f"{sum(report.waived.values()):,} waived"] if report.waived else []),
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
