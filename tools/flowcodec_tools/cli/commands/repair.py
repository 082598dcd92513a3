import tempfile
from collections import defaultdict

import click

from flowcodec import Report
from flowcodec.toolkit import CATALOGUE, counted

from ...console.findings import say_findings
from ...console.terminal import say, say_finding, styled
from ...files.destination import Destination
from ...files.flows import Flows
from ...files.overwriting import refuse_to_overwrite
from ...jobs.repairing.changes import SIGNS_OF_A_SPREADSHEET
from ...jobs.repairing.job import Edits, Repair
from ..arguments import copy_option, flow_options, force_option, pairs
from ..exit_codes import FAULTS, finish

_SET = "LINE:FIELD=VALUE"
_HOW_TO_MEND = f" A faulty record can be mended with --set {_SET}, or left out with --drop LINE."
_AFTER_A_SPREADSHEET = (
    "Warning: this file seems to have been through a spreadsheet. Any leading zeros that it took "
    "from readings, serial numbers or telephone numbers are lost, and cannot be restored."
)


@click.command("repair")
@click.argument("path", metavar="FILE")
@copy_option
@click.option("--set", "settings", metavar=_SET, multiple=True, help="Change a value. May repeat.")
@click.option(
    "--drop",
    "drops",
    type=click.IntRange(1),
    metavar="LINE",
    multiple=True,
    help="Leave a line out. May repeat.",
)
@click.option("--crlf", is_flag=True, help="End lines in CRLF, whatever the spec says.")
@force_option
@flow_options
def command(
    path: str,
    destination: Destination,
    settings: tuple[str, ...],
    drops: tuple[int, ...],
    crlf: bool,
    force: bool,
    flows: Flows,
) -> None:
    """Rewrite a file in the prescribed form, listing each change."""
    edits = _edits(settings, drops)
    out = destination.copy_of(path)
    refuse_to_overwrite([out], [path])
    # The changes are only worth listing if the file gets written, and may be very many.
    with tempfile.SpooledTemporaryFile(1 << 22, "w+", encoding="utf-8") as notes:
        with flows.open(path) as file, destination.room_for(out):
            job = Repair(
                file,
                edits,
                flows.options(file.codec),
                lambda change: notes.write(styled(change) + "\n"),
            )
            outcome = job.run(out, force, "\r\n" if crlf else None)
        if isinstance(outcome, Report):
            say_findings(outcome)
            left = counted(outcome.counts["error"], "error")
            mendable = any(not CATALOGUE[g.first.code].fatal for g in outcome.groups)
            say(f"Nothing was written: {left} left.", _HOW_TO_MEND * mendable)
            finish(FAULTS)
        notes.seek(0)
        count = 0
        for change in notes:
            count += 1
            say(change.rstrip("\n"))
    for warning in outcome.findings[:10]:
        say_finding(warning)
    if job.codes & SIGNS_OF_A_SPREADSHEET:
        say(styled(_AFTER_A_SPREADSHEET, "yellow"))
    say(styled(f"Wrote {out}: {counted(outcome.records, 'record')}, {counted(count, 'change')}"))


def _edits(settings: tuple[str, ...], drops: tuple[int, ...]) -> Edits:
    values: dict[int, dict[str, str]] = defaultdict(dict)
    for place, value in pairs(settings, "--set", _SET).items():
        line, _, field = place.partition(":")
        if not (field and line.isascii() and line.isdigit() and 0 < len(line) < 19 and int(line)):
            raise click.BadParameter(f"write it as {_SET}", param_hint="--set")
        if int(line) in drops:
            raise click.BadParameter(f"line {line} is dropped too", param_hint="--set")
        values[int(line)][field] = value
    return Edits(dict(values), frozenset(drops))
