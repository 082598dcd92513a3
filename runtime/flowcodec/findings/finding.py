"""What is found wrong or odd in a file, and the exception that carries it."""

from collections.abc import Iterable
from dataclasses import dataclass

from .codes import CATALOGUE, Severity
from .wording import clip, counted

_LONGEST_VALUE = 300
_SHOWN_IN_MESSAGE = 10


@dataclass(slots=True)
class Finding:
    """One fault or oddity."""

    severity: Severity
    code: str
    """Stable across releases; see docs/findings.md."""
    line: int | None
    """The physical line, from 1. None for the file as a whole, or a lone record."""
    record: str | None
    field: str | None
    """The field's name, as the format's document has it."""
    value: str | None
    """The text found. None where there is none, or it may be sensitive."""
    message: str
    summary: str
    """The message without its particulars: the same for like findings."""
    rejection: str | None = None
    """The code with which the format rejects a fault in this field."""
    index: int | None = None
    """When writing: the position in the input of the record or group at fault."""

    def __hash__(self) -> int:
        return hash((self.code, self.line, self.record, self.field, self.message))

    def __str__(self) -> str:
        if self.index is not None:
            return f"index {self.index}: {self.severity}: {self.message}"
        place = "" if self.line is None else f"line {self.line}: "
        return f"{place}{self.severity}: {self.message}"


def found(
    code: str,
    message: str,
    line: int | None = None,
    record: str | None = None,
    field: str | None = None,
    value: str | None = None,
) -> Finding:
    """A finding with the severity and summary that the catalogue gives its code."""
    entry = CATALOGUE[code]
    summary = entry.summary.replace("{}", field or record or "the record")
    shown = clip(value, _LONGEST_VALUE) if value else None
    return Finding(entry.severity, code, line, record, field, shown, message, summary)


def has_error(findings: Iterable[Finding]) -> bool:
    """Whether any of `findings` is an error."""
    for finding in findings:  # noqa: SIM110 (runs for each faulty line; any() is slower)
        if finding.severity is Severity.ERROR:
            return True
    return False


class FlowError(ValueError):
    """A file or record has errors. `findings` holds them, and what else was found."""

    def __init__(self, findings: Iterable[Finding], errors: int | None = None) -> None:
        self.findings = list(findings)
        super().__init__(self.findings, errors)
        self._errors = errors

    def __str__(self) -> str:
        errors = [f for f in self.findings if f.severity is Severity.ERROR]
        total = self._errors or len(errors)
        lines = [str(finding) for finding in errors[:_SHOWN_IN_MESSAGE]]
        if total == len(lines) == 1:
            return lines[0]
        if total > len(lines):
            lines.append(f"and {total - len(lines):,} more")
        return "\n  ".join([counted(total, "error"), *lines])

    def __repr__(self) -> str:
        return f"FlowError({str(self)!r})"
