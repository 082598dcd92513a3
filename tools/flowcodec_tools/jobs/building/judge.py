"""The codec's own judgement of each record and of the whole, told by sheet and cell."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from flowcodec import FileName, Finding, Schema, Severity
from flowcodec.toolkit import (
    MASK,
    Decoded,
    Decoder,
    Fault,
    Field,
    Ledger,
    RecordType,
    Settings,
    facts_of,
    forbidden_character,
    relocated,
)

from ...console.json_output import plain_text
from ...tables.readers.problems import Problems
from ...tables.readers.table import Cell, Listed, Place, Table
from .values import Values

Locate = Callable[[int, str | None], Place]
"""From the number that a record was given in place of a line, and a field."""

_RECOUNT = "; if you are sure of the records, --recount works it out afresh"


class Judge:
    def __init__(
        self,
        schema: Schema,
        settings: Settings,
        problems: Problems,
        decimal_mark: str | None,
        locate: Locate,
    ) -> None:
        self._schema = schema
        self._settings = settings
        self._problems = problems
        self._locate = locate
        self._decoder = Decoder(schema, settings)
        self._values = Values(settings, decimal_mark)

    def ledger(self, name: FileName | None, filling: bool) -> Ledger:
        """Unless it is `filling` them in, counts and totals must be right as they are given."""
        told = self._changed if filling else None
        return Ledger(self._schema, self._settings, name, list(Severity), filling=told)

    def _changed(self, decoded: Decoded, field: Field[Any], was: object) -> None:
        """A total that the input gives may be the only sign that rows are lost."""
        if was is None or self._problems.incomplete:
            return
        values = (was, getattr(decoded.record, field.attribute))
        said, now = (MASK if field.sensitive else plain_text(value) for value in values)
        what = "the count" if field.counts else field.derivation
        message = (
            f"{field.name} is {said}, but {what} is now {now}; unless "
            f"{'records were added or taken out' if field.counts else 'the input was changed'} "
            "on purpose, the input is not whole"
        )
        self._problems.warning(self._locate(decoded.line or 0, field.name), message)

    def texts(
        self, record_type: RecordType, cells: Sequence[Cell], table: Table, number: int
    ) -> tuple[list[str], list[tuple[int, Fault]]]:
        """The text of each field, and the faults of the cells that have none."""
        texts: list[str] = []
        faults, values = [], self._values
        for field, cell in zip(record_type.fields, cells, strict=True):
            try:
                is_empty = not (cell or isinstance(cell, Listed))
                text = "" if is_empty else values.text(cell, field.kind, table.decimal_marks)
                if self._schema.sensitive and text and forbidden_character(str(text)):
                    # A stray quote may have drawn in the lines below, sensitive values and all.
                    cell = ""
                    raise Fault("bad-character", "holds a line break or control character")
            except Fault as fault:
                faults.append((len(texts), fault))
                text = cell if isinstance(cell, str) else ""
            texts.append(str(text) or field.constant or "")
            while values.remarks:
                message = f"{field.name} {values.remarks.pop()}"
                self._problems.warning(self._locate(number, field.name), message, message)
        return texts, faults

    def decode(
        self, record_type: RecordType, cells: Sequence[Cell] | None, table: Table, number: int
    ) -> Decoded:
        if cells is None:
            return Decoded(record_type, number, (), None)
        texts, faults = self.texts(record_type, cells, table, number)
        return self._decoder.decode(record_type, texts, number, faults)

    def report(self, findings: Iterable[Finding]) -> None:
        """A deviation needs no word: its value is certain, and is written as prescribed."""
        for finding in findings:
            if finding.severity is Severity.DEVIATION:
                continue
            if (other := facts_of(finding).other_line) is not None:
                relocated(finding, f"in {self._locate(other, None)}")
            place, message = self._locate(finding.line or 0, finding.field), finding.message
            if finding.severity is Severity.ERROR:
                message += _RECOUNT * (finding.code in ("wrong-count", "wrong-total"))
                self._problems.error(place, message)
            else:
                self._problems.warning(place, message, finding.summary)
