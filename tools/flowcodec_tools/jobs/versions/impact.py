"""What each change touches in real files."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flowcodec import Finding, FlowError, Line, Severity
from flowcodec.toolkit import Faults, Hearing, Options, Passage, Route, Settings, counted, titles
from flowcodec_gen.diffing.comparison import Comparison, Pair
from flowcodec_gen.diffing.probes import Probe, Test, probe
from flowcodec_gen.language.model import Flow
from flowcodec_gen.outputs.python.package import compile_route

from ...errors import CannotError
from ...files.detection import AnyCodec, UnknownFlowError
from ...files.flows import DataFile, Flows
from ...files.folders import files_in
from ...files.members import identity, open_data


@dataclass
class Impact:
    """Of one change."""

    unit: str = "record"
    files: int = 0
    records: int = 0
    touched: int = 0
    among: int = 0
    """How many of the unit there are, if that is known."""
    holding: int | None = None
    """For a field that goes: how many values it has."""
    first: tuple[str, int] | None = None
    _last_line: int = field(default=-1, repr=False)

    def hit(self, path: str, line: int) -> None:
        self.touched += 1
        self.records += line != self._last_line
        self.files, self._last_line = 1, line
        self.first = min(self.first or (path, line), (path, line))

    def add(self, other: "Impact") -> None:
        self.unit, self.first = other.unit, self.first or other.first
        self.files, self.records = self.files + other.files, self.records + other.records
        self.touched, self.among = self.touched + other.touched, self.among + other.among
        if other.holding is not None:
            self.holding = (self.holding or 0) + other.holding


class _Watching(Faults):
    """Shows the writer's every error to the probes that look for them."""

    def __init__(self, tally: "_Tally") -> None:
        super().__init__(0)
        self._tally = tally

    def keep(self, finding: Finding) -> None:
        self._tally.find(finding, is_carried=True)


class _Tally:
    """One file."""

    def __init__(self, path: str, probes: Sequence[Probe]) -> None:
        self._path, self.records, self.errors = path, 0, 0
        self.probed = [(p, Impact(p.unit, holding=0 if p.holds else None)) for p in probes]
        self._tests: dict[str, list[tuple[Test, Probe, Impact]]] = {}
        for each, impact in self.probed:
            for name, test in each.tests:
                self._tests.setdefault(name, []).append((test, each, impact))

    def through(self, lines: Iterable[Line]) -> Iterator[Line]:
        for line in lines:
            self.errors += sum(finding.severity is Severity.ERROR for finding in line.findings)
            self.records += line.record is not None
            for test, each, impact in self._tests.get(line.kind or "", ()) if line.record else ():
                verdict = test(line.fields)
                impact.among += verdict is not None
                if verdict and not each.codes:
                    impact.hit(self._path, line.number)
                for _, holds in each.holds:
                    impact.holding = (impact.holding or 0) + bool(holds(line.fields))
            yield line

    def find(self, finding: Finding, is_carried: bool) -> None:
        for each, impact in self.probed:
            if each.is_carried == is_carried and each.shows_in(finding):
                impact.hit(self._path, finding.line or 1)


@dataclass
class _Flow:
    """One that has changed."""

    pair: Pair
    probes: list[Probe] = field(default_factory=list)
    impacts: list[Impact] = field(default_factory=list)

    @cached_property
    def route(self) -> Route[Any, Any]:
        return compile_route(self.pair.routing)


class Archive:
    """Some files, run through both versions. Only those valid under the old are counted."""

    def __init__(
        self, comparison: Comparison, olds: Sequence[Flow], paths: Sequence[str], options: Options
    ) -> None:
        """Raises OSError if a file cannot be read, and CannotError if none can be counted."""
        self.impacts = [Impact() for _ in comparison.changes]
        self.files = self.records = 0
        self.passed_over: list[tuple[str, str]] = []
        self._changed = {p.way.match.source.flow.module: _Flow(p) for p in comparison.pairs}
        self._whole: list[tuple[str, Impact]] = []
        for impact, (change, grounds) in zip(self.impacts, comparison.grounds, strict=True):
            for module, claim, _, pair in grounds:
                if pair:
                    own = self._changed[pair.way.match.source.flow.module]
                    own.probes.append(probe(pair.way, claim))
                    own.impacts.append(impact)
                elif change.id == "flow-removed":
                    self._whole.append((module, impact))
        compiled = {module: flow.route.source for module, flow in self._changed.items()}
        newer = [flow.route.target for flow in self._changed.values()]
        flows = Flows.of(olds, options, compiled, newer)
        flows.warns, seen = False, set()
        for path in files_in(paths, flows.max_unpacked):
            if isinstance(path, OSError):
                raise path
            if identity(path) not in seen:
                seen.add(identity(path))
                self._take(path, flows)
        if not self.files:
            path, reason = self.passed_over[0]
            raise CannotError(f"no file is valid under the old version; as for {path}, {reason}")

    def _take(self, path: str, flows: Flows) -> None:
        try:
            with flows.open(path, tell_version=False) as file:
                reason = self._count(file, flows)
        except UnknownFlowError as error:
            reason = str(error)
        if reason:
            self.passed_over.append((path, reason))

    def _count(self, file: DataFile, flows: Flows) -> str:
        """Why it is not counted, if it is not."""
        schema, own = file.codec.schema, self._changed.get(file.codec.schema.module)
        if reason := _disowned(file, [own.route.target] if own else []):
            return reason
        tally = _Tally(file.path, own.probes if own else ())
        lines = tally.through(file.codec.lines(file.stream, **file.options))
        if own and any(each.is_carried for each in own.probes):
            settings = Settings(own.route.target.schema, flows.options(own.route.target))
            with suppress(FlowError):
                sum(map(len, Passage(own.route, settings, _Watching(tally)).chunks(lines)))
        sum(1 for _ in lines)
        if tally.errors:
            return f"it has {counted(tally.errors, 'error')} as {schema.title}"
        if own and any(each.codes and not each.is_carried for each in own.probes):
            with open_data(file.path, flows.max_unpacked) as again:
                for line in own.route.target.scan(again.stream, **flows.options(own.route.target)):
                    for finding in line.findings:
                        tally.find(finding, is_carried=False)
        for total, (_, impact) in zip(own.impacts if own else (), tally.probed, strict=True):
            total.add(impact)
        for impact in (impact for module, impact in self._whole if module == schema.module):
            impact.add(Impact("record", 1, n := tally.records, n, n, first=(file.path, 1)))
        self.files, self.records = self.files + 1, self.records + tally.records
        return ""


def _disowned(file: DataFile, later: Sequence[AnyCodec]) -> str:
    """Why its version does not apply to it, if that is so."""
    others = [codec for codec in later if codec.schema.version != file.codec.schema.version]
    options: Options = {"as_of": file.options.get("as_of")}
    hearing = Hearing([file.codec, *others], file.head_alone, file.options.get("name"), options)
    codecs, reason, _ = hearing.stated()
    return "" if file.codec in codecs else f"it is of {titles(codecs)}" if codecs else reason
