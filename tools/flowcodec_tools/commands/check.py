import json

import click

from flowcodec.options import MAX_FINDINGS

from ..arguments import flow_options, format_option
from ..check_text import say_checked, say_totals
from ..checking import check_files
from ..flows import Flows
from ..outcome import CANNOT, FAULTS, finish
from ..terminal import say


@click.command("check")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@format_option
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--all", "every", is_flag=True, help="List each finding, in place of groups.")
@click.option(
    "--max-findings",
    type=click.IntRange(0),
    default=MAX_FINDINGS,
    metavar="N",
    help="How many findings to keep for each file. All are counted.",
)
@flow_options
def command(
    paths: tuple[str, ...], form: str, strict: bool, every: bool, max_findings: int, flows: Flows
) -> None:
    """Find all that is wrong with files, folders, or standard input (-)."""
    outcomes, files = [], []
    for checked in check_files(paths, flows, strict, max_findings):
        outcomes.append("passed" if checked.ok else "failed" if checked.schema else "not checked")
        if form == "json":
            files.append(checked.to_json())
        else:
            say_checked(checked, every)
    if form == "json":
        say(json.dumps({"files": files}, indent=2))
    elif len(outcomes) > 1:
        say_totals(outcomes)
    finish(CANNOT if "not checked" in outcomes else FAULTS if "failed" in outcomes else 0)
