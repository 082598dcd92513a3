"""The outcome of a migration, for a person."""

from collections.abc import Iterator
from pathlib import Path

from flowcodec import Report
from flowcodec.toolkit import counted, listed
from flowcodec_gen.language.model import Flow

from ...console.findings import say_findings
from ...console.terminal import say, styled
from .faults import LOST
from .job import Migration
from .plan import Plan

_LISTED_SINGLY = 40


def _title(flow: Flow) -> str:
    return f"{flow.name} {flow.version}"


def _say_errors(report: Report) -> None:
    by_line = sorted(report.findings, key=lambda finding: finding.line or 0)
    say_findings(report.replace(findings=by_line), every=len(by_line) <= _LISTED_SINGLY)


def say_failure(job: Migration, plan: Plan) -> None:
    if job.invalid.errors:
        _say_errors(job.invalid.report(0))
        faults, version = counted(job.invalid.errors, "error"), _title(plan.match.source.flow)
        say(styled(f"Nothing was written: as {version}, the file has {faults}."))
        return
    report = job.faults.report(0)
    _say_errors(report)
    say(f"Nothing was written: {counted(job.faults.errors, 'error')}.")
    remedies = list(dict.fromkeys(_remedies(report, plan)))
    for option, purpose in (
        ("--set", "fill what is empty"),
        ("--drop", "leave it out of the whole file"),
    ):
        if some := [f"{option} {argument}" for given, argument in remedies if given == option]:
            say(styled(f"To {purpose}: {listed(some, 'and')}"))


def _remedies(report: Report, plan: Plan) -> Iterator[tuple[str, str]]:
    for finding in (group.first for group in report.groups):
        name = ".".join(filter(None, (finding.record, finding.field)))
        site = plan.match.target.sites.get((finding.record or "", finding.field or ""))
        if finding.code == LOST:
            yield "--drop", name
        elif site and finding.code in ("missing", "required"):
            yield "--set", f"{name}=VALUE"
        elif site and not site.field.mandatory and (origin := plan.origin(site)):
            yield "--drop", str(origin)


def say_success(job: Migration, plan: Plan, out: Path, records: int) -> None:
    for step in plan.steps():
        say(styled(step))
    for name, count in job.dropped.items():
        say(styled(f"dropped {name}: {counted(count, 'value' if '.' in name else 'record')}"))
    for name, count in job.filled.items():
        hint = "" if count else "; none was empty (with --drop, it replaces them)"
        say(styled(f"set {name}: {counted(count, 'value')}{hint}"))
    met, warnings = job.oddities.report(records), job.faults.warnings.report(records)
    still = {(group.first.code, group.first.line) for group in warnings.groups}
    if gone := [group for group in met.groups if (group.first.code, group.first.line) not in still]:
        say("In the input only:")
        say_findings(met.replace(groups=gone))
    if gone and warnings.groups:
        say("In the output:")
    say_findings(warnings)
    say(styled(f"Wrote {out}: {_title(plan.match.target.flow)}, {counted(records, 'record')}"))
