"""The steps from a document to the text of a draft, in a row."""

from dataclasses import dataclass
from pathlib import Path

from flowcodec_gen.language.formatting import format_spec

from .cells import sort_cells
from .document import Note, UnreadableError, cited
from .draft import Record, comment, definitions, problems_in
from .flow import draft_flow
from .framing import read_framing
from .printed import Printed
from .readers import read_document
from .records import draft_records
from .tables import gather

MOST_FIELDS = 20_000


@dataclass(frozen=True)
class Draft:
    text: str
    records: list[Record]
    notes: list[Note]


def draft_spec(document: Path, name: str) -> Draft:
    """`name` is the flow's, unless the document gives one. Raises UnreadableError, or OSError."""
    printed = gather(read_document(document))
    fields = sum(len(table.entries) for table in printed.of("fields"))
    if not fields:
        raise UnreadableError(_nothing_found(printed))
    if fields > MOST_FIELDS:
        raise UnreadableError(f"has more than the limit of {MOST_FIELDS:,} fields")
    for table in printed.of("fields"):
        sort_cells(table, printed.legend)
    framing = read_framing(printed)
    records = draft_records(printed, framing)
    opening = draft_flow(printed, framing, records, name)
    banner = comment(f"Drafted from {document.name}. Check it against the document.")
    lines = [*banner, "", *opening.lines, *definitions(records)]
    if problems := problems_in(*lines):
        raise UnreadableError(f"gives no sound draft: {problems[0]}")
    notes = opening.notes + [note for record in records for note in record.all_notes]
    return Draft(format_spec("\n".join(lines), name), records, notes)


def _nothing_found(printed: Printed) -> str:
    widest = max(printed.unknown, key=lambda row: len(row.cells), default=None)
    if widest:
        seen = f"Its widest table ({widest.place}) starts with {cited(' | '.join(widest.cells))}."
    else:
        seen = "No rows were found under such headings."
    return (
        "has no table of fields. One needs a row of headings with a name (Field name, Data item) "
        "and a position (Position, Start, End, Offset), a length (Length, Size, LNG) or a type "
        f"(Picture, Format, DOM). {seen} Paste the table into a text file, with a row to a line "
        'and a tab or | between cells, under headings such as "Field name | Position | Length | '
        'Type | Description", and import that.'
    )
