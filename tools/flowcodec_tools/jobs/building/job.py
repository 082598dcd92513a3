"""One build: take the input in, put it in order, judge it all, and write only if it is sound."""

import sqlite3
from array import array
from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from flowcodec import Finding, FlowError, Record, Schema, Severity, Written
from flowcodec.toolkit import (
    Decoded,
    Ledger,
    Options,
    RecordType,
    Settings,
    counted,
    found,
    listed,
    read_name,
    windows_objection,
)

from ...errors import CannotError
from ...files.destination import Destination
from ...files.detection import AnyCodec
from ...files.overwriting import refuse_to_overwrite
from ...numbering.journal import Sending
from ...numbering.outbox import number_holders, open_outbox, refuse_misuse_of_next, series_of
from ...tables.marks import OTHER_LINE
from ...tables.names import portable
from ...tables.readers.problems import Problems
from ...tables.readers.table import Place
from .given import Given
from .inputs import Input
from .intake import Intake
from .judge import Judge
from .line_order import LineOrder
from .other_lines import OtherLines
from .spool import Entry, Spool

_OF_THE_FILE = {
    "file-name": "; --out FOLDER/ has the file named",
    "large-file": "",
    "windows-name": "",
}
"""The warnings that only the writer can give, each with its cure."""
_NO_TRAILER = (
    "there is no {0} trailer, so the file may have been cut off, and it gets no fresh one; "
    "fetch the file again, or if you know it to be whole, give {0} its row"
)

_Stage = Callable[[Path], AbstractContextManager[Path]]
"""Gives the path to write, for a file that is to be at this one."""


@dataclass(frozen=True)
class Request:
    """What a person has asked for."""

    path: str
    out: Destination
    values: Mapping[str, str]
    record: str | None
    ignored: Collection[str]
    decimal_mark: str | None
    newline: Literal["\r\n"] | None
    overwrite: bool
    next_number: bool
    at_least: int | None
    recount: bool


def build(
    codec: AnyCodec, request: Request, options: Options, problems: Problems
) -> Written | None:
    """None if the account has errors, and then nothing is written."""
    refuse_misuse_of_next(request.next_number, request.at_least, request.overwrite)
    with closing(Spool(codec.schema, problems)) as spool:
        try:
            return _Build(codec, request, options, spool, problems).run()
        except sqlite3.OperationalError as error:
            raise CannotError(f"the rows cannot be kept in a temporary file: {error}") from None


