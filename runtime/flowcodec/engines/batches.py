"""Lines made in haste, a batch at a time, for the pattern to vouch for."""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any, Protocol

from ..framing.choosing import framing_of
from ..records.decoded import Draft, draft_of
from ..records.record import Group, Record
from ..schema import RecordType, Schema
from ..values.base import Fault
from .patterns import is_provable

NOT_CLEAN = "\0"
"""Takes the place of a line that cannot be made in haste. No pattern matches it."""


class Batch(Protocol):
    @property
    def indexes(self) -> Sequence[int]:
        """Of each line's record, in the input."""
        ...

    def data(self) -> bytes:
        """One line of bytes for each record, whatever its values hold."""
        ...

    def draft(self, at: int) -> Draft | object:
        """A line's texts, made with care; or what was given, if that is no detail record."""
        ...

    def record(self, at: int) -> Record:
        """Of a line that is clean."""
        ...


class _Snapshot(tuple[RecordType, tuple[object, ...]]):
    """A record's type and values at the moment that it was given."""

    __slots__ = ()


class _Records:
    def __init__(self, classes: Container[type]) -> None:
        self._classes = classes
        self.lines: list[str] = []
        self.indexes: list[int] = []
        self.held: list[Any] = []

    def data(self) -> bytes:
        data = "\n".join([*self.lines, ""]).encode(errors="surrogatepass")
        if data.count(b"\n") == len(self.lines):
            return data
        self.lines = [NOT_CLEAN if "\n" in line else line for line in self.lines]
        return self.data()

    def draft(self, at: int) -> Draft | object:
        held: object = self.held[at]
        if isinstance(held, _Snapshot):
            return draft_of(*held)
        return (
            held._draft() if isinstance(held, Record) and held._type.cls in self._classes else held
        )

    def record(self, at: int) -> Record:
        record: Record = self.held[at]
        if isinstance(self.held[at], _Snapshot):
            kind, values = self.held[at]
            record = object.__new__(kind.cls)
            for field, value in zip(kind.fields, values, strict=True):
                if field.constant is None:
                    setattr(record, field.attribute, value)
        return record


def batches_of(schema: Schema, items: Iterable[Record | Group], size: int) -> Iterator[Batch]:
    """The records of `items`, groups flattened."""
    framing = framing_of(schema.dialect)
    hasty = [k for k in schema.details if k.is_plain and is_provable(schema, framing, True)]
    record_types = {k.cls: (k, k.values_in, k.cls._coder.encode_clean) for k in hasty}
    careful = {k.cls for k in schema.details}.difference(record_types)
    # An iterator may change a record that it has given, and give it again.
    may_change = not isinstance(items, list | tuple)
    separator, end = framing.joints
    batch, join = _Records(record_types), separator.join
    for index, item in enumerate(items):
        for record in item if isinstance(item, Group) else (item,):
            held: object = record
            try:
                record_type, values, encode = record_types[type(record)]
                if may_change:
                    held = _Snapshot((record_type, values(record)))
                line = join(encode(record)) + end
            except (KeyError, TypeError, ValueError, Fault):
                line = NOT_CLEAN
                held = record._draft() if type(record) in careful else held
            batch.lines.append(line)
            batch.indexes.append(index)
            batch.held.append(held)
        if len(batch.lines) >= size:
            yield batch
            batch = _Records(record_types)
    yield batch
