from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

import click

from flowcodec.toolkit import MAX_FINDINGS, whole_file

from ...console.json_output import say_json
from ...files.flows import Flows
from ...files.folders import on_disk
from ...files.overwriting import refuse_to_overwrite
from ...jobs.checking.job import check_files
from ..arguments import flow_options, force_option, format_option
from ..check_text import say_checked, say_totals
from ..exit_codes import CANNOT, FAULTS, finish

if TYPE_CHECKING:
    from ...jobs.checking.page import Page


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
@click.option("--html", metavar="FILE", help="Also write the findings as one self-contained page.")
@force_option
@flow_options
def command(
    paths: tuple[str, ...],
    form: str,
    strict: bool,
    every: bool,
    max_findings: int,
    html: str | None,
    force: bool,
    flows: Flows,
) -> None:
    """Find all that is wrong with files, folders, or standard input (-)."""
    outcomes, files = [], []
    with nullcontext() if html is None else _page(html, paths, force, max_findings) as page:
        for checked in check_files(paths, flows, strict, max_findings, evidence=page is not None):
            outcomes.append(checked.outcome)
            if page is not None:
                page.add(checked)
            if form == "json":
                files.append(checked.to_json())
            else:
                say_checked(checked, every)
    if form == "json":
        say_json({"files": files})
    elif len(outcomes) > 1:
        say_totals(outcomes)
    finish(CANNOT if "not checked" in outcomes else FAULTS if "failed" in outcomes else 0)


@contextmanager
def _page(path: str, inputs: Sequence[str], force: bool, max_findings: int) -> Iterator["Page"]:
    """The path is claimed first, so that a long check is never made for nothing."""
    from ...jobs.checking.page import Page  # slow to import

    refuse_to_overwrite([path], (file for file in on_disk(inputs) if isinstance(file, str)))
    with whole_file(path, force) as stream:
        page = Page(max_findings)
        yield page
        stream.write(page.html().encode())
