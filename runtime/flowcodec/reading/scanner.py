"""The exact path for whole lines: this is what defines the meaning of a file."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from ..findings import Finding, Severity, found
from ..findings.finding import found_once
from ..findings.wording import clip, counted, listed, quote, with_article
from ..framing.base import Split
from ..framing.headings import columns_of, is_headings, title, unpadded
from ..framing.identifiers import shaped_like_identifier
from ..framing.lines import LONGEST_LINE, Lines, RawLine
from ..framing.misfits import MISFITS, broken_quote
from ..records.decoded import Decoded
from ..records.decoder import Decoder, Suspect
from ..records.file_names import read_name
from ..records.options import Settings
from ..records.waiving import Waiving
from ..schema import RecordType, Schema
from ..validation.keys import NewMemory
from ..validation.ledger import Ledger
from .closing import judge_last_line
from .line import Line
from .opening import find_opening, looks_like_data

_VOIDS_THE_RECORD = {"after-trailer", "wrong-flow", "wrong-count", "wrong-total"}
_SIGNS_OF_ANOTHER_FLOW = MISFITS | {"bad-constant", "wrong-flow"}
_SHOWN_OF_A_LINE = 20


class Scanner:
    """Turns the raw lines of one file into `Line`s. It does no I/O of its own."""

    def __init__(
        self,
        schema: Schema,
        settings: Settings,
        name: str | None,
        remember_keys: bool,
        skipping: bool,
        memory: NewMemory,
    ) -> None:
        self._schema = schema
        file_name, self._pending = read_name(schema, name)
        keys = list(Severity) if remember_keys else []
        self.ledger = Ledger(schema, settings, file_name, keys, skipping, memory=memory)
        self.decoder = Decoder(schema, settings, self.ledger.scope)
        self.waiving = Waiving(schema, settings.waivers) if settings.waivers else None
        self.decoder.waiving = self.waiving
        self._identifier = self.decoder.identifier()
        self._by_identifier = self._identifier.by_first_cell
        self._encoding = schema.dialect.encoding
        self._filler = (schema.dialect.filler * schema.dialect.length).encode() or None
        self._fillers = 0
        self._after_filler = False
        self._said: set[str] = set()
        self._start = 0
        self._headings = False
        self._columns: list[int] | None = None
        self._reading = settings.reading()
        self._content = False
        self._odd_header: Finding | None = None
        self.stopped = False
        """Whether nothing more can be made of the file."""

    @property
    def settled(self) -> bool:
        """Whether the top of the file is behind, so that a clean line needs only the ledger."""
        return self._content and self._odd_header is None and not self._after_filler

    def open(self, lines: Lines) -> Iterator[Line]:
        """Scan the first lines, which settle how the rest are read."""
        top = find_opening(self._schema, lines)
        self._pending += lines.findings
        fault = next((f for f in lines.findings if f.severity is Severity.ERROR), top.fault)
        if fault is not None:
            self._pending = [] if fault.code == "binary-file" else self._pending
            yield self._stop(1, fault)
            return
        self._start, self._headings = top.start, top.headings
        if top.headings and top.start > 1 and (table := self._schema.table):
            # Lines above the headings are read first, and may be rows.
            names = top.framing.split(top.lines[-1].data.decode(errors="replace")).texts
            self._columns = columns_of(self._schema, table, unpadded(names), 0)[0]
        self.decoder.framing, self._encoding = top.framing, lines.encoding
        self._identifier = self.decoder.identifier()
        self._pending += top.framing.departure(top.start or 1)
        for raw in top.lines:
            if not self.stopped:
                yield self.read(raw)

    def read(self, raw: RawLine) -> Line:
        """Scan one line, whatever it holds."""
        number, data, end, last = raw
        if len(data) > LONGEST_LINE:
            message = (
                "the line is longer than the limit of 1 MiB; the file may have lost its line ends"
            )
            return self._stop(number, found("line-too-long", message, number))
        if end == b"\r":
            message = "the line ends in a bare carriage return; it must end in LF or CRLF"
            self._once("bare-cr", message, number)
        if last and data.endswith(b"\x1a"):
            self._pending.append(
                found("ctrl-z", "the file ends in Ctrl-Z, which is passed over", number)
            )
            if not (data := data.rstrip(b"\x1a")):
                return self._passed_over(number, [""])
        if data == self._filler:
            return self._filler_line(number, data.decode())
        text, legible = self._text(data, number)
        cells = self.decoder.framing.split(text)
        if cells.blank:
            message = "the line is blank, or holds only separators, and is passed over"
            self._once("blank-line", message, number)
            return self._passed_over(number, cells.texts)
        if number < self._start and self._looks_like_data(cells.texts):
            line = self._data_above_the_top(number, cells, legible)
        elif number < self._start or (number == self._start and self._headings):
            line = self._above_data(number, cells.texts)
        else:
            line = self._record_line(number, cells, legible)
        if last and not self.stopped:
            self.stopped = judge_last_line(self._schema, self.ledger, line, cells, bool(end))
        if self._pending:
            line.findings, self._pending = self._pending + line.findings, []
        return line

    def read_vouched(
        self, number: int, cells: list[str], suspects: Mapping[str, Sequence[Suspect]]
    ) -> Line:
        """Scan a detail line that the pattern has vouched for, but for its record's `suspects`."""
        record_type = self._schema.table or self._by_identifier[cells[0]]
        del cells[len(record_type.fields) :]
        decoded = self.decoder.decode_vouched(
            record_type, cells, number, suspects.get(record_type.name, ())
        )
        if len(decoded.unsound) > 1:
            self._explain(decoded, number)
        self.ledger.admit(decoded)
        return self._line(number, decoded)

    def misfit(self, data: bytes, types: Collection[str]) -> Finding | None:
        """What `read` would find in a plain line of one of these types, if its cells do not fit.

        The line is not taken, and the finding has no number yet.
        """
        if not (data.isascii() or self._encoding == "UTF-8"):
            return None
        text, framing = data.decode(errors="surrogateescape"), self.decoder.framing
        cells = framing.split(text)
        record_type = self._schema.table or self._by_identifier.get(cells.texts[0])
        is_odd = cells.broken or cells.spaced or not text.replace("\t", " ").isprintable()
        if is_odd or cells.blank or record_type is None or record_type.name not in types:
            return None
        _, texts, findings = framing.fit(record_type, cells, None, self.decoder.reading, False)
        return findings[0] if texts is None else None

    def judge_suspects(
        self, rows: Iterable[tuple[int, list[str]]], suspects: Mapping[str, Sequence[Suspect]]
    ) -> list[Finding]:
        """What `read_vouched` would find in lines' own fields. The ledger is not told of them."""
        findings, table, judge = [], self._schema.table, self.decoder.judge_suspects
        for number, cells in rows:
            record_type = table or self._by_identifier[cells[0]]
            del cells[len(record_type.fields) :]
            decoded = judge(record_type, cells, number, suspects[record_type.name])
            if len(decoded.unsound) > 1:
                self._explain(decoded, number)
            findings += decoded.findings
        return findings

    def finish(self, lines: Lines) -> list[Finding]:
        """What is found only at the end."""
        if self.stopped:
            return []
        if not self._content:
            return [*self._pending, found("empty-file", "the file is empty", 1)]
        findings, block = self.ledger.finish(lines.number, lines.size), self._schema.dialect.block
        total = self.ledger.records + self._fillers
        if block and self._fillers >= block:
            message = (
                f"the file has {counted(self._fillers, 'filler')}, though fewer than {block} "
                "complete any block"
            )
            findings.append(found("surplus-block", message, lines.number))
        elif block and total % block and not (findings or self.ledger.totals.may_count):
            message = (
                f"the file has {counted(total, 'line')}, and lines of "
                f"{quote(self._schema.dialect.filler)} should bring them to a multiple of {block}"
            )
            findings.append(found("incomplete-block", message, lines.number))
        return findings

    def _once(self, code: str, message: str, number: int) -> None:
        if code not in self._said:
            self._said.add(code)
            self._pending.append(found_once(code, message, number))

    def _stop(self, number: int, *faults: Finding) -> Line:
        self.stopped = True
        self._pending += faults
        return self._passed_over(number, [])

    def _passed_over(self, number: int, texts: list[str]) -> Line:
        findings, self._pending = self._pending, []
        return Line(number, None, texts, None, findings, self._schema.sensitive)

    def _filler_line(self, number: int, text: str) -> Line:
        self._fillers, self._after_filler = self._fillers + 1, True
        return self._passed_over(number, [text])

    def _text(self, data: bytes, number: int) -> tuple[str, bool]:
        """And whether it is legible."""
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252" if self._encoding == "UTF-8" else self._encoding, "replace")
            if self._encoding == "UTF-8" and "\ufffd" not in text:
                message = "the line is not UTF-8, and is read as Windows-1252"
                self._once("windows-1252", message, number)
            return text, "\ufffd" not in text
        if self._encoding == "UTF-8" or data.isascii():
            return text, True
        message = f"the line is read as {self._encoding}, as prescribed, but looks like UTF-8"
        self._once("looks-like-utf-8", f"{message}; if so, its accents are garbled", number)
        text = data.decode(self._encoding, "replace")
        return text, "\ufffd" not in text

    def _looks_like_data(self, texts: list[str]) -> bool:
        return looks_like_data(self._schema, texts, self._columns, self._reading)

    def _data_above_the_top(self, number: int, cells: Split, legible: bool) -> Line:
        if self._schema.table is None:
            return self._record_line(number, cells, legible)
        message = (
            "a row stands above the headings; the file may have been sorted with them, or joined"
        )
        fault = self.ledger.admit_unknown(found("out-of-place", message, number))
        return Line(number, None, cells.texts, None, [fault], self._schema.sensitive)

    def _above_data(self, number: int, texts: list[str]) -> Line:
        schema = self._schema
        if number < self._start or schema.table is None:
            self._pending.append(title(schema, texts, number))
            return self._passed_over(number, texts)
        self._content = True
        names = unpadded(texts)
        columns, faults = columns_of(schema, schema.table, names, number)
        if faults:
            return self._stop(number, *faults)
        self.decoder.framing, oddities = self.decoder.framing.headed(columns, texts, number)
        self._pending += oddities
        if not schema.dialect.headings:
            self._pending.append(title(schema, texts, number))
        line = self._passed_over(number, texts)
        line.concealed = False  # they are all names of fields
        return line

    def _record_line(self, number: int, cells: Split, legible: bool) -> Line:
        schema, self._content = self._schema, True
        record_type = self._identifier.of(cells, self.ledger.scope.above)
        if self._after_filler and self.ledger.trailer is None:
            message = "a record follows a filler, which may only end a file; one may have been lost"
            self._pending.append(found("after-trailer", message, number))
        self._after_filler = False
        odd_header, self._odd_header = self._odd_header, None
        if cells.broken == "unclosed-quote":
            self.ledger.quote_left_open = True  # the value may go on in the next line
        if record_type is None:
            if odd_header is not None:
                return self._another_flow(number, odd_header)
            fault = self.ledger.admit_unknown(self._unknown(number, cells, legible))
            return Line(number, None, cells.texts, None, [fault], schema.sensitive)
        if record_type is schema.header and self.ledger.trailer is not None:
            message = "a second file starts here, after the trailer; the rest is not read"
            return self._stop(number, found("joined-files", message, number, record_type.name))
        if legible:
            decoded = self.decoder.read(record_type, cells, number)
        else:
            decoded = self.decoder.unreadable(
                record_type, cells.texts, _undecodable(number, record_type.name)
            )
        if decoded.findings:
            self._explain(decoded, number)
        self.ledger.admit(decoded)
        return self._line(number, decoded)

    def _explain(self, decoded: Decoded, number: int) -> None:
        """Look for one cause behind a line's findings."""
        record_type = decoded.type
        if record_type is self._schema.header and not self.ledger.totals.details:
            signs = (f for f in decoded.findings if f.code in _SIGNS_OF_ANOTHER_FLOW)
            self._odd_header = next(signs, None)
        elif record_type is self._schema.table and _repeats_headings(record_type, decoded):
            message = "a row of headings stands among the records; two files may have been joined"
            decoded.findings = [found("out-of-place", message, number, record_type.name)]

    def _line(self, number: int, decoded: Decoded) -> Line:
        line = Line(
            number,
            decoded.type.name,
            decoded.texts,
            decoded.record,
            decoded.findings,
            decoded.concealed,
            decoded.record is not None,
        )
        if self.waiving:
            self.waiving.lower(line.findings)
        for finding in line.findings:
            if line.owns(finding) or finding.code in _VOIDS_THE_RECORD:
                line.record = None
                break
        return line

    def _another_flow(self, number: int, odd_header: Finding) -> Line:
        if odd_header.code == "wrong-flow":
            return self._stop(number)
        message = (
            f"neither the header nor this line fits, so this is not "
            f"{with_article(self._schema.name)} file; the rest is not read"
        )
        return self._stop(number, found("wrong-flow", message, number))

    def _unknown(self, number: int, cells: Split, legible: bool) -> Finding:
        schema, first = self._schema, cells.texts[0]
        if not legible:
            return _undecodable(number, None)
        if cells.broken and len(cells.texts) == 1:
            return broken_quote(None, (), cells, number)
        if schema.sensitive and not shaped_like_identifier(schema, first):
            first = ""
        known = listed(dict.fromkeys(each.identifier or "" for each in schema.records.values()))
        what = quote(first) if first else "the line's first field"
        if schema.is_marked:
            first = "" if schema.sensitive else self.decoder.framing.joints[0].join(cells.texts)
            what = f"the line {quote(clip(first, _SHOWN_OF_A_LINE))}" if first else "the line"
        message = f"{what} is no record of {schema.name}, which has {known}"
        return found("unknown-record", message, number, value=first)


def _repeats_headings(record_type: RecordType, decoded: Decoded) -> bool:
    return (
        len(decoded.unsound) > 1
        and record_type.field(decoded.texts[-1]) is not None
        and is_headings(record_type, list(decoded.texts))
    )


def _undecodable(number: int, kind: str | None) -> Finding:
    message = "the line holds bytes that are neither UTF-8 nor Windows-1252; save the file as UTF-8"
    return found("undecodable", message, number, kind)
