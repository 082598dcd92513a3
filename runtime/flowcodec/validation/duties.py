"""What is left to ask of each type of record, once a pattern has proved its line."""

from collections.abc import Callable, Collection, Hashable, Iterator
from decimal import Decimal
from operator import attrgetter
from typing import Any

from ..schema import Field, RecordType, Rule, Schema
from ..schema.formats import lineages, slots


def has_proved_rules(schema: Schema, record_type: RecordType) -> bool:
    """Whether the pattern tests the clean cases of its rules."""
    return record_type.is_plain and not schema.dialect.fixed


class Duty:
    """For one type. All is worked out at once, since it is asked about every record."""

    __slots__ = (
        "collects",
        "comes_singly",
        "depth",
        "formulas",
        "is_idle",
        "likeness",
        "lists",
        "opens",
        "resets",
        "rules",
        "seen_as",
        "stands",
        "sums_up",
        "tally",
        "totals",
        "type",
        "unseen",
    )

    def __init__(self, schema: Schema, own: RecordType) -> None:
        lineage = next(each for each in lineages(schema.layout) if each[-1].record is own)
        children = [slot.record for slot in slots(lineage[-1].children)]
        coder, kin = own.cls._coder, [each for each in schema.details if each.role == own.role]
        proved = [rule for rule in own.rules if rule.clean and has_proved_rules(schema, own)]
        self.type = own
        self.depth = len(lineage) - 1
        self.rules = coder.broken_rules if len(proved) < len(own.rules) else None
        self.formulas = [f for f in own.formulas if not (f.formula and f.formula.waits)]
        """Those that need no total."""
        self.totals = [field for field in own.formulas if field not in self.formulas]
        self.lists = [(f.attribute, *ends) for f in own.fields if (ends := f.kind.lengths)]
        self.tally = coder.tally if own.tallied else None
        self.sums_up = own.sums_up
        self.collects = not own.sums_up and bool(
            own.group_rules or own.waits or any(child.sums_up for child in children)
        )
        """Whether the totals of its own group are needed."""
        self.stands = own.role if any(map(_reads_standing, kin)) else ""
        """Its role, if its position or the record before it is read."""
        self.resets = tuple({child.role for child in children if _reads_standing(child)})
        others = (each for each in schema.details if each.role != own.role)
        read = {use.partition(".")[0] for each in others for use in _uses(each)}
        seen = [each for each in kin if each.name in read] if children else []
        self.seen_as = tuple(each.cls for each in seen if each.name in (own.name, own.role))
        """The classes by which the records below it ask for it."""
        self.unseen = tuple(each.cls for each in seen if each.cls not in self.seen_as)
        self.opens = bool(seen or self.resets or self.collects)
        judged = self.rules or own.formulas or self.lists or self.tally or self.sums_up
        self.is_idle = not (judged or self.stands or self.opens)
        is_alone = not (self.lists or self.sums_up or self.stands or self.opens)
        self.likeness = _likeness(own, proved) if is_alone else None
        """Under the same parents, records for which it gives the same are judged the same."""
        self.comes_singly = (own.sums_up and bool(children)) or any(
            use.startswith(("previous.", "this.")) for use in own.tallied_by
        )
        """Always, for a reason that is too rare to be worth more."""


def must_be_sound(schema: Schema) -> set[str]:
    """What totals and formulas read beyond their own records.

    A rule that reads a faulty value only falls silent, but these are then no longer sure.
    """
    uses = set()
    for each in schema.details:
        uses |= {use for use in each.tallied_by if "." in use}
        for formula in filter(None, (field.formula for field in each.formulas)):
            uses |= {use for use in formula.uses if " " not in use} - _own_uses(each)
    return uses


def _own_uses(record_type: RecordType) -> set[str]:
    return {f"{record_type.name}.{field.name}" for field in record_type.fields}


def fields_read(schema: Schema, duties: list[Duty]) -> dict[str, list[Field[Any]]]:
    """Of each type that is not idle, the fields that any duty reads."""
    busy = [duty.type for duty in duties if not duty.is_idle]
    read = {
        use.replace("previous.", f"{record_type.role}.")
        for record_type in busy
        for use in _uses(record_type)
    }
    return {each.name: _fields_among(each, read) for each in schema.details if each in busy}


def _fields_among(record_type: RecordType, uses: set[str]) -> list[Field[Any]]:
    """With those that are always judged."""
    names = record_type.name, record_type.role
    return [
        field
        for field in record_type.values
        if field.formula or field.kind.lengths or any(f"{n}.{field.name}" in uses for n in names)
    ]


def _likeness(record_type: RecordType, proved: list[Rule]) -> Callable[[Any], Hashable] | None:
    fields = _fields_among(record_type, set(_uses(record_type, proved)))
    if any(field.kind.python is Decimal for field in fields):
        return None  # equal ones may differ in their places, and so would their sums
    return attrgetter(*(field.attribute for field in fields)) if fields else type


def _uses(record_type: RecordType, but_for: Collection[Rule] = ()) -> Iterator[str]:
    for rule in (*record_type.rules, *record_type.group_rules):
        yield from () if rule in but_for else rule.uses
    for field in record_type.formulas:
        yield from field.formula.uses if field.formula else ()
    for use in record_type.tallied_by:
        yield use if "." in use else f"{record_type.name}.{use}"


def _reads_standing(record_type: RecordType) -> bool:
    return any(use.startswith(("previous.", "this.")) for use in _uses(record_type))
