import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...console.json_output import say_json
from ...files.flows import Flows
from ..arguments import flow_options, force_option, format_option
from ..exit_codes import FAULTS, finish
from .respond import calendar_option

if TYPE_CHECKING:
    from ...gas import Calendar


@click.command("reconcile")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--all", "every", is_flag=True, help="List each accepted record too.")
@click.option("--sender", metavar="CODE", help="Follow only the SMUs that this party sent.")
@click.option(
    "--outstanding", is_flag=True, help="Leave out what is accepted, or has been sent again."
)
@click.option(
    "--since",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="Leave out what was sent before this day.",
)
@click.option(
    "--rejected",
    type=click.Path(path_type=Path),
    metavar="PATH",
    help="Write the rejected records for `build`: to an .xlsx workbook, or a folder of CSV files.",
)
@force_option
@calendar_option
@format_option
@flow_options
def command(
    paths: tuple[str, ...],
    every: bool,
    sender: str | None,
    outstanding: bool,
    since: datetime.datetime | None,
    rejected: Path | None,
    force: bool,
    calendar: "Calendar",
    form: str,
    flows: Flows,
) -> None:
    """Pair SMUs with SMRs: what was accepted, rejected, or never answered."""
    from ...gas.reconciling import Wishes, reconcile_with  # it needs the generated codecs
    from ..reconcile_text import say_reconciliation

    wishes = Wishes(outstanding, since and since.date(), rejected, force, sender)
    result = reconcile_with(flows, paths, calendar, wishes)
    if form == "json":
        say_json({"ok": result.ok, **vars(result), "overdue": result.overdue})
    else:
        say_reconciliation(result, every, wishes)
    finish(0 if result.ok else FAULTS)
