"""The tables that hold a format's records, under names that every database can take."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from flowcodec.toolkit import Field, Format, Integer, Kind, RecordOf, lineages

FILES = "flowcodec_files"
"""The table that has a row for each file that is loaded."""

_LONGEST = 63
"""PostgreSQL cuts a longer name, with only a notice."""
_SYSTEM_COLUMNS = ("cmax", "cmin", "ctid", "tableoid", "xmax", "xmin")
_SYSTEM_TABLES = ("flowcodec_", "pg_", "sqlite_")
_COUNTER = Integer(18)

AnyFormat = Format[Any, Any, Any, Any]


class Column(NamedTuple):
    name: str
    kind: Kind[Any]
    required: bool


@dataclass(frozen=True)
class Table:
    """One type of record. Its columns are those that place a row, and then its values."""

    name: str
    record: RecordOf[Any, Any]
    file_id: Column
    line: Column
    parent_line: Column | None
    group_line: Column | None
    """For a record that may stand in a group that no record opens."""
    values: tuple[Column, ...]
    parent: "Table | None"
    """The table of its parents, if they are all in one."""

    @property
    def columns(self) -> list[Column]:
        places = (self.file_id, self.line, self.parent_line, self.group_line)
        return [*filter(None, places), *self.values]


def tables_of(flow: AnyFormat) -> dict[str, Table]:
    """By the names of their records, parents first."""
    tables: dict[str, Table] = {}
    for name, record in flow.by_name.items():
        values = tuple(_value(field, record) for field in record.values)
        taken = {field.attribute for field in record.fields}
        parents = {each[-2].record.name if each[1:] else None for each in flow.places_of(record)}
        grouped = [
            any(slot.headless for slot in each[-2:-1])
            for each in lineages(flow.layout)
            if each[-1].record.name == name
        ]
        only, *others = [*filter(None, parents)] or [""]
        tables[name] = Table(
            _table_name(flow.module, name),
            record,
            _place("file_id", taken),
            _place("source_line", taken),
            _place("parent_line", taken, None not in parents) if only else None,
            _place("group_line", taken, all(grouped)) if any(grouped) else None,
            values,
            None if others else tables.get(only),
        )
    return tables


def _table_name(module: str, record: str) -> str:
    name = f"{module}_{record}".lower()
    return _fitted(f"_{name}" if name.startswith(_SYSTEM_TABLES) else name)


def _place(name: str, taken: Collection[str], required: bool = True) -> Column:
    while name in taken:
        name = f"_{name}"
    return Column(name, _COUNTER, required)


def _value(field: Field[Any], record: RecordOf[Any, Any]) -> Column:
    name = field.attribute
    while name in _SYSTEM_COLUMNS or record.field(name) not in (None, field):
        name += "_"
    is_given = field.mandatory or field.kind.lengths is not None
    # A sensitive field is null wherever a file was redacted.
    return Column(_fitted(name), field.kind, is_given and not field.sensitive)


def _fitted(name: str) -> str:
    """A long name ends in a digest of the whole, so that no other name has a say in it."""
    if len(whole := name.encode()) <= _LONGEST:
        return name
    start = whole[: _LONGEST - 9].decode(errors="ignore")
    return f"{start}_{hashlib.sha256(whole).hexdigest()[:8]}"
