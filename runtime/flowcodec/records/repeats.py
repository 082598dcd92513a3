"""How many values each list of a line has."""

from typing import Any

from ..findings import Finding, found
from ..findings.wording import counted
from ..framing.base import Framing, Split
from ..framing.spreading import Lengths, cell_fields, gathered
from ..schema import Field, RecordType
from ..values.arithmetic import NoNumeralError
from ..values.base import Reading
from .decoded import Decoded
from .scope import Scope


class Repeats:
    """A length is fixed, or is told by other fields; or else the list has all that is left."""

    def __init__(
        self,
        record_type: RecordType,
        split: Split,
        framing: Framing,
        scope: Scope,
        reading: Reading,
    ) -> None:
        self._type, self._split, self._framing = record_type, split, framing
        self._scope, self._reading = scope, reading
        self._told: list[str] = []
        self.lengths: Lengths = ()
        for field in record_type.fields:
            if field.kind.lengths is not None:
                self.lengths += (self._length(field, *field.kind.lengths),)

    def explained(self, misfit: Finding) -> Finding:
        """The finding for a line whose cells do not line up, with why so many were expected."""
        if self._told and misfit.code not in ("unclosed-quote", "text-after-quote"):
            size = misfit.message.partition("; ")[0]
            message = f"{size}, since {' and '.join(self._told)}"
            return found(misfit.code, message, misfit.line, misfit.record)
        return misfit

    def _length(self, field: Field[Any], least: int, most: int | None) -> int:
        others = cell_fields(self._type, (*self.lengths, 0))
        room = max(self._framing.room(others, field, self._split), 0)
        told = least if least == most else self._told_by_others(field, others)
        # A line may be trimmed, but no length is worth unbounded memory.
        if told is None or told > room + _MOST_ABSENT:
            return room
        why = f" ({field.times.text})" if field.times else ""
        self._told.append(f"{field.name} must have {counted(told, 'value')}{why}")
        return told

    def _told_by_others(self, field: Field[Any], cells: list[Field[Any]]) -> int | None:
        if field.times is None:
            return None
        record_type = self._type
        decoded = Decoded(record_type, None, (), record := object.__new__(record_type.cls))
        own = [f for f in record_type.fields if f"{record_type.name}.{f.name}" in field.times.uses]
        if own:
            cut = (self._framing.cutter(cells[:at], cell) for at, cell in enumerate(cells))
            texts = gathered(record_type, (*self.lengths, 0), [c(self._split) for c in cut])[0]
            for each in own:
                text = each.kind.bare(texts[record_type.position(each)])
                decoded.unsound += () if each.fits(text, self._reading) else (each.name,)
                setattr(record, each.attribute, each.value_of(text, self._reading))
        if not self._scope.knows(field.times.uses, decoded):
            return None
        try:
            times = getattr(record._coder, f"times_{field.attribute}")(record, self._scope)
        except NoNumeralError:  # the rule on the list's length reports it
            return None
        return int(times) if times is not None and times >= 0 and times % 1 == 0 else None


_MOST_ABSENT = 10_000
