import click

from flowcodec.toolkit import listed

from ...console.terminal import say, styled
from ...files.destination import Destination
from ...files.flows import Flows
from ...tables.names import portable
from ..arguments import force_option, spec_option


@click.command("template")
@click.argument("flow")
@click.option(
    "--out",
    type=click.Path(),
    metavar="FILE.xlsx",
    required=True,
    help="The workbook to write.",
)
@spec_option
@force_option
def command(flow: str, out: str, specs: tuple[str, ...], force: bool) -> None:
    """Write a workbook to fill in, for `build` to read. FLOW is a flow's name, or a spec."""
    from ...tables.writers.template import write_template  # needs an extra

    schema = Flows(specs=specs, in_project=True).named(flow).schema
    destination = Destination(out)
    path = destination.file(f"{portable(schema.module)}.xlsx")
    if path.suffix.lower() != ".xlsx":
        raise click.BadParameter("Excel opens it only if it ends in .xlsx", param_hint="--out")
    with destination.room_for(path):
        sheets = write_template(schema, path, force)
    say(styled(f"Wrote {path}, with a sheet for {listed(sheets, 'and')}."))
    named = " ".join([flow, *(f"--spec {spec}" for spec in specs)])
    say(styled(f"Fill it in, then run: flowcodec build {named} {path} --out FOLDER/"))
