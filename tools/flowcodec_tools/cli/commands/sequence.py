import click

from flowcodec.toolkit import counted

from ...console.json_output import say_json
from ...console.terminal import say, styled
from ...files.flows import Flows
from ...numbering.series import Series, sequence_with
from ..arguments import flow_options, format_option
from ..exit_codes import FAULTS, finish


@click.command("sequence")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@format_option
@flow_options
def command(paths: tuple[str, ...], form: str, flows: Flows) -> None:
    """Find repeats, gaps and disorder in the numbers of files."""
    result = sequence_with(flows, paths)
    if form == "json":
        say_json({"ok": result.ok, **vars(result)})
    else:
        for series in result.series:
            _say_series(series)
        for label, notes in (("no number", result.unnumbered), ("skipped", result.skipped)):
            for note in notes:
                say(styled(note.path, bold=True), styled(f": {label}: {note.reason}"))
    finish(0 if result.ok else FAULTS)


def _say_series(series: Series) -> None:
    by = [f"{name.partition('.')[2]} {value}" for name, value in series.by.items() if value]
    first, last = series.files[0].number, series.files[-1].number
    span = f"number {first}" if first == last else f"numbers {first} to {last}"
    say(
        styled(", ".join([series.flow, *by]), bold=True),
        ": ",
        styled("FAILED", "red", bold=True) if series.breaks else styled("OK", "green", bold=True),
        f" ({counted(len(series.files), 'file')}, {span})",
    )
    for each in series.breaks:
        say("  ", styled(f"{each.kind:<8}", "red", bold=True), "  ", each.message)
        for path in each.paths:
            say(" " * 12, styled(path, dim=True))
