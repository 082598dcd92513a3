"""All that can be wrong with an upgrade file. Only a comparison can tell what it may accept."""

import datetime
import os
from collections.abc import Iterable, Iterator

from ..language.model import Flow
from ..language.problems import Problem, SpecError
from ..language.upgrades import Upgrade
from ..versions.upgrades import Bridge, bridge, flow_of, read_upgrade
from .claims import Way
from .comparison import Pair


def vetted(own: Bridge) -> list[Problem]:
    """Its warnings. Raises SpecError if it accepts a change that there is not."""
    claims = Pair(Way(own.up.plan.match, datetime.date.today()), own.up, own.upgrade).claims
    marked = {each.old: each.place for each in own.up.plan.said.assumed}
    guessed = own.up.plan.match.assumed if any(claim.assumed for claim in claims) else ()
    return [
        *(
            Problem(place, "this is only assumed; to confirm it, delete `assumed`", True)
            for place in marked.values()
        ),
        *(
            Problem(own.place, f"it is only assumed that {old} becomes {new}; say so", True)
            for old, new in guessed
            if old not in marked
        ),
    ]


def lint(path: str | os.PathLike[str], at_hand: Iterable[Flow]) -> Iterator[Problem]:
    try:
        yield from problems_of(read_upgrade(path), at_hand)
    except SpecError as error:
        yield from error.problems


def problems_of(upgrade: Upgrade, at_hand: Iterable[Flow]) -> Iterator[Problem]:
    """Where the old spec is not kept, only `diff --against` can tell most of them."""
    try:
        new = flow_of(upgrade.new, at_hand)
        if not upgrade.is_unkept:
            own = bridge(flow_of(upgrade.old, at_hand), new, upgrade)
            yield from vetted(own)
            yield from (Problem(gap.place, f"for gen, {gap.message}", True) for gap in own.gaps())
        elif upgrade.old.text == new.version:
            yield Problem(
                upgrade.old.place, f"{upgrade.new.text} has this version too; give it its own"
            )
    except SpecError as error:
        yield from error.problems
