"""Records made into lines in haste, a batch at a time, for the pattern to vouch for."""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter

from ..records.record import Group, Record
from ..schema.formats import RecordType, Schema
from ..values import Fault

_NOT_CLEAN = "\0"
"""Takes the place of a line that cannot be made in haste. No pattern matches it."""


class _Snapshot(tuple[RecordType, tuple[object, ...]]):
    """A record's kind and values at the moment that it was given."""

    __slots__ = ()


class Batch:
    """Lines, each with the record that it was made from and its index in the input."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.indexes: list[int] = []
        self.records: list[object] = []

    def data(self) -> bytes:
        """One line of bytes for each record, whatever its values hold."""
        data = "\n".join([*self.lines, ""]).encode(errors="surrogatepass")
        if data.count(b"\n") == len(self.lines):
            return data
        self.lines = [_NOT_CLEAN if "\n" in line else line for line in self.lines]
        return self.data()

    def record(self, at: int) -> object:
        held = self.records[at]
        if not isinstance(held, _Snapshot):
            return held
        kind, values = held
        record = object.__new__(kind.cls)
        for field, value in zip(kind.values, values, strict=False):
            setattr(record, field.attribute, value)
        return record


def _values_of(kind: RecordType) -> Callable[[Record], tuple[object, ...]]:
    # With fewer than two names, attrgetter would not give a tuple.
    return attrgetter(*(field.attribute for field in kind.values), "__class__", "__class__")


def batches(schema: Schema, items: Iterable[Record | Group], size: int) -> Iterator[Batch]:
    """The records of `items`, groups flattened."""
    kinds = {kind.cls: (kind, _values_of(kind)) for kind in schema.details}
    # An iterator may change a record that it has given, and give it again.
    may_change = not isinstance(items, list | tuple)
    join, end = (
        schema.dialect.separator.join,
        schema.dialect.separator * schema.dialect.closing_separator,
    )
    batch = Batch()
    for index, item in enumerate(items):
        for record in item if isinstance(item, Group) else (item,):
            held: object = record
            try:
                kind, values = kinds[type(record)]
                if may_change:
                    held = _Snapshot((kind, values(record)))
                line = join(record._encode_clean()) + end
            except (KeyError, TypeError, ValueError, Fault):
                line = _NOT_CLEAN
            batch.lines.append(line)
            batch.indexes.append(index)
            batch.records.append(held)
        if len(batch.lines) >= size:
            yield batch
            batch = Batch()
    yield batch
