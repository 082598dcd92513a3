"""A file's sound records as rows, each with its line and its parent's."""

from collections.abc import Iterator
from typing import NamedTuple

from flowcodec import Record, Schema
from flowcodec.toolkit import RecordType, Run

from ...files.skipping import Sieve
from ..line_columns import line_columns, parents_of


class Row(NamedTuple):
    type: RecordType
    line: int
    parent: int | None
    values: list[object]
    """One for each of `kind.values`."""


def line_headings(schema: Schema, record_type: RecordType) -> tuple[str, ...]:
    """What a table has before its fields: the line and, for a child, its parent's."""
    return line_columns(record_type)[: 1 + any(parents_of(schema, record_type))]


def rows_of(schema: Schema, sieve: Sieve, redact: bool) -> Iterator[Row]:
    """Header and trailer included. Raises FlowError at the end, with every error not skipped."""
    shown = {
        name: [
            None if redact and field.sensitive else field.attribute for field in record_type.values
        ]
        for name, record_type in schema.records.items()
    }

    def row(record: Record, line: int, parent: int | None) -> Row:
        record_type = record._type
        return Row(
            record_type,
            line,
            parent,
            [name and getattr(record, name) for name in shown[record_type.name]],
        )

    for event in sieve:
        if isinstance(event, Run):
            for number, record in enumerate(event.records(), event.start):
                yield row(record, number, None)
        elif event.line.record is not None and not event.left_out:
            yield row(event.line.record, event.line.number, event.parent)
