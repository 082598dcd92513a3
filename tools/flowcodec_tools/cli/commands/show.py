import datetime
from typing import Any

import click

from flowcodec import Line, Schema, Severity
from flowcodec.toolkit import MASK, Field, Reading, counted, list_items

from ...console.json_output import plain_text
from ...console.terminal import say, say_finding, styled
from ...errors import CannotError
from ...files.flows import Flows
from ..arguments import flow_options
from ..exit_codes import FAULTS, finish


@click.command("show")
@click.argument("path", metavar="FILE")
@click.option(
    "--line",
    "wanted",
    type=click.IntRange(1),
    metavar="N",
    help="Only this line, with its empty fields too.",
)
@click.option("--reveal", is_flag=True, help="Show sensitive values.")
@flow_options
def command(path: str, wanted: int | None, reveal: bool, flows: Flows) -> None:
    """Print records with their field names and code labels."""
    faulty, last = False, 0
    with flows.open(path, show_progress=wanted is not None) as file:
        for line in file.codec.scan(file.stream, **file.options):
            last = line.number
            stops_here = any(finding.code in _STOPS for finding in line.findings)
            if wanted in (None, line.number) or stops_here:
                faulty |= any(finding.severity is not Severity.WARNING for finding in line.findings)
                if line.kind or line.findings or wanted:
                    _say_line(file.codec.schema, line, reveal, empty_too=wanted is not None)
            if line.number == wanted:
                break
    if wanted is not None and last < wanted and not faulty:
        raise CannotError(f"{path} has only {counted(last, 'line')}")
    finish(FAULTS if faulty else 0)


_STOPS = ("binary-file", "line-too-long", "wrong-flow", "no-header", "bad-headings")
"""Why a later line may never be reached."""


def _meaning(field: Field[Any], text: str) -> str:
    """What a text that is not plain to read stands for."""
    if field.kind.lengths:
        return counted(len(list_items(text)), "value")
    value = field.value_of(text, Reading(datetime.date.today())) if field.kind.form else None
    return "" if value is None else plain_text(value)


def _say_line(schema: Schema, line: Line, reveal: bool, empty_too: bool) -> None:
    record_type = schema.records.get(line.kind or "")
    say(styled(f"line {line.number}: {line.kind or 'no record'}", bold=True))
    fields = record_type.fields if record_type and line.lined_up else None
    rows = []
    for at, text in enumerate(line.fields):
        field, label = fields[at] if fields else None, ""
        if text and not reveal and (line.concealed or (field and field.sensitive)):
            text = MASK
        elif field and field.kind.code_list:
            label = field.kind.code_list.label(text)
        elif field and text:
            label = _meaning(field, text)
        if text or (field and empty_too):
            shown = f'"{text}"' if text != text.strip(" ") else text
            rows.append((field.name if field else f"field {at + 1}", shown, label))
    width = max((len(name) for name, _, _ in rows), default=0)
    for name, text, label in rows:
        say(
            "  ",
            styled(name.ljust(width), "cyan"),
            "  ",
            styled(text),
            label and styled(f"  ({label})", dim=True),
        )
    for finding in line.findings:
        say_finding(finding)
