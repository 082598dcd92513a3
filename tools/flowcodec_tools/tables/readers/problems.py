"""What is wrong with an input, and what was made of it that a person should know."""

from collections import Counter
from collections.abc import Iterator

from flowcodec import Severity

from .table import Place


class Problems:
    """Keeps the first `most` errors, and one warning of each kind for each table."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: list[tuple[Place, str]] = []
        self._warnings: dict[tuple[str, str], tuple[Place, str]] = {}
        self._times: Counter[tuple[str, str]] = Counter()
        self._said: set[tuple[str, str]] = set()
        self.errors = 0
        self.incomplete = False
        """Whether some records could not be taken in, so that no count is certain."""
        self.notes: list[str] = []

    def error(self, place: Place, message: str, once: bool = False) -> None:
        if once:
            if (place.title, message) in self._said:
                return
            self._said.add((place.title, message))
        self.errors += 1
        if len(self._kept) < self._most:
            self._kept.append((place, message))

    def unread(self, place: Place, message: str) -> None:
        """An error that has kept records out."""
        self.incomplete = True
        self.error(place, message)

    def warning(self, place: Place, message: str, kind: str = "") -> None:
        """Warnings of one `kind` are counted together."""
        key = (place.title, kind or message)
        self._warnings.setdefault(key, (place, message))
        self._times[key] += bool(kind)

    def entries(self) -> Iterator[tuple[Severity, str]]:
        for place, message in sorted(self._kept, key=lambda entry: entry[0]):
            yield Severity.ERROR, f"{place}: {message}"
        if left := self.errors - len(self._kept):
            yield Severity.ERROR, f"and {left:,} more; --max-findings lists more"
        for key, (place, message) in sorted(self._warnings.items(), key=lambda item: item[1][0]):
            more = self._times[key] - 1
            yield Severity.WARNING, f"{place}: {message}" + (
                f" (and {more:,} more like it)" if more > 0 else ""
            )