class _Build:
    def __init__(
        self, codec: AnyCodec, request: Request, options: Options, spool: Spool, problems: Problems
    ) -> None:
        self._codec = codec
        self._schema = schema = codec.schema
        self._request = request
        self._options = options
        self._settings = Settings(schema, options)
        self._problems = problems
        self._spool = spool
        self._other_lines = OtherLines(schema, self._settings, problems)
        record = request.record and _detail(schema, request.record)
        intake = Intake(schema, spool, problems, self._other_lines, record, request.ignored)
        self._input = Input(request.path, intake, problems)
        self._source = intake.source
        self._given = Given(schema, request.values, spool.singles, problems, self._source)
        self._judge = Judge(schema, self._settings, problems, request.decimal_mark, self._locate)
        self._current: tuple[int, Entry] | None = None
        self._numbers = array("Q")
        """Of the row behind each record that the writer is given."""
        self._trailer: Record | None = None

    def run(self) -> Written | None:
        self._input.take()
        self._note_origins()
        if not self._request.next_number:
            return self._make(nullcontext)
        holders, out = number_holders(self._schema), self._request.out
        if given := next(filter(self._given.sets, holders), None):
            raise CannotError(f"--set gives {given}, and so does --next-number; leave one out")
        if self._schema.naming and not out.is_folder:
            raise CannotError("--next-number needs --out to be a folder, which a closing / makes")
        if (series := self._series(holders)) is None:
            self._given.number(holders, 1)
            return self._make(None)
        with open_outbox(
            out.path if out.is_folder else out.path.parent, self._codec, self._options
        ) as box:
            number = box.next_number(series, self._request.at_least)
            self._given.number(holders, number)
            return self._make(lambda path: box.journal.sending(Sending(path.name, series, number)))

    def _series(self, holders: list[str]) -> str | None:
        """By a rehearsal under any number. None for faults, which the real run will report."""
        schema, unheard = self._schema, Problems(0)
        judge = Judge(schema, self._settings, unheard, self._request.decimal_mark, self._locate)
        given = Given(schema, self._request.values, self._spool.singles, unheard, self._source)
        given.number(holders, 1)
        header = given.header(judge, self._settings.today)
        path = self._destination(header, given, judge)
        firsts = [header] if header else []
        for record_type in schema.details:
            if first := self._spool.first(record_type.name):
                number, entry = first
                firsts.append(judge.decode(record_type, entry.cells, entry.origin.table, number))
        if path is None or any(each.record is None or not each.is_sound for each in firsts):
            return None
        owners = {each.type.name: each.record for each in firsts}
        return series_of(schema, {**owners, "filename": read_name(schema, path.name)[0]})

    def _make(self, stage: _Stage | None) -> Written | None:
        """With no `stage` there are faults, and it only reports them."""
        header = self._given.header(self._judge, self._settings.today)
        path = self._destination(header, self._given, self._judge)
        name = read_name(self._schema, path.name if path else None)[0]
        ledger = self._judge.ledger(name, self._request.recount or not self._source.is_mended)
        if header:
            ledger.admit(header)
            self._judge.report(header.findings)
        records = self._records(ledger)
        if path is None or stage is None or self._problems.errors:
            deque(records, maxlen=0)
            return None
        return self._write(path, stage, header.record if header else None, records)

    def _note_origins(self) -> None:
        """Say what was made of each table whose name does not tell."""
        for origin in self._spool.origins:
            if not origin.table.keyed and origin.table.name != origin.type.name:
                rows = counted(origin.rows, "row")
                self._problems.notes.append(
                    f"{origin.table.title}: {rows} read as {origin.type.name}"
                )

    def _destination(self, header: Decoded | None, given: Given, judge: Judge) -> Path | None:
        out, source = self._request.out, self._source
        if not out.is_folder:
            if unused := self._given.sets_only_the_name:
                problem = f"{listed(unused, 'and')} cannot name the file unless --out is a folder"
                self._problems.warning(Place("--set"), problem)
            return out.path
        if self._schema.naming is None:
            own = source.name or "."
            ending = "txt" if self._schema.dialect.fixed else "csv"
            is_bare = own[0] != "." and own.isprintable() and not windows_objection(own)
            return out.file(own if is_bare else f"{portable(self._schema.module)}.{ending}")
        path = Path(self._request.path)
        known = source.names([path.stem, path.name])
        name = given.name(
            self._schema.naming, judge, self._settings, header, known, source.was_converted
        )
        return None if name is None else out.file(name)

    def _write(
        self, path: Path, stage: _Stage, header: Record | None, records: Iterator[Record]
    ) -> Written | None:
        request = self._request
        refuse_to_overwrite([path], [request.path, *self._input.files])

        def sound() -> Iterator[Record]:
            yield from records
            if self._problems.errors:
                raise FlowError([])

        with request.out.room_for(path):
            try:
                with stage(path) as target:
                    written = self._codec.write(
                        target,
                        header,
                        sound(),
                        trailer=lambda: self._trailer,
                        overwrite=request.overwrite,
                        newline=request.newline,
                        **self._options,
                    )
            except FlowError as error:
                self._judge.report(
                    self._traced(f) for f in error.findings if f.severity is Severity.ERROR
                )
                return None
        for finding in written.findings:
            if finding.code in _OF_THE_FILE:
                self._problems.warning(
                    Place(str(path)), finding.message + _OF_THE_FILE[finding.code]
                )
        return written.replace(path=path)

    def _traced(self, finding: Finding) -> Finding:
        finding.line = None if finding.index is None else self._numbers[finding.index]
        return finding

    def _records(self, ledger: Ledger) -> Iterator[Record]:
        """The details, in the order of the file. After an error it only looks for more."""
        problems, spool = self._problems, self._spool
        by_line = self._source.is_mended or any(o.type is OTHER_LINE for o in spool.origins)
        order = LineOrder(self._schema, spool.singles, problems) if by_line else None
        for number, entry, placed in spool.by_line() if by_line else spool.in_order():
            self._current = number, entry
            if (decoded := self._decoded(number, entry, ledger)) is None:
                ledger.admit_unknown(found("unknown-record", ""))
                continue
            if order:
                order.verify(entry, decoded.type)
            if placed:
                self._pay(ledger, decoded.type)
                ledger.admit(decoded)
            else:
                problems.incomplete = True
            if decoded.findings:
                self._judge.report(f for f in decoded.findings if not self._is_explained(f, entry))
            if decoded.record is not None and not problems.errors:
                self._numbers.append(number)
                yield decoded.record
        self._finish(ledger)

    def _decoded(self, number: int, entry: Entry, ledger: Ledger) -> Decoded | None:
        """None for a line that is no record, which has been reported."""
        if entry.origin.type is OTHER_LINE:
            return self._other_lines.detail(entry, number, ledger)
        return self._judge.decode(entry.origin.type, entry.cells, entry.origin.table, number)

    def _pay(self, ledger: Ledger, coming: RecordType | None) -> None:
        """A group's trailer needs no row, since the writer makes it; unless a file has lost it."""
        while not self._source.is_mended and (owed := ledger.owed(coming)):
            decoded = self._judge.decode(owed, [""] * len(owed.fields), self._input.whole, 0)
            ledger.admit(decoded)
            self._judge.report(decoded.findings)

    def _finish(self, ledger: Ledger) -> None:
        if self._problems.incomplete:
            ledger.admit_unknown(found("unknown-record", ""))
        self._pay(ledger, None)
        last = self._schema.trailer
        if self._source.is_mended and last and last.name not in self._spool.singles:
            self._problems.error(self._input.whole.place(), _NO_TRAILER.format(last.name))
            return
        trailer = self._given.trailer(self._judge)
        if trailer is None:
            self._judge.report(ledger.close(None))
            return
        ledger.admit(trailer)
        for finding in trailer.findings:
            if finding.line == trailer.line and finding.record != trailer.type.name:
                finding.line = None
        self._judge.report(trailer.findings)
        self._trailer = trailer.record

    def _is_explained(self, finding: Finding, entry: Entry) -> bool:
        """Whether it follows from a fault that is reported already."""
        if finding.code == "too-few-records":
            return self._problems.incomplete
        is_a_line = entry.origin.type is OTHER_LINE
        table, column = entry.origin.table, entry.origin.columns.get(finding.field or "")
        if finding.code not in ("missing", "required") or table.keyed or is_a_line:
            return False
        if column is None:
            return finding.code == "missing"
        return table.is_merged(entry.row, column)

    def _locate(self, number: int, field: str | None) -> Place:
        if number < 0:
            return self._given.place(number, field)
        if number == 0:
            return self._input.whole.place()
        if self._current and self._current[0] == number:
            return self._current[1].place(field)
        return self._spool.entry(number).place(field)


def _detail(schema: Schema, name: str) -> str:
    names = [record_type.name for record_type in schema.details]
    for known in sorted(names, key=lambda known: known != name):
        if known.lower() == name.lower():
            return known
    raise CannotError(f"--record {name}: the records of {schema.name} are {listed(names, 'and')}")
