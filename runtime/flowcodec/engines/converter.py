"""Proved lines to records, or to columns of their values."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from io import BytesIO
from itertools import compress, repeat
from operator import itemgetter
from typing import Any, Protocol

from ..framing.base import Framing
from ..schema import Schema
from ..values.cache import Cache
from ..values.conversions import DECIMALS
from .patterns import is_hasty
from .plans import Cell, Plan

Columns = Sequence[Sequence[list[Any]]]
"""For each plan, and each of its cells: the values in the lines of its type."""

_Row = Any
"""A line's cells; or if it has fixed widths, its text."""


class Converter(Protocol):
    """Follows some plans. It judges nothing, and must be given only whole lines that are proved."""

    def kinds(self, data: bytes, /) -> bytes:
        """For each line, the kind of its plan."""
        ...

    def records(self, data: bytes, /) -> list[Any]:
        """For each line, a record with the fields of its plan; or None if that has no cells."""
        ...

    def columns(self, data: bytes, /) -> Columns: ...


class PythonConverter:
    def __init__(self, schema: Schema, framing: Framing, plans: Sequence[Plan]) -> None:
        self._schema = schema
        self._framing = framing
        self._plans = plans
        self._is_fixed = framing.dialect.fixed
        self._fillers = {plan.kind: (plan.type.cls, self._filler(plan)) for plan in plans}
        self._latest = b"", b""
        self._signs: dict[tuple[int, int], dict[bytes, int]] = {}
        for plan in plans:
            at, text = plan.sign
            signs = self._signs.setdefault((at, at + len(text) * self._is_fixed), {})
            for form in (text, f'"{text}"'):
                signs[form.encode()] = plan.kind

    def kinds(self, data: bytes) -> bytes:
        known, kinds = self._latest
        if known is not data:
            self._latest = data, (kinds := self._kinds(data))
        return kinds

    def _kinds(self, data: bytes) -> bytes:
        if len(self._plans) == 1:
            return bytes([self._plans[0].kind]) * data.count(b"\n")
        lines = data.splitlines()
        if self._is_fixed:
            found = (
                map(signs.get, map(itemgetter(slice(*columns)), lines), repeat(0))
                for columns, signs in self._signs.items()
            )
            return bytes(map(sum, zip(*found, strict=True)))  # no line has two signs
        (((at, _), signs),) = self._signs.items()
        separator = self._framing.joints[0].encode()
        if at or any(separator in sign for sign in signs):
            return bytes(signs[row[at].encode()] for row in self._framing.rows(data))
        starts = map(itemgetter(slice(max(map(len, signs)))), lines)
        by_start = Cache[bytes, int](lambda start: signs[start.partition(separator)[0]])
        return bytes(map(by_start.__getitem__, starts))

    def records(self, data: bytes) -> list[Any]:
        records: list[Any] = []
        new, fillers = object.__new__, self._fillers
        for kind, row in zip(self.kinds(data), self._rows(data), strict=True):
            cls, fill = fillers[kind]
            if fill:
                fill(record := new(cls), row)
                records.append(record)
            else:
                records.append(None)
        return records

    def columns(self, data: bytes) -> Columns:
        kinds = self.kinds(data) if len(self._plans) > 1 else b""
        return [self._columns(plan, data, kinds) if plan.cells else [] for plan in self._plans]

    def _columns(self, plan: Plan, data: bytes, kinds: bytes) -> list[list[Any]]:
        cells = plan.cells or []
        if kinds:
            data = b"".join(compress(BytesIO(data), map(plan.kind.__eq__, kinds)))
        if len(cells) == 1 and self._is_an_integer(plan, cells[0]):
            return [self._framing.integers(data, cells[0].start)]
        rows = list(self._rows(data))
        return [list(map(self._getter(cell), rows)) for cell in cells]

    def _is_an_integer(self, plan: Plan, cell: Cell) -> bool:
        is_plain = cell.read is int and not cell.field.kind.form
        return is_plain and cell.field.mandatory and is_hasty(self._schema, plan.type)

    def _rows(self, data: bytes) -> Iterable[_Row]:
        return data.decode().splitlines() if self._is_fixed else self._framing.rows(data)

    def _filler(self, plan: Plan) -> Callable[[Any, _Row], None] | None:
        if plan.cells is None:
            return None
        if is_hasty(self._schema, plan.type) and len(plan.cells) == len(plan.type.values):
            whole: Callable[[Any, _Row], None] = plan.type.cls._coder.decode_clean
            return whole
        getters = [(cell.field.attribute, self._getter(cell)) for cell in plan.cells]

        def fill(record: Any, row: _Row) -> None:
            for attribute, value_in in getters:
                setattr(record, attribute, value_in(row))

        return fill

    def _getter(self, cell: Cell) -> Callable[[_Row], object]:
        field, read, start, stop = cell
        read = DECIMALS.__getitem__ if read is Decimal else read
        if self._is_fixed:
            strip = str.rstrip if field.align == "left" else str.lstrip
            width, fill = field.width, cell.fill

            def at(line: str, start: int = start) -> object:
                text = strip(line[start : start + width], fill)
                return read(text) if text else None

            if stop is None:
                return at
            return lambda line: [at(line, n) for n in range(start, stop, width)]
        if stop is None:
            return lambda row: read(text) if (text := row[start]) else None
        if field.option == "M":
            return lambda row: list(map(read, row[start : stop or None]))
        return lambda row: [read(text) if text else None for text in row[start : stop or None]]
