"""A file's top-level groups, one at a time."""

from collections.abc import Iterator
from typing import Any, Generic, Self, TypeVar, cast

from ..findings import Finding
from ..records.record import Group, Record
from .jobs import RecordStream

H = TypeVar("H", bound=Record | None)
G = TypeVar("G", bound=Record | Group)


class GroupStream(Generic[H, G]):
    """What `File.tree` would hold. Each comes only once it is whole, and has been checked."""

    def __init__(self, records: RecordStream[H, Any]) -> None:
        from ..validation.tree import top_level  # on first use, as the reader is

        self._records = records
        self._groups = cast("Iterator[G]", top_level(records._schema.layout, records))

    @property
    def header(self) -> H:
        """Raises FlowError if it is faulty or missing."""
        return self._records.header

    @property
    def trailer(self) -> Record | None:
        """Once it has been reached."""
        return self._records.trailer

    @property
    def findings(self) -> list[Finding]:
        return self._records.findings

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> G:
        iter(self._records)  # which raises again after an error, lest that look like the end
        return next(self._groups)

    def close(self) -> None:
        """Stop early, and close the file if it was given as a path."""
        self._records.close()
        self._groups = iter(())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
