import datetime
from typing import Literal

import click

from flowcodec.toolkit import MAX_FINDINGS, Options, counted

from ...console.terminal import say, severity_label, styled
from ...files.destination import Destination
from ...files.flows import Flows
from ..arguments import (
    as_of_option,
    at_least_option,
    dates_option,
    force_option,
    pairs,
    param_option,
    spec_option,
)
from ..exit_codes import FAULTS, finish


@click.command("build")
@click.argument("name", metavar="FLOW")
@click.argument("path", metavar="INPUT")
@click.option(
    "--out",
    type=click.Path(),
    required=True,
    help="The file's own path; or a folder, which a closing / makes, to have the file named.",
)
@click.option(
    "--set",
    "values",
    metavar="FIELD=VALUE",
    multiple=True,
    help="Give a field of the header, or a part of the file's name. May repeat.",
)
@click.option(
    "--next-number", is_flag=True, help="Give the file the next number of its series in --out."
)
@at_least_option
@click.option(
    "--recount",
    is_flag=True,
    help="For the tables of `convert --mend`: work out counts and totals afresh.",
)
@click.option("--record", metavar="NAME", help="The record of a table that does not say.")
@click.option(
    "--ignore",
    "ignored",
    metavar="NAME",
    multiple=True,
    help="Leave out this column or sheet. May repeat.",
)
@click.option(
    "--decimal-mark", type=click.Choice([".", ","]), help="Settles numbers such as 1,250."
)
@click.option("--crlf", is_flag=True, help="End lines in CRLF, whatever the spec says.")
@click.option(
    "--max-findings",
    type=click.IntRange(0),
    default=MAX_FINDINGS,
    metavar="N",
    help="How many errors to list. All are counted.",
)
@force_option
@spec_option
@as_of_option  # not all the reading options: a writer waives nothing, and --ignore is taken
@param_option
@dates_option
def command(
    name: str,
    path: str,
    out: str,
    values: tuple[str, ...],
    next_number: bool,
    at_least: int | None,
    recount: bool,
    record: str | None,
    ignored: tuple[str, ...],
    decimal_mark: str | None,
    crlf: bool,
    max_findings: int,
    force: bool,
    specs: tuple[str, ...],
    as_of: datetime.datetime | None,
    params: tuple[str, ...],
    dates: Literal["dmy"] | None,
) -> None:
    """Make a valid file from a workbook, CSV or JSON Lines.

    FLOW is a flow's name, or a spec. INPUT is a file, a folder of CSV files, or - for
    standard input.
    """
    from ...jobs.building.job import Request, build
    from ...tables.readers.problems import Problems

    codec, problems = Flows(specs=specs, in_project=True).named(name), Problems(max_findings)
    given: Options = {
        "as_of": as_of and as_of.date(),
        "params": pairs(params, "--param"),
        "dates": dates,
    }
    options = Flows(options=given, also=[codec]).options(codec)
    request = Request(
        path,
        Destination(out),
        pairs(values, "--set", "FIELD=VALUE"),
        record,
        ignored,
        decimal_mark,
        "\r\n" if crlf else None,
        force,
        next_number,
        at_least,
        recount,
    )
    written = build(codec, request, options, problems)
    for severity, text in problems.entries():
        say("  ", severity_label(severity), "  ", styled(text))
    if written is None:
        say(f"Nothing was written: {counted(problems.errors, 'error')}.")
        finish(FAULTS)
    for note in problems.notes:
        say("  ", styled(f"{'note':<9}", dim=True), "  ", styled(note))
    say(styled(f"Wrote {written.path}: {counted(written.records, 'record')}"))
