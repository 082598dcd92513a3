"""The breaks that an upgrade file accepts."""

from collections.abc import Sequence
from dataclasses import replace

from flowcodec.toolkit import listed, suggestion

from ..language.problems import Problem, SpecError
from ..language.upgrades import Acceptance, Statements, Subject
from ..versions.matching import Match
from ..versions.told import with_heirs
from .catalogue import CATALOGUE
from .claims import Claim
from .meanings import old_subject

_REMOVALS = ("field-removed", "record-removed", "code-removed", "open-code-removed")


def accepted(match: Match, claims: Sequence[Claim], said: Statements) -> list[Claim]:
    """With their reasons. Raises SpecError for an `accept` that matches none of them."""
    idle = [each for each in said.acceptances if not any(_covers(match, each, c) for c in claims)]
    if idle:
        raise SpecError(Problem(each.place, _why_idle(each, claims)) for each in idle)
    dropped = {
        s: each.reason for each in said.drops for s in with_heirs(match.source, each.subject)
    }

    def reason(claim: Claim) -> str | None:
        """To accept a loss is to accept that what is lost has gone."""
        stated = (each.reason for each in said.acceptances if _covers(match, each, claim))
        return next(
            stated, dropped.get(old_subject(match, claim)) if claim.id in _REMOVALS else None
        )

    return [replace(claim, accepted=reason(claim)) for claim in claims]


def _covers(match: Match, acceptance: Acceptance, claim: Claim) -> bool:
    """What is accepted of a record is accepted of its variants."""
    subjects = [own := claim.subject]
    if own and (record := match.target.records.get(own.owner)) and record.base:
        subjects.append(own._replace(owner=record.base))
    return acceptance.change == claim.id and acceptance.subject in subjects


def naming(change: str, subject: Subject | None) -> str:
    """As it follows `accept`."""
    return f"{change} {subject}" if subject else change


def _why_idle(acceptance: Acceptance, claims: Sequence[Claim]) -> str:
    change, ids = acceptance.change, [name for entries in CATALOGUE.values() for name in entries]
    if change not in ids:
        return f"there is no kind of change {change}{suggestion(change, ids)}"
    near = [c for c in claims if c.id == change] or [
        c for c in claims if c.subject == acceptance.subject
    ]
    others = listed(dict.fromkeys(f"`{naming(c.id, c.subject)}`" for c in near), "and", 4)
    return f"this matches no change{others and f'; there is {others}'}"
