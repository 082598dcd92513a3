"""The entry point: finds the command, and turns every failure into a line and an exit code."""

import errno
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

import click

from flowcodec import FlowError
from flowcodec.toolkit import engines_in_use, printable, suggestion

from ..console.terminal import complain
from ..errors import CannotError, describe
from ..extras import missing_module
from ..files.folders import expand_wildcards
from . import commands
from .exit_codes import CANNOT, FAULTS, INTERRUPTED, PIPE_CLOSED
from .process import STANDARD_OUTPUT, flush_streams, prepare_streams, tidy_up_when_stopped


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in pkgutil.iter_modules(commands.__path__):
            if module.name.rstrip("_") == cmd_name:
                command: click.Command = importlib.import_module(
                    f"{commands.__name__}.{module.name}"
                ).command
                for parameter in command.params:
                    if isinstance(parameter, click.Argument) or parameter.name == "specs":
                        parameter.callback = parameter.callback or _inputs
                return command
        hint = suggestion(cmd_name, self.list_commands(ctx))
        raise click.UsageError(f"there is no command {printable(cmd_name)}{hint}", ctx)


def _inputs(context: click.Context, parameter: click.Parameter, given: Any) -> object:
    """Does for every argument, and for --spec, what a Windows shell leaves to the program."""
    several = parameter.multiple or parameter.nargs != 1
    texts = given if several else [given]
    if sys.stdin is None and "-" in texts:
        raise CannotError("standard input is closed: give a file's path in place of -")
    paths = [path for text in texts for path in expand_wildcards(str(text))]
    if len(paths) > 1 and not several:
        raise click.BadParameter(f"{printable(str(given))} matches {len(paths)} files; name one")
    return tuple(paths) if several else parameter.type(paths[0], parameter, context)


def _show_version(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        from importlib.metadata import version  # slow to import

        try:
            click.echo(f"flowcodec, version {version('flowcodec')}\nEngines: {engines_in_use()}")
        except ValueError as error:
            raise CannotError(str(error)) from None
        context.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and the engines in use, and exit.",
)
def cli() -> None:
    """Read, check and write flat files, by specs of their formats.

    Exits with 0 if all is well, 1 if the data or a spec has faults, and 2 if the job could
    not be done.
    """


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
        with suppress(OSError):
            error.show()
        return CANNOT
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except FlowError as error:
        complain(str(error))
        return FAULTS
    except ModuleNotFoundError as error:
        complain(f"flowcodec: {missing_module(error)}")
        return CANNOT
    except (CannotError, OSError, MemoryError) as error:
        match error:
            case OSError(errno=errno.EINVAL) if error.filename == STANDARD_OUTPUT:
                return PIPE_CLOSED  # as Windows reports it
        complain(f"flowcodec: {describe(error)}")
        return CANNOT
    except Exception as error:
        # The generator is slow to import, so its exception is known by name.
        if type(error).__name__ == "SpecError":
            complain(str(error))
            return FAULTS
        if os.environ.get("FLOWCODEC_TRACEBACK"):
            raise
        complain(
            f"flowcodec: {describe(error)}\n"
            "This is a fault in flowcodec. FLOWCODEC_TRACEBACK=1 shows where."
        )
        return CANNOT
    return 0


def main() -> NoReturn:
    prepare_streams()
    tidy_up_when_stopped()
    if not os.environ.get("FLOWCODEC_TRACEBACK"):
        # What a failed job leaves half made, such as a workbook's zip, complains when collected.
        sys.unraisablehook = lambda unraisable: None
    code = run(sys.argv[1:])
    flush_streams()
    sys.exit(code)
