import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from flowcodec.toolkit import with_article

from ...errors import CannotError
from ...files.flows import Flows
from ...files.overwriting import refuse_to_overwrite
from ..arguments import flow_options, force_option, format_option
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
    "--generation", type=click.IntRange(0), metavar="N", required=True, help="The SMR's number."
)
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
    """Write the SMR that answers an SMU. Rejections are normal work, and exit with 0."""
    from ... import gas  # it needs the generated codecs
    from ...gas.responding import response_name
    from ..respond_text import say_outcome

    try:
        deadline = gas.deadline(received, calendar) if received else None
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--received") from None
    for test in (True, False):  # `respond` is given streams and lookups, not these paths
        smr = arguments["out"] / response_name(arguments["sender"], arguments["generation"], test)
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
