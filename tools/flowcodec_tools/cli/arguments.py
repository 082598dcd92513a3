"""Options that several commands share."""

import datetime
import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import click

from flowcodec import Waiver
from flowcodec.toolkit import Options

from ..files.destination import Destination
from ..files.flows import Flows
from ..files.project import own_waivers

Command = Callable[..., None]

_WAIVER = "CODE[:FLOW[:FIELD]]=REASON"


def pairs(texts: Iterable[str], option: str, form: str = "NAME=VALUE") -> dict[str, str]:
    """`NAME=VALUE` arguments by name."""
    values: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (name and equals):
            raise click.BadParameter(f"write it as {form}", param_hint=option)
        if values.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} is given two values", param_hint=option)
    return values


def _waivers(texts: Iterable[str], option: str) -> Iterator[Waiver]:
    for name, reason in pairs(texts, option, _WAIVER).items():
        code, flow, field = [*name.split(":", 2), "", ""][:3]
        try:
            yield Waiver(code, reason, flow or None, field or None, ignore=option == "--ignore")
        except ValueError as error:
            raise click.BadParameter(str(error), param_hint=option) from None


spec_option = click.option(
    "--spec",
    "specs",
    metavar="SPEC",
    multiple=True,
    help="Use this spec, or folder of specs. May repeat.",
)

upgrade_option = click.option(
    "--upgrade",
    "upgrades",
    metavar="FILE",
    multiple=True,
    help="An upgrade file that is not beside the specs.",
)

as_of_option = click.option(
    "--as-of",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="The day that counts as today.",
)
param_option = click.option(
    "--param",
    "params",
    metavar="NAME=VALUE",
    multiple=True,
    help="Give a parameter of the spec. May repeat.",
)
dates_option = click.option(
    "--dates", type=click.Choice(["dmy"]), help="Read 01/10/2019 with the day first."
)


def reading_options(command: Command) -> Command:
    """Gives a command the options that say how files are read, gathered into `options`."""

    @as_of_option
    @param_option
    @dates_option
    @click.option(
        "--waive",
        "lowered",
        metavar=_WAIVER,
        multiple=True,
        help="Make such findings warnings. May repeat.",
    )
    @click.option(
        "--ignore",
        "ignored",
        metavar=_WAIVER,
        multiple=True,
        help="Only count such findings. May repeat.",
    )
    @click.option(
        "--max-unpacked",
        type=click.IntRange(1),
        metavar="MB",
        help="The most that an archive may unpack to; 2,000 by default.",
    )
    @functools.wraps(command)
    def with_options(
        as_of: datetime.datetime | None,
        params: tuple[str, ...],
        dates: str | None,
        lowered: tuple[str, ...],
        ignored: tuple[str, ...],
        max_unpacked: int | None,
        **others: Any,
    ) -> None:
        options: Options = {
            "as_of": as_of and as_of.date(),
            "params": pairs(params, "--param"),
            "dates": "dmy" if dates else None,
            "max_unpacked": max_unpacked and max_unpacked * 1_000_000,
            "waivers": [
                *_waivers(lowered, "--waive"),
                *_waivers(ignored, "--ignore"),
                *own_waivers(),
            ],
        }
        command(options=options, **others)

    return with_options


def flow_options(command: Command) -> Command:
    """Gives a job on data files its common options, gathered into one argument, `flows`."""

    @click.option("--flow", metavar="NAME", help="The file's flow, in place of detecting it.")
    @spec_option
    @reading_options
    @functools.wraps(command)
    def with_flows(
        flow: str | None, specs: tuple[str, ...], options: Options, **others: Any
    ) -> None:
        command(flows=Flows(flow, specs, options, in_project=True), **others)

    return with_flows


format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json"]),
    default="text",
    help="For a person, or for a program.",
)
copy_option = click.option(
    "--out",
    "destination",
    type=Destination,
    required=True,
    metavar="PATH",
    help="The file to write, or a folder for one of the same name.",
)
at_least_option = click.option(
    "--at-least",
    type=click.IntRange(0),
    metavar="N",
    help="The lowest that the next number may be, for a series that began elsewhere.",
)
force_option = click.option("--force", is_flag=True, help="Replace the output if it exists.")
