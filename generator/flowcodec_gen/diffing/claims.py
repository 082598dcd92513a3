"""A change as the comparison finds it, before it is put to the proof."""

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from flowcodec.toolkit import Dialect, Kind, list_items, list_text

from ..language.model import SlotPath
from ..language.problems import Place
from ..language.upgrades import Subject
from ..versions.matching import Match
from ..versions.parts import Site
from .change import Direction
from .values import Clash

T = TypeVar("T")

_MOST_VALUES = 4


@dataclass(frozen=True)
class Trial:
    """A file to make under one version, in the hope that it shows a break. Names are its own."""

    record: str | None = None
    """One that it must have."""
    pins: Mapping[tuple[str, str], str] = dataclasses.field(default_factory=dict)
    """Texts, by record and field. The first are the most to the point."""
    counts: Mapping[SlotPath, int] = dataclasses.field(default_factory=dict)
    first: SlotPath | None = None
    """A record to come before the others of its `any order`."""
    dialect: Dialect | None = None
    headings: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """Other headings, by field."""
    shows: Literal["refusal", "misreading", "misplacement"] = "refusal"
    signs: tuple[str, ...] = ()
    """Codes or summaries of findings. Unless empty, only these make a refusal count."""


Risk = list[Trial] | None
"""None where nothing can break. Otherwise files to try, of which there may be none."""


class Way(NamedTuple):
    """Files of `match.source` on their way to the codec of `match.target`."""

    match: Match
    today: datetime.date

    @property
    def back(self) -> "Way":
        return Way(self.match.reverse, self.today)

    def risks(self, judge: "Callable[[Way, T, T], Risk]", old: T, new: T) -> "Risks":
        """On the way from old to new: what `judge` says of each direction."""
        return risks(judge(self, old, new), judge(self.back, new, old))


Risks = Mapping[Direction, list[Trial]]


def risks(backward: Risk = None, forward: Risk = None) -> Risks:
    both: dict[Direction, Risk] = {"backward": backward, "forward": forward}
    return {direction: risk for direction, risk in both.items() if risk is not None}


def either(some: Iterable[Risk]) -> Risk:
    """The risk that any of `some` comes true."""
    real = [risk for risk in some if risk is not None]
    return [trial for risk in real for trial in risk] if real else None


def value_risk(site: Site, found: list[Clash] | None) -> Risk:
    """Files with these texts in this field."""
    if found is None:
        return None
    if lengths := site.field.kind.lengths:  # the text may be that of one value
        found = [Clash(_at_least(text, lengths[0]), misread) for text, misread in found]
    trials = [
        Trial(site.record.name, {site.key: text}, shows="misreading" if misread else "refusal")
        for text, misread in found[:_MOST_VALUES]
    ]
    # Another change may get the file refused before it can be misread.
    return trials + [Trial(site.record.name, t.pins) for t in trials if t.shows == "misreading"]


def _at_least(text: str, length: int) -> str:
    items = list_items(text)
    return list_text(items + items[-1:] * (length - len(items)))


@dataclass(frozen=True)
class Claim:
    id: str
    text: str
    place: Place
    """In the new spec."""
    record: str | None = None
    field: str | None = None
    risks: Risks = dataclasses.field(default_factory=dict)
    api: bool = False
    silent: bool = False
    """Whether it may be a silent misread although no trial is meant to show one."""
    reaches: tuple[str, ...] = ()
    of_a_list: Subject | None = None
    assumed: bool = False
    accepted: str | None = None

    # What tells the values of an old file that it touches from the rest, where anything does.

    limit: Kind[Any] | None = None
    """The old kind, with this change alone."""
    codes: tuple[str, ...] = ()
    swapped: tuple[int, ...] = ()
    """The old positions of two fields."""
    rule: str = ""
    """The new rule's words, which are the summary of its findings."""

    @property
    def subject(self) -> Subject | None:
        """What an upgrade file calls it by."""
        return self.of_a_list or (Subject(self.record, self.field or "") if self.record else None)

    @property
    def misreads(self) -> bool:
        trials = (trial for risk in self.risks.values() for trial in risk)
        return self.silent or any(trial.shows == "misreading" for trial in trials)


def about(
    site: Site,
    kind: str,
    text: str,
    at: Risks | None = None,
    api: bool = False,
    silent: bool = False,
) -> Claim:
    """A claim on one field. `text` follows the field's name."""
    record, name = site.key
    return Claim(kind, f"{site} {text}", site.field.place, record, name, at or {}, api, silent)
