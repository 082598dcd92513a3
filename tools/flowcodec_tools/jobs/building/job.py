"""One build: take the input in, put it in order, judge it all, and write only if it is sound."""

import sqlite3
from array import array
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from flowcodec import Finding, FlowError, Record, Severity, Written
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
from ...tables.names import portable
from ...tables.readers.problems import Problems
from ...tables.readers.table import Place
from .given import Given
from .inputs import Input
from .intake import Intake
from .judge import Judge
from .spool import Entry, Spool

_OF_THE_FILE = {
    "file-name": "; --out FOLDER/ has the file named",
    "large-file": "",
    "windows-name": "",
}
"""The warnings that only the writer can give, each with its cure."""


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


def build(
    codec: AnyCodec, request: Request, options: Options, problems: Problems
) -> Written | None:
    """None if the account has errors, and then nothing is written."""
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
        intake = Intake(schema, self._spool, problems, request.record, request.ignored)
        self._input = Input(request.path, intake, problems)
        self._given = Given(schema, request.values, self._spool.singles, problems)
        self._judge = Judge(schema, self._settings, problems, request.decimal_mark, self._locate)
        self._current: tuple[int, Entry] | None = None
        self._numbers = array("Q")
        """Of the row behind each record that the writer is given."""
        self._trailer: Record | None = None

    def run(self) -> Written | None:
        self._input.take()
        self._note_origins()
        header = self._given.header(self._judge, self._settings.today)
        path = self._destination(header)
        ledger = self._judge.ledger(read_name(self._schema, path.name if path else None)[0])
        if header:
            ledger.admit(header)
            self._judge.report(header.findings)
        records = self._records(ledger)
        if path is None or self._problems.errors:
            deque(records, maxlen=0)
            return None
        return self._write(path, header.record if header else None, records)

    def _note_origins(self) -> None:
        """Say what was made of each table whose name does not tell."""
        for origin in self._spool.origins:
            if not origin.table.keyed and origin.table.name != origin.type.name:
                rows = counted(origin.rows, "row")
                self._problems.notes.append(
                    f"{origin.table.title}: {rows} read as {origin.type.name}"
                )

    def _destination(self, header: Decoded | None) -> Path | None:
        out, source = self._request.out, self._input.source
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
        given = Path(self._request.path)
        known = source.names([given.stem, given.name])
        name = self._given.name(
            self._schema.naming, self._judge, self._settings, header, known, source.was_converted
        )
        return None if name is None else out.file(name)

    def _write(
        self, path: Path, header: Record | None, records: Iterator[Record]
    ) -> Written | None:
        request = self._request
        refuse_to_overwrite([path], [request.path, *self._input.files])

        def sound() -> Iterator[Record]:
            yield from records
            if self._problems.errors:
                raise FlowError([])

        with request.out.room_for(path):
            try:
                written = self._codec.write(
                    path,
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
        return written

    def _traced(self, finding: Finding) -> Finding:
        finding.line = None if finding.index is None else self._numbers[finding.index]
        return finding

    def _records(self, ledger: Ledger) -> Iterator[Record]:
        """The details, in the order of the file. After an error it only looks for more."""
        problems = self._problems
        for number, entry, placed in self._spool.in_order():
            self._current = number, entry
            origin = entry.origin
            decoded = self._judge.decode(origin.type, entry.cells, origin.table, number)
            if placed:
                self._pay(ledger, origin.type)
                ledger.admit(decoded)
            else:
                problems.incomplete = True
            if decoded.findings:
                self._judge.report(f for f in decoded.findings if not self._is_explained(f, entry))
            if decoded.record is not None and not problems.errors:
                self._numbers.append(number)
                yield decoded.record
        self._finish(ledger)

    def _pay(self, ledger: Ledger, coming: RecordType | None) -> None:
        """A group's trailer needs no row, since the writer makes it."""
        while owed := ledger.owed(coming):
            decoded = self._judge.decode(owed, [""] * len(owed.fields), self._input.whole, 0)
            ledger.admit(decoded)
            self._judge.report(decoded.findings)

    def _finish(self, ledger: Ledger) -> None:
        if self._problems.incomplete:
            ledger.admit_unknown(found("unknown-record", ""))
        self._pay(ledger, None)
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
        table, column = entry.origin.table, entry.origin.columns.get(finding.field or "")
        if finding.code not in ("missing", "required") or table.keyed:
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
