"""Where the values of a proved line stand, and how each is converted. Every engine follows it."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from ..framing.base import Framing
from ..framing.spreading import parts_of
from ..schema import Field, RecordType, Schema
from ..values import conversions
from ..values.base import Kind
from .telling import Sign, sign_of

Wanted = Mapping[str, Collection[Field[Any]]]
"""Some fields of some types, by the name of each type."""

_READERS: dict[type, Callable[[str], object]] = {
    str: str,
    int: int,
    Decimal: Decimal,
    datetime.date: conversions.DATES.__getitem__,
    datetime.time: conversions.time_of,
    datetime.datetime: conversions.timestamp_of,
}


class Cell(NamedTuple):
    """Of one field. Positions are of cells, from the end if negative; or if fixed, of columns."""

    field: Field[Any]
    read: Callable[[str], object]
    """Gives the value of a text that is not empty."""
    start: int
    stop: int | None
    """For a list only. 0 is the end of the line."""

    @property
    def fill(self) -> str:
        """What stands beside the text in a cell of fixed width. A number keeps its zeros."""
        return self.field.fill if self.field.kind.domain == "T" else " "


class Plan(NamedTuple):
    """For the lines of one type."""

    type: RecordType
    kind: int
    """Its position among the schema's details."""
    sign: Sign
    cells: list[Cell] | None
    """None if nothing is wanted of it."""


def plans_for(
    schema: Schema, framing: Framing, types: Collection[str], wanted: Wanted, as_text: bool = False
) -> list[Plan]:
    plans = []
    for kind, each in enumerate(schema.details):
        if each.name in types:
            names = {field.name for field in wanted.get(each.name, ())}
            cells = [
                cell._replace(read=str) if as_text else cell
                for cell in _cells(each, framing)
                if cell.field.name in names
            ]
            sign = sign_of(each, framing) or Sign(0, "")
            plans.append(Plan(each, kind, sign, cells if each.name in wanted else None))
    return plans


def _cells(record_type: RecordType, framing: Framing) -> Iterator[Cell]:
    parts, start = list(parts_of(record_type, ())), 0
    sizes = [
        (cell.width if framing.dialect.fixed else 1) * (1 if times is None else times)
        for _, cell, times, _ in parts
    ]
    for number, (at, cell, times, spare) in enumerate(parts):
        stop = start + sizes[number]
        if spare is None:
            field = record_type.fields[at]
            if is_elastic(field):
                stop = -sum(sizes[number + 1 :]) - framing.dialect.closing_separator
            read = _reader(cell.kind)
            if cell.none is not None:
                read = partial(_unless, cell.none, read)
            yield Cell(field, read, start, None if times is None else stop)
        start = stop


def is_elastic(field: Field[Any]) -> bool:
    """Whether it is a list whose length varies."""
    return field.kind.lengths is not None and len(set(field.kind.lengths)) > 1


def _reader(kind: Kind[Any]) -> Callable[[str], object]:
    if kind.code_list:
        return kind.code_list.by_text.__getitem__
    return _READERS[kind.python] if kind.plain is kind else kind.read_clean


def _unless(marker: str, read: Callable[[str], object], text: str) -> object:
    return None if text.strip(" ") == marker else read(text)
