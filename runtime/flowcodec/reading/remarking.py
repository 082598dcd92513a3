"""The reader of a file that is packed, or has waivers. Others do not pay for either."""

from collections.abc import Iterator
from typing import Any

from ..findings import Finding
from ..findings.finding import with_facts
from ..findings.report import Collector
from .line import Line
from .reader import Reader, Wanted
from .runs import Run
from .streams import UnpackingError


class Refused:
    """Stands for an archive that could not be opened."""

    def __init__(self, error: UnpackingError) -> None:
        self._error = error

    def read(self, size: int, /) -> bytes:
        raise self._error


class RemarkingReader(Reader):
    def __init__(self, *arguments: Any, member: str | None) -> None:
        super().__init__(*arguments)
        self._member = member

    def events(self, wanted: Wanted, counter: Collector | None = None) -> Iterator[Line | Run]:
        waiving = self._scanner.waiving
        try:
            # A waiver must see each finding, so none may be merely counted.
            for event in super().events(wanted, None if waiving else counter):
                if event.findings:
                    event.findings[:] = self._remarked(event.findings)
                yield event
        except UnpackingError as error:
            self.ending = list(error.findings)
        self.ending = self._remarked(self.ending)

    def _remarked(self, findings: list[Finding]) -> list[Finding]:
        for finding in findings if self._member else ():
            with_facts(finding, member=self._member)
        waiving = self._scanner.waiving
        return waiving.counted(findings) if waiving else findings
