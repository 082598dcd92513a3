"""The entry point: finds the command, and turns every failure into a line and an exit code."""

import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from flowcodec import FlowError
from flowcodec.wording import printable, suggestion

from . import commands
from .extras import missing_module
from .outcome import CANNOT, FAULTS, INTERRUPTED, PIPE_CLOSED, CannotError, describe


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in pkgutil.iter_modules(commands.__path__):
            if module.name.rstrip("_") == cmd_name:
                command: click.Command = importlib.import_module(
                    f"{commands.__name__}.{module.name}"
                ).command
                return command
        hint = suggestion(cmd_name, self.list_commands(ctx))
        raise click.UsageError(f"there is no command {printable(cmd_name)}{hint}", ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="flowcodec")
def cli() -> None:
    """Read, check and write flat files, by specs of their formats.

    Exits with 0 if all is well, 1 if the data or a spec has faults, and 2 if the job could
    not be done.
    """


def _complain(message: str) -> None:
    for line in message.split("\n"):
        click.echo(printable(line), err=True)


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and give its exit code."""
    try:
        try:
            with cli.make_context("flowcodec", list(arguments)) as context:
                cli.invoke(context)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return CANNOT
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except FlowError as error:
        _complain(str(error))
        return FAULTS
    except ModuleNotFoundError as error:
        _complain(f"flowcodec: {missing_module(error)}")
        return CANNOT
    except (CannotError, OSError, MemoryError) as error:
        _complain(f"flowcodec: {describe(error)}")
        return CANNOT
    except Exception as error:
        # The generator is slow to import, so its exception is known by name.
        if type(error).__name__ == "SpecError":
            _complain(str(error))
            return FAULTS
        if os.environ.get("FLOWCODEC_TRACEBACK"):
            raise
        _complain(
            f"flowcodec: {describe(error)}\n"
            "This is a fault in flowcodec. FLOWCODEC_TRACEBACK=1 shows where."
        )
        return CANNOT
    return 0


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:
        # Python would try again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)
