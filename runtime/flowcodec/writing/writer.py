"""Records to the bytes of a valid file. It does no I/O of its own."""

from collections.abc import Collection, Iterable, Iterator

from ..engines.batches import Batch
from ..engines.engine import ENGINES, prover_for
from ..engines.patterns import Habits
from ..engines.tuning import Tuning
from ..findings import Finding, Severity, found
from ..findings.report import Collector
from ..findings.wording import listed, quote
from ..framing.lines import LONGEST_LINE
from ..records.decoded import Decoded, Draft, draft_of
from ..records.decoder import Decoder
from ..records.file_names import name_texts, read_name
from ..records.options import Settings
from ..records.record import Group, Record, Trailer
from ..schema import RecordType, Schema
from ..validation.ledger import Ledger
from .output import windows_objection


class Writer:
    """Yields a file in chunks. After an error it yields no more, and raises once it has all."""

    def __init__(
        self,
        schema: Schema,
        name: str | None,
        settings: Settings,
        tuning: Tuning,
        newline: str,
        keys: Collection[Severity],
    ) -> None:
        if newline not in ("\n", "\r\n"):
            raise ValueError(f'newline must be "\\n" or "\\r\\n", not {newline!r}')
        self._schema = schema
        self._tuning = tuning
        self._newline = newline.encode()
        self._decoder = Decoder(schema, settings)
        self.collector = Collector(settings.max_findings)
        file_name, findings = read_name(schema, name)
        if name is not None and (objection := windows_objection(name)):
            message = f"{quote(name)} cannot be saved on Windows: {objection}"
            findings.append(found("windows-name", message, value=name))
        self.collector.add(findings)
        self.ledger = Ledger(schema, settings, file_name, keys)
        self._framing = self._decoder.framing
        self._habits = Habits(settings.today, self._framing, name_texts(file_name), writing=True)
        self._lines = 0
        self._size = 0
        self._index_of_line: dict[int | None, int] = {}

    def batches(self, items: Iterable[Record | Group]) -> Iterator[Batch]:
        return ENGINES[self._tuning.engine].batches(self._schema, items, self._tuning.batch)

    def chunks(
        self, header: Record | None, batches: Iterable[Batch], trailer: Trailer
    ) -> Iterator[bytes]:
        for chunk in self._unfiltered(header, batches, trailer):
            if chunk and not self.collector.errors:
                yield chunk
        if self.collector.errors:
            raise self.collector.error()

    def _unfiltered(
        self, header: Record | None, batches: Iterable[Batch], trailer: Trailer
    ) -> Iterator[bytes]:
        schema = self._schema
        _demand(schema, "header", schema.header, header)
        if not callable(trailer):
            trailer = _trailer(schema, trailer)
        if header is not None:
            yield self._ended(self._exact(header._draft(), None))
        elif schema.table and schema.dialect.headings:
            self._lines += 1
            names = [field.name for field in schema.table.fields]
            yield self._ended(f"{self._framing.headings(names)}\n".encode())
        for batch in batches:
            yield self._ended(b"".join(self._checked(batch)))
        last = _trailer(schema, trailer()) if callable(trailer) else trailer
        ending = b"" if last is None else self._ended(self._exact(self._derived(last), None))
        self.collector.add(self.ledger.finish(self._lines, self._size))
        if not self._lines and not self.collector.errors:
            self.collector.add([found("empty-file", "with no record, the file would be empty")])
        yield ending

    def _ended(self, data: bytes) -> bytes:
        data = data if self._newline == b"\n" else data.replace(b"\n", self._newline)
        self._size += len(data)
        return data

    def _derived(self, record: Record) -> Draft:
        record_type, due = record._type, self.ledger.due(record._type)
        given = zip(record_type.fields, record_type.values_in(record), strict=True)
        return draft_of(record_type, (due.get(field.name, value) for field, value in given))

    def _checked(self, batch: Batch) -> Iterator[bytes]:
        """A batch's lines: as they were made in haste where the pattern vouches for them."""
        data, lines = batch.data(), len(batch.indexes)
        prover = None
        if self._size + len(data) >= self._tuning.threshold:
            habits = self._habits._replace(said=frozenset(self.ledger.scope.said))
            prover = prover_for(ENGINES[self._tuning.engine], self._schema, habits, data.isascii())
        at = position = 0
        while at < lines:
            end = prover.clean_until(data, position) if prover else position
            if end > position:
                at += self._admit_clean(clean := data[position:end], batch, at)
                yield clean
            if at < lines:
                yield self._exact(batch.draft(at), batch.indexes[at])
                position = data.index(b"\n", end) + 1
                at += 1

    def _admit_clean(self, data: bytes, batch: Batch, first: int) -> int:
        """Gives the number of lines."""
        start = self._lines + 1
        count, findings = self.ledger.admit_run(self._framing, data, start)
        self._lines += count
        for finding in findings:
            finding.index = batch.indexes[first + (finding.line or start) - start]
        self.collector.add(findings)
        for at in () if count else range(first, first + data.count(b"\n")):
            record = batch.record(at)
            self._lines += 1
            self._admit(Decoded(record._type, self._lines, (), record), batch.indexes[at])
        return self._lines + 1 - start

    def _exact(self, draft: Draft | object, index: int | None) -> bytes:
        schema = self._schema
        self._lines += 1
        if not isinstance(draft, Draft):
            wanted = listed(f"{schema.module}.{record_type.name}" for record_type in schema.details)
            message = f"a record must be {wanted}, not {_class_name(draft)}"
            fault = found("unknown-record", message, self._lines)
            self._report([self.ledger.admit_unknown(fault)], index)
            return b""
        decoded = self._decoder.judge_draft(draft, self._lines)
        line = self._framing.join(draft.type.fields, draft.texts).encode(errors="replace")
        if len(line) > LONGEST_LINE:
            message = "the line would be longer than the limit of 1 MiB"
            decoded.findings.append(found("line-too-long", message, self._lines, draft.type.name))
        self._admit(decoded, index)
        return line + b"\n"

    def _admit(self, decoded: Decoded, index: int | None) -> None:
        self.ledger.admit(decoded)
        if decoded.findings:
            self._report(decoded.findings, index)
        if index is not None and decoded.type.name in self.ledger.scope.open:
            # A fault in a group is noticed later, but belongs to its parent.
            lines = {parent.line for parent in self.ledger.scope.open.values()}
            self._index_of_line = {n: i for n, i in self._index_of_line.items() if n in lines}
            self._index_of_line[decoded.line] = index

    def _report(self, findings: list[Finding], index: int | None) -> None:
        for finding in findings:
            finding.index = (
                index if finding.line == self._lines else self._index_of_line.get(finding.line)
            )
        self.collector.add(findings)


def _class_name(value: object) -> str:
    if isinstance(value, Record):
        return f"{value._schema.module}.{type(value).__name__}"
    return type(value).__name__


def _demand(schema: Schema, role: str, record_type: RecordType | None, given: object) -> None:
    if record_type is None and given is not None:
        raise TypeError(f"{schema.name} has no {role}")
    if record_type is not None and not isinstance(given, record_type.cls):
        raise TypeError(
            f"the {role} must be {schema.module}.{record_type.name}, not {_class_name(given)}"
        )


def _trailer(schema: Schema, given: Record | None) -> Record | None:
    """The trailer to write, but for what is derived."""
    if given is not None or schema.trailer is None:
        _demand(schema, "trailer", schema.trailer, given)
        return given
    if lacking := [f.name for f in schema.trailer.values if f.mandatory and not f.derivation]:
        raise TypeError(
            f"{listed(lacking, 'and')} cannot be derived: "
            f"give trailer={schema.module}.{schema.trailer.name}(...)"
        )
    trailer: Record = schema.trailer.cls()
    return trailer
