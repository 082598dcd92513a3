"""Answering an SMU with its SMR."""

import dataclasses
import datetime
import os
import shutil
import tempfile
from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, BinaryIO, Literal, Unpack, cast

from flowcodec import Codec, Finding, FlowError, Line, Severity
from flowcodec.toolkit import (
    MAX_FINDINGS,
    PARTIAL,
    Collector,
    Opener,
    Options,
    ReadOptions,
    Source,
    UnpackingError,
    counted,
    read_name,
    reopener,
    whole_file,
)
from gasflows import smr, smu

from ..errors import CannotError
from ..files.overwriting import refuse_to_overwrite
from ..numbering.outbox import refuse_misuse_of_next
from .answering import question_of, turn_for
from .body import Body
from .deadlines import uk_now, uk_time
from .judging import Answer, Judge, Role
from .register import Register, as_lookup
from .sent import named_a_test

_UNVERIFIED = {
    "no shipper": "The register names no shipper for {}, so the sender was not checked there.",
    "another shipper": "The register names another shipper for {}; that alone does not reject.",
    "another role": "The register gives you another role for {}; --role shipper would go by it.",
}
_NO_REGISTER = "With no register, who is responsible for each MPRN was not checked."


@dataclass(frozen=True)
class Response:
    """What `respond` wrote."""

    path: Path
    accepted: int
    rejections: Mapping[str, int]
    """How many records were rejected with each code."""
    unreadable_mprns: Sequence[int]
    """The lines of the SMU whose R04 carries 0."""
    notes: Sequence[str]
    """What could not be checked."""

    @property
    def rejected(self) -> int:
        return sum(self.rejections.values())


class NoResponseError(FlowError):
    """The SMU has faults for which no rejection code exists. A response is still owed."""

    def __init__(
        self, findings: Iterable[Finding], errors: int | None = None, uncoded: bool = False
    ) -> None:
        super().__init__(findings, errors)
        self.uncoded = uncoded
        """Whether all are in detail records, so that `uncoded=` would get an SMR written."""

    @property
    def advice(self) -> str:
        faults = counted(self._errors or len(self.findings), "fault")
        if self.uncoded:
            where, remedy = "in the records", "agree a code, and give it with --uncoded CODE"
        else:
            where, remedy = "in the header, trailer or layout", "take it up with the sender"
        return (
            f"Nothing was written: the format has no rejection code for {faults} {where}. "
            f"A response is still owed: {remedy}."
        )

    def __str__(self) -> str:
        return f"{super().__str__()}\n{self.advice}"


class ArgumentError(CannotError, ValueError):
    """What the caller gave cannot make a valid SMR."""


class UsageError(ArgumentError):
    """It is not certain whether an SMU is a test."""


def respond(
    source: Source,
    out: str | os.PathLike[str],
    *,
    role: Role | str,
    sender: str,
    generation: int | Literal["next"],
    at_least: int | None = None,
    register: Register | None = None,
    uncoded: str | None = None,
    test: bool | None = None,
    accepted: str | os.PathLike[str] | None = None,
    on_answer: Callable[[Answer], object] | None = None,
    created: datetime.datetime | None = None,
    overwrite: bool = False,
    codec: Codec[Any, Any] = smu.CODEC,
    **options: Unpack[ReadOptions],
) -> Response:
    """Write the SMR for an SMU into the folder `out`. `sender` and `generation` are the SMR's.

    With `generation="next"` the number comes from `out`, and is `at_least` that given; an SMU
    that has had its answer there raises AlreadyAnsweredError.

    `uncoded` is the code for faults that the format gives none. `test` is needed where the
    SMU's name does not tell. `accepted` is a path for an SMU of just the accepted records.
    `on_answer` gets each record with its outcome as it is read; a later line may yet raise
    NoResponseError, so apply nothing for good until this returns. `codec` reads the SMU.
    `created` is the SMR's time, which is written as UK time.
    """
    role = Role(role)
    if role is Role.SHIPPER and register is None:
        raise ArgumentError("the role shipper needs a register, to tell current from proposed")
    lookup = None if register is None else as_lookup(register)
    own_path = source if isinstance(source, str | os.PathLike) else None
    name = options.pop("name", None) or (os.path.basename(own_path) if own_path else None)
    reading: ReadOptions = {**options, "name": name}
    is_test = _is_test(codec, name, test)
    refuse_misuse_of_next(generation == "next", at_least, overwrite)
    number = 1 if generation == "next" else generation
    path = Path(out, response_name(sender, number, is_test))
    if uncoded is not None:
        _demand(smr.R04(mprn=0, outcome_code=smr.Outcome.REJECTED, rejection_code=uncoded))
    refuse_to_overwrite([path, accepted], [own_path])
    # The SMR appears last, so that none is sent without the records that it accepts. If it
    # cannot, as when another run has taken its number, those records go again.
    with ExitStack() as held, ExitStack() as undo, ExitStack() as stack:
        turn = None
        if generation == "next":
            again = _reopener(source)
            question = question_of(_opened(codec, again(), reading)[0], is_test)
            turn = held.enter_context(turn_for(question, Path(out), sender, options))
            source, number = again(), turn.number(at_least)
            path = path.with_name(response_name(sender, number, is_test))
        # Dated only now, so that no lower number has a later time.
        header = _header(sender, number, uk_time(created or uk_now(options.get("as_of"))))
        body, own_header = _opened(codec, source, reading)
        originator = str(body.sound_values.value(own_header, "ORIGINATOR_ID"))
        os.makedirs(out, exist_ok=True)
        target = stack.enter_context(turn.sending(path.name, number)) if turn else path
        stream = stack.enter_context(whole_file(target, overwrite))
        spool = stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))
        job = _Job(body, Judge(codec.schema, role, lookup, originator, sender), uncoded, spool)
        records = job.accepted_records(on_answer)
        if accepted is not None:
            copy = stack.enter_context(_revocable(accepted, overwrite, undo))
            if options.get("waivers"):
                records = map(_unwaived, records)
            codec.write(copy, own_header.record, records, **options)
        deque(records, maxlen=0)
        smr.write(stream, header, job.outcomes(), name=path.name)
    return job.response(path, [_NO_REGISTER] if lookup is None else getattr(lookup, "notes", []))


