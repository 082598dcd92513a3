"""What has changed about a code list, told once however many fields use it."""

from collections.abc import Iterator
from dataclasses import replace

from flowcodec.toolkit import listed, quote

from ..analysis.edges import edge_texts, read
from ..language.expressions import FILENAME
from ..language.model import Enum, Member
from ..language.upgrades import Subject
from ..versions.parts import Site
from .claims import Claim, Risk, Risks, Way, either, risks, value_risk
from .naming import name_risk
from .values import Clash, clash


def compare_lists(way: Way) -> Iterator[Claim]:
    old, new = way.match.source, way.match.target
    for name, enum in old.enums.items():
        if name in way.match.enums:
            yield from _List(way, enum, new.enums[way.match.enums[name]]).claims()
        elif all(field.ignored for field in old.flow.fields if field.enum == name):
            # Otherwise the change to a field that used it says as much.
            yield Claim(
                "list-removed", f"the list {name} is no longer used", new.flow.place, api=True
            )


def _users(way: Way, enum: Enum) -> list[tuple[Site, Site]]:
    return [
        (source, reader)
        for source, reader in way.match.site_pairs()
        if source.field.enum == enum.name and way.match.same_list(source.field, reader.field)
    ]


def _code_risk(way: Way, enum: Enum, texts: list[str]) -> Risk:
    """The risk from these texts, in any field that uses the list."""

    def fate(source: Site, reader: Site, text: str) -> Clash | None:
        a, b = source.field, reader.field
        meant, got = (read(field.kind.single, text, way.today) for field in (a, b))
        recoded = way.match.recoded(a, b)
        if meant and meant.valid and got and meant.value in recoded:
            return None if got.value == recoded[str(meant.value)] else Clash(text, misread=True)
        return clash(a.kind.single, b.kind.single, text, way.today)

    in_records = (
        value_risk(source, [c for text in texts if (c := fate(source, reader, text))] or None)
        for source, reader in _users(way, enum)
    )
    return either([*in_records, name_risk(way) if _in_name(way, enum) else None])


def _openness_risk(way: Way, source: Enum, reader: Enum) -> Risk:
    if not source.open:
        return name_risk(way) if _in_name(way, source) else None
    found = []
    for site, other in _users(way, source):
        kind, known = site.field.kind.single, {member.code for member in source.members}
        texts = [text for text in edge_texts(kind, way.today) if text not in known]
        strays = (clash(kind, other.field.kind.single, text, way.today) for text in texts)
        found.append(value_risk(site, list(filter(None, strays))))
    return either(found)


def _in_name(way: Way, enum: Enum) -> bool:
    naming = way.match.source.flow.naming
    return naming is not None and any(part.enum == enum.name for part in naming.parts.values())


class _List:
    def __init__(self, way: Way, old: Enum, new: Enum) -> None:
        self._way, self._old, self._new = way, old, new
        version = way.match.target
        self._users = [key for key, site in version.sites.items() if site.field.enum == new.name]
        parts = version.flow.naming.parts.values() if version.flow.naming else []
        self._users += [(FILENAME, part.name) for part in parts if part.enum == new.name]

    def claims(self) -> Iterator[Claim]:
        old, new = self._old, self._new
        if old.name != new.name:
            renamed = self._claim("list-renamed", "", api=True)
            yield replace(renamed, text=f"the list {old.name} is renamed to {new.name}")
        if old.open != new.open:
            kind, words = ("list-opened", "open") if new.open else ("list-closed", "closed")
            at = self._way.risks(_openness_risk, old, new)
            yield self._claim(kind, f"is now {words}", at=at, api=True)
        if old.home != new.home:
            words = f"is now shared, in {new.home}" if new.home else "is no longer shared"
            yield self._claim("sharing-changed", words, api=bool(old.home))
        if old.doc != new.doc:
            yield self._claim("documentation-changed", "is documented differently")
        yield from self._members([*self._way.match.codes[old.name, new.name].pairs])

    def _members(self, pairs: list[tuple[Member, Member]]) -> Iterator[Claim]:
        old, new = self._old, self._new
        kept, known = {a.name for a, _ in pairs}, {b.name for _, b in pairs}
        for member in (member for member in old.members if member.name not in kept):
            kind = "open-code-removed" if new.open else "code-removed"
            at = self._risks(member.code, *member.spellings)
            claim = self._claim(kind, f"loses the code {_titled(member)}", at=at, api=True)
            yield replace(
                claim, of_a_list=Subject(new.name, code=member.code), codes=(member.code,)
            )
        for member in (member for member in new.members if member.name not in known):
            kind = "open-code-added" if old.open else "code-added"
            at = self._risks(member.code, *member.spellings)
            yield self._claim(kind, f"gains the code {_titled(member)}", member, at, not old.open)
        for a, b in pairs:
            yield from self._member(a, b)
        if [b for _, b in pairs] != [member for member in new.members if member.name in known]:
            yield self._claim("rearranged", "has its codes in another order")

    def _member(self, old: Member, new: Member) -> Iterator[Claim]:
        if old.code != new.code:
            meaning = new.name if old.name == new.name else new.label or new.name
            text = f"writes {meaning} as {quote(new.code)}; it was {quote(old.code)}"
            claim = self._claim("code-changed", text, new, self._risks(old.code, new.code))
            yield replace(claim, codes=(old.code,))
        if old.name != new.name:
            text = f"renames the member for {_titled(new)} from {old.name} to {new.name}"
            yield self._claim("member-renamed", text, new, api=True)
        elif (old.label, old.doc) != (new.label, new.doc):
            text = f"documents the code {_titled(new)} differently"
            yield self._claim("documentation-changed", text, new)
        if old.spellings != new.spellings:
            now, was = (listed(map(quote, m.spellings), "and") or "none" for m in (new, old))
            text = f"has other spellings of {quote(new.code)}: {now}, not {was}"
            at = self._risks(*sorted({*old.spellings} ^ {*new.spellings}))
            yield self._claim("spellings-changed", text, new, at)

    def _risks(self, *texts: str) -> Risks:
        return risks(
            _code_risk(self._way, self._old, list(texts)),
            _code_risk(self._way.back, self._new, list(texts)),
        )

    def _claim(
        self,
        kind: str,
        text: str,
        member: Member | None = None,
        at: Risks | None = None,
        api: bool = False,
    ) -> Claim:
        new, reaches = self._new, tuple(map(".".join, self._users))
        place, (record, field) = (member or new).place, self._users[0]
        text = f"the list {new.name} {text}"
        subject = Subject(new.name, code=member.code if member else None)
        return Claim(kind, text, place, record, field, at or {}, api, False, reaches, subject)


def _titled(member: Member) -> str:
    return quote(member.code) + (f" ({member.label})" if member.label else "")
