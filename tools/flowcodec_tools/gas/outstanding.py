"""Which records still call for action, now that later files have sent some of them again."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gasflows import smu
from gasflows.smr import RejectionCode

from .entries import Entry, Reconciliation
from .pairing import age
from .sent import Sent, Update

_WRONG_KIND = {
    RejectionCode.NOT_FOR_IGT,
    RejectionCode.NOT_FOR_CURRENT_SHIPPER,
    RejectionCode.NOT_FOR_PROPOSED_SHIPPER,
}


class _Attempt(NamedTuple):
    entry: Entry
    file: Sent
    update: Update
    is_accepted: bool


def keep_outstanding(result: Reconciliation, smus: Sequence[Sent]) -> None:
    """Leaves each update as its latest attempt, unless that was accepted."""
    settled = set()
    for attempts in _attempts(result, smus):
        used = set[tuple[int, Sent]]()  # a record stands for just one of each earlier file
        for attempt in (each for each in attempts if not each.is_accepted):
            free = (each for each in attempts if (id(each), attempt.file) not in used)
            later = [each for each in free if _takes_over(each, attempt)]
            if sure := [each for each in later if not (each.is_accepted and each.entry.doubt)]:
                used.add((id(sure[0]), attempt.file))
                settled.add(id(attempt.entry))
            elif later and not attempt.entry.doubt:
                attempt.entry.doubt = f"{later[-1].file.path} may have got the record accepted"
    result.accepted.clear()
    for entries in (result.rejected, result.unanswered):
        entries[:] = [entry for entry in entries if id(entry) not in settled]


def keep_since(result: Reconciliation, files: Sequence[Sent], since: datetime.date) -> None:
    """A file with no sound date is kept."""
    old = {file.path for file in files if file.created and file.created.date() < since}
    for entries in (result.accepted, result.rejected, result.unanswered, result.unexpected):
        entries[:] = [entry for entry in entries if (entry.smu or entry.smr) not in old]
    result.faulty[:] = [note for note in result.faulty if note.path not in old]


def _attempts(result: Reconciliation, smus: Sequence[Sent]) -> Iterator[list[_Attempt]]:
    """For each meter point that has an open record, all that one party sent for it."""
    files = {file.path: file for file in smus}
    open_mprns = {entry.mprn for entry in (*result.rejected, *result.unanswered) if entry.mprn}
    alike = defaultdict(list)
    for entries in (result.accepted, result.rejected, result.unanswered):
        for entry in entries:
            if entry.mprn in open_mprns and entry.smu and entry.smu_line:
                file = files[entry.smu]
                attempt = _Attempt(
                    entry, file, file.update_on(entry.smu_line), entries is result.accepted
                )
                alike[file.sender, file.test, entry.mprn].append(attempt)
    return iter(alike.values())


def _takes_over(later: _Attempt, earlier: _Attempt) -> bool:
    """Whether it says again all that the earlier said, but for the field that was rejected."""
    code = earlier.entry.rejection_code
    if not (later.is_accepted or code):
        return False  # an answer is owed until one has come
    if (
        not (later.file.created and earlier.file.created)
        or age(later.file)[:2] <= age(earlier.file)[:2]
    ):
        return False
    kind = smu.CODEC.schema.records.get(later.update.kind or "")
    if kind is None or (earlier.update.kind not in (None, kind.name) and code not in _WRONG_KIND):
        return False
    needed = {f.name for f in kind.values if not code or f.rejection != code} & earlier.update.given
    return needed <= later.update.given
