from pathlib import Path

import click

from flowcodec.wording import listed

from ..arguments import force_option, spec_option
from ..flows import Flows
from ..terminal import say, styled


@click.command("template")
@click.argument("flow")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE.xlsx",
    required=True,
    help="The workbook to write.",
)
@spec_option
@force_option
def command(flow: str, out: Path, specs: tuple[str, ...], force: bool) -> None:
    """Write a workbook to fill in, for `build` to read. FLOW is a flow's name, or a spec."""
    from ..sheets.template import write_template  # needs an extra

    schema = Flows(specs=specs).named(flow).schema
    if out.is_dir():
        out /= f"{schema.module}.xlsx"
    if out.suffix.lower() != ".xlsx":
        raise click.BadParameter("Excel opens it only if it ends in .xlsx", param_hint="--out")
    sheets = write_template(schema, out, force)
    say(styled(f"Wrote {out}, with a sheet for {listed(sheets, 'and')}."))
    say(styled(f"Fill it in, then run: flowcodec build {flow} {out} --out FOLDER/"))
