"""The command line. A module in `commands` parses arguments, calls a job, and prints."""

from .entry import cli, main, run

__all__ = ["cli", "main", "run"]
