"""From the names that a user gives, the fields by which each type of record is tallied."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flowcodec import Schema
from flowcodec.toolkit import Field, RecordType, listed, quote, suggestion

from ..errors import CannotError
from ..frames.family import alike


class Chosen(NamedTuple):
    """A field, and the type of record that holds it."""

    owner: RecordType
    field: Field[Any]
    variants: tuple["Chosen", ...] = ()
    """The same field of the records that may stand in the owner's place."""

    @property
    def column(self) -> str:
        return f"{self.owner.name}.{self.field.name}"


class Plan(NamedTuple):
    """How one type of record is tallied."""

    type: RecordType
    by: dict[str, Chosen]
    """By their names in a report. They may be those of a record above it, or of the header."""
    sums: dict[str, Chosen]
    variants: tuple[RecordType, ...] = ()
    """Those that are tallied with it."""


def plans(schema: Schema, by: Sequence[str], sums: Sequence[str]) -> list[Plan]:
    """One for each type of record that has all of `by`, and some of `sums` if there are any."""
    _demand_known(schema, [*by, *sums])
    made, summed = [], set[str]()
    for record_type in schema.details:
        groups = [_find(name, _reach(schema, record_type)) for name in by]
        totals = {name: chosen for name in sums if (chosen := _find(name, [record_type]))}
        if (by or sums) and all(groups) and (totals or not sums):
            summed |= totals.keys()
            made.append(
                Plan(
                    record_type,
                    _named(record_type, groups),
                    _named(record_type, list(totals.values())),
                )
            )
    for name in sums:
        if name not in summed:
            together = f" together with {listed(by, 'and')}" if by else ""
            raise CannotError(f"no detail record of {schema.name} has {name}{together}")
    if by and not made:
        raise CannotError(f"no detail record of {schema.name} has {listed(by, 'together with')}")
    for plan in made:
        _demand_fit(plan)
    return _with_variants(schema, made)


def _with_variants(schema: Schema, made: Sequence[Plan]) -> list[Plan]:
    """A record stands for its variants, so they share a plan if all have the like fields."""
    left = {plan.type.name: plan for plan in made}
    for plan in made:
        variants = tuple(each for each in schema.details if each.base == plan.type.name)
        if variants and all(_is_like(plan, left.get(each.name)) for each in variants):
            left[plan.type.name] = plan._replace(variants=variants)
            for each in variants:
                del left[each.name]
    return list(left.values())


def _is_like(plan: Plan, other: Plan | None) -> bool:
    if other is None or (plan.by.keys(), plan.sums.keys()) != (other.by.keys(), other.sums.keys()):
        return False
    theirs = other.by | other.sums
    return all(alike(own.field, theirs[name].field) for name, own in (plan.by | plan.sums).items())


def _reach(schema: Schema, record_type: RecordType) -> list[RecordType]:
    """The records whose fields describe this one, the nearest first."""
    lineage = [slot.record for slots in schema.places_of(record_type) for slot in reversed(slots)]
    return [*lineage, schema.header] if schema.header else lineage


def _find(name: str, record_types: Sequence[RecordType]) -> Chosen | None:
    record, _, field = name.rpartition(".")
    found = {
        each.name: Chosen(each, own)
        for each in record_types
        if record.lower() in ("", each.name.lower(), each.role.lower())
        and (own := each.field(field))
    }
    if not found:
        return None
    first, *others = found.values()
    return first._replace(variants=tuple(o for o in others if o.owner.role == first.owner.role))


def _named(record_type: RecordType, fields: Sequence[Chosen | None]) -> dict[str, Chosen]:
    return {
        one.field.name if one.owner is record_type else one.column: one for one in fields if one
    }


def _demand_known(schema: Schema, names: Sequence[str]) -> None:
    record_types = list(schema.records.values())
    for name in names:
        if _find(name, record_types) is None:
            fields = (
                Chosen(record_type, field)
                for record_type in record_types
                for field in record_type.fields
            )
            known = (one.column if "." in name else one.field.name for one in fields)
            hint = suggestion(name, known)
            raise CannotError(f"{schema.name} has no field {quote(name)}{hint}")


def _demand_fit(plan: Plan) -> None:
    for name, chosen in (plan.by | plan.sums).items():
        if any(each.field.sensitive for each in (chosen, *chosen.variants)):
            raise CannotError(f"{name} is sensitive, so it is never grouped by or summed")
        for other in (each for each in chosen.variants if not alike(each.field, chosen.field)):
            raise CannotError(
                f"{name} and {other.column} are of different types, so they cannot be grouped by "
                "as one"
            )
    for name, (_, field, _) in plan.by.items():
        if field.kind.lengths:
            raise CannotError(f"{name} is a list, so it cannot be grouped by")
    for name, (_, field, _) in plan.sums.items():
        if not field.kind.single.is_number:
            raise CannotError(f"{name} is not a quantity, so it cannot be summed")
