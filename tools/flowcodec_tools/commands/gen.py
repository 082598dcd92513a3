from pathlib import Path

import click

from flowcodec.wording import counted, listed
from flowcodec_gen import generate, load
from flowcodec_gen.folder import changes
from flowcodec_gen.standalone import RUNTIME

from ..outcome import FAULTS, CannotError, finish
from ..project import find_project
from ..terminal import say, styled


@click.command("gen")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The package's own folder.",
)
@click.option("--check", "only_check", is_flag=True, help="Write nothing; fail if it is stale.")
@click.option("--standalone", is_flag=True, help="Copy the runtime in, so that it needs nothing.")
def command(specs: tuple[str, ...], out: Path | None, only_check: bool, standalone: bool) -> None:
    """Write a package of codecs, with a module for each flow.

    With no SPEC, does as [tool.flowcodec] in pyproject.toml says.
    """
    # The project's folder is never assumed for other specs: their codecs would replace its own.
    if not specs:
        project = find_project()
        specs, out, standalone = project.specs, out or project.out, standalone or project.standalone
    if out is None:
        raise click.UsageError("say where the package goes, with --out DIR")
    flows = load(*specs)
    if not flows:
        raise CannotError(f"there is no flow in {listed(specs)}")
    needed = changes(out, generate(flows, standalone=standalone))
    if not only_check:
        needed.apply()
    for verb, paths in (
        ("stale:" if only_check else "wrote", needed.write),
        ("left over:" if only_check else "removed", needed.remove),
    ):
        copy = out / RUNTIME
        for path in dict.fromkeys(copy if copy in path.parents else path for path in paths):
            say(styled(f"{verb} {path}"))
    if not (needed.write or needed.remove):
        say(styled(f"{out} is up to date: {counted(len(flows), 'codec')}"))
    elif only_check:
        say("Run this again without --check to bring it up to date.")
        finish(FAULTS)
