"""A record on its way in or out, with what has been found in it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..findings import Finding
from ..schema import Field, RecordType
from ..values.base import Fault


class Decoded:
    """A record as far as it could be made out."""

    __slots__ = ("concealed", "findings", "line", "record", "texts", "type", "unsound")

    def __init__(
        self, record_type: RecordType, line: int | None, texts: Sequence[str], record: Any
    ) -> None:
        self.type = record_type
        self.line = line
        self.texts = texts
        self.record = record
        """None if the cells do not line up. It holds placeholders for unsound fields."""
        self.findings: list[Finding] = []
        self.unsound: tuple[str, ...] = ()
        """The names of the fields with errors."""
        self.concealed = False
        """Whether any of its texts may be a sensitive value out of place."""

    @property
    def is_sound(self) -> bool:
        """Whether no field has an error, but for any that is derived."""
        return all(field.is_derived or field.name not in self.unsound for field in self.type.fields)

    def finding(self, field: Field[Any], fault: Fault) -> Finding:
        text = self.texts[self.type.position(field)] if self.texts else ""
        return field.finding(self.type.name, text, fault, self.line, self.concealed)


class Draft(NamedTuple):
    """A record's texts, before they are judged."""

    type: RecordType
    texts: list[str]
    faults: list[tuple[int, Fault]]
    """Of the values that have no text, by position."""


def draft_of(record_type: RecordType, values: Iterable[object], may_be_text: bool = False) -> Draft:
    """From a value for each field."""
    draft = Draft(record_type, [], [])
    for field, value in zip(record_type.fields, values, strict=True):
        try:
            encode = field.kind.text_for if may_be_text else field.kind.encode
            draft.texts.append("" if value is None else encode(value))
        except Fault as fault:
            draft.faults.append((len(draft.texts), fault.with_traceback(None)))
            draft.texts.append("")
    return draft
