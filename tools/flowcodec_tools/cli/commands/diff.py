import datetime
from pathlib import Path

import click

from flowcodec.toolkit import listed, suggestion

from ...console.terminal import say
from ...errors import CannotError
from ..arguments import as_of_option, force_option
from ..exit_codes import FAULTS, finish

_BREAKS = ("backward", "forward", "api")


def _kinds(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[str]:
    kinds = [kind.strip().lower() for text in texts for kind in text.split(",")]
    for kind in kinds if kinds != ["none"] else ():
        if kind not in _BREAKS:
            hint = suggestion(kind, _BREAKS)
            raise click.BadParameter(f"give some of {listed(_BREAKS, 'and')}, or none{hint}")
    return kinds


@click.command("diff")
@click.argument("specs", metavar="OLD NEW | [SPEC]... --against GITREF", nargs=-1)
@click.option("--against", "ref", metavar="GITREF", help="Compare the specs with this commit's.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "markdown", "github"]),
    default="text",
    help="For a person, a program, a change notice, or a pull request's annotations.",
)
@click.option(
    "--fail-on",
    metavar="KINDS",
    multiple=True,
    default=[",".join(_BREAKS)],
    show_default=True,
    callback=_kinds,
    help="The breaks for which to exit with 1, or none.",
)
@click.option(
    "--witness",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write here the files that prove the breaks.",
)
@as_of_option
@force_option
def command(
    specs: tuple[str, ...],
    ref: str | None,
    form: str,
    fail_on: list[str],
    folder: Path | None,
    as_of: datetime.datetime | None,
    force: bool,
) -> None:
    """Say what a new version of a spec breaks, and for whom."""
    from flowcodec_gen.diffing.comparison import changes  # slow to import

    from ...files.spec_warnings import load_aloud
    from ...jobs.versions.commits import against
    from ...jobs.versions.report import Report
    from ...jobs.versions.witnesses import write_witnesses

    if ref is not None:
        olds, news = against(specs, ref)
    elif len(specs) == 2:
        olds, news = (load_aloud([spec]) for spec in specs)
        if not (olds and news):
            raise CannotError(f"there is no flow in {specs[bool(olds)]}")
    else:
        raise click.UsageError("give two specs, OLD and NEW; or any number, with --against GITREF")
    found = changes(olds, news, as_of and as_of.date(), in_place=ref is not None)
    paths = write_witnesses(found, folder, force) if folder else {}
    report = Report(olds, news, found, fail_on, paths)
    forms = {"json": report.json, "markdown": report.markdown, "github": report.github}
    for line in forms.get(form, report.text)():
        say(line)
    finish(FAULTS if any(map(report.fails, found)) else 0)
