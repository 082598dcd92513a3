import datetime
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from flowcodec.toolkit import with_article

from ...errors import CannotError
from ...files.flows import Flows
from ...files.overwriting import refuse_to_overwrite
from ..arguments import at_least_option, flow_options, force_option, format_option
from ..exit_codes import FAULTS, finish

if TYPE_CHECKING:
    from ...gas import Calendar

calendar_option = click.option(
    "--calendar",
    type=click.Choice(["ENG", "WLS", "SCT", "NIR"], case_sensitive=False),
    default="ENG",
    help="Whose bank holidays count. England and Wales by default.",
)


def _moment(context: click.Context, option: click.Parameter, text: str | None) -> object:
    try:
        return None if text is None else datetime.datetime.fromisoformat(text)
    except ValueError:
        raise click.BadParameter("write it as 2024-03-28T16:30, with Z for UTC") from None


def _generation(context: click.Context, option: click.Parameter, text: str) -> object:
    return text if text == "next" else click.IntRange(0)(text, option, context)


@click.command("respond")
@click.argument("path", metavar="SMU")
@click.option(
    "--role",
    type=click.Choice(
        ["igt", "current-shipper", "proposed-shipper", "shipper"], case_sensitive=False
    ),
    required=True,
    help="Who received the SMU. For shipper, the register tells current from proposed.",
)
@click.option("--sender", metavar="CODE", required=True, help="Your own short code.")
@click.option(
    "--generation",
    callback=_generation,
    metavar="N|next",
    required=True,
    help="The SMR's number. With next it comes from --out, and no SMU is answered twice.",
)
@at_least_option
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    required=True,
    help="The folder for the SMR.",
)
@click.option(
    "--register",
    metavar="FILE",
    help="Your meter points: a portfolio report, or a CSV with MPRN and perhaps SHIPPER and ROLE.",
)
@click.option("--accepted", metavar="FILE", help="Write the accepted records here, as an SMU.")
@click.option(
    "--received",
    metavar="TIME",
    callback=_moment,
    help="When the SMU came, as 2024-03-28T16:30, to print when the SMR is due.",
)
@calendar_option
@click.option("--uncoded", metavar="CODE", help="Reject with this where the format has no code.")
@click.option("--test/--production", default=None, help="Needed if the SMU's name does not tell.")
@force_option
@format_option
@flow_options
def command(
    path: str,
    register: str | None,
    received: datetime.datetime | None,
    calendar: "Calendar",
    force: bool,
    form: str,
    flows: Flows,
    **arguments: Any,
) -> None:
    """Write the SMR that answers an SMU. Rejections are normal work, and exit with 0.

    With --generation next, SMU may be a folder: each in it that has no answer yet gets one.
    """
    from ... import gas  # it needs the generated codecs
    from ...gas.responding import response_name
    from ..respond_text import say_outcome

    if os.path.isdir(path):
        _respond_to_folder(flows, path, register, received, force, form, arguments)
    try:
        deadline = gas.deadline(received, calendar) if received else None
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--received") from None
    number = arguments["generation"]
    for test in (True, False):  # `respond` is given streams and lookups, not these paths
        smr = None
        if number != "next":
            smr = arguments["out"] / response_name(arguments["sender"], number, test)
        refuse_to_overwrite([smr, arguments["accepted"]], [path, register])
    outcome: gas.Response | gas.NoResponseError
    with flows.open(path) as file:
        if (flow := file.codec.schema.name) != "SMU":
            raise CannotError(f"{path} is {with_article(flow)} file, and only an SMU is answered")
        try:
            outcome = gas.respond(
                file.stream,
                register=None if register is None else gas.read_register(register),
                overwrite=force,
                codec=file.codec,
                **arguments,
                **file.options,
            )
        except gas.NoResponseError as error:
            outcome = error
    say_outcome(outcome, deadline, arguments["role"], form)
    finish(0 if isinstance(outcome, gas.Response) else FAULTS)


def _respond_to_folder(
    flows: Flows,
    inbox: str,
    register: str | None,
    received: datetime.datetime | None,
    force: bool,
    form: str,
    arguments: dict[str, Any],
) -> NoReturn:
    from ... import gas
    from ...gas.inbox import respond_to_each
    from ..respond_text import say_responses

    if arguments["generation"] != "next":
        raise CannotError(f"{inbox} is a folder, whose SMUs need --generation next")
    if received or arguments["accepted"]:
        raise CannotError(f"--received and --accepted are for one SMU, and {inbox} is a folder")
    lookup = None if register is None else gas.read_register(register)
    answer = partial(gas.respond, register=lookup, overwrite=force, **arguments)
    result = respond_to_each(flows, inbox, answer)
    say_responses(result, form)
    finish(0 if result.ok else FAULTS)
