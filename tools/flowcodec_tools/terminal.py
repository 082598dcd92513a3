"""Output for a person. Colour and progress appear only on a terminal."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import click

from flowcodec import Finding, Severity
from flowcodec.wording import printable

_COLOURS = {Severity.ERROR: "red", Severity.DEVIATION: "magenta", Severity.WARNING: "yellow"}
_PATIENCE = 0.3
"""Seconds before a job counts as long."""


def styled(text: str, colour: str | None = None, bold: bool = False, dim: bool = False) -> str:
    """`text` made safe for a terminal, and coloured if the output is one."""
    text = printable(text)
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR"):
        return text
    return click.style(text, fg=colour, bold=bold or None, dim=dim or None)


def say(*parts: str) -> None:
    """Print parts that `styled` has made, or that hold nothing of the user's."""
    sys.stdout.write("".join(parts).rstrip(" ") + "\n")


def severity_label(severity: Severity) -> str:
    """Of one width, whatever the severity."""
    return styled(f"{severity:<9}", _COLOURS[severity], bold=True)


def placed(finding: Finding) -> str:
    """A finding's message, after its line."""
    return styled(
        finding.message if finding.line is None else f"line {finding.line}: {finding.message}"
    )


def say_finding(finding: Finding) -> None:
    say("  ", severity_label(finding.severity), "  ", placed(finding))


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the bytes done. A bar appears once the job proves long."""
    started = time.monotonic()
    update: Callable[[int], None] | None = None
    with ExitStack() as stack:

        def advance(done: int) -> None:
            nonlocal update
            if update is None and sys.stderr.isatty() and time.monotonic() - started > _PATIENCE:
                update = stack.enter_context(_bar(label, total))
            if update is not None:
                update(done)

        yield advance


@contextmanager
def _bar(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    from rich import progress as bars  # slow to import
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.DownloadColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(printable(label), total=total)
        yield lambda done: bar.update(task, completed=done)
