"""Telling which field, record or flow of one version is which of another."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from typing import TypeVar

from flowcodec.toolkit import heading_key

from ..language.model import Field, Flow, Record
from .evidence import are_kin, stems

T = TypeVar("T")

_SIMILAR = 0.6
"""How alike two names must be for a field that changed its kind too to count as renamed."""

SAME_FLOW: tuple[Callable[[Flow, Flow], bool], ...] = (
    lambda old, new: old.place.file == new.place.file,
    lambda old, new: old.module == new.module,
    lambda old, new: old.name == new.name,
)


def pair_off(
    olds: Iterable[T], news: Iterable[T], *tests: Callable[[T, T], object]
) -> list[tuple[T, T]]:
    """Pairs by the first test, then of the rest by the next. Rivals are left, not guessed at."""
    left, right = dict(enumerate(olds)), dict(enumerate(news))
    pairs = {}
    for test in tests:
        fits = {i: [j for j, new in right.items() if test(old, new)] for i, old in left.items()}
        wanted = [j for found in fits.values() for j in found]
        for i, found in fits.items():
            if len(found) == 1 and wanted.count(found[0]) == 1:
                pairs[i] = (left.pop(i), right.pop(found[0]))
    return [pairs[i] for i in sorted(pairs)]


def pair_flows(olds: Sequence[Flow], news: Sequence[Flow]) -> list[tuple[Flow, Flow]]:
    """One flow on each side is a pair, whatever they are called."""
    if len(olds) == len(news) == 1:
        return [(olds[0], news[0])]
    return pair_off(olds, news, *SAME_FLOW)


def pair_records(
    old: Flow, new: Flow, olds: Iterable[Record], news: Iterable[Record]
) -> list[tuple[Record, Record]]:
    return pair_off(
        olds,
        news,
        lambda a, b: a.name == b.name,
        lambda a, b: stems(a.name) == stems(b.name) != (),
        lambda a, b: a.identifier == b.identifier,
        lambda a, b: (a is old.header and b is new.header)
        or (a is old.trailer and b is new.trailer),
        lambda a, b: len(old.records) == len(new.records) == 1,
        lambda a, b: len(a.fields) > 2 and _names(a.fields) == _names(b.fields),
    )


def pair_fields(olds: Sequence[Field], news: Sequence[Field]) -> dict[str, Field]:
    """Each new field by the name of the old one that it is."""
    by_name = {field.name: field for field in news}
    mates = {field.name: by_name[field.name] for field in olds if field.name in by_name}

    def unpaired(some: Sequence[Field], others: Sequence[Field]) -> tuple[list[Field], list[Field]]:
        taken = {field.name for field in mates.values()}
        return [f for f in some if f.name not in mates], [f for f in others if f.name not in taken]

    def settle(pairs: Iterable[tuple[Field, Field]]) -> None:
        mates.update((old.name, new) for old, new in pairs)

    settle(pair_off(*unpaired(olds, news), have_a_heading))
    known = [mates[field.name].name if field.name in mates else "" for field in olds]
    for _, i, j, k, m in SequenceMatcher(None, known, _names(news), False).get_opcodes():
        gap = olds[i:j], news[k:m]
        settle(pair_off(*unpaired(*gap), lambda a, b: are_related(a, b) and _same_kind(a, b)))
        left, right = unpaired(*gap)
        if len(left) == len(right):
            settle((a, b) for a, b in zip(left, right, strict=True) if _could_be(a, b))
        settle(pair_off(*unpaired(*gap), are_related, _same_kind))
    settle(pair_off(*unpaired(olds, news), lambda a, b: are_related(a, b) and _same_kind(a, b)))
    # Others may have moved around a field that was renamed where it stood.
    ours = _bearings(olds, {name: mate.name for name, mate in mates.items()})
    theirs = _bearings(news, {mate.name: mate.name for mate in mates.values()})
    settle(
        pair_off(
            *unpaired(olds, news), lambda a, b: ours[a.name] & theirs[b.name] and _same_kind(a, b)
        )
    )
    return mates


def _bearings(fields: Sequence[Field], known: Mapping[str, str]) -> dict[str, set[object]]:
    """Where each other field stands among the known: after how many, after which, before which."""
    names = ["", *(known[field.name] for field in fields if field.name in known), ""]
    bearings: dict[str, set[object]] = {}
    at = 0
    for field in fields:
        if field.name in known:
            at += 1
        else:
            bearings[field.name] = {at, ("after", names[at]), ("before", names[at + 1])}
    return bearings


def _names(fields: Sequence[Field]) -> list[str]:
    return [field.name for field in fields]


def headings_of(field: Field) -> set[str]:
    """What a heading row may call it, as headings are compared."""
    return {heading_key(name) for name in (field.name, *field.headings)}


def have_a_heading(old: Field, new: Field) -> bool:
    return not headings_of(old).isdisjoint(headings_of(new))


def are_related(old: Field, new: Field) -> bool:
    return are_kin(old.name, new.name) or old.doc == new.doc != ""


def _same_kind(old: Field, new: Field) -> bool:
    a, b = old.kind, new.kind
    if a.code_list and b.code_list:
        return a.code_list.name == b.code_list.name or a.choices == b.choices
    if a.is_free_text and b.is_free_text:
        return a.replace(characters=None) == b.replace(characters=None)
    return a == b


def _could_be(old: Field, new: Field) -> bool:
    """Whether one that stands just where the other stood is the same field."""
    a, b = old.kind, new.kind
    if (a.is_free_text and b.is_free_text) or (a.constant and b.constant):
        return True
    if a.domain == "N" and not a.code_list and a.replace(length=b.length) == b:
        return True
    similar = SequenceMatcher(None, old.name, new.name).ratio() >= _SIMILAR
    return _same_kind(old, new) or (similar and old.kind.python is new.kind.python)
