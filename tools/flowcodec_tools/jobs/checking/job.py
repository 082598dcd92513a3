"""Checking many files, and the outcome as JSON."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flowcodec import Finding, Report, Schema, Severity
from flowcodec.toolkit import Collector, found

from ...console.terminal import rejection_of
from ...files.detection import UnknownFlowError
from ...files.flows import DataFile, Flows
from ...files.folders import files_in
from .evidence import Evidence


@dataclass(frozen=True)
class Checked:
    """One file's outcome."""

    path: str
    schema: Schema | None
    """None if it could not be checked; the report then has one error, which says why."""
    report: Report
    strict: bool
    evidence: Evidence | None = None
    """Its faulty lines, if they were asked for."""
    has_rivals: bool = False
    """Whether its version was chosen from several."""

    @property
    def ok(self) -> bool:
        return self.report.ok and not (self.strict and self.report.counts[Severity.WARNING])

    @property
    def outcome(self) -> str:
        return "passed" if self.ok else "failed" if self.schema else "not checked"

    def to_json(self) -> dict[str, object]:
        waived = [{**each.attributes(), "count": n} for each, n in self.report.waived.items()]
        return {
            "path": self.path,
            "flow": self.schema and self.schema.module,
            **({"version": self.schema.version} if self.schema and self.has_rivals else {}),
            "ok": self.ok,
            "records": self.report.records,
            "counts": self.report.counts,
            "findings": [finding_json(finding) for finding in self.report.findings],
            **({"waived": waived} if waived else {}),
        }


def finding_json(finding: Finding) -> dict[str, object]:
    keys: tuple[str, ...] = ("severity", "code", "line", "record", "field", "value", "message")
    keys += ("column",) if finding.column else ()
    keys += ("member",) if finding.member else ()
    return {key: getattr(finding, key) for key in keys} | {"rejection": rejection_of(finding)}


def check_files(
    paths: Iterable[str], flows: Flows, strict: bool, max_findings: int, evidence: bool = False
) -> Iterator[Checked]:
    """Goes on past a file that cannot be read or recognised."""
    for path in files_in(paths, flows.max_unpacked):
        try:
            if isinstance(path, OSError):
                raise path
            with flows.open(path, tell_version=False) as file:
                file.options["max_findings"] = max_findings
                checked = _checked(file, strict, max_findings if evidence else None)
        except UnknownFlowError as error:
            checked = _unchecked(str(path), error.code, str(error))
        except OSError as error:
            name = path if isinstance(path, str) else str(error.filename)
            checked = _unchecked(
                name, "unreadable-file", f"cannot be read: {error.strerror or error}"
            )
        yield checked


def _checked(file: DataFile, strict: bool, examples: int | None) -> Checked:
    codec = file.codec
    if examples is None:
        evidence, report = None, codec.check(file.stream, **file.options)
    else:
        evidence = Evidence(codec.schema, examples)
        report = codec.watch(file.stream, evidence, **file.options)
    return Checked(file.path, codec.schema, report, strict, evidence, file.has_rivals)


def _unchecked(path: str, code: str, message: str) -> Checked:
    collector = Collector(1)
    collector.add([found(code, message)])
    return Checked(path, None, collector.report(0), strict=False)
