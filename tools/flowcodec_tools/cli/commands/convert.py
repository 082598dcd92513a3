import tempfile
from collections.abc import Mapping
from pathlib import Path

import click

from flowcodec import FlowError, Line, Schema, Severity
from flowcodec.toolkit import CATALOGUE, counted, listed, printable, read_name

from ...console.findings import say_findings
from ...console.terminal import say, styled
from ...files.destination import Destination
from ...files.flows import Flows
from ..arguments import flow_options, force_option
from ..exit_codes import FAULTS, finish


@click.command("convert")
@click.argument("path", metavar="FILE")
@click.option(
    "--to",
    "form",
    type=click.Choice(["jsonl", "csv", "xlsx", "parquet"], case_sensitive=False),
    required=True,
    help="CSV and Parquet make a folder, with a file for each kind of record.",
)
@click.option("--out", type=click.Path(), required=True, help="The file or folder to write.")
@click.option("--redact", is_flag=True, help="Leave sensitive fields empty.")
@click.option("--skip-bad", is_flag=True, help="Leave faulty records out, and list them.")
@click.option(
    "--mend", is_flag=True, help="Keep every line and mark its faults, for `build` to take back."
)
@click.option(
    "--no-guard", is_flag=True, help="In CSV, put no ' before text that starts like a formula."
)
@force_option
@flow_options
def command(
    path: str,
    form: str,
    out: str,
    redact: bool,
    skip_bad: bool,
    mend: bool,
    no_guard: bool,
    force: bool,
    flows: Flows,
) -> None:
    """Turn a file into JSON Lines, CSV, a workbook or Parquet."""
    from ...jobs.converting import Conversion

    destination = Destination(out)
    if mend:
        if form not in ("xlsx", "csv") or skip_bad or no_guard:
            raise click.UsageError("--mend needs --to xlsx or csv, and no --skip-bad or --no-guard")
        _mend(flows, path, form, destination, redact, force)
        return
    # What is left out is only worth listing if the rest gets written, and may be very much.
    with tempfile.SpooledTemporaryFile(1 << 22, "w+", encoding="utf-8") as skipped:

        def on_skip(line: Line) -> None:
            causes = "; ".join(f.message for f in line.findings if f.severity is Severity.ERROR)
            skipped.write(printable(f"left out line {line.number}: {causes}") + "\n")

        try:
            with flows.open(path) as file:
                job = Conversion(
                    file, form, redact, not no_guard, force, on_skip if skip_bad else None
                )
                written, counts = job.run(destination)
        except FlowError as error:
            _say_refusal(error, skip_bad)
            finish(FAULTS)
        say_findings(job.remarks())
        skipped.seek(0)
        left_out = 0
        for text in skipped:
            left_out += 1
            say("  ", text.rstrip("\n"))
    schema = file.codec.schema
    _say_outcome(schema, written, counts, left_out, redact)
    name = file.options["name"]
    if form == "jsonl" and written.stem != name and read_name(schema, name)[0]:
        advice = f"For build to know all of the file's name, use {name}.jsonl."
        click.echo(printable(advice), err=True)


def _mend(flows: Flows, path: str, form: str, out: Destination, redact: bool, force: bool) -> None:
    from ...jobs.mending.job import flow_argument, mark_file

    try:
        with flows.open(path) as file:
            marked = mark_file(file, form, out, redact, force)
    except FlowError as error:
        say(styled(str(error)))
        say("Nothing was written: the file has no lines that a table could hold.")
        finish(FAULTS)
    for remark in marked.remarks:
        say("  ", styled(remark))
    errors = counted(marked.errors, "error")
    say(styled(f"Wrote {marked.path}: {counted(marked.lines, 'line')}, with {errors} marked"))
    command = f"flowcodec build {flow_argument(file)} {marked.path} --out FOLDER/"
    say(styled(f"Mend it, then run: {command}"))
    _say_notice(file.codec.schema, redact)


def _say_refusal(error: FlowError, skip_bad: bool) -> None:
    for line in str(error).split("\n"):
        say(styled(line))
    errors = (finding for finding in error.findings if finding.severity is Severity.ERROR)
    is_curable = not skip_bad and not any(CATALOGUE[finding.code].fatal for finding in errors)
    cure = (
        "--skip-bad leaves faulty records out"
        if is_curable
        else "--skip-bad cannot excuse the header, the trailer or the file as a whole"
    )
    say(f"Nothing was written. `flowcodec check` lists every fault; {cure}.")


def _say_outcome(
    schema: Schema, written: Path, counts: Mapping[str, int], left_out: int, redact: bool
) -> None:
    kinds = [f"{counts[k.name]:,} {k.name}" for k in schema.details if counts.get(k.name)]
    total = counted(
        sum(counts.get(record_type.name, 0) for record_type in schema.details), "record"
    )
    facts = total + (f" ({', '.join(kinds)})" if len(kinds) > 1 else "")
    what = f"{written}/, a folder with a file for each kind" if written.is_dir() else written
    say(styled(f"Wrote {what}: {facts}" + (f"; {left_out:,} left out" if left_out else "")))
    _say_notice(schema, redact)


def _say_notice(schema: Schema, redact: bool) -> None:
    sensitive = [
        f.name for record_type in schema.records.values() for f in record_type.values if f.sensitive
    ]
    if sensitive and not redact:
        names = listed(dict.fromkeys(sensitive), "and", most=3)
        notice = f"Notice: the output holds sensitive fields ({names}); --redact blanks them."
        click.echo(notice, err=True)
