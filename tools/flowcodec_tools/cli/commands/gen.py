from pathlib import Path

import click

from flowcodec.toolkit import counted, listed
from flowcodec_gen.analysis.loading import spec_files
from flowcodec_gen.language.upgrades import UPGRADE
from flowcodec_gen.outputs.folder import changes
from flowcodec_gen.outputs.json_schema import documents
from flowcodec_gen.outputs.python.package import package
from flowcodec_gen.outputs.sql import DIALECTS, scripts
from flowcodec_gen.versions.upgrades import bridges_to

from ...console.terminal import complain
from ...errors import CannotError
from ...files.project import find_project, specs_or_configured
from ...files.spec_warnings import load_aloud
from ..updating import check_option, update


@click.command("gen")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The output's own folder.",
)
@click.option(
    "--to",
    "output",
    type=click.Choice(["python", *DIALECTS, "json-schema"], case_sensitive=False),
    default="python",
    help="Codecs; the tables that `load` fills; or the schema of `convert`'s JSON Lines.",
)
@check_option
@click.option("--standalone", is_flag=True, help="Copy the runtime in, so that it needs nothing.")
def command(
    specs: tuple[str, ...], out: Path | None, output: str, only_check: bool, standalone: bool
) -> None:
    """Write a package of codecs, with a module for each flow, upgrade and family of versions.

    With no SPEC, does as [tool.flowcodec] in pyproject.toml says.
    """
    if output != "python":
        if standalone:
            raise click.UsageError("--standalone is only for --to python")
        _describe(specs_or_configured(specs), out, output, only_check)
        return
    # The project's folder is never assumed for other specs: their codecs would replace its own.
    if not specs:
        project = find_project()
        specs, out, standalone = project.specs, out or project.out, standalone or project.standalone
    if out is None:
        raise click.UsageError("say where the package goes, with --out DIR")
    named = [file for file in spec_files(specs) if file.suffix == UPGRADE]
    flows, bridges = bridges_to(load_aloud(specs, with_doubts=True), named)
    if not flows:
        raise CannotError(f"there is no flow in {listed(specs)}")
    for bridge in bridges:
        from flowcodec_gen.diffing.linting import vetted  # slow to import

        for warning in vetted(bridge):
            complain(str(warning))
    needed = changes(out, package(flows, bridges, standalone))
    update(out, needed, counted(len(flows), "codec"), only_check)


def _describe(specs: tuple[str, ...], out: Path | None, output: str, only_check: bool) -> None:
    """Writes a file for each flow, that tells another system what its records are."""
    if out is None:
        raise click.UsageError("say where the files go, with --out DIR")
    if not (flows := load_aloud(specs)):
        raise CannotError(f"there is no flow in {listed(specs)}")
    if output in DIALECTS:
        needed = changes(out, scripts(flows, DIALECTS[output]), ".sql")
    else:
        needed = changes(out, documents(flows), ".schema.json")
    update(out, needed, counted(len(flows), "file"), only_check)
