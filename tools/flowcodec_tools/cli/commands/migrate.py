import datetime

import click

from flowcodec import FlowError
from flowcodec.toolkit import Options, Passage, Settings, to_path

from ...console.terminal import say, styled
from ...files.destination import Destination
from ...files.flows import Flows
from ...files.overwriting import refuse_to_overwrite
from ...files.versions import warn_if_another
from ..arguments import copy_option, force_option, pairs, reading_options, upgrade_option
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
@click.option(
    "--detach",
    "detachments",
    metavar="RECORD",
    multiple=True,
    help="Let such records leave their parents, though NEW cannot say which each had. May repeat.",
)
@upgrade_option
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
    detachments: tuple[str, ...],
    upgrades: tuple[str, ...],
    crlf: bool,
    force: bool,
    options: Options,
) -> None:
    """Carry a file to another version of its format, earlier or later."""
    from flowcodec_gen.diffing.claims import Way  # slow to import
    from flowcodec_gen.outputs.python.package import compile_flow, compile_route
    from flowcodec_gen.versions.upgrades import refuse_unused, routing_between

    from ...jobs.migrating.plan import routing, versions
    from ...jobs.migrating.report import say_failure, say_success

    out, today = destination.copy_of(path), options.get("as_of") or datetime.date.today()
    values, both = pairs(settings, "--set", _SET), versions(old, new)
    specs = (file for source, target in both for file in source.files | target.files)
    refuse_to_overwrite([out], [path, *specs, *upgrades])
    targets = [compile_flow(target).CODEC for _, target in both]
    flows = Flows.of([source for source, _ in both], options, also=targets)
    flows.kin += targets
    with flows.open(path) as file, destination.room_for(out):
        source, target = next(pair for pair in both if pair[0].module == file.codec.schema.module)
        told, upgrade = routing_between(source, target, upgrades) or (None, None)
        refuse_unused(upgrades, [upgrade])
        if upgrade:
            refuse_to_overwrite([out], [upgrade.place.file])
            say(styled(f"With {upgrade.place.file}"))
        way = routing(source, target, told, values, drops, detachments, today)
        route = compile_route(way)
        job = Passage(route, Settings(route.target.schema, flows.options(route.target)))
        lines = route.source.lines(file.stream, **file.options)
        try:
            to_path(job.chunks(lines, out.name, "\r\n" if crlf else None), out, force)
        except FlowError:
            say_failure(job, way.plan)
            finish(FAULTS)
    say_success(job, way, Way(way.plan.match, today), out)
    warn_if_another(route.target, [route.source], lambda: out, str(out), options)
