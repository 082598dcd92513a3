from pathlib import Path

import click

from flowcodec.toolkit import counted, whole_file

from ...console.terminal import say, styled
from ...errors import CannotError
from ...files.overwriting import refuse_to_overwrite
from ..arguments import force_option


@click.command("import")
@click.argument("document", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    metavar="SPEC",
    help="The spec to write, such as reads.flow.",
)
@force_option
def command(document: Path, out: Path, force: bool) -> None:
    """Draft a spec from a document's tables.

    The document may be Word (.docx, .docm), PDF, Excel (.xlsx), Markdown or tab-separated text.
    Whatever is in doubt becomes a note in the draft, and is listed.
    """
    from ...jobs.importing.document import UnreadableError
    from ...jobs.importing.draft import MARKER, problems_in
    from ...jobs.importing.job import draft_spec

    refuse_to_overwrite([out], [document])
    with whole_file(out, force) as stream:
        try:
            draft = draft_spec(document, out.stem)
        except UnreadableError as error:
            raise CannotError(f"{document} {error}") from None
        if problems := problems_in(draft.text, path=out):
            raise CannotError(f"{out}: {problems[0]}")
        stream.write(draft.text.encode())
    for note in sorted(draft.notes, key=lambda note: note.is_slip):
        say(styled(f"{note.place}: ", "yellow"), styled(note.text))
    fields = counted(sum(not f.is_reserved for r in draft.records for f in r.fields), "field")
    notes = counted(len(draft.notes), "note") + f" marked {MARKER}" * bool(draft.notes)
    if slips := sum(note.is_slip for note in draft.notes):
        notes += f", ending with {counted(slips, 'slip')} in the document's figures"
    say(styled(f"Wrote {out}: {counted(len(draft.records), 'record')}, {fields}, {notes}"))
