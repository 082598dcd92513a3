from pathlib import Path

import click

from flowcodec.toolkit import Options, listed, suggestion

from ...console.terminal import say
from ...errors import CannotError
from ..arguments import force_option, reading_options, upgrade_option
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
@click.option("--strict", is_flag=True, help="Fail on what is merely assumed, too.")
@upgrade_option
@click.option(
    "--draft",
    "drafted",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.upgrade",
    help="Write the first draft of an upgrade file.",
)
@click.option(
    "--files",
    "archive",
    metavar="PATH",
    multiple=True,
    help="Count what each change touches in this file or folder. May repeat.",
)
@force_option
@reading_options
def command(
    specs: tuple[str, ...],
    ref: str | None,
    form: str,
    fail_on: list[str],
    folder: Path | None,
    strict: bool,
    upgrades: tuple[str, ...],
    drafted: Path | None,
    archive: tuple[str, ...],
    force: bool,
    options: Options,
) -> None:
    """Say what a new version of a spec breaks, and for whom."""
    from flowcodec_gen.diffing.comparison import Comparison  # slow to import

    from ...files.spec_warnings import load_aloud
    from ...jobs.versions.commits import against
    from ...jobs.versions.drafts import write_draft
    from ...jobs.versions.impact import Archive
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
    if drafted and upgrades:
        raise click.UsageError("a draft starts afresh, so give --draft or --upgrade, not both")
    heeded = None if drafted else upgrades
    comparison = Comparison(olds, news, options.get("as_of"), ref is not None, heeded)
    found = comparison.changes
    counted = Archive(comparison, olds, archive, options) if archive else None
    if drafted:
        write_draft(comparison, drafted, is_unkept=ref is not None, overwrite=force)
    paths = write_witnesses(found, folder, force) if folder else {}
    used = [pair.upgrade.place.file for pair in comparison.pairs if pair.upgrade]
    report = Report(olds, news, found, fail_on, paths, strict, used, counted)
    forms = {"json": report.json, "markdown": report.markdown, "github": report.github}
    for line in forms.get(form, report.text)():
        say(line)
    finish(FAULTS if any(map(report.fails, found)) else 0)
