"""How to tell, of a file that is valid under the old version, what one change touches."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from flowcodec import Finding
from flowcodec.toolkit import Kind, list_items

from ..analysis.edges import read
from ..versions.matching import Match
from ..versions.parts import Site
from .claims import Claim, Way
from .meanings import old_subject
from .values import clash

Test = Callable[[Sequence[str]], bool | None]
"""Is given a record's texts. None where it has no value to judge."""

_OF_VALUES = {
    *("type-changed", "notation-changed", "list-changed", "decimals-changed", "constant-changed"),
    *("list-closed", "spellings-changed", "meaning-changed", "meaning-in-doubt", "fill-changed"),
}
_ON_WRITING = {
    **dict.fromkeys(("rule-added", "rule-changed"), ("rule", "required")),
    "unique-changed": ("repeated-key",),
    "maximum-lowered": ("too-many-records",),
    **dict.fromkeys(("minimum-raised", "mandatory-record-added"), ("too-few-records",)),
}
"""Found as the records are carried, so that no change of positions can hide them."""
_ON_READING = {
    **dict.fromkeys(
        ("count-changed", "formula-changed"), ("wrong-count", "wrong-total", "wrong-result")
    ),
    "order-changed": ("out-of-place",),
    "quoting-changed": ("unquoted-text", "quoted-value", "text-after-quote", "unclosed-quote"),
    "trimming-changed": ("short-line", "too-few-fields"),
    "absence-changed": ("too-few-fields", "short-line"),
}
"""Found as the new version reads the file itself."""


class Probe(NamedTuple):
    """With no tests and no codes, the change touches no old file."""

    unit: str = "record"
    tests: Sequence[tuple[str, Test]] = ()
    """By the old version's records. If there are `codes`, they only count what might be touched."""
    codes: tuple[str, ...] = ()
    is_carried: bool = False
    claim: Claim | None = None
    holds: Sequence[tuple[str, Test]] = ()
    """For a field that goes: whether there is anything in it."""

    def shows_in(self, finding: Finding) -> bool:
        claim = self.claim
        if claim is None or finding.code not in self.codes:
            return False
        if claim.id.startswith("rule-"):
            return finding.record == claim.record and finding.summary == claim.rule
        is_own = claim.record in (None, finding.record) or claim.id == "order-changed"
        return is_own and (claim.field is None or finding.field in (None, claim.field))


def _always(texts: Sequence[str]) -> bool:
    return True


def probe(way: Way, claim: Claim) -> Probe:
    match = way.match
    if "backward" not in claim.risks and not claim.silent:
        return Probe()
    old = match.reverse.records.get(claim.record or "", claim.record)
    every = [(name, _always) for name in match.source.records if old in (None, name)]
    if codes := _ON_WRITING.get(claim.id):
        is_of_groups = codes[0].startswith("too-")
        return Probe(
            "group" if is_of_groups else "record", [] if is_of_groups else every, codes, True, claim
        )
    if codes := _ON_READING.get(claim.id):
        return Probe(
            "record" if claim.record else "finding", every * bool(claim.record), codes, False, claim
        )
    if claim.swapped:
        a, b = claim.swapped
        return Probe("record", [(old or "", lambda texts: texts[a] != texts[b])])
    if claim.id == "field-removed":
        site = match.source.sites[old_subject(match, claim)[:2]]
        return Probe("record", every, holds=[_test(site, lambda text: True)])
    if claim.id == "encoding-changed":
        return Probe(
            "record", [(name, lambda t: not all(map(str.isascii, t))) for name, _ in every]
        )
    if claim.id == "made-mandatory":
        ((site, _),) = _sites(match, claim)
        at = site.record.position(site.field)
        return Probe("record", [(site.record.name, lambda texts: not texts[at].strip(" "))])
    is_of_values = claim.id in _OF_VALUES and (claim.field or claim.of_a_list)
    if is_of_values or claim.limit or claim.codes or claim.id == "characters-changed":
        sites = [*_sites(match, claim)]
        unit = "list" if all(old.field.kind.lengths for old, _ in sites) else "value"
        return Probe(unit, [_test(a, _judge(a, b, claim, way.today)) for a, b in sites])
    return Probe("record", every)


def _sites(match: Match, claim: Claim) -> Iterator[tuple[Site, Site]]:
    for old, new in match.site_pairs():
        if old.field.ignored:
            continue
        if claim.of_a_list:
            is_about = new.field.enum == claim.of_a_list.owner and bool(old.field.enum)
        else:
            is_text = old.field.kind.single.is_free_text
            is_about = new.key == (claim.record, claim.field) if claim.field else is_text
        if is_about:
            yield old, new


def _test(site: Site, judge: Callable[[str], bool]) -> tuple[str, Test]:
    at, remembered = site.record.position(site.field), lru_cache(4096)(judge)
    return site.record.name, lambda texts: remembered(texts[at]) if texts[at].strip(" ") else None


def _judge(old: Site, new: Site, claim: Claim, today: datetime.date) -> Callable[[str], bool]:
    kind: Kind[Any] = old.field.kind
    if claim.codes:

        def has_a_code(text: str) -> bool:
            items = list_items(text) if kind.lengths else [text]
            return any(
                (got := read(kind.single, i, today)) and got.value in claim.codes for i in items
            )

        return has_a_code
    if claim.id.startswith("meaning-") or claim.id == "fill-changed":
        return lambda text: True
    reader = claim.limit or new.field.kind
    if claim.id == "characters-changed" and not kind.lengths:
        reader = kind.replace(characters=new.field.kind.attributes().get("characters"))

    def clashes(text: str) -> bool:
        """A value with a deviation is judged as it would be once repaired."""
        meant = read(kind, text, today)
        mended = kind.encode(meant.value) if meant and not meant.valid else text
        return clash(kind, reader, mended, today) is not None

    return clashes
