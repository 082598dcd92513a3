"""Parts that look as they did, and mean something else; and what is only assumed of the rest."""

from collections.abc import Iterator
from dataclasses import replace

from flowcodec.toolkit import listed, quote

from ..language.upgrades import Subject
from ..versions.doubts import Doubt
from ..versions.matching import Match
from ..versions.plan import Plan
from .claims import Claim, Way, about, risks
from .values import shared

_UNPROVABLE = risks([], [])
"""No file can show what a value means."""
_GUESSED = ("field-renamed", "record-renamed", "code-changed", "member-renamed")


def compare_meanings(way: Way, plan: Plan | None) -> Iterator[Claim]:
    match = way.match
    yield from (_in_doubt(match, doubt) for doubt in match.doubts if doubt.is_paired)
    for old, new in plan.alters() if plan else ():
        if shared(old.field.kind, new.field.kind, way.today) is not None:
            text = "is worked out by the upgrade, so its old values mean something else"
            yield about(new, "meaning-changed", text, _UNPROVABLE, silent=True)
    for old, new in match.site_pairs():
        if new.field.enum and not match.same_list(old.field, new.field):
            known = new.field.kind.single.choices
            if codes := tuple(c for c in match.recoded(old.field, new.field) if c in known):
                text = f"has another meaning for {listed(map(quote, codes), 'and')}"
                claim = about(new, "meaning-changed", text, _UNPROVABLE, silent=True)
                yield replace(claim, codes=codes)


def _in_doubt(match: Match, doubt: Doubt) -> Claim:
    old, new, target = doubt.old, doubt.new, match.target
    text = f"{old} may mean something else: {doubt.reason}"
    claim = Claim(
        "meaning-in-doubt",
        text,
        target.flow.place,
        None,
        None,
        _UNPROVABLE,
        silent=True,
        assumed=True,
    )
    if old.code is not None:
        users = [site for site in target.sites.values() if site.field.enum == new.owner]
        member = next(each for each in target.enums[new.owner].members if each.code == new.code)
        record, field = users[0].key if users else (None, None)
        return replace(
            claim,
            place=member.place,
            record=record,
            field=field,
            reaches=tuple(map(str, users)),
            of_a_list=new,
            codes=(old.code,),
        )
    if old.field:
        site = target.sites[match.fields[old[:2]]]
        return replace(
            claim, place=site.field.place, record=site.record.name, field=site.field.name
        )
    mate = target.records[match.records[old.owner]]
    return replace(claim, place=mate.place, record=mate.name)


def annotated(match: Match, claim: Claim) -> Claim:
    """Marked if it rests on a guess; and, for what is removed, with where that may have gone."""
    is_guessed = claim.id in _GUESSED or (claim.of_a_list and claim.id == "documentation-changed")
    if is_guessed and any(new == claim.subject for _, new in match.assumed):
        return replace(claim, assumed=True)
    if claim.id not in ("field-removed", "record-removed"):
        return claim
    notes = _whereabouts(match, old_subject(match, claim))
    return replace(claim, text="; ".join([claim.text, *notes]))


def old_subject(match: Match, claim: Claim) -> Subject:
    """Of a claim that something is removed."""
    record = claim.record or ""
    if claim.of_a_list:
        return claim.of_a_list._replace(owner=match.reverse.enums[claim.of_a_list.owner])
    return Subject(match.reverse.records.get(record, record), claim.field or "")


def _whereabouts(match: Match, old: Subject) -> Iterator[str]:
    for doubt in (doubt for doubt in match.doubts if doubt.old == old):
        is_in_place = match.records.get(old.owner) == doubt.new.owner or not old.field
        name = doubt.new.field or doubt.new.owner
        yield f"it is not taken to be {name}, since {doubt.reason}" if is_in_place else doubt.reason
    yield from (f"it goes to {'.'.join(new)}" for key, new in match.moves if key == old[:2])
    for joint in (joint for joint in match.joints if old in joint.olds):
        parts = (str(piece) for piece in joint.news if isinstance(piece, Subject))
        yield f"it goes into {listed(parts, 'and')}"
