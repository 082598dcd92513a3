"""Runs of lines that the pattern has vouched for, and that the ledger has taken at once."""

from collections.abc import Iterable, Iterator

from ..engines.stretches import Stretch
from ..findings import Finding
from ..framing.base import Framing
from ..records.record import Record


class Run:
    """Detail lines, still as bytes. They are clean, unless only findings are wanted."""

    __slots__ = ("_span", "_stretch", "findings", "start")

    def __init__(self, stretch: Stretch, span: slice, start: int, findings: list[Finding]) -> None:
        self._stretch = stretch
        self._span = span
        self.start = start
        """The number of its first line."""
        self.findings = findings
        """Of groups that end before it, and repeated keys; and perhaps of suspect fields."""

    @property
    def data(self) -> bytes:
        """Whole lines of UTF-8."""
        return self._stretch.lines(self._span.start, self._span.stop)

    @property
    def framing(self) -> Framing:
        return self._stretch.converters.framing

    def records(self) -> Iterator[Record]:
        return iter(self._stretch.records()[self._span])

    def rows(self) -> Iterable[list[str]]:
        """Only for a job that wants "rows"."""
        return self.framing.rows(self.data)
