"""The account of what a repair changes and drops."""

from collections.abc import Iterator, Mapping

from flowcodec import Line, Record, Schema
from flowcodec.toolkit import MASK, RecordType, printable, quote

SIGNS_OF_A_SPREADSHEET = frozenset(
    [
        "padding",
        "unquoted-text",
        "lost-zero",
        "surplus-zeros",
        "date-form",
        "separator",
        "exponent-text",
        "title",
        "utf-16",
    ]
)

_WHOLE_FILE = {
    "unquoted-text": "put text in quotes",
    "quoted-value": "took the quotes off numbers and dates",
    "padding": "dropped the empty fields that padded the lines",
    "no-closing-separator": "added the closing separators",
    "bare-cr": "replaced the bare carriage returns",
    "windows-1252": "re-encoded Windows-1252 as UTF-8",
    "utf-16": "re-encoded UTF-16 as UTF-8",
    "separator": "replaced the separator with the prescribed one",
    "byte-order-mark": "dropped the byte-order mark",
    "ctrl-z": "dropped the final Ctrl-Z",
    "utf-8": "re-encoded UTF-8 as the format prescribes",
    "incomplete-block": "completed the last block with fillers",
    "surplus-block": "dropped the fillers beyond those that complete the last block",
}
_NEWLINES = {"\n": "LF", "\r\n": "CRLF", "": "nothing"}


def of_the_form(schema: Schema, head: bytes, newline: str | None) -> Iterator[str]:
    """Changes to what was no fault, so far as the top of the file shows them."""
    dialect, lines = schema.dialect, head.decode(schema.dialect.encoding, "replace").splitlines()
    newline = newline or dialect.newline
    is_unbroken = dialect.unbroken and len("".join(lines[:1])) > dialect.length
    if (b"\r\n" in head, is_unbroken) != (newline == "\r\n", not newline):
        yield f"whole file: lines end in {_NEWLINES[newline]}"
    if dialect.trim == "allowed" and any(0 < len(line) < dialect.length for line in lines[:-1]):
        yield "whole file: trimmed lines are filled out"
    if dialect.quotes_optional:
        yield "whole file: quotes stand as the format prescribes"
    if dialect.quote == "minimal" and not dialect.fixed and b'"' in head:
        yield "whole file: quotes are kept only where they are needed"
    if schema.table and schema.dialect.headings:
        headings = schema.dialect.separator.join(field.name for field in schema.table.fields)
        if headings.encode() not in head:
            yield "whole file: headings, columns and separator are as the format prescribes"


def of_findings(schema: Schema, line: Line) -> Iterator[str]:
    """Changes that follow from what was found on a line, apart from those to its values."""
    for finding in line.findings:
        if finding.code in _WHOLE_FILE:
            yield f"whole file: {_WHOLE_FILE[finding.code]}"
        elif finding.code == "spaces-outside-quotes":
            yield f"line {line.number}: {finding.field}: dropped the spaces outside its quotes"
        elif finding.code == "ignored-field":
            yield f"line {line.number}: dropped {finding.field} {quote(finding.value or MASK)}"
        elif finding.code == "title":
            yield f"line {line.number}: dropped the title{_content(schema, line)}"
    if is_blank(line) and list(line.fields) != [
        schema.dialect.filler * schema.dialect.length or None
    ]:
        yield f"line {line.number}: dropped a blank line"


def is_blank(line: Line) -> bool:
    return line.kind is None and not "".join(line.fields).strip(" \t")


def of_drop(schema: Schema, line: Line) -> str:
    return f"line {line.number}: dropped by --drop{_content(schema, line)}"


def of_values(
    record_type: RecordType, line: Line, record: Record, edits: Mapping[str, str]
) -> Iterator[str]:
    for field, before in zip(record_type.fields, line.fields, strict=True):
        after = field.text_of(getattr(record, field.attribute))
        if after != before:
            hidden = field.sensitive or line.concealed
            change = "changed" if hidden else f"{quote(before)} -> {quote(after)}"
            yield f"line {line.number}: {field.name} {change}{' by --set' * (field.name in edits)}"


def _content(schema: Schema, line: Line) -> str:
    """The line's fields, with any that may be sensitive masked."""
    record_type = schema.records.get(line.kind or "")
    if line.concealed:
        return f": {line.kind}" if record_type else ""
    hidden = [field.sensitive for field in record_type.fields] if record_type else []
    texts = (
        MASK if text and hidden[at : at + 1] == [True] else text
        for at, text in enumerate(line.fields)
    )
    return f": {printable(schema.dialect.separator.join(texts))}"
