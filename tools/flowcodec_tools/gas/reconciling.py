"""What became of each record of some SMUs."""

import datetime
import filecmp
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Unpack

from flowcodec.naming import read_name
from flowcodec.options import Options
from flowcodec.wording import counted
from gasflows.smr import Outcome, Usage

from ..flows import DataFile, Flows
from ..outcome import CannotError
from ..survey import FileNote, Paths, survey
from .body import Body
from .deadlines import Calendar, deadline, uk_now
from .judging import reason
from .pairing import NO_RECORD, Pair, Sent, pair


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
    """Files whose header, trailer or answers have errors. They count as far as they can."""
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
    result = Reconciliation()
    sent: dict[str, list[Sent]] = {"SMU": [], "SMR": []}
    alike: dict[object, str] = {}
    today = uk_now().date()
    deadline(today, calendar)  # a wrong calendar must not pass for a date that is out of range
    for file in survey(paths, flows, result.skipped.append):
        flow, today = file.codec.schema.name, file.options.get("as_of") or today
        if flow not in sent:
            result.skipped.append(FileNote(file.path, f"its flow is {flow}"))
            continue
        one = _read(file, flows.options(file.codec), result.faulty)
        first = alike.setdefault(
            (flow, one.sender, one.created, one.generation, one.test), one.path
        )
        if (
            first != one.path
            and "-" not in (first, one.path)
            and filecmp.cmp(first, one.path, False)
        ):
            result.skipped.append(FileNote(one.path, f"it is a copy of {first}"))
        elif one.mprns:
            sent[flow].append(one)
    if not alike:
        raise CannotError("there is no SMU or SMR among these files")
    for each in pair(sent["SMU"], sent["SMR"]):
        _enter(each, _due(each.smu, calendar), today, result)
    for smu in sent["SMU"]:
        result.unanswered.extend(_unanswered(smu, _due(smu, calendar), today))
    for smr in sent["SMR"]:
        for at in smr.unpaired():
            result.unexpected.append(
                _answered(Entry(mprn=_mprn(smr, at), doubt=smr.doubt), smr, at)
            )
    return result


def _read(file: DataFile, options: Options, faulty: list[FileNote]) -> Sent:
    schema = file.codec.schema
    body = Body(schema, file.codec.events(file.stream, **file.options), options)
    value, mprns, lines = body.salvage.value, [], array("Q")
    outcomes: list[tuple[str | None, str | None]] = []
    for line in body:
        mprns.append(body.mprn(line) or 0)
        lines.append(line.number)
        if schema.name == "SMR":  # an SMU's faulty records are for its SMR to tell
            body.faults.add(filter(line.owns, line.findings))
            outcome, code = (value(line, name) for name in ("OUTCOME_CODE", "REJECTION_CODE"))
            outcomes.append((_text(outcome), _text(code)))
    if body.faults.errors:
        fault = body.faults.findings()[0]
        count = counted(body.faults.errors, "error")
        faulty.append(FileNote(file.path, f"{count}, first on line {fault.line}: {fault.message}"))
    if not mprns and body.header is not None:
        mprns, lines, outcomes = [NO_RECORD], array("Q", [0]), [(Outcome.ACCEPTED, None)]
    sender, day, time, generation = (
        body.header and value(body.header, name)
        for name in ("ORIGINATOR_ID", "CREATION_DATE", "CREATION_TIME", "GENERATION_NUMBER")
    )
    created = None
    if isinstance(day, datetime.date):
        clock = time if isinstance(time, datetime.time) else datetime.time()
        created = datetime.datetime.combine(day, clock)
    usage = getattr(read_name(schema, file.options.get("name"))[0], "usage", None)
    return Sent(
        file.path,
        _text(sender),
        created,
        generation if isinstance(generation, int) else None,
        None if usage is None else usage == Usage.TEST,
        tuple(mprns),
        lines,
        outcomes,
    )


def _text(value: object) -> str | None:
    return None if value is None else str(value)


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
