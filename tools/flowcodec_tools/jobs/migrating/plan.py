"""The routing of one migration: what any upgrade file says, with what the options add."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import replace

from flowcodec import Severity
from flowcodec.toolkit import CATALOGUE, Fault, Reading, suggestion
from flowcodec_gen.language.expressions import Value
from flowcodec_gen.language.model import Flow
from flowcodec_gen.language.problems import Problems
from flowcodec_gen.language.upgrades import Statement, Statements, Subject
from flowcodec_gen.versions.matching import match
from flowcodec_gen.versions.pairing import pair_flows
from flowcodec_gen.versions.parts import Key, Site, Version, is_data
from flowcodec_gen.versions.plan import Plan
from flowcodec_gen.versions.routing import Routing

from ...errors import CannotError
from ...files.spec_warnings import load_aloud


def versions(old: str, new: str) -> list[tuple[Flow, Flow]]:
    """Each flow that two specs or folders both have."""
    olds, news = load_aloud([old]), load_aloud([new])
    if not (olds and news):
        raise CannotError(f"there is no flow in {new if olds else old}")
    if pairs := pair_flows(olds, news):
        return pairs
    raise CannotError(f"no one flow of {new} is a version of one of {old}; name the spec files")


def routing(
    old: Flow,
    new: Flow,
    told: Routing | None,
    values: Mapping[str, str],
    drops: Collection[str],
    detachments: Collection[str],
    today: datetime.date,
) -> Routing:
    """From the command line's names, in any case. Raises CannotError."""
    plan = told.plan if told else Plan(match(old, new), Statements(), Problems())
    source, target = plan.match.source, plan.match.target
    fillers: dict[Key, Value] = {}
    for name, text in values.items():
        site = _site(target, name, "--set", "--to")
        if not is_data(site.field) or site.field.ignored:
            raise CannotError(f"--set: {site} is never set: the spec says what it holds")
        for heir in target.heirs(site) if text else ():
            if fillers.setdefault(heir.key, value := _value(heir, text, today)) != value:
                raise CannotError(f"--set: {heir} is given two values")
    places = {".".join(path).lower(): path for path in source.slots if path[1:]}
    records = {name.lower(): Subject(name) for name in source.records}
    dropped = (
        records.get(name.lower()) or _site(source, name, "--drop", "--from").subject
        for name in drops
        if name.lower() not in places
    )
    for name in detachments:
        if name.lower() not in records:
            hint = suggestion(name, source.records)
            raise CannotError(f"--detach: the --from version has no record {name}{hint}")
    said = replace(
        plan.said,
        drops=(*plan.said.drops, *map(Statement, dropped)),
        detachments=(*plan.said.detachments, *(Statement(records[n.lower()]) for n in detachments)),
    )
    gone = [places[name.lower()] for name in drops if name.lower() in places]
    return Routing(
        Plan(
            plan.match, said, Problems(), replace(plan.extras, fillers=fillers, dropped_places=gone)
        )
    )


def _value(site: Site, text: str, today: datetime.date) -> Value:
    kind, reading = site.field.kind, Reading(today)
    try:
        value = kind.decode(kind.text_for(text), reading)
        for remark in reading.remarks:
            if CATALOGUE[remark.code].severity is Severity.DEVIATION and isinstance(value, str):
                raise remark
    except Fault as fault:
        finding = site.field.finding(site.record.name, text, fault, None)
        raise CannotError(f"--set: {site.record.name}.{finding.message}") from None
    return Value(value, text)


def _site(version: Version, name: str, option: str, side: str) -> Site:
    sites = list(version.sites.values())
    if found := [site for site in sites if str(site).lower() == name.lower()]:
        return found[0]
    bare = [f"; did you mean {site}?" for site in sites if site.field.name.lower() == name.lower()]
    hint = bare[0] if bare else suggestion(name, map(str, sites))
    raise CannotError(f"{option}: the {side} version has no field {name}{hint}")
