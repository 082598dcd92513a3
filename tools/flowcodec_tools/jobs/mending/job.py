"""Where marked rows go, and what the person who corrects them is told."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import CannotError
from ...extras import needing_an_extra
from ...files.destination import Destination
from ...files.flows import DataFile, Flows
from ...files.overwriting import refuse_to_overwrite
from ...tables.marks import OTHER_LINE, MarkedTables
from ...tables.names import FAULT_COLUMN, OTHER_LINES
from ...tables.writers.marked_text import file_names, write_marked_csv
from ..converting import output_stem
from .rows import MarkedFile

_STEPS = (
    "Mend each red cell. The links below lead to them. Amber is only a remark.",
    f'The sheet "{OTHER_LINES}" has the lines that fit no columns. Mend each, or delete its row.',
    "Rows are written in the order of source_line. A new row with none stays after the row above.",
    "Counts and totals must be right. If you add or delete records, correct them too.",
)


@dataclass(frozen=True)
class Marked:
    """What `mark_faults` wrote."""

    path: Path
    lines: int
    errors: int
    remarks: Sequence[str]
    """What was found of the whole file, and so is beside no row."""


def mark_file(file: DataFile, form: str, out: Destination, redact: bool, overwrite: bool) -> Marked:
    """Raises FlowError for a file that has no lines of its flow."""
    # `build` waives nothing, so all that it would refuse must be marked.
    file = replace(file, options={**file.options, "waivers": ()})
    schema, name, rows = file.codec.schema, file.options["name"], MarkedFile(file, redact)
    path = out.path if form == "csv" else out.file(f"{output_stem(file)}.xlsx")
    tables = MarkedTables(
        schema,
        [*schema.records.values(), OTHER_LINE],
        rows,
        FAULT_COLUMN,
        f"To mend: {name or schema.title}",
        [*_STEPS, f"Save, and run: flowcodec build {flow_argument(file)} THIS.xlsx --out FOLDER/"],
        rows.loose,
        name,
        redact,
    )
    with out.room_for(path):
        write_marked(tables, path, form, [file.path], overwrite)
    return Marked(path, rows.lines, rows.errors, [mark.message for mark in rows.loose])


def flow_argument(file: DataFile) -> str:
    """What `build` is to be told, as far as that is known here."""
    return file.codec.schema.module if file.codec in Flows().every() else "SPEC"


def form_of(path: Path) -> str:
    """Where only a path says which is wanted: a workbook, or a folder of CSV files."""
    ending = path.suffix.lower()
    if ending in (".xls", ".xlsm", ".ods"):
        raise CannotError(f"{path}: a workbook must end in .xlsx")
    return "xlsx" if ending == ".xlsx" else "csv"


def write_marked(
    tables: MarkedTables, path: Path, form: str, inputs: Iterable[str], overwrite: bool
) -> None:
    if form == "csv":
        refuse_to_overwrite([path / name for name in file_names(tables).values()], inputs)
        write_marked_csv(tables, path, overwrite)
        return
    refuse_to_overwrite([path], inputs)
    with needing_an_extra():
        from ...tables.writers.marked_book import write_marked_book
    write_marked_book(tables, path, overwrite)
