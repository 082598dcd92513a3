"""What a file's last line says of the whole: it may be cut short, or be a damaged trailer."""

from ..findings import Finding, found
from ..framing.base import Split
from ..framing.headings import unpadded
from ..schema import Schema
from ..validation.ledger import Ledger
from .line import Line

_STOPS_SHORT = {"too-few-fields", "unclosed-quote", "short-line"}
_SIGNS_OF_A_CUT = _STOPS_SHORT | {"unknown-record", "undecodable"}


def judge_last_line(schema: Schema, ledger: Ledger, line: Line, cells: Split, ended: bool) -> bool:
    """Whether the line's faults are one fault of the file, which then takes their place."""
    trailer, errors = schema.trailer, [finding for finding in line.findings if line.owns(finding)]
    if not ended and (signs := _signs_of_a_cut(schema, line, errors)):
        kept = [finding for finding in line.findings if finding not in signs]
        line.findings = [*kept, ledger.cut_off(line.number, mid_line=True)]
        return True
    if trailer is None:
        if not ended and schema.dialect.closing_newline:
            message = (
                "the last line has no line end; with no trailer, that is the only sign of a cut"
            )
            line.findings.append(found("no-line-end", message, line.number))
        return False
    like_a_trailer = cells.broken or len(unpadded(cells.texts)) == len(trailer.fields)
    if errors and line.kind is None and ledger.trailer is None and like_a_trailer:
        message = f"the last line is not the trailer, {trailer.name}: {errors[0].message}"
        line.findings = [found("no-trailer", message, line.number, trailer.name)]
        return True
    return False


def _signs_of_a_cut(schema: Schema, line: Line, errors: list[Finding]) -> list[Finding]:
    record_type = schema.records.get(line.kind or "")
    if (
        schema.trailer is None or record_type is schema.trailer
    ):  # a whole file may end with this line
        return [error for error in errors if error.code in _STOPS_SHORT]
    last_field = record_type.fields[-1].name if record_type else ""
    return [e for e in errors if e.code in _SIGNS_OF_A_CUT or e.field == last_field]
