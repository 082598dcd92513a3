"""The waivers that bear on one file. A record whose error is waived holds its true value."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..findings import Finding, Severity
from ..findings.finding import facts_of, with_facts
from ..findings.waiver import OF_VALUES, Waiver
from ..findings.wording import suggestion
from ..schema import Field, RecordType, Schema
from ..values.base import Fault, Kind, Reading
from ..values.cache import Cache

_TOTALS = ("count of ", "sum of ", "lowest of ", "highest of ")


class Waiving:
    def __init__(self, schema: Schema, waivers: Iterable[Waiver]) -> None:
        """Raises ValueError if one for this flow names a field that it lacks."""
        own = (None, schema.module.lower(), schema.name.lower())
        self._waivers = [each for each in waivers if (each.flow and each.flow.lower()) in own]
        records = schema.records.values()
        names = [n for r in records for f in r.fields for n in _names(r.name, f.name)]
        for each in self._waivers:
            if each.flow and each.field and each.field.lower() not in map(str.lower, names):
                hint = suggestion(each.field, names)
                raise ValueError(f"the waiver of {each}: {schema.title} has no such field{hint}")
        self._bases = {record.name: record.base for record in records}
        rules = (rule for record in records for rule in (*record.rules, *record.group_rules))
        self._on_totals = {r.text for r in rules if any(use.startswith(_TOTALS) for use in r.uses)}
        self._found = Cache(self._first)
        self.counts: Counter[Waiver] = Counter()

    def _first(self, key: tuple[str, str | None, str | None]) -> Waiver | None:
        code, record, field = key
        owners = filter(None, (record, self._bases.get(record or "")))
        names = {None, *(name.lower() for owner in owners for name in _names(owner, field))}
        alike = (each for each in self._waivers if each.code == code)
        return next((each for each in alike if (each.field and each.field.lower()) in names), None)

    def excuse(
        self, record: RecordType, field: Field[Any], text: str, fault: Fault, reading: Reading
    ) -> tuple[list[tuple[Fault, Waiver | None]], object]:
        """A text's faults, as each that is waived uncovers the next; and if all are, its value."""
        faults: list[tuple[Fault, Waiver | None]] = []
        kind: Kind[Any] = field.kind
        while waiver := self._found[fault.code, record.name, field.name]:
            looser = kind.excusing(fault.code) if fault.code in OF_VALUES else None
            if looser is None or looser == kind or field.is_derived:
                break
            kind, own = looser, Reading(reading.today, reading.day_first)
            try:
                value = kind.decode(kind.bare(text), own)
            except Fault as further:
                if further.code == fault.code:
                    break
                faults, fault = [*faults, (fault, waiver)], further
            else:
                return [*faults, (fault, waiver), *((each, None) for each in own.remarks)], value
        return [*faults, (fault, None)], None

    def lower(self, findings: Iterable[Finding]) -> None:
        """All but an error in a value, which `excuse` alone can tell to be known."""
        for finding in findings:
            is_beyond = finding.code in OF_VALUES
            if finding.severity is Severity.ERROR and finding.summary in self._on_totals:
                continue
            if not is_beyond and (
                waiver := self._found[finding.code, finding.record, finding.field]
            ):
                lowered(finding, waiver)

    def counted(self, findings: list[Finding]) -> list[Finding]:
        """Those that are not ignored. Each finding must come here once."""
        self.lower(findings)
        kept = []
        for finding in findings:
            if isinstance(waiver := facts_of(finding).waiver, Waiver):
                self.counts[waiver] += 1
            if not (isinstance(waiver, Waiver) and waiver.ignore):
                kept.append(finding)
        return kept


def lowered(finding: Finding, waiver: Waiver) -> None:
    if facts_of(finding).waiver is None:
        finding.severity = Severity.WARNING
        finding.message += f" (waived: {waiver.reason})"
        with_facts(finding, waiver=waiver)


def _names(record: str, field: str | None) -> list[str]:
    return [record, field, f"{record}.{field}"] if field else [record]
