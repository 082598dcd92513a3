"""The steps from a document to the text of a draft, in a row."""

from dataclasses import dataclass
from pathlib import Path

from flowcodec_gen.language.formatting import format_spec

from .document import Note, UnreadableError
from .draft import Record, comment, definitions, problems_in
from .flow import draft_flow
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
        raise UnreadableError(
            "has no table of fields: one with headings such as Field name, OPT, DOM and LNG"
        )
    if fields > MOST_FIELDS:
        raise UnreadableError(f"has more than the limit of {MOST_FIELDS:,} fields")
    records = draft_records(printed)
    opening = draft_flow(printed, records, name)
    banner = comment(f"Drafted from {document.name}. Check it against the document.")
    lines = [*banner, "", *opening.lines, *definitions(records)]
    if problems := problems_in(*lines):
        raise UnreadableError(f"gives no sound draft: {problems[0]}")
    notes = opening.notes + [note for record in records for note in record.all_notes]
    return Draft(format_spec("\n".join(lines), name), records, notes)
