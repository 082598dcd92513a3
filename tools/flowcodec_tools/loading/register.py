"""The table of the files that are loaded."""

from typing import NamedTuple

from sqlalchemy import text

from flowcodec import Schema
from flowcodec_gen.outputs.sql import FILES, Table, create_files, quoted

from .database import Database


class Entry(NamedTuple):
    file_id: int
    name: str
    records: int
    redacted: bool


class Register:
    """What a database holds of one flow. It is for the span of one turn."""

    def __init__(self, database: Database, schema: Schema) -> None:
        self._execute = database.connection.execute
        self._flow = {"flow": schema.module.lower(), "version": schema.version}
        # Even IF NOT EXISTS needs the right to make tables, which a daily job may well lack.
        if not database.columns(FILES):
            database.run(create_files(database.dialect))

    def versions(self) -> list[str]:
        query = text(f"SELECT DISTINCT version FROM {FILES} WHERE flow = :flow ORDER BY 1")
        return [*self._execute(query, self._flow).scalars()]

    def other_owner(self, table: Table) -> str | None:
        """Record B_C of a flow `a` has the same table as record C of a flow `a_b`."""
        first = f"SELECT min({quoted(table.file_id.name)}) FROM {quoted(table.name)}"
        query = text(f"SELECT flow FROM {FILES} WHERE file_id = ({first}) AND flow <> :flow")
        owner: str | None = self._execute(query, self._flow).scalar()
        return owner

    def find(self, digest: str) -> Entry | None:
        query = text(
            f"SELECT file_id, name, records, redacted FROM {FILES} "
            "WHERE flow = :flow AND sha256 = :digest"
        )
        row = self._execute(query, {**self._flow, "digest": digest}).first()
        return None if row is None else Entry(*row)

    def add(self, name: str, digest: str, redacted: bool) -> int:
        """Gives the file's key."""
        statement = text(
            f"INSERT INTO {FILES} (name, flow, version, sha256, records, redacted) "
            "VALUES (:name, :flow, :version, :digest, 0, :redacted)"
        )
        self._execute(
            statement, {**self._flow, "name": name, "digest": digest, "redacted": redacted}
        )
        entry = self.find(digest)  # SQLite had no RETURNING before 3.35
        assert entry is not None
        return entry.file_id

    def count(self, file_id: int, records: int) -> None:
        statement = text(f"UPDATE {FILES} SET records = :records WHERE file_id = :file_id")
        self._execute(statement, {"records": records, "file_id": file_id})
