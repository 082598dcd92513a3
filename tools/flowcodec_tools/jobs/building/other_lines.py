"""The table "Other lines", whose rows are whole lines, and are read as a file's would be."""

from flowcodec import Schema, Severity
from flowcodec.toolkit import (
    Decoded,
    Decoder,
    Framing,
    Ledger,
    Settings,
    columns_of,
    framing_of,
    has_error,
    listed,
    unpadded,
)

from ...tables.marks import DOUBT
from ...tables.readers.problems import Problems
from ...tables.readers.table import Cell
from .headings import OWN_LINE, Origin
from .spool import Entry
from .values import cell_text

_LOST = "\ufffd"
"""Stands for bytes that could not be read."""


class _NoRecordError(Exception):
    """Why a row holds no line of the flow."""


class OtherLines:
    def __init__(self, schema: Schema, settings: Settings, problems: Problems) -> None:
        self._schema = schema
        self._settings = settings
        self._problems = problems

    def sorted_out(self, entry: Entry) -> Entry:
        """A header or trailer as if its own table had it. A detail must wait for those above it."""
        try:
            decoded = self._read(entry, 0, Decoder(self._schema, self._settings))
        except _NoRecordError:
            return entry
        record_type, origin = decoded.type, entry.origin
        if record_type in self._schema.details:
            return entry
        cells: list[Cell] | None = None
        if decoded.record is not None and not has_error(decoded.findings):
            values = record_type.values_in(decoded.record)
            cells = [*map(cell_text, values)]
        for finding in decoded.findings:
            if finding.severity is Severity.ERROR:
                self._problems.error(entry.place("LINE"), finding.message)
        columns = {name: at for name, at in origin.columns.items() if name == OWN_LINE}
        return entry._replace(origin=Origin(origin.table, record_type, columns), cells=cells)

    def detail(self, entry: Entry, number: int, ledger: Ledger) -> Decoded | None:
        """None if it is no record, which is then reported."""
        try:
            return self._read(entry, number, Decoder(self._schema, self._settings, ledger.scope))
        except _NoRecordError as error:
            self._problems.unread(entry.place("LINE"), f"{error}; mend it, or delete the row")
            return None

    def _read(self, entry: Entry, number: int, decoder: Decoder) -> Decoded:
        """With the prescribed separator if it fits; else with another, as its file may have had."""
        text, headings = entry.cells or ("", "")
        if not (isinstance(text, str) and isinstance(headings, str) and text.strip()):
            raise _NoRecordError("the row holds no line as text")
        if _LOST in text:
            raise _NoRecordError(f"the line has {_LOST} where its bytes could not be read")
        if self._schema.table and text.endswith(DOUBT):
            raise _NoRecordError(f'the line ends in "{DOUBT}", since it may be no record')
        if text == self._schema.dialect.filler * self._schema.dialect.length:
            raise _NoRecordError("the line is a filler, where a record may have been")
        attempts = []
        for framing in framing_of(self._schema.dialect).variants():
            if (headed := self._headed(framing, headings)) is None:
                continue
            decoder.framing, split = headed, headed.split(text)
            if record_type := decoder.identifier().of(split, decoder.scope.above):
                decoded = decoder.read(record_type, split, number)
                if decoded.record is not None:
                    return decoded
                attempts.append(decoded)
        if attempts:
            return max(attempts, key=lambda decoded: len(decoded.texts))
        if self._schema.table:
            raise _NoRecordError(f"its HEADINGS are not those of {self._schema.name}")
        records = listed(self._schema.records, "and")
        raise _NoRecordError(f"the line is no record of {self._schema.name}, which has {records}")

    def _headed(self, framing: Framing, headings: str) -> Framing | None:
        if not (headings and self._schema.table):
            return framing
        texts = framing.split(headings).texts
        columns, faults = columns_of(self._schema, self._schema.table, unpadded(texts), 0)
        return None if faults else framing.headed(columns, texts, 0)[0]
