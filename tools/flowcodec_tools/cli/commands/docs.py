from pathlib import Path

import click

from flowcodec.toolkit import counted, listed
from flowcodec_gen.outputs.folder import changes
from flowcodec_gen.outputs.reference import index_page, reference_pages

from ...errors import CannotError
from ...files.project import specs_or_configured
from ...files.spec_warnings import load_aloud
from ..updating import check_option, update


@click.command("docs")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    metavar="DIR",
    help="The pages' own folder.",
)
@check_option
def command(specs: tuple[str, ...], out: Path, only_check: bool) -> None:
    """Write a reference page for each flow, and an index of them, in Markdown.

    With no SPEC, takes those of [tool.flowcodec] in pyproject.toml.
    """
    specs = specs_or_configured(specs)
    flows = load_aloud(specs)
    if not flows:
        raise CannotError(f"there is no flow in {listed(specs)}")
    pages = reference_pages(flows) | index_page(flows)
    update(out, changes(out, pages, ".md"), counted(len(pages), "page"), only_check)
