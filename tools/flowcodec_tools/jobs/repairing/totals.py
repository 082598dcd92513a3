"""A total that is wrong, or cannot be verified, is evidence: a repair never changes it unasked."""

from collections.abc import Collection
from typing import Any

from flowcodec import Finding, Line, Schema, Severity
from flowcodec.toolkit import MASK, Decoded, Field, found

from ...console.json_output import plain_text

_DOUBTS = ("wrong-count", "wrong-total", "wrong-result", "unverified-total")


class Totals:
    """A sound total follows the edits. Any other must come out as it stands, or as it is set."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._held: dict[tuple[int | None, str | None], Finding | None] = {}

    def is_doubt(self, finding: Finding) -> bool:
        record_type = self._schema.records.get(finding.record or "")
        field = record_type.field(finding.field or "") if record_type else None
        return finding.code in _DOUBTS and bool(field and field.formula)

    def note(self, line: Line) -> None:
        for finding in filter(self.is_doubt, line.findings):
            self._held.setdefault((finding.line, finding.field), finding)

    def note_set(self, line: int, names: Collection[str]) -> None:
        self._held |= {(line, name): None for name in names}

    def objection(self, line: int | None, decoded: Decoded, field: Field[Any]) -> Finding | None:
        """To a field that the writer has given another value."""
        if (line, field.name) not in self._held:
            return None
        doubt, now = self._held[line, field.name], _shown(decoded, field)
        if doubt is None:
            due = "has another value" if field.sensitive else f"is {now}"
            message = f"{field.name} cannot be set so: {field.derivation} {due}"
            return found("wrong-total", message, line, decoded.type.name, field.name)
        doubt.severity = Severity.ERROR
        value = f"VALUE, where VALUE is {field.derivation}" if field.sensitive else now
        doubt.message += f". If the records are right, add --set {line}:{field.name}={value}"
        return doubt


def change(line: int | None, decoded: Decoded, field: Field[Any], was: object) -> str:
    before = MASK if field.sensitive else "empty" if was is None else plain_text(was)
    return (
        f"line {line}: {field.name} {before} -> {_shown(decoded, field)}, which follows the edits"
    )


def _shown(decoded: Decoded, field: Field[Any]) -> str:
    return MASK if field.sensitive else plain_text(getattr(decoded.record, field.attribute))
