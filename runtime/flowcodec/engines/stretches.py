"""Proved lines, which are converted only as far as something asks."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

from ..framing.base import Framing
from ..schema import Schema
from ..validation.bulk import MISFIT
from ..validation.ledger import Ledger
from .converter import Columns, Converter
from .engine import Engine
from .plans import Plan, Wanted, plans_for

_NEAR = 16


class Converters:
    """For the lines of some types, in one file."""

    def __init__(
        self,
        engine: Engine,
        schema: Schema,
        framing: Framing,
        types: Collection[str],
        ledger: Ledger,
    ) -> None:
        self._engine = engine
        self._schema = schema
        self.framing = framing
        self._types = types
        self._ledger = ledger

    def plans(self, wanted: Wanted, as_text: bool = False) -> list[Plan]:
        return plans_for(self._schema, self.framing, self._types, wanted, as_text)

    def of(self, wanted: Wanted, as_text: bool = False) -> Converter:
        return self._engine.converter(self._schema, self.framing, self.plans(wanted, as_text))

    @cached_property
    def whole(self) -> Converter:
        return self.of({each.name: each.values for each in self._schema.details})

    @cached_property
    def for_rules(self) -> Converter:
        return self.of(self._ledger.bulk.read)

    @cached_property
    def for_keys(self) -> Converter:
        return self.of({name: fields for name, fields in self._keyed.items() if fields})

    @cached_property
    def _keyed(self) -> Wanted:
        return {
            each.name: [
                field
                for field in each.fields
                if any(field in keys.fields for keys in self._ledger.keys[each.name])
            ]
            for each in self._schema.details
        }

    @cached_property
    def key_places(self) -> dict[tuple[int, str], tuple[int, int]]:
        """By kind and field: where its values are among the columns that `for_keys` gives."""
        return {
            (plan.kind, cell.field.name): (number, column)
            for number, plan in enumerate(self.plans(self._keyed))
            for column, cell in enumerate(plan.cells or ())
        }


class Stretch:
    """Whole lines of UTF-8, as the ledger takes them."""

    def __init__(self, data: bytes, converters: Converters, whole: bool = False) -> None:
        """If its `records` are not to be `whole`, they have only what the ledger reads."""
        self.data = data
        self.converters = converters
        self._converter = converters.whole if whole else converters.for_rules
        self.kinds = self._converter.kinds(data)
        self.shapes = self.kinds
        self._without_misfits = data
        self._records: list[Any] | None = None

    def set_aside(self, misfits: Iterable[tuple[int, int]]) -> list[int]:
        """Some lines have no values, by where each starts and ends. Gives their indexes."""
        data, shapes, pieces = self.data, bytearray(self.kinds), []
        indexes, at, position = [], -1, 0
        for start, end in misfits:
            pieces.append(data[position:start])
            indexes.append(at := at + len(self._converter.kinds(pieces[-1])) + 1)
            shapes[at], position = MISFIT, end
        self.shapes, self._without_misfits = bytes(shapes), b"".join([*pieces, data[position:]])
        return indexes

    def records(self) -> list[Any]:
        if self._records is None:
            self._records = self._converter.records(self.data)
        return self._records

    def keys(self, kind: int, name: str) -> Sequence[Any]:
        plan, column = self.converters.key_places[kind, name]
        return self._keys[plan][column]

    def lines(self, start: int, stop: int) -> bytes:
        if start == 0 and stop == len(self.kinds):
            return self.data
        return self.data[self.offset(start) : self.offset(stop)]

    def offset(self, line: int) -> int:
        """Where it starts. Most that come singly are near an end, where a group is cut in two."""
        data, after = self.data, len(self.kinds) - line
        if line <= _NEAR:
            return len(data) - len(data.split(b"\n", line)[-1])
        if after <= _NEAR:
            return len(data.rsplit(b"\n", after + 1)[0]) + 1 if after else len(data)
        return self._ends[line - 1]

    def rows(self, start: int, stop: int) -> Iterable[list[str]]:
        return self.converters.framing.rows(self.lines(start, stop))

    @cached_property
    def _keys(self) -> Columns:
        return self.converters.for_keys.columns(self._without_misfits)

    @cached_property
    def _ends(self) -> list[int]:
        return list(accumulate(map(len, self.data.splitlines(keepends=True))))
