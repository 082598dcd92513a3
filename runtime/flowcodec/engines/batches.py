"""Lines made in haste, a batch at a time, for the pattern to vouch for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any, Protocol

from ..records.decoded import Draft, draft_of
from ..records.record import Group, Record
from ..schema import Schema
from .encoder import Encoder
from .templates import NOT_CLEAN

_ALL = 1 << 30


class Batch(Protocol):
    @property
    def indexes(self) -> Sequence[int]:
        """Of each line's record, in the input."""
        ...

    def data(self) -> bytes:
        """One line of bytes for each record, whatever its values hold."""
        ...

    def classes(self, start: int, stop: int) -> Iterable[type]:
        """Of the records of some lines that were made in haste."""
        ...

    def draft(self, at: int) -> Draft | object:
        """A line's texts, made with care; or what was given, if that is no detail record."""
        ...


class _Records:
    def __init__(self, schema: Schema, encoder: Encoder, may_change: bool) -> None:
        self._schema = schema
        self._encoder = encoder
        self._may_change = may_change
        self._pieces: list[bytes] = []
        self._held: list[Any] = []
        self._careful: dict[int, object] = {}
        self.indexes: list[int] = []

    def fill(self, items: Iterator[object], first: int, size: int) -> int:
        """Take items, from the index `first`, until it has `size` lines. Gives the next index."""
        while (room := size - len(self._held)) > 0:
            count, stray = self._take(items, room)
            self.indexes += range(first, first := first + count)
            if not stray:
                break
            if isinstance(stray[0], Group):
                records = iter(stray[0])
                while odd := self._take(records, _ALL)[1]:
                    self._hold(*odd)
            else:
                self._hold(*stray)
            self.indexes += repeat(first, len(self._held) - len(self.indexes))
            first += 1
        return first

    def data(self) -> bytes:
        return b"".join(self._pieces)

    def classes(self, start: int, stop: int) -> Iterable[type]:
        return map(itemgetter(0) if self._may_change else type, self._held[start:stop])

    def draft(self, at: int) -> Draft | object:
        if at in self._careful:
            return self._careful[at]
        if not self._may_change:
            record: Record = self._held[at]
            return record._draft()
        cls, *given = self._held[at]
        values = iter(given)
        each = (next(values) if f.constant is None else f.constant for f in cls._type.fields)
        return draft_of(cls._type, each)

    def _take(self, items: Iterator[object], most: int) -> tuple[int, tuple[object, ...]]:
        data, held, stray = self._encoder.lines(items, most, self._may_change)
        self._pieces.append(data)
        self._held += held
        return len(held), stray

    def _hold(self, item: object) -> None:
        if isinstance(item, Record) and any(item._type.cls is t.cls for t in self._schema.details):
            item = item._draft()
        self._careful[len(self._held)] = item
        self._held.append(None)
        self._pieces.append(f"{NOT_CLEAN}\n".encode())


def batches_of(
    schema: Schema, encoder: Encoder, items: Iterable[Record | Group], size: int
) -> Iterator[Batch]:
    """The records of `items`, groups flattened."""
    # An iterator may change a record that it has given, and give it again.
    may_change, source, index = type(items) not in (list, tuple), iter(items), 0
    while True:
        batch = _Records(schema, encoder, may_change)
        index = batch.fill(source, index, size)
        yield batch
        if len(batch.indexes) < size:
            return
