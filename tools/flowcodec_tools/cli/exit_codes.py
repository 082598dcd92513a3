"""How a command ends."""

from typing import NoReturn

import click

FAULTS = 1
"""The data or a spec has faults, or a difference was found."""
CANNOT = 2
"""The job could not be done."""
INTERRUPTED = 130
PIPE_CLOSED = 141


def finish(code: int) -> NoReturn:
    raise click.exceptions.Exit(code)
