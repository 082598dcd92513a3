"""SQLite."""

import json
import sqlite3
from collections.abc import Sequence
from typing import Any, ClassVar

from sqlalchemy import text
from sqlalchemy.exc import OperationalError

from flowcodec.toolkit import Kind
from flowcodec_gen.outputs.sql import DIALECTS, Table

from .database import Database, Row, Writer, target

_WAIT_FOR_READERS = 60_000
_WAIT_FOR_WRITER = 200
"""Milliseconds at a time, since SQLite heeds no Ctrl-C as it waits."""


class SQLite(Database):
    dialect = DIALECTS["sqlite"]
    driver = "sqlite+pysqlite"
    # The driver's own transactions would start too late to hold the making of tables.
    settings: ClassVar[dict[str, Any]] = {"connect_args": {"isolation_level": None}}

    def reads_as_written(self, kind: Kind[Any]) -> bool:
        is_integer = self.dialect.type_of(kind) == "INTEGER" and kind.form is None
        return is_integer or super().reads_as_written(kind)

    def columns(self, table: str) -> dict[str, tuple[str, bool]]:
        query = text('SELECT name, upper(type), "notnull" FROM pragma_table_info(:table)')
        found = self.connection.execute(query, {"table": table})
        return {name: (declared, bool(required)) for name, declared, required in found}

    def insert(self, table: Table, rows: Sequence[Row]) -> None:
        values = ", ".join(["nullif(?, '')"] * len(table.columns))
        statement = f"INSERT INTO {target(table)} VALUES ({values})"
        self.connection.exec_driver_sql(statement, [*map(tuple, rows)])

    def _wait_for_turn(self) -> None:
        self.run(f"PRAGMA busy_timeout = {_WAIT_FOR_WRITER}")
        while not self._begins():
            pass
        self.run(f"PRAGMA busy_timeout = {_WAIT_FOR_READERS}")

    def _begins(self) -> bool:
        try:
            self.run("BEGIN IMMEDIATE")
        except OperationalError as error:
            if getattr(error.orig, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY:
                raise
            return False
        return True

    def _list_writer(self, write: Writer, item: Kind[Any]) -> Writer:
        stored = int if self.dialect.type_of(item) == "INTEGER" else write
        encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
        return lambda values: encode([None if each is None else stored(each) for each in values])
