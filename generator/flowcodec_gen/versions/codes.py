"""How the codes of one list answer to those of another."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from flowcodec.toolkit import quote

from ..language.model import Enum, Member
from ..language.upgrades import Subject
from .doubts import Doubt
from .evidence import are_the_same, is_one_label, words
from .told import Told


class Codes(NamedTuple):
    pairs: Sequence[tuple[Member, Member]]
    merged: Mapping[str, str]
    """Those that are told to take the code which is another's counterpart."""
    doubts: Sequence[Doubt] = ()
    assumed: Sequence[tuple[Subject, Subject]] = ()


def weigh_codes(old: Enum, new: Enum, told: Told, is_mapped: bool = True) -> Codes:
    """Unless `is_mapped`, what the codes are told to become is meant of some other list."""
    own = {member.code: Subject(old.name, code=member.code) for member in old.members}
    stated = {code: str(told.pairs[s].code) for code, s in own.items() if s in told.pairs}
    stated = {code: mate for code, mate in stated.items() if is_mapped or mate == code}
    olds = [m for m in old.members if m.code not in stated and own[m.code] not in told.dropped]
    news = [m for m in new.members if Subject(new.name, code=m.code) not in told.fresh]
    mates, doubts, assumed = {}, [], []
    for a, b in _likely_members(olds, news):
        both, reason = (own[a.code], Subject(new.name, code=b.code)), _against(a, b, old, new)
        if reason and b.code in stated.values():
            continue
        mates[a.code] = b
        if reason:
            doubts.append(Doubt(*both, reason, True))
        elif a.code != b.code or not _is_labelled_alike(a, b):
            assumed.append(both)
    by_code, merged = {member.code: member for member in new.members}, {}
    for code in sorted(stated, key=lambda code: code != stated[code]):
        if any(member.code == stated[code] for member in mates.values()):
            merged[code] = stated[code]
        elif stated[code] in by_code:
            mates[code] = by_code[stated[code]]
    pairs = [(member, mates[member.code]) for member in old.members if member.code in mates]
    return Codes(pairs, merged, doubts, assumed)


def changed_codes(old: Enum, new: Enum, codes: Codes) -> dict[str, str | None]:
    """What each becomes, if not itself. None for a text that means something else there."""
    mates = {a.code: b.code for a, b in codes.pairs} | dict(codes.merged)
    # A file of an open list may hold any text, such as that which another code is to take.
    texts = [*(member.code for member in old.members), *(mates.values() if old.open else ())]
    every: dict[str, str | None] = {
        **dict.fromkeys(text for text in texts if text in new.names),
        **mates,
    }
    return {code: mate for code, mate in every.items() if mate != code}


def _likely_members(
    olds: Sequence[Member], news: Sequence[Member]
) -> Iterator[tuple[Member, Member]]:
    """What a code means counts for more than its member's name, and that than its text."""
    keys: tuple[Callable[[Member], Hashable], ...] = (
        lambda m: (m.name, m.code, m.label, m.doc),
        lambda m: "".join(words(m.label)),
        lambda m: words(m.doc),
        lambda m: m.name,
        lambda m: m.code,
    )
    left, right = list(olds), list(news)
    for key in keys:
        ours, theirs = _by(key, left), _by(key, right)
        pairs = [(a, theirs[k]) for k, a in ours.items() if k in theirs]
        yield from pairs
        mine, yours = ({pair[side].code for pair in pairs} for side in (0, 1))
        left, right = [m for m in left if m.code not in mine], [
            m for m in right if m.code not in yours
        ]


def _by(key: Callable[[Member], Hashable], members: list[Member]) -> dict[Hashable, Member]:
    """Those whose key is theirs alone."""
    counts = Counter(map(key, members))
    return {own: member for member in members if (own := key(member)) and counts[own] == 1}


def _meanings(a: Member, b: Member) -> tuple[str, str]:
    """Their labels; or if neither has one, any names that they were given."""

    def named(member: Member) -> str:
        is_its_code = words(member.name) in (words(member.code), words(f"code {member.code}"))
        return "" if is_its_code else member.name

    return (a.label, b.label) if a.label or b.label else (named(a), named(b))


def _is_labelled_alike(a: Member, b: Member) -> bool:
    was, now = _meanings(a, b)
    return not (was and now) or are_the_same(was, now)


def _against(a: Member, b: Member, old: Enum, new: Enum) -> str:
    was, now = _meanings(a, b)
    if not (is_one_label(was, now, new.name) or are_the_same(a.doc, b.doc)):
        return f"it meant {quote(was)}, and {quote(b.code)} now means {quote(now)}"
    if a.code == b.code or a.name == b.name:
        return ""
    is_kept = (a.name, a.code) in ((m.name, m.code) for m in new.members)
    was_there = (b.name, b.code) in ((m.name, m.code) for m in old.members)
    return f"its label or comment is now that of {quote(b.code)}" if is_kept or was_there else ""
