"""Records to the bytes of a valid file. It does no I/O of its own."""

import copy
from collections.abc import Iterable, Iterator
from typing import cast

from ..engines.engine import matcher
from ..engines.patterns import Habits, needs_only_counting
from ..engines.tuning import Tuning
from ..findings.codes import Severity
from ..findings.finding import Finding, found
from ..findings.report import Collector
from ..findings.wording import listed, quote
from ..framing.delimited import join
from ..framing.lines import LONGEST_LINE
from ..records.decoder import Decoded, Decoder
from ..records.file_names import name_texts, read_name
from ..records.options import Settings
from ..records.record import Group, Record
from ..schema.formats import RecordType, Schema
from ..validation.ledger import Ledger
from .batches import Batch, batches
from .jobs import Trailer
from .output import windows_objection


class Writer:
    """Yields a file in chunks. After an error it yields no more, and raises once it has all."""

    def __init__(
        self, schema: Schema, name: str | None, settings: Settings, tuning: Tuning, newline: str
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
        self.ledger = Ledger(schema, settings, file_name, keys=[Severity.ERROR])
        self._habits = Habits(
            settings.today, schema.dialect.separator, name_texts(file_name), writing=True
        )
        self._in_bulk = needs_only_counting(schema) and not any(self.ledger.keys.values())
        self._lines = 0
        self._size = 0
        self._index_of_line: dict[int | None, int] = {}

    def chunks(
        self, header: Record | None, items: Iterable[Record | Group], trailer: Trailer
    ) -> Iterator[bytes]:
        for chunk in self._unfiltered(header, items, trailer):
            if chunk and not self.collector.errors:
                yield chunk
        if self.collector.errors:
            raise self.collector.error()

    def _unfiltered(
        self, header: Record | None, items: Iterable[Record | Group], trailer: Trailer
    ) -> Iterator[bytes]:
        schema = self._schema
        _demand(schema, "header", schema.header, header)
        if not callable(trailer):
            trailer = _trailer(schema, trailer)
        if header is not None:
            yield self._ended(self._exact(header, None))
        elif schema.table and schema.dialect.headings:
            self._lines += 1
            yield self._ended(_headings(schema, schema.table))
        for batch in batches(schema, items, self._tuning.batch):
            yield self._ended(b"".join(self._checked(batch)))
        last = _trailer(schema, trailer()) if callable(trailer) else trailer
        ending = b"" if last is None else self._ended(self._exact(self._counted(last), None))
        self.collector.add(self.ledger.finish(self._lines, self._size))
        if not self._lines and not self.collector.errors:
            self.collector.add([found("empty-file", "with no record, the file would be empty")])
        yield ending

    def _ended(self, data: bytes) -> bytes:
        data = data if self._newline == b"\n" else data.replace(b"\n", self._newline)
        self._size += len(data)
        return data

    def _counted(self, trailer: Record) -> Record:
        counted = copy.copy(trailer)
        for field in trailer._type.fields:
            if field.counts:
                count = (
                    self.ledger.details
                    if field.counts == "*"
                    else self.ledger.by_kind[field.counts]
                )
                setattr(counted, field.attribute, count)
        return counted

    def _checked(self, batch: Batch) -> Iterator[bytes]:
        """A batch's lines: as they were made in haste where the pattern vouches for them."""
        data, lines = batch.data(), len(batch.lines)
        clean = None
        if self._tuning.engine != "off" and self._size + len(data) >= self._tuning.threshold:
            habits = self._habits._replace(said=frozenset(self.ledger.scope.said))
            clean = matcher(self._schema, habits, data.isascii(), self._tuning.engine)
        at = position = 0
        while at < lines:
            end = clean.clean_until(data, position) if clean else position
            if end > position:
                count = lines - at if end == len(data) else data.count(b"\n", position, end)
                self._admit_clean(range(at, at + count), batch)
                yield data[position:end]
                at += count
            if at < lines:
                yield self._exact(batch.record(at), batch.indexes[at])
                position = data.index(b"\n", end) + 1
                at += 1

    def _admit_clean(self, span: range, batch: Batch) -> None:
        if self._in_bulk and self.ledger.room_for_run(len(span)):
            self.ledger.admit_run(len(span))
            self._lines += len(span)
            return
        for at in span:
            record = cast("Record", batch.record(at))
            self._lines += 1
            self._admit(Decoded(record._type, self._lines, (), record), batch.indexes[at])

    def _exact(self, record: object, index: int | None) -> bytes:
        schema = self._schema
        self._lines += 1
        allowed = schema.records.values() if index is None else schema.details
        if not isinstance(record, Record) or not any(record._type is kind for kind in allowed):
            wanted = listed(f"{schema.module}.{kind.name}" for kind in schema.details)
            fault = found(
                "unknown-record",
                f"a record must be {wanted}, not {_class_name(record)}",
                self._lines,
            )
            self._report([self.ledger.admit_unknown(fault)], index)
            return b""
        decoded = self._decoder.encode(record, self._lines)
        line = join(decoded.texts, decoded.kind.fields, schema.dialect).encode(errors="replace")
        if len(line) > LONGEST_LINE:
            message = "the line would be longer than the limit of 1 MiB"
            decoded.findings.append(found("line-too-long", message, self._lines, decoded.kind.name))
        self._admit(decoded, index)
        return line + b"\n"

    def _admit(self, decoded: Decoded, index: int | None) -> None:
        self.ledger.admit(decoded)
        if decoded.findings:
            self._report(decoded.findings, index)
        if index is not None and decoded.kind.name in self.ledger.scope.open:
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


def _headings(schema: Schema, table: RecordType) -> bytes:
    names = [field.name for field in table.fields]
    return (
        schema.dialect.separator.join(names + [""] * schema.dialect.closing_separator) + "\n"
    ).encode()


def _demand(schema: Schema, role: str, kind: RecordType | None, given: object) -> None:
    if kind is None and given is not None:
        raise TypeError(f"{schema.name} has no {role}")
    if kind is not None and not isinstance(given, kind.cls):
        raise TypeError(f"the {role} must be {schema.module}.{kind.name}, not {_class_name(given)}")


def _trailer(schema: Schema, given: Record | None) -> Record | None:
    """The trailer to write, but for its counts."""
    if given is not None or schema.trailer is None:
        _demand(schema, "trailer", schema.trailer, given)
        return given
    if lacking := [f.name for f in schema.trailer.values if f.mandatory and not f.counts]:
        raise TypeError(
            f"{listed(lacking, 'and')} cannot be derived: "
            f"give trailer={schema.module}.{schema.trailer.name}(...)"
        )
    return schema.trailer.cls()
