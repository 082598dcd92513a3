from collections.abc import Iterator
from contextlib import ExitStack

import click

from ...errors import CannotError
from ...files.flows import Flows
from ...files.members import STANDARD_INPUT
from ...files.notices import opened
from ...files.skipping import Input
from ..arguments import flow_options, format_option
from ..exit_codes import FAULTS, finish


@click.command("compare")
@click.argument("old")
@click.argument("new")
@format_option
@click.option("--skip-bad", is_flag=True, help="Leave faulty records out, and count them.")
@click.option("--all", "every", is_flag=True, help="List every difference, not just the first.")
@flow_options
def command(old: str, new: str, form: str, skip_bad: bool, every: bool, flows: Flows) -> None:
    """List the records added, removed and changed between two files, by key.

    Exits with 1 if there are any.
    """
    from ...compare import job, report  # needs an extra

    if old == new == STANDARD_INPUT:
        raise CannotError("only one of the two files can be standard input")
    with opened(flows, new) as after, ExitStack() as reading_old:
        before = reading_old.enter_context(opened(flows, old))
        schema, other = before.codec.schema, after.codec.schema
        if schema is not other:
            raise CannotError(
                f"{old} is {schema.name} {schema.version} and {new} is {other.name} "
                f"{other.version}; only files of one flow and version can be compared"
            )

        def in_turn() -> Iterator[Input]:
            yield before
            reading_old.close()  # a terminal has room for one progress bar
            yield after

        comparison = job.compare_inputs(in_turn(), skip_bad)
    if form == "json":
        report.say_json(schema, comparison)
    else:
        report.say_text(schema, comparison, every)
    finish(FAULTS if comparison.differs else 0)
