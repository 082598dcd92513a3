import click

from ...console.json_output import say_json
from ...errors import CannotError
from ...files.flows import Flows
from ...files.folders import files_in
from ...files.notices import opened
from ..arguments import flow_options, format_option


@click.command("summary")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@click.option("--by", metavar="FIELD", multiple=True, help="Count by this field. May repeat.")
@click.option("--sum", "sums", metavar="FIELD", multiple=True, help="Add this up. May repeat.")
@format_option
@click.option("--skip-bad", is_flag=True, help="Leave faulty records out, and count them.")
@click.option("--all", "every", is_flag=True, help="List every CSEP and warning.")
@flow_options
def command(
    paths: tuple[str, ...],
    by: tuple[str, ...],
    sums: tuple[str, ...],
    form: str,
    skip_bad: bool,
    every: bool,
    flows: Flows,
) -> None:
    """Count and sum the records of files or folders, and show how well fields are filled."""
    from ...summary import job, report  # needs an extra

    summariser = None
    for path in files_in(paths, flows.max_unpacked):
        if isinstance(path, OSError):
            raise path
        with opened(flows, path) as file:
            schema = file.codec.schema
            summariser = summariser or job.Summariser(schema, _split(by), _split(sums), skip_bad)
            if (first := summariser.schema) is not schema:
                raise CannotError(
                    f"{path} is {schema.name} {schema.version}, and the files before it are "
                    f"{first.name} {first.version}; summarise one flow at a time"
                )
            summariser.read(file)
    if summariser and form == "json":
        say_json({"flow": summariser.schema.module, **vars(summariser.summary())})
    elif summariser:
        report.say_text(summariser.schema, summariser.summary(), every)


def _split(names: tuple[str, ...]) -> list[str]:
    return [name.strip() for given in names for name in given.split(",")]
