"""What pairing needs to know of each SMU and SMR, faulty or not."""

import datetime
import re
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from flowcodec import Line, Schema
from flowcodec.toolkit import Options, counted
from gasflows import smr, smu
from gasflows.smr import Outcome

from ..files.flows import DataFile, Flows
from ..files.sound_values import is_cut, moment
from ..files.walking import FileNote, Note, Paths, each_file, fingerprint, is_named_like
from .body import Body

NO_RECORD = -1
"""Stands for the MPRN of a file with no records, which must be answered like any other."""
_USAGE = re.compile(r"02[\W_]([PT])[CN][0-9]{6}", re.IGNORECASE)


def named_a_test(name: str | None) -> bool | None:
    """By what a browser, a copy or a download leaves of the name. None if that does not tell."""
    usages = _USAGE.findall(name or "")
    return "T" in "".join(usages).upper() if usages else None


class Update(NamedTuple):
    """What a record of an SMU is about, besides its meter point."""

    kind: str | None
    given: frozenset[str]
    """The fields that have a value."""


@dataclass(eq=False)
class Sent:
    """An SMU or an SMR. What its header and name do not tell is None."""

    path: str
    sender: str | None
    created: datetime.datetime | None
    generation: int | None
    test: bool | None
    mprns: tuple[int, ...]
    """0 where it cannot be read, as in an R04."""
    lines: Sequence[int]
    outcomes: Sequence[tuple[str | None, str | None]]
    """In an SMR, each outcome and rejection code."""
    cut: bool
    updates: Sequence[Update] = ()
    """In an SMU, one for each line."""
    paired: set[int] = field(default_factory=set)
    """The positions of the records that have found their partner."""
    doubt: str | None = None
    """Why the records that are left might have had one."""

    def apart_from(self, other: "Sent") -> bool:
        """Whether one is a test and the other is not."""
        return {self.test, other.test} == {True, False}

    @cached_property
    def content(self) -> object:
        return fingerprint(self.path)

    def is_copy_of(self, other: "Sent") -> bool:
        return not self.apart_from(other) and self.content == other.content

    def update_on(self, line: int) -> Update:
        return self.updates[bisect_left(self.lines, line)]

    def unpaired(self) -> list[int]:
        return [at for at in range(len(self.mprns)) if at not in self.paired]


def smus_and_smrs(flows: Flows, paths: Paths, faulty: Note, skip: Note) -> Iterator[DataFile]:
    """Each, open. Another file is `faulty` if it may have been meant as one."""
    for file in each_file(paths, flows, skip, faulty):
        if (flow := file.codec.schema.name) in ("SMU", "SMR"):
            yield file
        # Cut after its sender, the header of an SMU or SMR is that of another flow.
        elif len(file.head.splitlines()) == 1 and file.codec.schema.header:
            faulty(FileNote(file.path, "it looks cut off in its first line; fetch it again"))
        elif any(is_named_like(each.CODEC.schema, file.path) for each in (smu, smr)):
            faulty(FileNote(file.path, f"it is named as an SMU or SMR, but reads as {flow}"))
        else:
            skip(FileNote(file.path, f"its flow is {flow}"))


def read_all(flows: Flows, paths: Paths, faulty: Note, skip: Note) -> tuple[list[Sent], list[Sent]]:
    """The SMUs and the SMRs. A file that is kept in two places counts once."""
    sent: dict[str, list[Sent]] = {"SMU": [], "SMR": []}
    alike: dict[object, list[Sent]] = defaultdict(list)
    for file in smus_and_smrs(flows, paths, faulty, skip):
        flow = file.codec.schema.name
        one = _read(file, flows.options(file.codec), faulty)
        earlier = alike[flow, one.sender, one.created, one.generation]
        if first := next(filter(one.is_copy_of, earlier), None):
            skip(FileNote(one.path, f"it is a copy of {first.path}"))
            first.test = one.test if first.test is None else first.test
        elif one.mprns:
            earlier.append(one)
            sent[flow].append(one)
    return sent["SMU"], sent["SMR"]


def _read(file: DataFile, options: Options, faulty: Note) -> Sent:
    schema = file.codec.schema
    body = Body(schema, file.codec.events(file.stream, **file.options), options)
    value, mprns, lines = body.sound_values.value, [], array("Q")
    outcomes: list[tuple[str | None, str | None]] = []
    updates: list[Update] = []
    for line in body:
        mprns.append(body.mprn(line) or 0)
        lines.append(line.number)
        if schema.name == "SMR":  # an SMU's faulty records are for its SMR to tell
            body.faults.add(filter(line.owns, line.findings))
            outcome, code = value(line, "OUTCOME_CODE"), value(line, "REJECTION_CODE")
            outcomes.append((_text(outcome), _text(code)))
        else:
            updates.append(_update(schema, line))
    if body.faults.errors:
        fault, count = body.faults.findings()[0], counted(body.faults.errors, "error")
        faulty(FileNote(file.path, f"{count}, first on line {fault.line}: {fault.message}"))
    cuts = [group.first for group in body.faults.report(0).groups if is_cut(group.first)]
    if cuts and mprns:  # a line end may have been added since, so that only the file shows it
        line.findings += cuts
        mprns[-1] = body.mprn(line) or 0
    if not (mprns or cuts) and body.header is not None:
        mprns, lines, outcomes = [NO_RECORD], array("Q", [0]), [(Outcome.ACCEPTED, None)]
    test = named_a_test(file.options.get("name"))
    return Sent(
        file.path, *origin_of(body), test, tuple(mprns), lines, outcomes, bool(cuts), updates
    )


_shared = cache(Update)
"""Millions of records have a few hundred between them."""


def _update(schema: Schema, line: Line) -> Update:
    kind = schema.records.get(line.kind or "")
    if kind is None or not line.lined_up:
        return _shared(line.kind, frozenset())
    values = (
        kind.values_in(line.record) if line.record else [t.strip() or None for t in line.fields]
    )
    given = (field.name for field, v in zip(kind.fields, values, strict=True) if v is not None)
    return _shared(line.kind, frozenset(given))


def origin_of(body: Body) -> tuple[str | None, datetime.datetime | None, int | None]:
    sender, day, time, generation = (
        body.header and body.sound_values.value(body.header, name)
        for name in ("ORIGINATOR_ID", "CREATION_DATE", "CREATION_TIME", "GENERATION_NUMBER")
    )
    return _text(sender), moment(day, time), generation if isinstance(generation, int) else None


def _text(value: object) -> str | None:
    return None if value is None else str(value)
