"""What became of each record of some SMUs."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Unpack

from flowcodec.toolkit import Options
from gasflows.smr import CODEC, Outcome

from ..errors import CannotError
from ..files.flows import Flows
from ..files.walking import FileNote, Paths
from .deadlines import Calendar, deadline, uk_now
from .judging import reason
from .pairing import Pair, pair
from .sent import NO_RECORD, Sent, read_all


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
    """Each record of each SMU is in one of the first three lists."""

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


def reconcile(
    paths: Paths, *, calendar: Calendar = "ENG", **options: Unpack[Options]
) -> Reconciliation:
    """Pair the SMUs and SMRs among files and folders. `as_of` decides what is overdue."""
    return reconcile_with(Flows(options=options), paths, calendar)


def reconcile_with(flows: Flows, paths: Paths, calendar: Calendar) -> Reconciliation:
    result, today = Reconciliation(), uk_now(flows.options(CODEC).get("as_of")).date()
    deadline(uk_now(), calendar)  # refuses a wrong calendar, which `_due` would pass over
    smus, smrs = read_all(flows, paths, result.faulty.append, result.skipped.append)
    if not (smus or smrs or result.faulty):
        raise CannotError("there is no SMU or SMR among these files")
    for each in pair(smus, smrs):
        _enter(each, _due(each.smu, calendar), today, result)
    for smu in smus:
        result.unanswered.extend(_unanswered(smu, _due(smu, calendar), today))
    for smr in smrs:
        for at in smr.unpaired():
            entry = Entry(mprn=_mprn(smr, at), doubt=smr.doubt)
            result.unexpected.append(_answered(entry, smr, at))
    return result


def _due(smu: Sent, calendar: Calendar) -> datetime.date | None:
    try:
        return deadline(smu.created, calendar).due if smu.created else None
    except ValueError:
        return None


def _mprn(file: Sent, at: int) -> int | None:
    return None if file.mprns[at] == NO_RECORD else file.mprns[at]


def _asked(smu: Sent, at: int, due: datetime.date | None, doubt: str | None) -> Entry:
    line = smu.lines[at] or None
    return Entry(mprn=_mprn(smu, at), smu=smu.path, smu_line=line, due=due, doubt=doubt)


def _answered(entry: Entry, smr: Sent, at: int) -> Entry:
    outcome, code = smr.outcomes[at]
    entry.smr, entry.smr_line = smr.path, smr.lines[at] or None
    if outcome == Outcome.REJECTED:
        entry.rejection_code, entry.reason = code, reason(code)
    elif outcome is None:
        entry.reason = "The answer cannot be read"
    return entry


def _enter(
    each: Pair, due: datetime.date | None, today: datetime.date, result: Reconciliation
) -> None:
    smu, smr, positions, doubt = each
    lists: dict[str | None, list[Entry]] = {
        Outcome.ACCEPTED: result.accepted,
        Outcome.REJECTED: result.rejected,
    }
    for asked, at in positions:
        entry, outcome = _answered(_asked(smu, asked, due, doubt), smr, at), smr.outcomes[at][0]
        day = smr.created and smr.created.date() if outcome in lists else today
        entry.late = bool(due and day and day > due)
        lists.get(outcome, result.unanswered).append(entry)


def _unanswered(smu: Sent, due: datetime.date | None, today: datetime.date) -> Iterator[Entry]:
    for at in smu.unpaired():
        entry = _asked(smu, at, due, smu.doubt)
        entry.late = due is not None and today > due
        yield entry
