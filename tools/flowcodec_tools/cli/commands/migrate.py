import click

from flowcodec.toolkit import Options

from ...files.destination import Destination
from ...files.flows import Flows
from ...files.overwriting import refuse_to_overwrite
from ..arguments import copy_option, force_option, pairs, reading_options
from ..exit_codes import FAULTS, finish

_SET = "RECORD.FIELD=VALUE"


@click.command("migrate")
@click.argument("path", metavar="FILE")
@click.option(
    "--from", "old", metavar="OLD", required=True, help="The spec that the file keeps to."
)
@click.option("--to", "new", metavar="NEW", required=True, help="The spec to carry it to.")
@copy_option
@click.option(
    "--set",
    "settings",
    metavar=_SET,
    multiple=True,
    help="Fill a field of NEW, wherever it would be empty. May repeat.",
)
@click.option(
    "--drop",
    "drops",
    metavar="RECORD[.FIELD]",
    multiple=True,
    help="Leave out a field of OLD, or every such record. May repeat.",
)
@click.option("--crlf", is_flag=True, help="End lines in CRLF, whatever the spec says.")
@force_option
@reading_options
def command(
    path: str,
    old: str,
    new: str,
    destination: Destination,
    settings: tuple[str, ...],
    drops: tuple[str, ...],
    crlf: bool,
    force: bool,
    options: Options,
) -> None:
    """Carry a file to another version of its format, earlier or later."""
    from flowcodec_gen import compile_flow  # slow to import

    from ...jobs.migrating.job import Migration
    from ...jobs.migrating.plan import plan, versions
    from ...jobs.migrating.report import say_failure, say_success

    out = destination.copy_of(path)
    values, matches = pairs(settings, "--set", _SET), versions(old, new)
    specs = (file for m in matches.values() for file in m.source.flow.files | m.target.flow.files)
    refuse_to_overwrite([out], [path, *specs])
    targets = {module: compile_flow(m.target.flow).CODEC for module, m in matches.items()}
    files = [match.source.flow.place.file for match in matches.values()]
    flows = Flows(None, files, options, also=list(targets.values()))
    with flows.open(path) as file, destination.room_for(out):
        module = file.codec.schema.module
        steps, target = plan(matches[module], values, drops), targets[module]
        job = Migration(file, steps, target.schema, flows.options(target))
        records = job.run(out, force, "\r\n" if crlf else None)
    if records is None:
        say_failure(job, steps)
        finish(FAULTS)
    say_success(job, steps, out, records)
