"""A file's records as batches of rows, in bounded memory. The codec does all the judging."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from operator import itemgetter
from typing import Any

from flowcodec import Record, Schema
from flowcodec.toolkit import Cursor, Decoded, Field, Run
from flowcodec_gen.outputs.sql import Table

from ..files.skipping import Sieve
from .database import Database, Row

BATCH_ROWS = 5_000
_REMEMBERED = 4096
"""Texts of one column. Dates and amounts tend to repeat."""

Batch = list[tuple[Table, list[Row]]]
"""Parents first, so that no row is inserted before the one that it refers to."""


class _Rows:
    """Gathers the rows of one table."""

    def __init__(self, table: Table, database: Database, file_id: int, redact: bool) -> None:
        self.table = table
        self.rows: list[Row] = []
        self._file_id = str(file_id)
        record = table.record
        hidden = {field.name for field in record.values if redact and field.sensitive}
        self._writers = [
            (field.attribute, _blank if field.name in hidden else database.writer(field.kind))
            for field in record.values
        ]
        self._rewriters = [
            (at, _blank if field.name in hidden else _rewriter(field, database))
            for at, field in enumerate(record.fields)
            if field.name in hidden or not database.reads_as_written(field.kind)
        ]
        self._pick = itemgetter(-2, -1, *map(record.position, record.values))

    def add(self, record: Record, line: int, parent: int | None, group: int | None) -> None:
        row = [self._file_id, str(line)]
        if self.table.parent_line:
            row.append(str(parent or ""))
        if self.table.group_line:
            row.append(str(group or ""))
        row += [
            "" if (value := getattr(record, attribute)) is None else write(value)
            for attribute, write in self._writers
        ]
        self.rows.append(row)

    def add_clean(self, texts: list[str], line: int) -> None:
        """For a line of a flat layout that is proved clean, and so needs no record."""
        for at, rewrite in self._rewriters:
            if text := texts[at]:
                texts[at] = rewrite(text)
        texts += self._file_id, str(line)
        self.rows.append(self._pick(texts))


def batches(
    sieve: Sieve, tables: Mapping[str, Table], database: Database, file_id: int, redact: bool
) -> Iterator[Batch]:
    """Raises FlowError at the end, with every error."""
    schema = sieve.file.codec.schema
    gathered = {name: _Rows(table, database, file_id, redact) for name, table in tables.items()}
    groups = _Groups(schema) if any(table.group_line for table in tables.values()) else None

    def taken() -> Batch:
        batch = [(each.table, each.rows) for each in gathered.values() if each.rows]
        for each in gathered.values():
            each.rows = []
        return batch

    start = 0
    for event in sieve:
        if isinstance(event, Run):
            line = _add_run(event, schema, gathered)
        else:
            line, record = event.line.number, event.line.record
            if record is not None:
                group = groups.place(record, line) if groups else None
                gathered[record._type.name].add(record, line, event.parent, group)
        if line - start >= BATCH_ROWS:
            start = line
            yield taken()
    yield taken()


def _add_run(run: Run, schema: Schema, gathered: Mapping[str, _Rows]) -> int:
    """Gives the number of its last line."""
    line = run.start
    if schema.table:
        add = gathered[schema.table.name].add_clean
        for line, texts in enumerate(run.rows(), run.start):
            add(texts, line)
    else:
        adders = {each.identifier: gathered[each.name].add_clean for each in schema.details}
        for line, texts in enumerate(run.rows(), run.start):
            adders[texts[0]](texts, line)
    return line


class _Groups:
    """Follows the layout, for the groups that no record opens."""

    def __init__(self, schema: Schema) -> None:
        self._cursor = Cursor(schema.layout)
        self._envelope = (schema.header, schema.trailer)

    def place(self, record: Record, line: int) -> int | None:
        """The first line of the group in which a record stands, if it is such a group."""
        if any(record._type is each for each in self._envelope):
            return None
        slot = self._cursor.place(Decoded(record._type, line, (), None), [])
        self._cursor.closed.clear()
        opener = self._cursor.frames[-2 if slot and slot.children else -1].parent
        return opener.line if opener and not opener.type.fields else None


def _rewriter(field: Field[Any], database: Database) -> Callable[[str], str]:
    write, values = database.writer(field.kind), field.kind.parsed
    return lru_cache(_REMEMBERED)(lambda text: write(values[text]))


def _blank(value: object) -> str:
    return ""
