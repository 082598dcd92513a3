"""Fields that a writer works out from the rest of the file, and that a reader verifies."""

from collections.abc import Callable, Iterable
from typing import Any

from ..findings import Finding, found
from ..findings.wording import counted
from ..records import formulas
from ..records.decoded import Decoded
from ..records.scope import Scope
from ..schema import Field, Schema
from ..values.base import Fault, Reading

OnChange = Callable[[Decoded, Field[Any], object], object]
"""Is told of a record, a field that has been given another value, and the value that it had."""


class Totals:
    """How many records a file has had so far."""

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

    def of(self, counts: str) -> int:
        return self.details if counts == "*" else self.by_type[counts]


class Verifier:
    def __init__(self, scope: Scope, totals: Totals, skipping: bool) -> None:
        self._scope = scope
        self._totals = totals
        self._skipping = skipping

    def prepare(self, decoded: Decoded) -> None:
        """Is shown each record that has derived fields, before anything else is."""

    def settle(
        self, decoded: Decoded, fields: Iterable[Field[Any]], doubtful: bool = False
    ) -> list[Finding]:
        """Where it is `doubtful`, a line of unknown kind may have added to any total."""
        findings = []
        for field in fields:
            if field.counts:
                findings += self._count(decoded, field, field.counts)
            elif field.formula and (
                (doubtful and field.formula.waits)
                or not self._scope.knows(field.formula.uses, decoded)
            ):
                findings += self._unverified(decoded, field) if self._skipping else []
            else:
                findings += formulas.verify(decoded, [field], self._scope)
        return findings

    def _count(self, decoded: Decoded, field: Field[Any], counts: str) -> list[Finding]:
        said, totals = getattr(decoded.record, field.attribute), self._totals
        actual, slack = totals.of(counts), totals.may_count if counts == "*" else totals.unknown
        if said is None or field.name in decoded.unsound:
            return []
        if actual - totals.fragments <= said <= actual + slack:
            return []
        has = counted(actual, "record" if counts == "*" else f"{counts} record")
        cause = "some may have been lost" if said > actual else "some may have been added"
        fault = Fault("wrong-count", f"is wrong: the file has {has}, so {cause}")
        return [decoded.finding(field, fault)]

    def _unverified(self, decoded: Decoded, field: Field[Any]) -> list[Finding]:
        """A job that leaves lines out must know that no total vouches for the rest."""
        said, formula = getattr(decoded.record, field.attribute), field.formula
        if said is None or formula is None or field.name in decoded.unsound:
            return []
        # Where a value that it needs is faulty, to agree with the rest proves nothing.
        is_known = self._scope.knows(formula.uses, decoded)
        if is_known and formulas.agree(said, formulas.due(decoded, field, self._scope)):
            return []
        message = f"{field.name} cannot be verified, since " + (
            "a field that it is worked out from is faulty"
            if formula.code == "wrong-result"
            else "a line that it may take in is faulty; other records may have been lost or changed"
        )
        return [found("unverified-total", message, decoded.line, decoded.type.name, field.name)]


class Filler(Verifier):
    def __init__(self, scope: Scope, totals: Totals, reading: Reading, told: OnChange) -> None:
        super().__init__(scope, totals, skipping=False)
        self._reading = reading
        self._told = told

    def prepare(self, decoded: Decoded) -> None:
        formulas.unfill(decoded, (field for field in decoded.type.fields if field.is_derived))

    def settle(
        self, decoded: Decoded, fields: Iterable[Field[Any]], doubtful: bool = False
    ) -> list[Finding]:
        """What cannot be worked out is left, since the fault behind that has been reported."""
        findings, record = [], decoded.record
        for field in fields:
            if field.formula and not self._scope.knows(field.formula.uses, decoded):
                continue
            was = None if field.name in decoded.unsound else getattr(record, field.attribute)
            if field.counts:
                value = self._totals.of(field.counts)
            else:
                value = formulas.due(decoded, field, self._scope)
            findings += formulas.fill(decoded, field, value, self._reading)
            if not (doubtful or formulas.agree(was, value) or field.name in decoded.unsound):
                self._told(decoded, field, was)
        return findings
