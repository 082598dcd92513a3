"""Fitting the process to whatever started it: a shell, a scheduler, or a Windows console."""

import codecs
import io
import os
import signal
import sys
from typing import NoReturn, TextIO

from flowcodec.toolkit import NamedFile

STANDARD_OUTPUT = "standard output"
"""The file's name in an error from writing to it."""

_STOPS = [stop for stop in signal.Signals if stop.name in ("SIGTERM", "SIGHUP", "SIGBREAK")]
_STAND_INS = {"├": "|", "│": "|", "└": "`", "─": "-", "…": "..."}


def prepare_streams() -> None:
    """What is printed to a closed stream is dropped, and any encoding can take any text."""
    codecs.register_error("flowcodec", _stand_in)
    sys.stdout, sys.stderr = (
        stream or open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115 (open until the end)
        for stream in (sys.stdout, sys.stderr)
    )
    if isinstance(out := sys.stdout, io.TextIOWrapper) and not out.isatty():
        raw = NamedFile(os.dup(out.fileno()), "w", STANDARD_OUTPUT)
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(raw), out.encoding, line_buffering=out.write_through
        )
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="flowcodec")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """flowcodec's own marks have a plain form. A user's character keeps its number."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _STAND_INS.get(character) or ascii(character)[1:-1], error.start + 1


def flush_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and change the exit code
            _discard(stream)


def _discard(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def tidy_up_when_stopped() -> None:
    """A request to stop unwinds the job, as Ctrl-C does, and so removes its scratch files."""
    for stop in _STOPS:
        if signal.getsignal(stop) == signal.SIG_DFL:  # under nohup, SIGHUP stays ignored
            signal.signal(stop, _stop)


def _stop(number: int, frame: object) -> NoReturn:
    for stop in _STOPS:  # `timeout` sends two, and the second would cut the tidying short
        signal.signal(stop, lambda number, frame: None)
    _discard(sys.stdout)  # a pipe that nobody reads would hold the exit up
    sys.exit(128 + number)
