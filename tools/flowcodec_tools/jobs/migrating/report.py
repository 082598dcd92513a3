"""The outcome of a migration, for a person."""

from collections.abc import Iterator
from pathlib import Path

from flowcodec import Report
from flowcodec.toolkit import Passage, counted, listed, quote
from flowcodec_gen.diffing.claims import Way
from flowcodec_gen.diffing.derivations import is_derived_otherwise
from flowcodec_gen.language.upgrades import Subject
from flowcodec_gen.versions.parts import Site
from flowcodec_gen.versions.plan import Plan
from flowcodec_gen.versions.routing import Routing
from flowcodec_gen.versions.vetting import ways_to_settle

from ...console.findings import say_findings
from ...console.terminal import say, styled

_LISTED_SINGLY = 40
_PURPOSES = {
    "--set": "fill what is empty",
    "--drop": "leave it out of the whole file",
    "--detach": "give up which parent it had",
}


def _say_errors(report: Report) -> None:
    by_line = sorted(report.findings, key=lambda finding: finding.line or 0)
    say_findings(report.replace(findings=by_line), every=len(by_line) <= _LISTED_SINGLY)


def say_failure(job: Passage, plan: Plan) -> None:
    if job.invalid.errors:
        _say_errors(job.invalid.report(0))
        faults, version = counted(job.invalid.errors, "error"), plan.match.source.flow.title
        say(styled(f"Nothing was written: as {version}, the file has {faults}."))
        return
    report = job.faults.report(0)
    _say_errors(report)
    say(f"Nothing was written: {counted(job.faults.errors, 'error')}.")
    remedies = list(dict.fromkeys(_remedies(report, plan)))
    for option, purpose in _PURPOSES.items():
        if some := [f"{option} {argument}" for given, argument in remedies if given == option]:
            say(styled(f"To {purpose}: {listed(some, 'and')}"))
    doubts = [doubt for doubt in plan.match.doubts if doubt.old not in plan.dropped]
    for doubt in doubts:
        ways = listed(f"`{way}`" for way in ways_to_settle(doubt, plan.match))
        say(styled(f"{doubt.old} is in doubt: {doubt.reason}. An upgrade file can say {ways}."))
    for code in plan.extras.ambiguous if any(f.code == "in-doubt" for f in report.findings) else ():
        say(styled(f"{code} was made of several codes; a `downgrade` block can `map` it to one."))
    if doubts:
        say("To draft one: flowcodec diff OLD NEW --draft FILE.upgrade")


def _remedies(report: Report, plan: Plan) -> Iterator[tuple[str, str]]:
    for finding in (group.first for group in report.groups):
        name = ".".join(filter(None, (finding.record, finding.field)))
        key = finding.record or "", finding.field or ""
        site = plan.match.target.sites.get(key)
        if finding.code == "detached":
            yield "--detach", name
        elif finding.code == "lost" and (key in plan.match.source.sites or not finding.field):
            yield "--drop", name
        elif site and finding.code in ("missing", "required"):
            yield "--set", f"{name}=VALUE"
        elif site and not site.field.mandatory and (origin := plan.origin(site)):
            yield "--drop", str(origin)


def _steps(routing: Routing, way: Way) -> Iterator[str]:
    """What became something else, for a person to confirm."""
    plan, match = routing.plan, routing.plan.match
    assumed = {old for old, _ in match.assumed}

    def mark(old: Subject) -> str:
        return " (assumed)" * (old in assumed)

    for a, b in match.record_pairs():
        if a.name != b.name and Subject(a.name) not in plan.dropped:
            yield f"{a.name} becomes {b.name}{mark(Subject(a.name))}"
    for path, there in match.slots.items():
        if match.has_moved(path) and path not in routing.dropped:
            detached = ", detached from its parent" * (path in routing.detached)
            yield f"{'.'.join(path)} moves to {'.'.join(there)}{detached}"
    for making in plan.makings:
        for source in making.sources:
            site = Site(making.target, source.field)
            read = [match.source.sites[r.owner or "", r.field.name] for r in plan.read_by(source)]
            if (origin := plan.origin(site)) in read and origin:
                if origin.field.name != site.field.name or origin.record is not making.counterpart:
                    yield f"{origin} becomes {site}{mark(origin.subject)}"
                for was, now in plan.codes(origin.field, site.field).items():
                    old = Subject(origin.field.enum or "", code=was)
                    yield from (
                        [f"in {site}, {quote(was)} becomes {quote(now)}{mark(old)}"] if now else ()
                    )
            if source.joint:
                yield f"{site} is made from {listed(dict.fromkeys(map(str, read)), 'and')}"
            elif plan.is_set(site):
                yield f"{site} is set by the upgrade"
    for before, new in match.site_pairs():
        fixed, due = before.field.constant, new.field.constant
        if fixed and due and fixed != due:
            yield f"{new} is now always {quote(due)}; it was {quote(fixed)}"
        if new.field.is_derived and is_derived_otherwise(way, before, new):
            yield f"{new} is {'counted' if new.field.counts else 'worked out'} afresh"


def say_success(job: Passage, routing: Routing, way: Way, out: Path) -> None:
    for step in _steps(routing, way):
        say(styled(step))
    for name, count in (+job.step.left_out).items():
        say(styled(f"dropped {name}: {counted(count, 'value' if '.' in name else 'record')}"))
    for name in map(".".join, routing.plan.extras.fillers):
        count = job.step.put_in[name]
        hint = "" if count else "; none was empty (with --drop, it replaces them)"
        say(styled(f"set {name}: {counted(count, 'value')}{hint}"))
    met, warnings = job.oddities.report(0), job.faults.warnings.report(0)
    still = {(group.first.code, group.first.line) for group in warnings.groups}
    news = (group for group in met.groups if (group.first.code, group.first.line) not in still)
    # An ignored field is carried, or counted as dropped.
    if gone := [group for group in news if group.first.code != "ignored-field"]:
        say("In the input only:")
        say_findings(met.replace(groups=gone))
    if gone and warnings.groups:
        say("In the output:")
    say_findings(warnings)
    title = routing.plan.match.target.flow.title
    say(styled(f"Wrote {out}: {title}, {counted(job.records, 'record')}"))
