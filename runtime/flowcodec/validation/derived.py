"""Fields that a writer works out from the rest of the file, and that a reader verifies."""

from typing import Any, NamedTuple, Protocol

from ..findings.wording import counted
from ..schema import Field, RecordType, Schema
from ..values.base import Fault


class Totals:
    """What is known of a file's records so far."""

    def __init__(self, schema: Schema) -> None:
        self.details = 0
        """The records between header and trailer, sound or not."""
        self.by_type = dict.fromkeys(schema.records, 0)
        self.unknown = 0
        """Lines that are no known record."""
        self.may_count = 0
        """Lines in fault that the sender may or may not have counted."""
        self.fragments = 0
        """Lines that may be the rest of the one before, since a quote was left open."""


class Derivation(Protocol):
    def due(self, totals: Totals) -> object:
        """The value that is written."""

    def fault(self, said: Any, totals: Totals) -> Fault | None:
        """What is wrong with the value that was read, unless another fault may explain it."""


class _Count(NamedTuple):
    record: str | None
    """None for every detail record."""

    def due(self, totals: Totals) -> int:
        return totals.details if self.record is None else totals.by_type[self.record]

    def fault(self, said: int, totals: Totals) -> Fault | None:
        actual = self.due(totals)
        slack = totals.may_count if self.record is None else totals.unknown
        if actual - totals.fragments <= said <= actual + slack:
            return None
        has = counted(actual, f"{self.record or ''} record".lstrip())
        cause = "some may have been lost" if said > actual else "some may have been added"
        return Fault("wrong-count", f"is wrong: the file has {has}, so {cause}")


def derivations(record_type: RecordType) -> list[tuple[Field[Any], Derivation]]:
    return [
        (field, _Count(None if field.counts == "*" else field.counts))
        for field in record_type.fields
        if field.counts
    ]
