"""What became of each record of some SMUs."""

import datetime
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Unpack

from flowcodec.toolkit import Options, suggestion
from gasflows.smr import CODEC, Outcome

from ..errors import CannotError
from ..files.flows import Flows
from ..files.walking import Paths
from .deadlines import Calendar, deadline, uk_now
from .entries import Entry, Reconciliation
from .judging import reason
from .outstanding import keep_outstanding, keep_since
from .pairing import Pair, pair
from .sent import NO_RECORD, Sent, read_all


def reconcile(
    paths: Paths,
    *,
    calendar: Calendar = "ENG",
    sender: str | None = None,
    outstanding: bool = False,
    since: datetime.date | None = None,
    rejected: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    **options: Unpack[Options],
) -> Reconciliation:
    """Pair the SMUs and SMRs among files and folders. `as_of` decides what is overdue.

    `sender` leaves out the SMUs of other parties, and its own answers to them; `outstanding`, what
    is accepted, or has been sent again; `since`, what was sent before that day. `rejected` is a
    path for the rejected records that are listed, to correct and `build`: a workbook if it ends in
    `.xlsx`, and otherwise a folder of CSV files.
    """
    path = None if rejected is None else Path(rejected)
    wishes = Wishes(outstanding, since, path, overwrite, sender)
    return reconcile_with(Flows(options=options), paths, calendar, wishes)


class Wishes(NamedTuple):
    outstanding: bool
    since: datetime.date | None
    rejected: Path | None
    overwrite: bool
    sender: str | None = None


def reconcile_with(
    flows: Flows, given: Paths, calendar: Calendar, wishes: Wishes
) -> Reconciliation:
    paths = [given] if isinstance(given, str | os.PathLike) else list(given)
    result, today = Reconciliation(), uk_now(flows.options(CODEC).get("as_of")).date()
    deadline(uk_now(), calendar)  # refuses a wrong calendar, which `_due` would pass over
    smus, smrs = read_all(flows, paths, result.faulty.append, result.skipped.append)
    if not (smus or smrs or result.faulty):
        raise CannotError("there is no SMU or SMR among these files")
    if own := wishes.sender:
        parties = {file.sender for file in (*smus, *smrs)} - {None}
        if smus and own not in parties:
            hint = suggestion(own, filter(None, parties))
            raise CannotError(f"no SMU or SMR among these files is from {own}{hint}")
        smus = [smu for smu in smus if smu.sender in (own, None)]
        smrs = [smr for smr in smrs if smr.sender != own]
    for each in pair(smus, smrs):
        _enter(each, _due(each.smu, calendar), today, result)
    for smu in smus:
        result.unanswered.extend(_unanswered(smu, _due(smu, calendar), today))
    for smr in smrs:
        for at in smr.unpaired():
            entry = Entry(mprn=_mprn(smr, at), doubt=smr.doubt)
            result.unexpected.append(_answered(entry, smr, at))
    if wishes.outstanding:
        keep_outstanding(result, smus)
    if wishes.since:
        keep_since(result, [*smus, *smrs], wishes.since)
    if wishes.rejected:
        from .rejected import write_rejected  # slow to import

        write_rejected(result.rejected, smus, flows, paths, wishes.rejected, wishes.overwrite)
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
