"""The rows of every table, kept on disk until they can be put in the order of the file."""

import math
import pickle
import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from flowcodec import Schema
from flowcodec.toolkit import Level, RecordType, listed

from ...tables.line_columns import line_columns, parents_of
from ...tables.marks import OTHER_LINE
from ...tables.readers.problems import Problems
from ...tables.readers.table import Cell, Place, Table
from .headings import OWN_LINE, PARENT_LINE, Origin

_TOP = 0
"""The parent of a record that has none. Rows are numbered from 1."""


class Entry(NamedTuple):
    """One row, read as one record."""

    origin: Origin
    row: int
    cells: list[Cell] | None
    """One for each field. None if they do not line up, which has been reported."""
    line: int | None = None
    parent_line: int | None = None

    def place(self, name: str | None = None) -> Place:
        return self.origin.table.place(self.row, self.origin.columns.get(name or "", -1))


class Spool:
    def __init__(self, schema: Schema, problems: Problems) -> None:
        self._schema = schema
        self._problems = problems
        self._details = {record_type.name for record_type in (*schema.details, OTHER_LINE)}
        self._database = sqlite3.connect("")  # a temporary file, of which nothing is left
        self._run = self._database.execute
        self._run(
            "CREATE TABLE rows (id INTEGER PRIMARY KEY, origin, row, cells, line, parent_line, "
            "kind, position, parent)"
        )
        self._numbers: dict[tuple[Table, str], int] = {}
        self._positions: dict[Table, float] = {}
        self._first_rows: dict[Table, int] = {}
        self._count = 0
        self._has_lines = False
        self.origins: list[Origin] = []
        self.singles: dict[str, Entry] = {}
        """The header, the trailer and the parts of the name, by the name of their kind."""

    def close(self) -> None:
        self._database.close()

    def add(self, entry: Entry) -> None:
        origin, record_type = entry.origin, entry.origin.type
        if record_type.name not in self._details:
            first = self.singles.setdefault(record_type.name, entry)
            if first is not entry:
                problem = f"a file has one {record_type.name}, and that is given in {first.place()}"
                self._problems.error(entry.place(), problem)
            return
        # In JSON Lines, each set of keys has an origin of its own, and one will do for all.
        source = self._numbers.setdefault((origin.table, record_type.name), len(self.origins))
        if source == len(self.origins):
            self.origins.append(origin)
        self.origins[source].rows += 1
        self._count += 1
        self._has_lines |= entry.line is not None or entry.parent_line is not None
        self._run(
            "INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL)",
            (
                self._count,
                source,
                entry.row,
                pickle.dumps(entry.cells),
                entry.line,
                entry.parent_line,
                record_type.name,
                self._position(entry),
            ),
        )

    def _position(self, entry: Entry) -> float:
        """A row with no line of its own keeps its place among its neighbours."""
        table = entry.origin.table
        first = self._first_rows.setdefault(table, self._count)
        if entry.line is not None:
            if table not in self._positions:
                self._run("UPDATE rows SET position = ? WHERE id >= ?", (entry.line, first))
            self._positions[table] = entry.line
        return self._positions.get(table, math.inf)

    def entry(self, number: int) -> Entry:
        return next(self._select("id = ?", number))[1]

    def first(self, kind: str) -> tuple[int, Entry] | None:
        return next(self._select("kind = ? ORDER BY position, id LIMIT 1", kind), None)

    def by_line(self) -> Iterator[tuple[int, Entry, bool]]:
        """As `in_order`, but no row is moved to suit the layout."""
        for number, entry in self._select("1 ORDER BY position, id"):
            yield number, entry, True

    def in_order(self) -> Iterator[tuple[int, Entry, bool]]:
        """Each row with its number, and whether it has a place; if not, that has been reported."""
        if len(self._first_rows) == 1 and not self._has_lines:
            yield from ((number, entry, True) for number, entry in self._select("1"))
            return
        self._run("CREATE INDEX by_line ON rows (kind, line)")
        self._run("CREATE INDEX by_parent_line ON rows (kind, parent_line)")
        for name, line in self._run("SELECT DISTINCT kind, parent_line FROM rows").fetchall():
            self._link(self._schema.records[name], line)
        self._run("CREATE INDEX by_parent ON rows (parent, position)")
        placed = bytearray(self._count + 1)
        for number, entry in self._below(_TOP, self._schema.families):
            placed[number] = 1
            yield number, entry, True
        for number in (n for n in range(1, self._count + 1) if not placed[n]):
            entry = self.entry(number)
            (parent,) = self._run("SELECT parent FROM rows WHERE id = ?", (number,)).fetchone()
            if parent and placed[parent]:
                above = self.entry(parent)
                problem = f"the {above.origin.type.name} in {above.place()} stands where it can"
                problem += f" have no {entry.origin.type.name}"
                self._problems.error(entry.place(PARENT_LINE), problem)
            yield number, entry, False

    def _select(self, clause: str, *values: object) -> Iterator[tuple[int, Entry]]:
        query = f"SELECT id, origin, row, cells, line, parent_line FROM rows WHERE {clause}"
        for number, origin, row, cells, line, parent_line in self._run(query, values):
            yield number, Entry(self.origins[origin], row, pickle.loads(cells), line, parent_line)

    def _below(self, parent: int, level: Level) -> Iterator[tuple[int, Entry]]:
        for step in level:
            slots = {slot.record.name: slot for slot in step}
            # The plus keeps the query to the index that gives the order.
            clause = (
                f"parent = ? AND +kind IN ({', '.join('?' * len(slots))}) ORDER BY position, id"
            )
            for number, entry in self._select(clause, parent, *slots):
                yield number, entry
                if children := slots[entry.origin.type.name].children:
                    yield from self._below(number, children)

    def _link(self, record_type: RecordType, line: int | None) -> None:
        """Give the rows of this kind that name this line their parent, if it is certain."""
        possible = parents_of(self._schema, record_type)
        names = [name for name in possible if name]
        clause = f"kind IN ({', '.join('?' * len(names))})" + (
            "" if line is None else " AND line = ?"
        )
        query = f"SELECT id FROM rows WHERE {clause} LIMIT 2"
        found = [n for (n,) in self._run(query, names if line is None else [*names, line])]
        if line is None and None in possible:
            found = [_TOP]
        rows = "kind = ? AND parent_line IS ?"
        if len(found) == 1:
            self._run(
                f"UPDATE rows SET parent = ? WHERE {rows}", (found[0], record_type.name, line)
            )
            return
        problem = self._unlinked(record_type, names, line, found)
        if found or not self._problems.incomplete:
            for _, entry in self._select(rows, record_type.name, line):
                self._problems.error(entry.place(PARENT_LINE), problem)
                if line is None and not found:
                    break

    def _unlinked(
        self, record_type: RecordType, names: list[str], line: int | None, found: list[int]
    ) -> str:
        parents, column = listed(names), line_columns(record_type)[1]
        if not names:
            return f"{record_type.name} has no parent, so {column} must be empty"
        own = line_columns(self._schema.records[names[0]])[0]
        if line is None and not found:
            return f"{record_type.name} belongs to a {parents}, but there is none"
        if line is None:
            return f"there is more than one {parents}; give the {own} of this row's in {column}"
        if not found:
            return f"{column} is {line}, but no {parents} has that {own}"
        places = (str(self.entry(number).place(OWN_LINE)) for number in found)
        return f"{column} is {line}, but both {' and '.join(places)} have that {own}; change one"
