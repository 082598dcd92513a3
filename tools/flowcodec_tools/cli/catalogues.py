"""Writes the pages of flowcodec's own manual that are made from tables. `make regen` runs it."""

from pathlib import Path

import click

from flowcodec_gen.diffing import page as changes_page
from flowcodec_gen.outputs.folder import changes
from flowcodec_gen.outputs.reference import findings_page

from .updating import check_option, update


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@check_option
def command(folder: Path, only_check: bool) -> None:
    pages = {"findings.md": findings_page.page(), "changes.md": changes_page.page()}
    update(folder, changes(folder, pages, ".md"), "2 generated pages", only_check)


if __name__ == "__main__":
    command()
