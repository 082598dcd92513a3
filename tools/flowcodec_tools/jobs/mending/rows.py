"""Each line of a file as a marked row, from which `build` would make that same line."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO, Any

from flowcodec import Finding, FlowError, Line, Severity
from flowcodec.toolkit import Fault, Field, Lines, RecordType, Replayed, Spool, is_headings

from ...files.flows import DataFile
from ...files.skipping import Input
from ...tables.line_columns import Parents
from ...tables.marks import DOUBT, OTHER_LINE, Mark, MarkedRow
from ..building.values import Values, cell_text

_BLOCK = 1 << 16
_HOPELESS = {"empty-file", "binary-file", "line-too-long", "wrong-flow", "bad-headings"}
_ACROSS_FIELDS = {"required", "rule", "repeated-key", "wrong-result", "wrong-count", "wrong-total"}
_OF_THE_LAYOUT = {
    *("out-of-place", "too-few-records", "too-many-records", "no-header", "after-trailer"),
    *("no-trailer", "cut-off"),
}
"""With those across fields: the errors that `build` finds again from sound cells."""
_STRAY_FILLER = Mark("a filler stands above a record, and may only end a file")
_UNREAD = Mark("the line was not read, because of a fault above")
_WITHHELD = Mark("its text is left out, since a sensitive value may be anywhere in it")


class MarkedFile:
    """Yields the rows. Raises FlowError for a file that has no lines of its flow."""

    def __init__(self, file: DataFile, redact: bool) -> None:
        self._file = file
        self._schema = schema = file.codec.schema
        self._redact = redact and schema.sensitive
        settings = Input.opened(file).settings()
        self._reading = settings.reading()
        self._values = Values(settings, None)
        self._parents = Parents(schema)
        self._headings = ""
        self._headings_line = self._last_stray = 0
        self.loose: list[Mark] = []
        """What is said of the whole file, or of a line that holds nothing."""
        self.lines = 0
        self.errors = 0

    def __iter__(self) -> Iterator[MarkedRow]:
        copy = Spool(self._file.stream)
        late = self._survey(copy)
        with tempfile.TemporaryFile() as twin:
            twin.writelines(iter(partial(copy.rewound().read, _BLOCK), b""))
            if self._headings_line:
                self._headings = next(islice(self._texts(twin), self._headings_line - 1, None))
            texts = self._texts(twin)
            number = 0
            for line in self._file.codec.scan(_again(copy), **self._file.options):
                number = line.number
                own = [f for f in line.findings if f.line in (number, None)] + late.pop(number, [])
                if hopeless := [finding for finding in own if finding.code in _HOPELESS]:
                    raise FlowError(hopeless)
                self.errors += sum(finding.severity is Severity.ERROR for finding in own)
                if row := self._row(line, next(texts, ""), own):
                    self.lines += 1
                    yield row
            for after, text in enumerate(texts, number + 1):
                if text.strip():
                    self.lines += 1
                    yield self._whole(after, text, [_UNREAD])

    def _texts(self, stream: IO[bytes]) -> Iterator[str]:
        """Each line, decoded as the scanner decodes it."""
        stream.seek(0)
        lines = Lines(stream, _BLOCK, dialect=self._schema.dialect)
        while lines.more():
            _, data, _, last = lines.take()
            data = data.rstrip(b"\x1a") if last else data
            try:
                yield data.decode(lines.encoding)
            except UnicodeDecodeError:
                yield data.decode("cp1252", "replace")

    def _survey(self, copy: Spool) -> dict[int | None, list[Finding]]:
        """Learns what later lines tell of earlier ones, and gives the findings among that."""
        late, table = defaultdict(list), self._schema.table
        for event in self._file.codec.events(_again(copy), True, **self._file.options):
            if isinstance(event, Line) and table and not event.kind:
                is_the_row = is_headings(table, list(event.fields))
                self._headings_line = event.number if is_the_row else self._headings_line
            for finding in event.findings:
                if finding.code == "after-trailer":
                    self._last_stray = finding.line or 0
                is_late = isinstance(event, Line) and finding.line not in (event.number, None)
                if is_late or finding.code == "repeated-key":
                    late[finding.line].append(finding)
        return late

    def _row(self, line: Line, text: str, findings: list[Finding]) -> MarkedRow | None:
        marks = [_mark(finding) for finding in findings]
        record_type = self._schema.records.get(line.kind or "")
        if record_type is None:
            return self._of_no_kind(line.number, text, findings)
        parent = self._parents.of_next(record_type, line.number)
        if not line.lined_up or (self._redact and line.concealed):
            return self._whole(line.number, text, marks)
        if (cells := self._cells(record_type, line, findings)) is None:
            return self._whole(line.number, text, marks)
        return MarkedRow(record_type, line.number, parent, cells, marks)

    def _of_no_kind(self, number: int, text: str, findings: list[Finding]) -> MarkedRow | None:
        """None for a blank line, a filler or the headings, which a writer makes afresh."""
        marks, dialect = [_mark(finding) for finding in findings], self._schema.dialect
        if text and text == dialect.filler * dialect.length and number < self._last_stray:
            return self._whole(number, text, [*marks, _STRAY_FILLER])
        if not (text.strip() and any(map(_is_of_content, findings))):
            self.loose += marks
            return None
        if any(mark.is_error for mark in marks):
            self._parents.forget()
        # Any line is a row of a plain table, even a title.
        return self._whole(number, text + DOUBT * bool(self._schema.table), marks)

    def _whole(self, number: int, text: str, marks: list[Mark]) -> MarkedRow:
        marks = [mark._replace(field="LINE") for mark in marks]
        if self._redact:
            text, marks = "", [*marks, _WITHHELD]
        return MarkedRow(OTHER_LINE, number, None, [text, self._headings], marks)

    def _cells(self, kind: RecordType, line: Line, findings: list[Finding]) -> list[str] | None:
        """None if they could not show every fault of the line."""
        faulty = {
            finding.field
            for finding in findings
            if finding.severity is Severity.ERROR
            and finding.code not in _ACROSS_FIELDS
            and finding.code not in _OF_THE_LAYOUT
        }
        if faulty - {field.name for field in kind.values}:
            return None
        cells = []
        for field, text in zip(kind.fields, line.fields, strict=True):
            if field.constant is not None:
                continue
            if self._redact and field.sensitive:
                cell: str | None = ""
            elif line.record is not None:
                cell = cell_text(getattr(line.record, field.attribute))
            else:
                cell = self._cell(field, text, field.name in faulty)
            if cell is None:
                return None
            cells.append(cell)
        return cells

    def _cell(self, field: Field[Any], text: str, is_faulty: bool) -> str | None:
        """`build` reads a cell as a person means it, and so would take some texts that a file may
        not have, such as 1.5 for implied decimals. Those get a sign of doubt, which it refuses."""
        bare = field.kind.bare(text)
        value = field.value_of(bare, self._reading)
        if not is_faulty and (value is not None or not bare):
            return cell_text(value)
        return next((cell for cell in (text, text + DOUBT) if not self._passes(field, cell)), None)

    def _passes(self, field: Field[Any], cell: str) -> bool:
        try:
            text = self._values.text(cell, field.kind, ()) if cell else ""
        except Fault:
            return False
        finally:
            self._values.remarks.clear()
        return field.fits(text, self._reading)


def _again(copy: Spool) -> Replayed:
    """So that it is not unpacked a second time."""
    return Replayed(b"", copy.rewound())


def _is_of_content(finding: Finding) -> bool:
    """Whether a line of no kind has something in it that would be lost."""
    return finding.code == "title" or finding.severity is Severity.ERROR


def _mark(finding: Finding) -> Mark:
    return Mark(finding.message, finding.field, finding.severity is Severity.ERROR)
