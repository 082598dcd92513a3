"""Output for a person. Colour and progress appear only on a terminal."""

import functools
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import click

from flowcodec import Finding, Severity
from flowcodec.toolkit import printable

_COLOURS = {Severity.ERROR: "red", Severity.DEVIATION: "magenta", Severity.WARNING: "yellow"}
_PATIENCE = 0.3
"""Seconds before a job counts as long."""


def styled(text: str, colour: str | None = None, bold: bool = False, dim: bool = False) -> str:
    """`text` made safe for a terminal, and coloured if the output is one."""
    text = printable(text)
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or not _takes_colour():
        return text
    return click.style(text, fg=colour, bold=bold or None, dim=dim or None)


@functools.cache
def _takes_colour() -> bool:
    """A Windows console prints the codes as text, unless it is asked to obey them and can."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        system, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        console = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdout.fileno()))
        return bool(
            system.GetConsoleMode(console, ctypes.byref(mode))
            and system.SetConsoleMode(console, mode.value | 4)  # virtual terminal processing
        )
    return os.environ.get("TERM") != "dumb"


def say(*parts: str) -> None:
    """Print parts that `styled` has made, or that hold nothing of the user's."""
    sys.stdout.write("".join(parts).rstrip(" ") + "\n")


def complain(message: str) -> None:
    """Print to standard error, if it can be done: the exit code must not depend on that."""
    with suppress(OSError):
        for line in message.split("\n"):
            click.echo(printable(line), err=True)


def rejection_of(finding: Finding) -> str | None:
    """The code with which the receiver rejects a fault. A warning rejects nothing."""
    return None if finding.severity is Severity.WARNING else finding.rejection


def severity_label(severity: Severity) -> str:
    """Of one width, whatever the severity."""
    return styled(f"{severity:<9}", _COLOURS[severity], bold=True)


def placed(finding: Finding) -> str:
    """A finding's message, after its line and before its rejection code."""
    place = "" if finding.line is None else f"line {finding.line}: "
    code = rejection_of(finding)
    return styled(place + finding.message) + (styled(f" [{code}]", dim=True) if code else "")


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
