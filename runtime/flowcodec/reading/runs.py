"""Runs of lines that the pattern has vouched for."""

from collections.abc import Callable, Iterable, Iterator

from ..findings import Finding
from ..framing.base import Framing
from ..records.record import Record


class Run:
    """Detail lines, still as bytes. They are clean, unless only findings are wanted."""

    __slots__ = ("data", "findings", "framing", "records", "start")

    def __init__(
        self, data: bytes, framing: Framing, start: int, records: Callable[[], Iterator[Record]]
    ) -> None:
        self.data = data
        """Whole lines of UTF-8."""
        self.framing = framing
        self.start = start
        """The number of its first line."""
        self.records = records
        self.findings: list[Finding] = []
        """Repeated keys; and where only findings are wanted, those of suspect fields."""

    def rows(self) -> Iterable[list[str]]:
        return self.framing.rows(self.data)
