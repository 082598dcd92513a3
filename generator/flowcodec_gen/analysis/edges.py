"""Texts at the edges of what a kind admits: where two kinds differ, one of them shows it."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from flowcodec import Severity
from flowcodec.toolkit import CATALOGUE, Fault, Kind, Reading, list_text

from .forms import Form

# The last day is one whose parts could pass for one another.
_DAYS = [
    datetime.date(*parts) for parts in ((2020, 1, 15), (2021, 2, 20), (2022, 3, 25), (2011, 3, 12))
]
_TIMES = [datetime.time(*parts) for parts in ((10, 15), (14, 20, 30), (9, 15, 7), (0, 0, 5))]
_ORDINARY: dict[type, Sequence[object]] = {
    datetime.date: _DAYS,
    datetime.time: _TIMES,
    datetime.datetime: [datetime.datetime.combine(day, _TIMES[1]) for day in _DAYS],
    int: (12, 34, 1, 2, 0),
    Decimal: (12, 34, 1, 2, 0),
}


class Read(NamedTuple):
    """What a codec makes of a text that it does not raise on."""

    value: object
    valid: bool
    """Whether `check` passes it too."""


def read(kind: Kind[Any], text: str, today: datetime.date) -> Read | None:
    """None for an error."""
    bare, reading = kind.bare(text), Reading(today)
    try:
        value = kind.decode(bare, reading) if bare else None
    except Fault:
        return None
    mild = all(CATALOGUE[r.code].severity is Severity.WARNING for r in reading.remarks)
    return Read(value, mild and bare == text)


def valid(kind: Kind[Any], texts: Iterable[str], today: datetime.date) -> dict[str, object]:
    """Those of `texts` that `check` passes, with their values."""
    outcomes = ((text, read(kind, text, today)) for text in dict.fromkeys(texts) if text)
    return {text: outcome.value for text, outcome in outcomes if outcome and outcome.valid}


@lru_cache(maxsize=4096)
def examples(kind: Kind[Any], today: datetime.date, *near: object) -> tuple[str, ...]:
    """The valid ones of `edge_texts`."""
    return tuple(valid(kind, edge_texts(kind, today, near), today))


def limits(kind: Kind[Any], today: datetime.date) -> list[object]:
    """The values at which a number or a moment stops being allowed."""
    if (scale := kind.scale(today)) is None:
        return []
    return [scale.at(scale.first), scale.at(scale.last), *(kind.parsed[t] for t in kind.choices)]


def edge_texts(kind: Kind[Any], today: datetime.date, near: Iterable[object] = ()) -> Iterator[str]:
    """Ordinary texts first, then those at its own limits and around the values `near`.

    Some may not be valid.
    """
    if kind.lengths:
        items = [*examples(kind.single, today), ""]
        least, most = kind.lengths
        for length in dict.fromkeys([max(least, 1), least, min(most or least + 9, least + 99)]):
            yield from (list_text([item] * length) for item in items)
        return
    if scale := kind.scale(today):
        alike = (int, Decimal) if kind.is_number else (kind.python,)
        marks = [mark for mark in (*near, *limits(kind, today)) if type(mark) in alike]
        steps = [scale.floor(value) for value in _ORDINARY[kind.python]]
        steps += [scale.floor(mark) + step for mark in marks for step in (0, 1, -1)]
        values = []
        for step in steps:
            with suppress(ValueError, OverflowError):  # the calendar has ends
                values.append(scale.at(step))
        yield from kind.writings(values)
        return
    yield from kind.choices
    yield from (spelling for spelling, _ in (kind.code_list.spellings if kind.code_list else ()))
    if not kind.is_finite:
        yield from _unlisted(kind)


@lru_cache(maxsize=4096)
def _unlisted(kind: Kind[Any]) -> tuple[str, ...]:
    form = Form.of(kind)
    filled = (
        form.filled(length, variant) for length in (4, form.length, 1) for variant in range(3)
    )
    short = form.filled(min(4, form.length - 1))
    return (*filled, f"{short} ", f" {short}")
