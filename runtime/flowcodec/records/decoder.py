"""The exact path: one line's cells, or one record's values, to a record and its findings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ..findings.codes import ERRORS, Severity
from ..findings.finding import Finding, found
from ..framing import misfits as shape
from ..framing.delimited import Split
from ..schema.formats import Field, RecordType, Schema
from ..values import Fault, Reading
from .cells import Cells, Texts, field_finding
from .options import Settings

if TYPE_CHECKING:
    from .record import Record

T = TypeVar("T")


class Decoded:
    """A record as far as it could be made out."""

    __slots__ = ("concealed", "findings", "kind", "line", "record", "texts", "unsound")

    def __init__(
        self, kind: RecordType, line: int | None, texts: Sequence[str], record: Record | None
    ) -> None:
        self.kind = kind
        self.line = line
        self.texts = texts
        self.record = record
        """None if the cells do not line up. It holds placeholders for unsound fields."""
        self.findings: list[Finding] = []
        self.unsound: tuple[str, ...] = ()
        """The names of the fields with errors."""
        self.concealed = False
        """Whether any of its texts may be a sensitive value out of place."""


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
        self._reading = settings.reading()
        self._cells = {
            name: Cells(len(kind.fields), self._reading) for name, kind in schema.records.items()
        }
        self.separator = schema.dialect.separator
        self.columns: tuple[int, ...] | None = None
        """For each field, its column, where headings put them in another order."""
        self.padding: tuple[int, int] | None = None
        """The width of a padded header, and how many empty fields pad it."""
        self.said: set[str] = set()
        """What has been reported, of the things that are reported once."""

    def once(self, code: str, message: str, line: int | None) -> list[Finding]:
        """A finding, unless this file has had one with this code."""
        if code in self.said:
            return []
        self.said.add(code)
        return [found(code, f"{message} (reported once, where first met)", line)]

    def note_padding(self, width: int, empty: int, line: int | None) -> list[Finding]:
        """Take note of a padded header or heading row, which excuses padded records."""
        self.padding = (width, empty)
        message = "lines are padded with empty fields, as a spreadsheet saves them"
        return self.once("padding", message, line)

    def read(self, kind: RecordType, split: Split, line: int | None) -> Decoded:
        """Decode a line that is known to be of this `kind`."""
        texts, width = split.texts, len(kind.fields)
        findings: list[Finding] = []
        if split.broken:
            fault = shape.broken_quote(kind.name, self._in_file_order(kind.fields), split, line)
            return self.unreadable(kind, texts, fault)
        if self._schema.dialect.closing_separator:
            if texts[-1] == "":
                texts = texts[:-1]
            elif len(texts) == width:
                message = "the line does not end with a separator, as every line must"
                findings += self.once("no-closing-separator", message, line)
        if len(texts) != width:
            if misfit := self._misfit(kind, texts, line, findings):
                return self.unreadable(kind, texts, misfit)
            texts = texts[:width]
        if split.spaced or self._schema.dialect.quote == "text":
            findings += self._quoting(kind, split, line)
        if self.columns:
            texts = [texts[column] for column in self.columns]
        decoded = self.decode(kind, texts, line)
        if findings:
            decoded.findings[:0] = findings
        return decoded

    def unreadable(self, kind: RecordType, texts: Sequence[str], fault: Finding) -> Decoded:
        decoded = Decoded(kind, fault.line, texts, None)
        decoded.findings.append(fault)
        decoded.concealed = self._schema.sensitive
        return decoded

    def decode(
        self,
        kind: RecordType,
        texts: Sequence[str],
        line: int | None,
        known: Sequence[tuple[int, Fault]] = (),
    ) -> Decoded:
        """Decode one text for each field. `known` faults stand in for those of their fields."""
        cells = self._cells[kind.name]
        cells.texts = texts
        record = object.__new__(kind.cls)
        record._decode(cells)
        decoded = Decoded(kind, line, texts, record)
        if known:
            found_here = (fault for fault in cells.faults if fault[0] not in dict(known))
            cells.faults = sorted([*known, *found_here], key=lambda fault: fault[0])
        if cells.faults:
            self._word_faults(decoded, cells)
        return decoded

    def decode_vouched(
        self, kind: RecordType, texts: list[str], line: int, suspects: Sequence[Suspect]
    ) -> Decoded:
        """As `decode`, where the pattern has vouched for every field but the `suspects`."""
        record = object.__new__(kind.cls)
        decoded = Decoded(kind, line, texts, record)
        if not suspects:
            record._decode_clean(texts)
            return decoded
        cells, harmless = self._cells[kind.name], texts.copy()
        for at, _, filler in suspects:
            harmless[at] = filler
        record._decode_clean(harmless)
        cells.texts = texts
        for at, field, _ in suspects:
            value = cells.mandatory(at, field) if field.mandatory else cells.optional(at, field)
            setattr(record, field.attribute, value)
        if cells.faults:
            self._word_faults(decoded, cells)
        return decoded

    def judge_suspects(
        self, kind: RecordType, texts: list[str], line: int, suspects: Sequence[Suspect]
    ) -> Decoded:
        """The findings of `decode_vouched`, with no record made."""
        cells, decoded = self._cells[kind.name], Decoded(kind, line, texts, None)
        cells.texts = texts
        for at, field, _ in suspects:
            (cells.mandatory if field.mandatory else cells.optional)(at, field)
        if cells.faults:
            self._word_faults(decoded, cells)
        return decoded

    def _word_faults(self, decoded: Decoded, cells: Cells) -> None:
        kind, texts, line, fields = decoded.kind, decoded.texts, decoded.line, decoded.kind.fields
        faults, cells.faults = cells.faults, []
        if kind.sensitive:
            wrong = [at for at, fault in faults if fault.code in ERRORS]
            decoded.concealed = self._may_have_shifted(kind, texts, wrong)
        for at, fault in faults:
            field = fields[at]
            if fault.code in ERRORS:
                decoded.unsound += (field.name,)
            decoded.findings.append(
                field_finding(kind.name, field, texts[at], fault, line, decoded.concealed)
            )

    def encode(self, record: Record, line: int | None) -> Decoded:
        """Encode a record and judge the result, so that nothing is written that cannot be read."""
        kind, out = record._type, Texts()
        record._encode(out)
        decoded = self.decode(kind, out.texts, line, out.faults)
        for finding in decoded.findings:
            if finding.severity is Severity.DEVIATION:
                finding.severity = Severity.ERROR
        if not decoded.findings and not "".join(out.texts).strip(" "):
            message = f"{kind.name} has no value at all, so it would be read as a blank line"
            decoded.findings.append(found("empty-record", message, line, kind.name))
        return decoded

    def _may_have_shifted(self, kind: RecordType, texts: Sequence[str], wrong: list[int]) -> bool:
        wrong = [self.columns[at] for at in wrong] if self.columns else wrong
        fields, cells = self._in_file_order(kind.fields), self._in_file_order(texts)
        return shape.may_have_shifted(fields, cells, wrong, self._reading)

    def _in_file_order(self, by_field: Sequence[T]) -> Sequence[T]:
        if self.columns is None:
            return by_field
        return [by_field[at] for at in sorted(range(len(by_field)), key=self.columns.__getitem__)]

    def _misfit(
        self, kind: RecordType, texts: list[str], line: int | None, findings: list[Finding]
    ) -> Finding | None:
        """The error in a line of the wrong width. Lesser findings are added to `findings`."""
        width = len(kind.fields)
        if len(texts) < width:
            return shape.too_few(kind.name, self._in_file_order(kind.fields), len(texts), line)
        passed_over = self._passed_over(kind, texts[width:], line)
        surplus = texts[width + len(passed_over) :]
        if not "".join(surplus).strip(" "):
            if surplus and kind is self._schema.header and self.padding is None:
                findings += self.note_padding(len(texts), len(surplus), line)
            padded = self.padding and (
                len(texts) == self.padding[0] or len(surplus) == self.padding[1]
            )
            if padded or len(texts) <= width + len(kind.ignored):
                findings += passed_over
                return None
        fields = self._in_file_order(kind.fields)
        return shape.too_many(kind.name, fields, texts, self.separator, self._reading, line)

    def _passed_over(self, kind: RecordType, texts: list[str], line: int | None) -> list[Finding]:
        """A warning for each of the surplus `texts`, so long as they are tolerated fields."""
        findings = []
        for field, text in zip(kind.ignored, texts, strict=False):
            either_order = Reading(self._reading.today, day_first=True)  # the value is not kept
            if not shape.fits(field, text.strip(" "), either_order) or not text.strip(" "):
                break
            fault = Fault("ignored-field", "is no part of the record, and is passed over")
            findings.append(field_finding(kind.name, field, text, fault, line, hidden=False))
        return findings

    def _quoting(self, kind: RecordType, split: Split, line: int | None) -> list[Finding]:
        fields = self._in_file_order(kind.fields)
        findings = []
        for at in split.spaced:
            field = fields[min(at, len(fields) - 1)]
            fault = Fault("spaces-outside-quotes", "has spaces outside its quotes")
            findings.append(field_finding(kind.name, field, "", fault, line, hidden=True))
        if self._schema.dialect.quote != "text":
            return findings
        for at, (field, text) in enumerate(zip(fields, split.texts, strict=False)):
            if text and (at in split.quoted) != (is_text := field.kind.domain == "T"):
                code = "unquoted-text" if is_text else "quoted-value"
                if code not in self.said:
                    must = "is text, so it must" if is_text else "is not text, so it must not"
                    (finding,) = self.once(code, f"{field.name} {must} be in quotes", line)
                    finding.record, finding.field = kind.name, field.name
                    findings.append(finding)
        return findings