def _reopener(source: Source) -> Opener:
    try:
        return reopener(source)
    except UnpackingError as error:
        raise NoResponseError(error.findings) from None


def _opened(codec: Codec[Any, Any], source: Source, reading: ReadOptions) -> tuple[Body, Line]:
    """An SMU, and its sound header."""
    options = cast("Options", {key: value for key, value in reading.items() if key != "name"})
    body = Body(codec.schema, codec.events(source, **reading), options)
    if body.faults.errors or body.header is None:
        deque(body, maxlen=0)  # the trailer's faults too
        raise NoResponseError(body.faults.findings(), body.faults.errors)
    return body, body.header


def _header(sender: str, number: int, created: datetime.datetime) -> smr.A00:
    return smr.A00(
        originator_id=sender,
        creation_date=created.date(),
        creation_time=created.time(),
        generation_number=number,
    )


@contextmanager
def _revocable(
    path: str | os.PathLike[str], overwrite: bool, undo: ExitStack
) -> Iterator[BinaryIO]:
    """A whole file that gives way to what was there before it, if `undo` ends in an exception."""
    target = Path(path).resolve()
    earlier = target.with_name(f".flowcodec-{os.urandom(8).hex()}{PARTIAL}")

    def revoke(failure: object, *_: object) -> None:
        if failure and earlier.exists():
            earlier.replace(target)
        elif failure:
            target.unlink(missing_ok=True)

    with whole_file(path, overwrite) as stream:
        yield stream
        if overwrite and target.exists():
            undo.callback(earlier.unlink, missing_ok=True)
            shutil.copy2(target, earlier)
    undo.push(revoke)


class _Job:
    """Outcomes wait in a spool, since the accepted records are written in the same pass."""

    def __init__(self, body: Body, judge: Judge, uncoded: str | None, spool: IO[str]) -> None:
        self._body = body
        self._judge = judge
        self._uncoded = uncoded
        self._spool = spool
        self._counts: Counter[str] = Counter()
        self._unreadable = array("Q")

    def accepted_records(
        self, on_answer: Callable[[Answer], object] | None
    ) -> Iterator[smu.Record]:
        body, uncoded = self._body, Collector(MAX_FINDINGS)
        for line in body:
            mprn = body.mprn(line)
            code = self._judge.rejection(line, mprn)
            if isinstance(code, Finding):
                if self._uncoded is None:
                    uncoded.add([dataclasses.replace(code, severity=Severity.ERROR)])
                code = self._uncoded
            if uncoded.errors or body.faults.errors:
                continue
            record = cast("smu.Record", line.record)
            self._counts[code or ""] += 1
            self._spool.write(f"{mprn or 0} {code or ''}\n")
            if mprn is None:
                self._unreadable.append(line.number)
            if code is None:
                yield record
            if on_answer is not None:
                on_answer(Answer(line.number, mprn, record, code, line.findings))
        if faults := next((each for each in (body.faults, uncoded) if each.errors), None):
            raise NoResponseError(faults.findings(), faults.errors, faults is uncoded)

    def outcomes(self) -> Iterator[smr.R04]:
        self._spool.seek(0)
        for row in self._spool:
            mprn, _, code = row[:-1].partition(" ")
            outcome = smr.Outcome.REJECTED if code else smr.Outcome.ACCEPTED
            yield smr.R04(mprn=int(mprn), outcome_code=outcome, rejection_code=code or None)

    def response(self, path: Path, of_register: list[str]) -> Response:
        notes = [
            _UNVERIFIED[case].format(counted(count, "record"))
            for case, count in self._judge.unverified.items()
        ]
        rejections = {str(code): count for code, count in sorted(self._counts.items()) if code}
        return Response(path, self._counts[""], rejections, self._unreadable, notes + of_register)


def _unwaived(record: smu.Record) -> smu.Record:
    for finding in record.validate():
        if finding.severity is Severity.ERROR:
            raise ArgumentError(
                f"the record of {record.mprn} is accepted only under a waiver, so no valid SMU of "
                f"the accepted records can be written: {finding.message}"
            )
    return record


def _demand(record: smr.R04) -> None:
    for finding in record.validate():
        if finding.severity is Severity.ERROR:
            raise ArgumentError(f"the SMR would not be valid: {finding.message}")


def response_name(sender: str, generation: int, test: bool) -> str:
    usage = smr.Usage.TEST if test else smr.Usage.PRODUCTION
    try:
        return str(smr.FileName(sender=sender, usage=usage, generation_number=generation))
    except FlowError as error:
        raise ArgumentError(f"the SMR would not be valid: {error.findings[0].message}") from None


def _is_test(codec: Codec[Any, Any], name: str | None, given: bool | None) -> bool:
    usage = getattr(read_name(codec.schema, name)[0], "usage", None)
    if usage is None and not named_a_test(name):
        if given is None:
            raise UsageError(
                "the SMU has no name that tells whether it is a test; "
                "say so with --test or --production (in Python, test=)"
            )
        return given
    named: bool = usage != smu.Usage.PRODUCTION
    if given is not None and given != named:
        kind = "test" if named else "production"
        raise UsageError(f"{name} is a {kind} file by its name, and gets a {kind} response")
    return named
