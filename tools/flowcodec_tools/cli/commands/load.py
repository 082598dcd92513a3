from collections import Counter
from typing import TYPE_CHECKING

import click

from flowcodec.toolkit import counted

from ...console.findings import say_findings
from ...console.terminal import complain, say, styled
from ...files.flows import Flows
from ..arguments import flow_options
from ..exit_codes import CANNOT, FAULTS, finish

if TYPE_CHECKING:
    from ...loading import Outcome

_COLOURS = {"loaded": "green", "already there": None, "refused": "red"}


@click.command("load")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option(
    "--to",
    "url",
    metavar="URL",
    required=True,
    help="sqlite:///FILE, or postgresql://USER@HOST/DATABASE.",
)
@click.option("--redact", is_flag=True, help="Leave sensitive fields null.")
@flow_options
def command(paths: tuple[str, ...], url: str, redact: bool, flows: Flows) -> None:
    """Load files and folders into a database, each whole and only once."""
    from ...loading.job import load_each  # needs an extra

    statuses: Counter[str] = Counter()
    loaded, code = set(), 0
    for outcome in load_each(paths, url, flows, redact):
        _say_outcome(outcome)
        statuses[outcome.status] += 1
        if outcome.status == "loaded":
            loaded.add(outcome.flow)
        elif outcome.status == "refused":
            code = max(code, FAULTS if outcome.report is not None else CANNOT)
    if statuses.total() != 1:
        totals = ", ".join(f"{statuses[each]:,} {each}" for each in _COLOURS if statuses[each])
        say(f"{counted(statuses.total(), 'file')}: {totals or 'nothing to load'}")
    schemas = (codec.schema for codec in flows.every()) if loaded and not redact else ()
    for schema in schemas:
        if schema.sensitive and (flow := schema.module.lower()) in loaded:
            complain(f"Notice: the tables of {flow} hold sensitive fields; --redact blanks them.")
    finish(code)


def _say_outcome(outcome: "Outcome") -> None:
    status = styled(outcome.status, _COLOURS[outcome.status], bold=True)
    facts = f" ({outcome.flow}, {counted(outcome.records, 'record')})" if outcome.file_id else ""
    say(styled(f"{outcome.path}: "), status, styled(facts))
    if outcome.report is not None:
        say_findings(outcome.report)
    elif outcome.reason:
        for line in outcome.reason.split("\n"):
            say("  ", styled(line))
