"""One file on its way along a route: one pass over its lines, which feeds the target's writer."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from ..engines.tuning import Tuning
from ..findings import Finding, Severity, found
from ..findings.report import Collector
from ..reading.line import Line
from ..records.options import Settings
from ..records.record import Record
from ..schema import RecordType
from ..writing.writer import Writer
from .faults import Faults
from .nodes import Node, Nodes
from .regrouping import Made, Regrouping
from .route import Route, path_of
from .step import Step


class Passage:
    def __init__(
        self, route: Route[Any, Any], settings: Settings, faults: Faults | None = None
    ) -> None:
        """`settings` are for the target."""
        self._route, self._settings = route, settings
        self.faults = faults or Faults(settings.max_findings, bool(route.secretive))
        self.invalid = Collector(settings.max_findings)
        """The errors that the file has under its own version."""
        self.oddities = Collector(settings.max_findings)
        """Its deviations and warnings."""
        self.step = Step(route.source.schema, settings, self.faults)
        self.records = 0
        """How many detail records were written."""
        self._nodes = Nodes(route.source.schema, route.paths(route.held))
        self._dropped = route.paths(route.dropped)
        self._envelope: dict[str, Record] = {}

    def chunks(
        self, lines: Iterable[Line], name: str | None = None, newline: str | None = None
    ) -> Iterator[bytes]:
        """The file in the target version. Raises FlowError at the end, with all that stops it."""
        target, tuning = self._route.target.schema, Tuning.from_environment()
        writer = Writer(target, name, self._settings, tuning, newline, [Severity.ERROR])
        self.faults.add(writer.collector.findings())
        writer.collector = self.faults
        details = self._details(lines)
        first = list(islice(details, 1))  # by then the header has been met
        yield from writer.chunks(
            self._enveloping(target.header),
            writer.batches(chain(first, details)),
            lambda: self._enveloping(target.trailer),
        )
        self.records = writer.ledger.totals.details

    def findings(self) -> list[Finding]:
        """The deviations and warnings so far, of either version, by the lines of the source."""
        met = self.oddities.findings()
        known = {(finding.code, finding.line) for finding in met}
        return met + [f for f in self.faults.warnings.findings() if (f.code, f.line) not in known]

    def _enveloping(self, record_type: RecordType | None) -> Record | None:
        if record_type and record_type.name not in self._envelope:
            message = f"the target version must have {record_type.name}, and nothing becomes that"
            self.faults.refuse(found("too-few-records", message, None, record_type.name))
            raise self.faults.error()
        return self._envelope[record_type.name] if record_type else None

    def _details(self, lines: Iterable[Line]) -> Iterator[Record]:
        target, faults = self._route.target.schema, self.faults
        for line, record in self._in_order(self._nodes.of(self._sound(lines))):
            own = record._type
            if own is not target.header and own is not target.trailer:
                faults.note_detail(line)
                yield record
            elif self._envelope.setdefault(own.name, record) is record:
                faults.lines_of_the_envelope |= {own.name: line} if line else {}
            else:
                self._lose(own.name, line, "the target version has only one")

    def _sound(self, lines: Iterable[Line]) -> Iterator[Line]:
        """Once the file proves faulty it only looks for more of its faults, and then raises."""
        for line in lines:
            for finding in line.findings:
                if finding.severity is Severity.ERROR:
                    self.invalid.add([finding])
                else:
                    self.oddities.add([finding])
            if line.record is not None and not self.invalid.errors:
                yield line
        if self.invalid.errors:
            raise self.invalid.error()

    def _in_order(self, nodes: Iterable[Node]) -> Iterator[tuple[int, Record]]:
        if not self._route.regroups:
            made = chain.from_iterable(map(self._made, nodes))
            return ((m.origin.line.number, m.record) for m in made if m.record is not None)
        regrouping = Regrouping(self._route, self.faults)

        def met(node: Node) -> Iterator[Made]:
            regrouping.meet(node)
            return self._made(node)

        return regrouping.sorted(chain.from_iterable(map(met, nodes)))

    def _made(self, node: Node) -> Iterator[Made]:
        route, step, line = self._route, self.step, node.line
        legs = route.legs_from.get(node.path, [])
        if line.kind and node.path in self._dropped:
            step.left_out[line.kind] += 1
            return
        if line.kind in route.doubted:
            message = f"{line.kind} may be another kind of record in the target version"
            self.faults.refuse(found("in-doubt", message, line.number, line.kind))
        elif line.kind and not legs:
            self._lose(line.kind, line.number, "the target version has none here")
        step.line, step.near = line.number or None, partial(self._nodes.related, node)
        step.unread = {
            f"{line.kind}.{each.field}": each
            for each in line.findings
            if each.code == "ignored-field"
        }
        for leg in legs:
            path = path_of(leg.target)
            step.making = path[-1] if path else ""
            step.is_secretive = step.making in route.secretive
            record = step.take(leg.make, line.record) if leg.make else None
            if path and (record is not None or leg.make is None):
                yield Made(node, path, record)
        step.left_out.update(step.unread.keys())

    def _lose(self, record: str, line: int, reason: str) -> None:
        self.faults.refuse(found("lost", f"{record} would be lost: {reason}", line, record))
