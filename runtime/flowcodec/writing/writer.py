"""Records to the bytes of a valid file. It does no I/O of its own."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from operator import is_
from typing import Any, NamedTuple

from ..engines.batches import Batch, batches_of
from ..engines.engine import ENGINES
from ..engines.fast_paths import FastPaths
from ..engines.stretches import Stretch
from ..engines.templates import NOT_CLEAN, templates_for
from ..engines.threads import Threads
from ..engines.tuning import Tuning
from ..findings import Finding, Severity, found
from ..findings.report import Collector
from ..findings.wording import listed, quote
from ..framing.lines import LONGEST_LINE, Traits
from ..framing.packing import Packer
from ..records.decoded import Decoded, Draft
from ..records.decoder import Decoder
from ..records.file_names import read_name
from ..records.options import Settings
from ..records.record import Group, Record, Trailer
from ..schema import Field, RecordType, Schema
from ..validation.derived import OnChange
from ..validation.ledger import Ledger
from .output import windows_objection

_NOT_MADE = f"{NOT_CLEAN}\n".encode()


class _Proof(NamedTuple):
    """A batch, and the means to prove it."""

    batch: Batch
    data: bytes
    traits: Traits | None
    """None if it is not worth proving."""
    first_end: Callable[[], int] | None
    """Waits to hear from another thread where its first clean lines end."""


class Writer:
    """Yields a file in chunks. After an error it yields no more, and raises once it has all."""

    def __init__(
        self,
        schema: Schema,
        name: str | None,
        settings: Settings,
        tuning: Tuning,
        newline: str | None,
        keys: Collection[Severity],
    ) -> None:
        self._schema = schema
        self._tuning = tuning
        self._engine = ENGINES[tuning.engine]
        self._packer = Packer(schema.dialect, newline)
        self.collector = Collector(settings.max_findings)
        file_name, findings = read_name(schema, name)
        if name is not None and (objection := windows_objection(name)):
            message = f"{quote(name)} cannot be saved on Windows: {objection}"
            findings.append(found("windows-name", message, value=name))
        self.collector.add(findings)
        self.on_change: OnChange = lambda *_: None
        """For a job that must account for each derived field that is given another value."""
        self.ledger = Ledger(
            schema, settings, file_name, keys, filling=self._tell, memory=self._engine.memory
        )
        self._decoder = Decoder(schema, settings, self.ledger.scope)
        self._framing = self._decoder.framing
        self._fast_paths = FastPaths(self._engine, schema, self._decoder, self.ledger, writing=True)
        self._lines = 0
        self._index: int | None = None
        self._index_of_line: dict[int | None, int] = {}
        self._held: deque[bytes | Decoded] = deque()
        """Lines that cannot leave yet, behind a record that counts those below it."""

    def batches(self, items: Iterable[Record | Group]) -> Iterator[Batch]:
        templates = templates_for(self._framing, self._schema.details)
        encoder = self._engine.encoder(self._schema, self._framing, templates)
        return batches_of(self._schema, encoder, items, self._tuning.batch)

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
            self._exact(header._draft(), None)
        elif schema.table and schema.dialect.headings:
            self._lines += 1
            names = [field.name for field in schema.table.fields]
            self._held.append(f"{self._framing.headings(names)}\n".encode())
        yield self._released()
        for proof in self._proofs(batches):
            self._take(proof)
            yield self._released()
        last = _trailer(schema, trailer()) if callable(trailer) else trailer
        self._pay(None)
        if last is not None:
            self._exact(last._draft(), None)
        else:
            self.collector.add(self.ledger.close(self._lines))
        ending = self._released() + self._packer.fillers(self._lines)
        self.collector.add(self.ledger.finish(self._lines, self._packer.size))
        if not self._lines and not self.collector.errors:
            self.collector.add([found("empty-file", "with no record, the file would be empty")])
        yield ending

    def index_of(self, line: int | None) -> int | None:
        """In the input, of the record that is being written or of one of its parents."""
        return self._index if line == self._lines else self._index_of_line.get(line)

    def _tell(self, decoded: Decoded, field: Field[Any], was: object) -> None:
        self.on_change(decoded, field, was)

    def _released(self) -> bytes:
        held, lines = self._held, []
        while held and not (isinstance(held[0], Decoded) and self.ledger.awaits(held[0])):
            piece = held.popleft()
            lines.append(piece if isinstance(piece, bytes) else self._line(piece))
        return self._packer.pack(b"".join(lines))

    def _line(self, decoded: Decoded) -> bytes:
        return f"{self._framing.line(decoded.type, decoded.texts)}\n".encode(errors="replace")

    def _proofs(self, batches: Iterable[Batch]) -> Iterator[_Proof]:
        """One batch late, where a thread can prove it while the next is made."""
        threads, size, waiting = Threads(), 0, list[_Proof]()
        with closing(threads):
            for batch in batches:
                data = batch.data()
                size += len(data)
                is_fast = self._tuning.engine != "off" and size >= self._tuning.threshold
                is_worthwhile = is_fast and data.lstrip(_NOT_MADE) and _has_short_lines(data)
                traits, prover = Traits.of(data) if is_worthwhile else None, None
                if traits and self._fast_paths.is_steady and size >= self._tuning.block // 4:
                    prover = self._fast_paths.current().prover(traits)
                if prover and prover.releases_gil:
                    first_end = threads.start(prover.clean_until, data).result
                    yield from waiting
                    waiting = [_Proof(batch, data, traits, first_end)]
                else:
                    yield from [*waiting, _Proof(batch, data, traits, None)]
                    waiting = []
            yield from waiting

    def _take(self, proof: _Proof) -> None:
        """A batch's lines: as they were made in haste where the pattern vouches for them."""
        batch, data = proof.batch, proof.data
        at, position, lines = 0, 0, len(batch.indexes)
        while at < lines:
            if stretch := self._proved(proof, position):
                if (mistaken := self._first_mistaken(stretch, batch, at)) >= 0:
                    stretch = Stretch(stretch.lines(0, mistaken), stretch.converters)
                    # The file has all but failed, and each such line would cost a new proof.
                    proof = proof._replace(traits=None)
                count = self._take_clean(stretch, batch, at)
                at, position = at + count, position + stretch.offset(count)
            if at < lines:
                self._take_with_care(batch, at)
                at, position = at + 1, data.index(b"\n", position) + 1

    def _proved(self, proof: _Proof, start: int) -> Stretch | None:
        """The clean lines from `start`, if there are any."""
        _, data, traits, first_end = proof
        if traits is None:
            return None
        path = self._fast_paths.current()
        end = (
            first_end() if first_end and not start else path.prover(traits).clean_until(data, start)
        )
        return Stretch(data[start:end], path.converters) if end > start else None

    def _first_mistaken(self, stretch: Stretch, batch: Batch, first: int) -> int:
        """The line that would be read as another type than its record's, or else -1."""
        if not self._schema.is_marked:
            return -1
        read_as = map([each.cls for each in self._schema.details].__getitem__, stretch.kinds)
        meant = batch.classes(first, first + len(stretch.kinds))
        return bytes(map(is_, read_as, meant)).find(False)

    def _take_with_care(self, batch: Batch, at: int) -> None:
        draft = batch.draft(at)
        if isinstance(draft, Draft):
            self._pay(draft.type)
        self._exact(draft, batch.indexes[at])

    def _take_clean(self, stretch: Stretch, batch: Batch, first: int) -> int:
        """Gives the number of lines taken. The ledger is shown what a reader would make of them."""
        at = 0
        while at < len(stretch.kinds):
            record_type = self._schema.details[stretch.kinds[at]]
            self._pay(record_type)
            if self._fast_paths.is_outdated:
                break
            start = self._lines + 1
            stop, findings = self.ledger.admit_run(stretch, at, start)
            if stop > at:
                for finding in findings:
                    line = finding.line or start
                    own = batch.indexes[first + at + line - start] if line >= start else None
                    finding.index = self._index_of_line.get(line) if own is None else own
                self.collector.add(findings)
                self._lines += stop - at
                self._index = batch.indexes[first + stop - 1]
                self._held.append(stretch.lines(at, stop))
            elif record_type.formulas:
                self._take_with_care(batch, first + at)
            else:
                self._lines += 1
                self._held.append(line_ := stretch.lines(at, at + 1))
                (record,) = stretch.converters.whole.records(line_)
                self._admit(Decoded(record_type, start, (), record), batch.indexes[first + at])
            at = max(stop, at + 1)
        return at

    def _pay(self, coming: RecordType | None) -> None:
        """Put in the records of totals that were left out."""
        while owed := self.ledger.owed(coming):
            self._exact(owed.cls()._draft(), None)

    def _exact(self, draft: Draft | object, index: int | None) -> None:
        schema = self._schema
        self._lines += 1
        if not isinstance(draft, Draft):
            wanted = listed(f"{schema.module}.{record_type.name}" for record_type in schema.details)
            message = f"a record must be {wanted}, not {_class_name(draft)}"
            fault = found("unknown-record", message, self._lines)
            self._report([self.ledger.admit_unknown(fault)], index)
            return
        decoded = self._decoder.judge_draft(draft, self._lines)
        decoded.findings += self._decoder.mistaken(decoded)
        self._admit(decoded, index)
        line = self._line(decoded)
        if len(line) > LONGEST_LINE + 1:
            message = "the line would be longer than the limit of 1 MiB"
            self._report([found("line-too-long", message, self._lines, draft.type.name)], index)
        self._held.append(decoded if draft.type.waits else line)

    def _admit(self, decoded: Decoded, index: int | None) -> None:
        self._index = index
        self.ledger.admit(decoded)
        if decoded.findings:
            self._report(decoded.findings, index)
        if index is not None and decoded.type.name in self.ledger.scope.open:
            # A fault in a group is noticed later, but belongs to its parent.
            lines = {parent.line for parent in self.ledger.scope.open.values()}
            self._index_of_line = {n: i for n, i in self._index_of_line.items() if n in lines}
            self._index_of_line[decoded.line] = index

    def _report(self, findings: list[Finding], index: int | None) -> None:
        self._index = index
        for finding in findings:
            finding.index = self.index_of(finding.line)
        self.collector.add(findings)


def _has_short_lines(data: bytes) -> bool:
    """Certainly, so that none passes the limit. No pattern limits a line of lists."""
    half = LONGEST_LINE // 2
    return all(data.find(b"\n", at, at + half) >= 0 for at in range(0, len(data), half))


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
    if lacking := [f.name for f in schema.trailer.values if f.mandatory and not f.is_derived]:
        raise TypeError(
            f"{listed(lacking, 'and')} cannot be derived: "
            f"give trailer={schema.module}.{schema.trailer.name}(...)"
        )
    trailer: Record = schema.trailer.cls()
    return trailer
