"""The warnings and the lines left out of a job that reads several files."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flowcodec import FlowError, Line, Severity
from flowcodec.toolkit import CATALOGUE, MAX_FINDINGS, counted

from ..console.sections import section
from ..console.terminal import say, styled
from ..errors import CannotError
from .detection import UnknownFlowError
from .flows import Flows
from .skipping import Input, Sieve

_CUT = "no-line-end"


@dataclass(frozen=True)
class Notice:
    """Something worth a look. `code` is stable across releases."""

    code: str
    message: str


@dataclass(frozen=True)
class Skip:
    """A line that was left out, and its first error."""

    path: str
    line: int
    message: str


class FaultyFileError(FlowError):
    """The errors of one of several files."""

    path = ""
    advice = ""

    def __str__(self) -> str:
        return f"{self.path}: {super().__str__()}{self.advice}"


class Skips:
    """Reads files in turn, and counts the lines that `skip_bad` leaves out, or that may be lost."""

    def __init__(self, skip_bad: bool) -> None:
        self._skip_bad = skip_bad
        self.count = 0
        self.first: list[Skip] = []
        self.warnings: list[Notice] = []

    @contextmanager
    def sieve(self, file: Input) -> Iterator[Sieve]:
        """Around the reading of a file, so that its errors come with its name."""

        def note(line: Line) -> None:
            self.count += 1
            if len(self.first) < MAX_FINDINGS:
                error = next(f for f in line.findings if f.severity is Severity.ERROR)
                self.first.append(Skip(file.label, line.number, error.message))

        sieve = Sieve(file, note if self._skip_bad else None, remember_keys=False)
        try:
            yield sieve
        except FlowError as error:
            named = FaultyFileError(*error.args)
            named.path = file.label
            if self._skip_bad:
                named.advice = "\n--skip-bad cannot mend the header, the trailer or the whole file."
            elif not any(CATALOGUE[finding.code].fatal for finding in error.findings):
                named.advice = (
                    "\n--skip-bad (skip_bad=True) leaves faulty records out, and goes on."
                )
            raise named from None
        if any(group.first.code == _CUT for group in sieve.met.report(0).groups):
            message = f"{file.label} may have been cut short: its last line has no line end"
            self.warnings.append(Notice(_CUT, message))


@contextmanager
def opened(flows: Flows, path: str) -> Iterator[Input]:
    """As `flows.open`, where a message must say which of several files it is about."""
    try:
        with flows.open(path) as file:
            yield Input.opened(file)
    except UnknownFlowError as error:
        raise CannotError(f"{path}: {error}") from None


def say_notes(
    warnings: Collection[Notice], skipped: int, skips: Iterable[Skip], every: bool
) -> None:
    for warning in section("Warnings", warnings, len(warnings), every):
        say("  ", styled(warning.message, "yellow"))
    for skip in section(f"{counted(skipped, 'row')} left out", skips, skipped, every):
        say("  ", styled(f"{skip.path}: line {skip.line}: {skip.message}"))
