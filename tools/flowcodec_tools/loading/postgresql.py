"""PostgreSQL."""

import datetime
from collections.abc import Sequence
from typing import Any, ClassVar, cast

import psycopg
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from flowcodec.toolkit import Kind
from flowcodec_gen.outputs.sql import DIALECTS, Table, quoted

from .database import Database, Row, Writer, target

_LOCK = int.from_bytes(b"flowload")
_COLUMNS = text("""
    SELECT attname, upper(replace(format_type(atttypid, atttypmod), ' without time zone', '')),
        attnotnull
    FROM pg_attribute
    WHERE attrelid = to_regclass(:table) AND attnum > 0 AND NOT attisdropped
    ORDER BY attnum
""")


class PostgreSQL(Database):
    dialect = DIALECTS["postgresql"]
    driver = "postgresql+psycopg"
    settings: ClassVar[dict[str, Any]] = {
        # At a stricter level, a loader that has waited would not see what the other did.
        "isolation_level": "READ COMMITTED",
        "client_encoding": "utf8",
    }

    def reads_as_written(self, kind: Kind[Any]) -> bool:
        # YYYYMMDD means the same under every DateStyle.
        is_plain = (kind.is_number or kind.python is datetime.date) and kind.form is None
        return is_plain or super().reads_as_written(kind)

    def columns(self, table: str) -> dict[str, tuple[str, bool]]:
        found = self.connection.execute(_COLUMNS, {"table": quoted(table)})
        return {name: (declared, required) for name, declared, required in found}

    def insert(self, table: Table, rows: Sequence[Row]) -> None:
        # No value holds a tab or a line end, which leaves only the backslash to escape.
        data = "\n".join([*map("\t".join, rows), ""]).replace("\\", "\\\\")
        statement = f"COPY {target(table)} FROM STDIN (NULL '')"
        driver = cast("psycopg.Connection[Any]", self.connection.connection.driver_connection)
        try:
            with driver.cursor() as cursor, cursor.copy(statement.encode()) as copy:
                copy.write(data.encode())
        except psycopg.Error as error:  # SQLAlchemy has no COPY, so it has not seen this
            raise DBAPIError.instance(statement, None, error, psycopg.Error) from None

    def _wait_for_turn(self) -> None:
        self.run(f"SELECT pg_advisory_xact_lock({_LOCK})")

    def _list_writer(self, write: Writer, item: Kind[Any]) -> Writer:
        def element(value: object) -> str:
            if value is None:
                return "NULL"
            return '"' + write(value).replace("\\", "\\\\").replace('"', '\\"') + '"'

        return lambda values: "{" + ",".join(map(element, values)) + "}"
