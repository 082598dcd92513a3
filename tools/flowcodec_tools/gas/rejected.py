"""The rejected records as tables, to be corrected and built into the next SMU."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from flowcodec.toolkit import RecordType, listed
from gasflows import smu

from ..errors import CannotError
from ..files.flows import Flows
from ..files.walking import Paths, each_file
from ..jobs.mending.job import form_of, write_marked
from ..jobs.mending.rows import MarkedFile
from ..tables.envelope import name_parts
from ..tables.marks import OTHER_LINE, Mark, MarkedRow, MarkedTables
from ..tables.names import REASON_COLUMN
from .entries import Entry
from .sent import Sent

_STEPS = (
    "Correct each record, or delete its row if it is not to be sent again.",
    "Leave the header's date, time and number empty.",
    "Save, and run: flowcodec build smu THIS.xlsx --out OUTBOX/ --next-number",
)


def write_rejected(
    entries: Sequence[Entry],
    smus: Sequence[Sent],
    flows: Flows,
    paths: Paths,
    out: Path,
    overwrite: bool,
) -> None:
    """The SMUs are read again from `paths`, so that no record need be kept meanwhile."""
    wanted: dict[str | None, dict[int | None, Entry]] = defaultdict(dict)
    for entry in entries:
        wanted[entry.smu][entry.smu_line] = entry
    files = [file for file in smus if file.path in wanted]
    schema, parts = smu.CODEC.schema, name_parts(smu.CODEC.schema)
    assert parts and schema.header
    parts = parts.replace(
        fields=tuple(p for p in parts.fields if p.name in ("USAGE", "PROCESSING"))
    )
    found = dict(_rejected_rows(flows, paths, wanted))
    rows = list(_envelope(files, parts, schema.header))
    for entry in entries:
        if (row := found.get((entry.smu, entry.smu_line))) is None:
            raise CannotError(f"{entry.smu} cannot be read a second time, for its rejected records")
        rows.append(row._replace(line=len(rows)))
    types = [parts, schema.header, *schema.details, OTHER_LINE]
    tables = MarkedTables(schema, types, rows, REASON_COLUMN, "Rejected records", _STEPS)
    write_marked(tables, out, form_of(out), [file.path for file in smus], overwrite)


def _envelope(files: Sequence[Sent], parts: RecordType, header: RecordType) -> Iterator[MarkedRow]:
    """What is not known stays empty, so that `build` asks for it."""
    usages = {True: smu.Usage.TEST, False: smu.Usage.PRODUCTION, None: ""}
    origins = {(file.sender or "", usages[file.test]): file.path for file in files}
    if len(origins) > 1:
        raise CannotError(
            f"one SMU cannot hold the rejected records of {listed(origins.values(), 'and')}, which "
            "differ in their sender or in being a test; reconcile them apart"
        )
    for sender, usage in origins:
        yield MarkedRow(parts, None, None, [str(usage), str(smu.Processing.NORMAL)])
        texts = [sender if field.name == "ORIGINATOR_ID" else "" for field in header.values]
        yield MarkedRow(header, 1, None, texts)


def _rejected_rows(
    flows: Flows, paths: Paths, wanted: dict[str | None, dict[int | None, Entry]]
) -> Iterator[tuple[tuple[str | None, int | None], MarkedRow]]:
    for file in each_file(paths if wanted else [], flows, lambda _: None, lambda _: None):
        for row in MarkedFile(file, redact=False) if file.path in wanted else ():
            if entry := wanted[file.path].get(row.line):
                yield (file.path, row.line), row._replace(marks=_marks(row, entry))


def _marks(row: MarkedRow, entry: Entry) -> list[Mark]:
    code = entry.rejection_code
    field = next((each.name for each in row.type.values if code and each.rejection == code), None)
    reason = ": ".join(filter(None, [code, entry.reason]))
    place = f"{Path(entry.smu or '').name}, line {entry.smu_line}"
    doubts = [Mark(f"uncertain: {entry.doubt}", is_error=False)] if entry.doubt else []
    return [Mark(f"{reason} ({place})", field), *doubts, *(m for m in row.marks if m.is_error)]
