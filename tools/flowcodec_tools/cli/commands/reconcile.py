from typing import TYPE_CHECKING

import click

from ...console.json_output import say_json
from ...files.flows import Flows
from ..arguments import flow_options, format_option
from ..exit_codes import FAULTS, finish
from .respond import calendar_option

if TYPE_CHECKING:
    from ...gas import Calendar


@click.command("reconcile")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--all", "every", is_flag=True, help="List each accepted record too.")
@calendar_option
@format_option
@flow_options
def command(
    paths: tuple[str, ...], every: bool, calendar: "Calendar", form: str, flows: Flows
) -> None:
    """Pair SMUs with SMRs: what was accepted, rejected, or never answered."""
    from ...gas.reconciling import reconcile_with  # it needs the generated codecs
    from ..reconcile_text import say_reconciliation

    result = reconcile_with(flows, paths, calendar)
    if form == "json":
        say_json({"ok": result.ok, **vars(result), "overdue": result.overdue})
    else:
        say_reconciliation(result, every)
    finish(0 if result.ok else FAULTS)
