"""What is found wrong or odd in a file, and the exception that carries it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from .codes import CATALOGUE, Severity
from .wording import clip, counted, printable

_LONGEST_VALUE = 300
_SHOWN_IN_MESSAGE = 10


class Facts(NamedTuple):
    """What a message says, for a job that tells it in its own way."""

    fields: tuple[str, ...] = ()
    """Other fields of its record that it speaks of."""
    other_line: int | None = None
    around: tuple[str, str] = ("", "")
    """The words before and after "on line N", where it names that other line."""
    unruled: str = ""
    """The message without its ruling, if it has one."""
    content: str = ""
    """What a file is, if it is not text."""

    column: int | None = None
    member: str | None = None
    waiver: object = None
    """The one that has lowered it."""


NO_FACTS = Facts()


class _WithFacts:
    """Apart from the dataclass, whose fields are public, and are all that older pickles hold."""

    __slots__ = ("_facts",)
    _facts: Facts

    def _know(self, facts: Facts) -> None:
        self._facts = facts


@dataclass(slots=True)
class Finding(_WithFacts):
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

    @property
    def column(self) -> int | None:
        """In a line of fixed width: where the field starts, from 1."""
        return facts_of(self).column

    @property
    def member(self) -> str | None:
        """In a zip archive: the name of the file that it is about."""
        return facts_of(self).member

    def __hash__(self) -> int:
        return hash((self.code, self.line, self.record, self.field, self.message))

    def __str__(self) -> str:
        if self.index is not None:
            return f"index {self.index}: {self.severity}: {self.message}"
        place = "" if self.line is None else f"line {self.line}: "
        place = f"{printable(self.member)}: {place}" if self.member else place
        return f"{place}{self.severity}: {self.message}"


def found(
    code: str,
    message: str,
    line: int | None = None,
    record: str | None = None,
    field: str | None = None,
    value: str | None = None,
    facts: Facts = NO_FACTS,
) -> Finding:
    """A finding with the severity and summary that the catalogue gives its code."""
    entry = CATALOGUE[code]
    summary = entry.summary.replace("{}", field or record or "the record")
    shown = clip(value, _LONGEST_VALUE) if value else None
    finding = Finding(entry.severity, code, line, record, field, shown, message, summary)
    if facts is not NO_FACTS:
        finding._know(facts)
    return finding


def found_once(code: str, message: str, line: int | None) -> Finding:
    """A finding that tends to hold for the whole file."""
    return found(code, f"{message} (reported once, where first met)", line)


def facts_of(finding: Finding) -> Facts:
    return getattr(finding, "_facts", NO_FACTS)


def with_facts(finding: Finding, **more: Any) -> None:
    finding._know(facts_of(finding)._replace(**more))


def naming_a_line(finding: Finding, line: int | None, after: str = "") -> Finding:
    """`finding`, with its message carried on to name another line."""
    finding._know(Facts(other_line=line, around=(finding.message, after)))
    return relocated(finding, f"on line {line}")


def relocated(finding: Finding, place: str) -> Finding:
    """`finding`, with `place` where its message names another line."""
    before, after = facts_of(finding).around
    finding.message = f"{before} {place}{after}"
    return finding


def ruled(finding: Finding, ruling: str, printed: str = "") -> Finding:
    """`finding`, with the ruling that bears on it."""
    finding._know(facts_of(finding)._replace(unruled=finding.message))
    finding.message += f". Ruling{printed and f' (the document prints {printed})'}: {ruling}"
    return finding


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
