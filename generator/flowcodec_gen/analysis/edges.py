"""Texts at the edges of what a kind admits: where two kinds differ, one of them shows it."""

import datetime
import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from flowcodec import Severity
from flowcodec.toolkit import (
    CATALOGUE,
    Code,
    Constant,
    Date,
    Fault,
    Fixed,
    Integer,
    Kind,
    Reading,
    Time,
    Timestamp,
    date_text,
)

from .forms import Form

_DAYS = ("20200115", "20210220", "20220325")
_TIMES = ("101500", "142030", "235959", "000000", "91507", "5")


class Read(NamedTuple):
    """What a codec makes of a text that it does not raise on."""

    value: object
    valid: bool
    """Whether `check` passes it too."""


def read(kind: Kind[Any], text: str, today: datetime.date) -> Read | None:
    """None for an error."""
    bare, reading = text if kind.keeps_spaces else text.strip(" "), Reading(today)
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


def is_finite(kind: Kind[Any]) -> bool:
    """Whether `edge_texts` gives all that it admits."""
    return isinstance(kind, Constant) or (isinstance(kind, Code) and not kind.codes.open)


def limits(kind: Kind[Any], today: datetime.date) -> list[object]:
    """The values at which a number or a date stops being allowed."""
    if isinstance(kind, Integer | Fixed):
        return [*kind.bounds(today), *kind.among]
    return list(kind.bounds(today)) if isinstance(kind, Date) else []


def edge_texts(kind: Kind[Any], today: datetime.date, near: Iterable[object] = ()) -> Iterator[str]:
    """Ordinary texts first, then those at its own limits and around the values `near`.

    Some may not be valid.
    """
    marks = [*near, *limits(kind, today)]
    match kind:
        case Constant():
            yield kind.text
        case Integer() | Fixed():
            yield from _numbers(kind, [m for m in marks if isinstance(m, int | Decimal)])
        case Date():
            yield from _DAYS
            days = (m.toordinal() + s for m in marks if type(m) is datetime.date for s in _AROUND)
            last = datetime.date.max.toordinal()
            yield from (date_text(datetime.date.fromordinal(d)) for d in days if 1 <= d <= last)
        case Time():
            yield from _TIMES
        case Timestamp():
            yield from ((day + _TIMES[1])[: kind.length] for day in _DAYS)
        case _:
            yield from _words(kind)


_AROUND = (0, 1, -1)


def _words(kind: Kind[Any]) -> Iterator[str]:
    if isinstance(kind, Code):
        yield from kind.codes.by_text
        yield from (spelling for spelling, _ in kind.codes.spellings)
    if not is_finite(kind):
        form = Form(kind)
        for length in (4, form.length, 1):
            yield from (form.filled(length, variant) for variant in range(3))
        short = form.filled(min(4, form.length - 1))
        yield from (f"{short} ", f" {short}")


def _numbers(kind: Integer | Fixed, marks: list[int | Decimal]) -> Iterator[str]:
    """Each number plainly, then in every form that has more digits or fewer."""
    unit, room = 10**kind.places, kind.length - kind.places
    # In units of the last place, since a Decimal would round what is very long.
    numbers = [12 * unit, 34 * unit, unit, 2 * unit, 0]
    numbers += [math.floor(Fraction(mark) * unit) + step for mark in marks for step in _AROUND]
    width = kind.width if isinstance(kind, Integer) else 0
    for before, after in ((max(width, 1), 0), (room, kind.places), (1, 0), (0, 1)):
        for number in numbers:
            whole, part = divmod(abs(number), unit)
            fraction = f"{part:0{kind.places}}".rstrip("0").ljust(min(after, kind.places), "0")
            digits = f"{whole or ''}".zfill(before) + (fraction and f".{fraction}")
            yield f"-{digits}" if number < 0 else digits
    yield "-" + ("0" * max(width, 1) if room else ".0")
