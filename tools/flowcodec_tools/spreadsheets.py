"""To tables that a person corrects, and back: `convert --mend` and `build`, for a program."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Unpack

from flowcodec import Severity
from flowcodec.toolkit import MAX_FINDINGS, Options

from .errors import CannotError
from .files.destination import Destination
from .files.detection import AnyCodec
from .files.flows import Flows
from .files.skipping import demand_codec
from .jobs.building import job as building
from .jobs.mending.job import Marked, form_of, mark_file
from .tables.readers.problems import Problems

__all__ = ["BuildError", "Built", "CannotError", "Marked", "build", "mark_faults"]


@dataclass(frozen=True)
class Built:
    """What `build` wrote."""

    path: Path
    records: int
    warnings: Sequence[str]
    notes: Sequence[str]


class BuildError(ValueError):
    """The tables have errors, so nothing was written."""

    def __init__(self, errors: Sequence[str]) -> None:
        super().__init__(errors)
        self.errors = errors
        """Each starts with its sheet and cell."""

    def __str__(self) -> str:
        return "\n".join(self.errors)


def build(
    codec: AnyCodec,
    source: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    values: Mapping[str, str] | None = None,
    next_number: bool = False,
    at_least: int | None = None,
    recount: bool = False,
    record: str | None = None,
    ignore: Collection[str] = (),
    decimal_mark: Literal[".", ","] | None = None,
    newline: Literal["\r\n"] | None = None,
    overwrite: bool = False,
    **options: Unpack[Options],
) -> Built:
    """Make a valid file from a workbook, CSV or JSON Lines. Raises BuildError.

    `values` is `--set`. With `next_number`, `out` is a folder if the flow names its files.
    """
    is_outbox = next_number and demand_codec(codec).schema.naming is not None
    request = building.Request(
        os.fspath(source),
        Destination(os.path.join(out, "") if is_outbox else os.fspath(out)),
        values or {},
        record,
        [ignore] if isinstance(ignore, str) else ignore,
        decimal_mark,
        newline,
        overwrite,
        next_number,
        at_least,
        recount,
    )
    problems = Problems(options.get("max_findings", MAX_FINDINGS))
    written = building.build(demand_codec(codec), request, options, problems)
    errors, warnings = (
        [text for severity, text in problems.entries() if severity is wanted]
        for wanted in (Severity.ERROR, Severity.WARNING)
    )
    if written is None or written.path is None:
        raise BuildError(errors)
    return Built(written.path, written.records, warnings, problems.notes)


def mark_faults(
    path: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    redact: bool = False,
    overwrite: bool = False,
    flow: str | None = None,
    specs: Sequence[str | os.PathLike[str]] = (),
    **options: Unpack[Options],
) -> Marked:
    """Write every line of a file, with its faults marked, for a person to mend and `build`.

    `out` is a workbook if it ends in `.xlsx`, and otherwise a folder of CSV files. Raises
    FlowError for a file that has no lines of its flow.
    """
    flows = Flows(flow, [os.fspath(spec) for spec in specs], options)
    with flows.open(os.fspath(path), show_progress=False) as file:
        return mark_file(file, form_of(Path(out)), Destination(os.fspath(out)), redact, overwrite)
