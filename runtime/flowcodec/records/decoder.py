"""The exact path: one line's cells, or one record's values, to a record and its findings."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ..findings import Finding, Severity, found
from ..findings.codes import ERRORS
from ..findings.wording import quote
from ..framing.base import Split
from ..framing.choosing import framing_of
from ..framing.identifiers import Identifier
from ..framing.spreading import Lengths, cell_fields, gathered
from ..schema import Field, RecordType, Schema, Spare
from ..values.base import Fault, ItemFault
from ..values.cache import Cache
from ..values.lists import list_items
from .cells import Cells
from .decoded import Decoded, Draft
from .options import Settings
from .repeats import Repeats
from .scope import Scope
from .shifting import may_have_shifted
from .waiving import Waiving, lowered


class Suspect(NamedTuple):
    """A field that the pattern passes over."""

    position: int
    field: Field[Any]
    filler: str
    """A text that converts without complaint, to stand in while the others are converted."""


class Decoder:
    """Decodes the records of one file, and learns its habits on the way."""

    def __init__(self, schema: Schema, settings: Settings, scope: Scope | None = None) -> None:
        """`scope` has the records above, which may tell the length of a list."""
        self._schema = schema
        self.scope = scope or Scope(schema, settings)
        self.settings = settings
        self.reading = settings.reading()
        self._cells = {
            name: Cells(len(record_type.fields), self.reading)
            for name, record_type in schema.records.items()
        }
        self.framing = framing_of(schema.dialect)
        self._doubted = Cache(self._doubted_fields)
        self._spread = Cache(self._with_cells)
        self.waiving: Waiving | None = None
        """Only a reader has one."""

    def only_count(self, like: Finding) -> None:
        """Later findings of its code and record will not be read, so their words do not matter."""
        self.reading.only_counted.add((like.record, like.code))

    def identifier(self) -> Identifier:
        return Identifier(self._schema, self.framing, self.reading)

    def read(self, record_type: RecordType, split: Split, line: int | None) -> Decoded:
        """Decode a line that is known to be of this type."""
        leads, cells, repeats = record_type is self._schema.header, record_type, None
        if not record_type.is_plain:
            repeats = Repeats(record_type, split, self.framing, self.scope, self.reading)
            cells = self._spread[record_type.name, repeats.lengths]
        self.framing, texts, findings = self.framing.fit(cells, split, line, self.reading, leads)
        if texts is None:
            findings = [*map(repeats.explained, findings)] if repeats else findings
            return self.unreadable(record_type, self.framing.pieces(record_type, split), *findings)
        faults: list[tuple[int, Fault]] = []
        if repeats:
            texts, faults, in_use = gathered(record_type, repeats.lengths, texts)
            findings += [self._reserved(record_type, *each, line) for each in in_use]
        if self._doubted[record_type.name, False]:
            faults += self._objections(record_type, texts, writing=False)
        decoded = self.decode(record_type, texts, line, faults)
        if findings:
            decoded.findings[:0] = findings
        return decoded

    def _with_cells(self, key: tuple[str, Lengths]) -> RecordType:
        record_type = self._schema.records[key[0]]
        return record_type.replace(fields=tuple(cell_fields(record_type, key[1])), spare=())

    def _reserved(self, owner: RecordType, spare: Spare, text: str, line: int | None) -> Finding:
        due = "be left empty" if spare.cell.fill == " " else f"be all {quote(spare.cell.fill)}"
        fault = Fault("reserved", f"must {due}; a value may have shifted, and this would be lost")
        finding = spare.cell.finding(owner.name, text, fault, line, owner.sensitive)
        finding.field, finding.summary = None, found("reserved", "", line, owner.name).summary
        return finding

    def _doubted_fields(self, key: tuple[str, bool]) -> list[tuple[int, Field[Any]]]:
        name, writing = key
        return [
            (at, field)
            for at, field in enumerate(self._schema.records[name].fields)
            if self.framing.doubts(field, writing) or (writing and field.none is not None)
        ]

    def _objections(
        self, record_type: RecordType, texts: Sequence[str], writing: bool
    ) -> Iterator[tuple[int, Fault]]:
        for at, field in self._doubted[record_type.name, writing]:
            is_list = field.kind.lengths is not None
            for number, text in enumerate(list_items(texts[at]) if is_list else [texts[at]], 1):
                fault = self.framing.objection(field, text, writing) if text else None
                if writing and text.strip(" ") == field.none:
                    fault = Fault(
                        "out-of-range",
                        "is what stands for no value; if that is meant, leave it empty",
                    )
                if fault:
                    yield at, ItemFault(fault, number, text) if is_list else fault
                    break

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
        record_type, texts, line = decoded.type, decoded.texts, decoded.line
        faults, cells.faults = cells.faults, []
        if record_type.sensitive:
            wrong = [at for at, fault in faults if fault.code in ERRORS]
            decoded.concealed = self._may_have_shifted(record_type, texts, wrong)
        for at, fault in faults:
            field = record_type.fields[at]
            if self.waiving and fault.code in ERRORS and not decoded.concealed:
                self._excuse(self.waiving, decoded, at, fault)
                continue
            if fault.code in ERRORS:
                decoded.unsound += (field.name,)
            finding = field.finding(record_type.name, texts[at], fault, line, decoded.concealed)
            decoded.findings.append(finding)

    def _excuse(self, waiving: Waiving, decoded: Decoded, at: int, first: Fault) -> None:
        field, text = decoded.type.fields[at], decoded.texts[at]
        faults, value = waiving.excuse(decoded.type, field, text, first, self.reading)
        for fault, waiver in faults:
            decoded.findings.append(field.finding(decoded.type.name, text, fault, decoded.line))
            if waiver:
                lowered(decoded.findings[-1], waiver)
        if value is None:
            decoded.unsound += (field.name,)
        elif decoded.record is not None:
            setattr(decoded.record, field.attribute, value)

    def judge_draft(self, draft: Draft, line: int | None) -> Decoded:
        """Decode what is to be written, so that nothing is written that would be read otherwise."""
        record_type, texts, faults = draft
        if doubted := self._doubted[record_type.name, True]:
            for at, field in doubted:
                texts[at] = self.framing.as_read(field, texts[at])
            faults = [*faults, *self._objections(record_type, texts, writing=True)]
        decoded = self.decode(record_type, texts, line, faults)
        for finding in decoded.findings:
            if finding.severity is Severity.DEVIATION or finding.code == "respelt-code":
                finding.severity = Severity.ERROR
        if not decoded.findings and self._is_blank(record_type, texts):
            message = f"{record_type.name} has no value at all, so it would be read as a blank line"
            decoded.findings.append(found("empty-record", message, line, record_type.name))
        return decoded

    def _is_blank(self, record_type: RecordType, texts: Sequence[str]) -> bool:
        """A record with no value may yet have markers, or a fill, in its line."""
        if "".join(texts).strip(" "):
            return False
        return self.framing.split(self.framing.line(record_type, texts)).blank

    def mistaken(self, decoded: Decoded) -> list[Finding]:
        """In a file, a record's values or its parent's may make it a line of another kind."""
        own, dialect = decoded.type, self._schema.dialect
        if not ((self._schema.is_marked or dialect.block) and decoded.is_sound):
            return []
        line = self.framing.line(own, decoded.texts)
        other = self._identifier.of(self.framing.split(line), self.scope.above)
        if other is own and line != dialect.filler * dialect.length:
            return []
        taken_for = "a filler" if other is own else other.name if other else "no record"
        rivals = (each for each in dict.fromkeys([own, other]) if each and each.marks)
        known = (f"{each.name} is a line where {each.known_by}" for each in rivals)
        message = "; ".join([f"{own.name} would be read as {taken_for} here", *known])
        return [found("another-record", message, decoded.line, own.name)]

    @cached_property
    def _identifier(self) -> Identifier:
        return self.identifier()

    def _may_have_shifted(
        self, record_type: RecordType, texts: Sequence[str], wrong: list[int]
    ) -> bool:
        columns, in_order = self.framing.columns, self.framing.in_file_order
        wrong = [columns[at] for at in wrong] if columns else wrong
        return may_have_shifted(in_order(record_type.fields), in_order(texts), wrong, self.reading)
