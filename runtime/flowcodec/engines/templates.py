"""What the line of each type of record is made of. Every engine's encoder follows it.

A pattern then proves the line clean. But a clean line may yet say something other than its
record, so a value that could shift a cell, or pass for fill or a marker, is refused here.
"""

import datetime
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from ..framing.base import Framing
from ..framing.spreading import parts_of
from ..schema import Field, RecordType
from ..values import conversions
from ..values.base import Kind
from .plans import is_elastic

Write = Callable[[Any], str]
"""Raises TypeError, ValueError or Fault for a value that must take the exact path."""

NOT_CLEAN = "\0"
"""Takes the place of a value or a line that cannot be made in haste. No pattern matches it."""

_GAP = "\n"
"""Stands for a value while a template is made, since no constant holds it."""
_TO_THE_SECOND = 14
_WRITERS: dict[type, Write] = {
    Decimal: conversions.decimal_text,
    datetime.date: conversions.DATE_TEXTS.__getitem__,
}


class Gap(NamedTuple):
    """For one field's value."""

    field: Field[Any]
    write: Write
    is_bare: bool
    """Whether it takes the value's text as it stands, so that an engine may have a quicker way."""
    empty: str
    """For None."""
    tail: str
    """All that is written between it and the next."""


class Template(NamedTuple):
    type: RecordType
    head: str
    gaps: list[Gap]


def templates_for(framing: Framing, types: Iterable[RecordType]) -> list[Template]:
    """Of those that can have one."""
    return [_template(framing, each) for each in types if _has_a_template(framing, each)]


def _has_a_template(framing: Framing, record_type: RecordType) -> bool:
    separator = framing.joints[0]
    texts = (cell.constant or cell.none or "" for _, cell, _, _ in parts_of(record_type, ()))
    return framing.dialect.writes_every_cell and not (
        any(spare.sign_of for spare in record_type.spare)
        or (separator and any(separator in text for text in texts))
    )


def _template(framing: Framing, record_type: RecordType) -> Template:
    (separator, end), cells, gaps = framing.joints, [], []
    # In any other line, a cell that has shifted leaves one too many for the pattern.
    is_fixed, has_no_count = framing.dialect.fixed, any(map(is_elastic, record_type.fields))
    for at, cell, times, spare in parts_of(record_type, ()):
        mark, text = framing.enclosure(cell), framing.filled(cell, cell.constant or cell.none or "")
        if spare is None and cell.constant is None:
            field, write = record_type.fields[at], _writer(cell.kind)
            may_shift = is_fixed or (has_no_count and issubclass(cell.kind.python, str))
            is_guarded = may_shift or cell.none is not None
            if is_guarded:
                write = _guarded(write, framing.guarded(cell), cell.none)
            if times is not None:
                write = _of_a_list(field, write, text, mark + separator + mark)
            is_bare = times is None and not is_guarded
            gaps.append(Gap(field, write, is_bare, text if times is None else NOT_CLEAN, ""))
            text = _GAP
        cells.append(mark + text + mark)
    head, *tails = (separator.join(cells) + end).split(_GAP)
    return Template(
        record_type, head, [g._replace(tail=t) for g, t in zip(gaps, tails, strict=True)]
    )


def _writer(kind: Kind[Any]) -> Write:
    if issubclass(kind.python, str):
        return str.__str__
    if kind.plain is not kind:
        return kind.encode
    if kind.python is int:
        return partial(conversions.integer_text, kind.zero_padding[0])
    if kind.python is datetime.datetime and kind.length == _TO_THE_SECOND:
        return conversions.second_text
    return _WRITERS.get(kind.python, kind.encode)


def _guarded(write: Write, guard: Callable[[str], str], marker: str | None) -> Write:
    if marker is None:
        return lambda value: guard(write(value))

    def unless_a_marker(value: object) -> str:
        if (text := write(value)).strip(" ") == marker:
            raise ValueError
        return guard(text)

    return unless_a_marker


def _of_a_list(field: Field[Any], write: Write, empty: str, joint: str) -> Write:
    """It refuses a wrong length, which another list could hide, and a list that has no cell."""
    least, most = field.kind.lengths or (0, None)
    each = (
        (lambda value: empty if value is None else write(value)) if field.kind.has_gaps else write
    )

    def text_of(values: object) -> str:
        if type(values) is not list or not max(least, 1) <= len(values) <= (most or len(values)):
            raise ValueError
        return joint.join(map(each, values))

    return text_of
