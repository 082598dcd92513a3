"""The exact path: one line's cells, or one record's values, to a record and its findings."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..findings import Finding, Severity, found
from ..findings.codes import ERRORS
from ..framing.base import Split
from ..framing.choosing import framing_of
from ..schema import Field, RecordType, Schema
from ..values.base import Fault
from .cells import Cells
from .decoded import Decoded, Draft
from .options import Settings
from .shifting import may_have_shifted


class Suspect(NamedTuple):
    """A field that the pattern passes over."""

    position: int
    field: Field[Any]
    filler: str
    """A text that converts without complaint, to stand in while the others are converted."""


class Decoder:
    """Decodes the records of one file, and learns its habits on the way."""

    def __init__(self, schema: Schema, settings: Settings) -> None:
        self._schema = schema
        self.settings = settings
        self._reading = settings.reading()
        self._cells = {
            name: Cells(len(record_type.fields), self._reading)
            for name, record_type in schema.records.items()
        }
        self.framing = framing_of(schema.dialect)

    def read(self, record_type: RecordType, split: Split, line: int | None) -> Decoded:
        """Decode a line that is known to be of this type."""
        leads = record_type is self._schema.header
        self.framing, texts, findings = self.framing.fit(
            record_type, split, line, self._reading, leads
        )
        if texts is None:
            closed = self._schema.dialect.closing_separator and not split.texts[-1]
            return self.unreadable(
                record_type, split.texts[:-1] if closed else split.texts, *findings
            )
        decoded = self.decode(record_type, texts, line)
        if findings:
            decoded.findings[:0] = findings
        return decoded

    def unreadable(self, record_type: RecordType, texts: Sequence[str], fault: Finding) -> Decoded:
        decoded = Decoded(record_type, fault.line, texts, None)
        decoded.findings.append(fault)
        decoded.concealed = self._schema.sensitive
        return decoded

    def decode(
        self,
        record_type: RecordType,
        texts: Sequence[str],
        line: int | None,
        known: Sequence[tuple[int, Fault]] = (),
    ) -> Decoded:
        """Decode one text for each field. `known` faults stand in for those of their fields."""
        cells = self._cells[record_type.name]
        cells.texts = texts
        record = object.__new__(record_type.cls)
        record_type.cls._coder.decode(record, cells)
        decoded = Decoded(record_type, line, texts, record)
        if known:
            found_here = (fault for fault in cells.faults if fault[0] not in dict(known))
            cells.faults = sorted([*known, *found_here], key=lambda fault: fault[0])
        if cells.faults:
            self._word_faults(decoded, cells)
        return decoded

    def decode_vouched(
        self, record_type: RecordType, texts: list[str], line: int, suspects: Sequence[Suspect]
    ) -> Decoded:
        """As `decode`, where the pattern has vouched for every field but the `suspects`."""
        record, harmless = object.__new__(record_type.cls), texts.copy() if suspects else texts
        for at, _, filler in suspects:
            harmless[at] = filler
        record_type.cls._coder.decode_clean(record, harmless)
        if suspects:
            return self.judge_suspects(record_type, texts, line, suspects, record)
        return Decoded(record_type, line, texts, record)

    def judge_suspects(
        self,
        record_type: RecordType,
        texts: list[str],
        line: int,
        suspects: Sequence[Suspect],
        record: Any = None,
    ) -> Decoded:
        """The findings of `decode_vouched`, for which no record need be made."""
        cells, decoded = self._cells[record_type.name], Decoded(record_type, line, texts, record)
        cells.texts = texts
        for at, field, _ in suspects:
            value = cells.mandatory(at, field) if field.mandatory else cells.optional(at, field)
            if record is not None:
                setattr(record, field.attribute, value)
        if cells.faults:
            self._word_faults(decoded, cells)
        return decoded

    def _word_faults(self, decoded: Decoded, cells: Cells) -> None:
        record_type, texts, line, fields = (
            decoded.type,
            decoded.texts,
            decoded.line,
            decoded.type.fields,
        )
        faults, cells.faults = cells.faults, []
        if record_type.sensitive:
            wrong = [at for at, fault in faults if fault.code in ERRORS]
            decoded.concealed = self._may_have_shifted(record_type, texts, wrong)
        for at, fault in faults:
            field = fields[at]
            if fault.code in ERRORS:
                decoded.unsound += (field.name,)
            finding = field.finding(record_type.name, texts[at], fault, line, decoded.concealed)
            decoded.findings.append(finding)

    def judge_draft(self, draft: Draft, line: int | None) -> Decoded:
        """Decode what is to be written, so that nothing is written that would be read otherwise."""
        record_type, texts, faults = draft
        decoded = self.decode(record_type, texts, line, faults)
        for finding in decoded.findings:
            if finding.severity is Severity.DEVIATION or finding.code == "respelt-code":
                finding.severity = Severity.ERROR
        if not decoded.findings and not "".join(texts).strip(" "):
            message = f"{record_type.name} has no value at all, so it would be read as a blank line"
            decoded.findings.append(found("empty-record", message, line, record_type.name))
        return decoded

    def _may_have_shifted(
        self, record_type: RecordType, texts: Sequence[str], wrong: list[int]
    ) -> bool:
        columns, in_order = self.framing.columns, self.framing.in_file_order
        wrong = [columns[at] for at in wrong] if columns else wrong
        return may_have_shifted(in_order(record_type.fields), in_order(texts), wrong, self._reading)
