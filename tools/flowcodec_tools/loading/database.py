"""What the loader needs of a database."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

from sqlalchemy import Connection

from flowcodec.toolkit import Kind
from flowcodec_gen.outputs.sql import Dialect, Table, quoted

from ..console.json_output import plain_text

Row = Sequence[str]
"""A text for each column. An empty one is null, as no value is empty."""
Writer = Callable[[Any], str]


class Database(ABC):
    dialect: ClassVar[Dialect]
    driver: ClassVar[str]
    """As SQLAlchemy names it."""
    settings: ClassVar[dict[str, Any]]
    """For SQLAlchemy's engine."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    @contextmanager
    def turn(self) -> Iterator[None]:
        """A transaction, during which every other loader waits."""
        with self.connection.begin():
            self._wait_for_turn()
            yield

    def run(self, statement: str) -> None:
        """For a statement with no parameters, in which a colon or a percent sign is itself."""
        self.connection.exec_driver_sql(statement, execution_options={"no_parameters": True})

    def writer(self, kind: Kind[Any]) -> Writer:
        """Gives the text of a value, which is not None."""
        if kind.lengths is not None:
            return self._list_writer(self.writer(kind.single), kind.single)
        if kind.places:
            # One text for each value, so that they are equal where they are stored as text.
            return f"{{:z.{kind.places}f}}".format
        return plain_text if kind.is_number else str

    def reads_as_written(self, kind: Kind[Any]) -> bool:
        """Whether a clean text of a file will do in place of what `writer` gives."""
        return not (kind.is_number or kind.is_moment)

    @abstractmethod
    def columns(self, table: str) -> dict[str, tuple[str, bool]]:
        """The type of each, and whether it refuses null. Empty if there is no such table."""

    @abstractmethod
    def insert(self, table: Table, rows: Sequence[Row]) -> None: ...

    @abstractmethod
    def _wait_for_turn(self) -> None: ...

    @abstractmethod
    def _list_writer(self, write: Writer, item: Kind[Any]) -> Writer: ...


def target(table: Table) -> str:
    """A table with its columns, as a statement that fills it names them."""
    return f"{quoted(table.name)} ({', '.join(quoted(column.name) for column in table.columns)})"
