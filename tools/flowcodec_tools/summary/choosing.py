"""From the names that a user gives, the fields by which each kind of record is tallied."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flowcodec import Schema
from flowcodec.toolkit import Field, RecordType, listed, quote, suggestion

from ..errors import CannotError


class Chosen(NamedTuple):
    """A field, and the kind of record that holds it."""

    owner: RecordType
    field: Field[Any]

    @property
    def column(self) -> str:
        return f"{self.owner.name}.{self.field.name}"


class Plan(NamedTuple):
    """How one kind of record is tallied."""

    kind: RecordType
    by: dict[str, Chosen]
    """By their names in a report. They may be those of a record above it, or of the header."""
    sums: dict[str, Chosen]


def plans(schema: Schema, by: Sequence[str], sums: Sequence[str]) -> list[Plan]:
    """One for each kind of record that has all of `by`, and some of `sums` if there are any."""
    _demand_known(schema, [*by, *sums])
    made, summed = [], set[str]()
    for kind in schema.details:
        groups = [_find(name, _reach(schema, kind)) for name in by]
        totals = {name: chosen for name in sums if (chosen := _find(name, [kind]))}
        if (by or sums) and all(groups) and (totals or not sums):
            summed |= totals.keys()
            made.append(Plan(kind, _named(kind, groups), _named(kind, list(totals.values()))))
    for name in sums:
        if name not in summed:
            together = f" together with {listed(by, 'and')}" if by else ""
            raise CannotError(f"no detail record of {schema.name} has {name}{together}")
    if by and not made:
        raise CannotError(f"no detail record of {schema.name} has {listed(by, 'together with')}")
    for plan in made:
        _demand_fit(plan)
    return made


def _reach(schema: Schema, kind: RecordType) -> list[RecordType]:
    """The records whose fields describe this one, the nearest first."""
    lineage = [slot.record for slots in schema.places_of(kind) for slot in reversed(slots)]
    return [*lineage, schema.header] if schema.header else lineage


def _find(name: str, kinds: Sequence[RecordType]) -> Chosen | None:
    record, _, field = name.rpartition(".")
    for kind in kinds:
        if record.lower() in ("", kind.name.lower()) and (own := kind.field(field)):
            return Chosen(kind, own)
    return None


def _named(kind: RecordType, fields: Sequence[Chosen | None]) -> dict[str, Chosen]:
    return {one.field.name if one.owner is kind else one.column: one for one in fields if one}


def _demand_known(schema: Schema, names: Sequence[str]) -> None:
    kinds = list(schema.records.values())
    for name in names:
        if _find(name, kinds) is None:
            fields = (Chosen(kind, field) for kind in kinds for field in kind.fields)
            known = (one.column if "." in name else one.field.name for one in fields)
            hint = suggestion(name, known)
            raise CannotError(f"{schema.name} has no field {quote(name)}{hint}")


def _demand_fit(plan: Plan) -> None:
    for name, (_, field) in (plan.by | plan.sums).items():
        if field.sensitive:
            raise CannotError(f"{name} is sensitive, so it is never grouped by or summed")
    for name, (_, field) in plan.sums.items():
        if not field.kind.is_number:
            raise CannotError(f"{name} is not a quantity, so it cannot be summed")
