"""The result of a reconciliation."""

import datetime
from dataclasses import dataclass, field

from ..files.walking import FileNote


@dataclass(slots=True, kw_only=True)
class Entry:
    """A record of an SMU, its answer, or both. A file with no records stands as one entry."""

    mprn: int | None
    """0 where it cannot be read. None for a file with no records."""
    smu: str | None = None
    smu_line: int | None = None
    smr: str | None = None
    smr_line: int | None = None
    rejection_code: str | None = None
    reason: str | None = None
    """The rejection, in words."""
    due: datetime.date | None = None
    """Counted from the day on which the SMU was made, since no file tells its receipt."""
    late: bool = False
    """Whether the answer was made after that day, or is still awaited after it."""
    doubt: str | None = None
    """Why the pairing, or the lack of one, is uncertain."""


@dataclass(frozen=True)
class Reconciliation:
    """Each record of each SMU is in one of the first three lists, unless fewer were asked for."""

    accepted: list[Entry] = field(default_factory=list)
    rejected: list[Entry] = field(default_factory=list)
    unanswered: list[Entry] = field(default_factory=list)
    unexpected: list[Entry] = field(default_factory=list)
    """Answers to nothing."""
    faulty: list[FileNote] = field(default_factory=list)
    """Files whose header, trailer or answers have errors, which count as far as they can; and
    those that cannot be read, but may be or hold an SMU or SMR."""
    skipped: list[FileNote] = field(default_factory=list)

    @property
    def overdue(self) -> list[Entry]:
        """The unanswered whose day has passed."""
        return [entry for entry in self.unanswered if entry.late]

    @property
    def ok(self) -> bool:
        """Whether nothing calls for action: an answer that is not yet due does not."""
        return not (self.rejected or self.unexpected or self.faulty or self.overdue)
