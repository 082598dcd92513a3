"""What a record's generated code calls for each field, to decode it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

from ..schema import Field
from ..values.base import Fault, Reading

T = TypeVar("T")

_REMEMBERED = 1024
"""Clean texts for each field. Codes, factors and the like repeat, and are judged once."""


class Cells:
    """Decodes lines of one type of record, field by field, and notes each fault."""

    __slots__ = ("_known", "_reading", "faults", "texts")

    def __init__(self, width: int, reading: Reading) -> None:
        self._reading = reading
        self._known: list[dict[str, Any]] = [{} for _ in range(width)]
        self.texts: Sequence[str] = ()
        self.faults: list[tuple[int, Fault]] = []

    def optional(self, position: int, field: Field[T]) -> T | None:
        """The value at `position`; None if it is empty or faulty."""
        text = self.texts[position]
        if not text:
            return None
        value: T | None = self._known[position].get(text)
        return self._decode(position, field, text) if value is None else value

    def mandatory(self, position: int, field: Field[T]) -> T:
        """The value at `position`; a placeholder if it is empty or faulty."""
        text = self.texts[position]
        value: T | None = self._known[position].get(text)
        if value is None:
            if text.strip(" "):
                value = self._decode(position, field, text)
            else:
                problem = "is mandatory, but " + ("holds only spaces" if text else "is empty")
                self.faults.append((position, Fault("missing", problem)))
        return field.kind.placeholder() if value is None else value

    def repeated(self, position: int, field: Field[list[T]]) -> list[T]:
        """The values at `position`; none if any is faulty."""
        try:
            values = field.kind.decode(self.texts[position], self._reading)
            self.faults += [(position, remark) for remark in self._reading.remarks]
        except Fault as fault:
            values = []
            self.faults.append((position, fault.with_traceback(None)))
        self._reading.remarks.clear()
        return values

    def _decode(self, position: int, field: Field[T], text: str) -> T | None:
        kind, remarks = field.kind, self._reading.remarks
        bare = text if kind.is_free_text else text.strip(" ")
        if bare != text:
            where = "around it" if bare else "in place of a value"
            remarks.append(Fault("spaces", f"has spaces {where}"))
        try:
            value = kind.decode(bare, self._reading) if bare else None
        except Fault as fault:
            fault.__traceback__ = None
            remarks.clear()
            self.faults.append((position, fault))
            return None
        if remarks:
            for remark in remarks:
                self.faults.append((position, remark))
            remarks.clear()
        elif len(self._known[position]) < _REMEMBERED:
            self._known[position][text] = value
        return value
