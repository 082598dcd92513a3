"""The types of record that one constant tells from all others, as a pattern needs."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ..framing.base import Framing
from ..framing.identifiers import Above, Identifier
from ..framing.spreading import cell_fields
from ..schema import RecordType, Schema
from ..validation.bulk import MOST_TYPES


class Sign(NamedTuple):
    """A constant, and its cell; or in a line of fixed width, its column. Both are from 0."""

    at: int
    text: str


def sign_of(record_type: RecordType, framing: Framing) -> Sign | None:
    if record_type.marks is None:
        return Sign(0, record_type.identifier) if record_type.identifier else None
    own = (record_type.field(mark.field) for mark in record_type.marks if not mark.owner)
    field = next((field for field in own if field and field.constant), None)
    if field is None or not field.constant or field.constant != field.constant.strip(" "):
        return None
    cells = cell_fields(record_type)
    before = cells[: cells.index(field)]
    if not framing.dialect.fixed:
        return Sign(len(before), field.constant)
    is_whole = len(field.constant) == field.width and field.constant.isascii()
    return Sign(sum(cell.width for cell in before), field.constant) if is_whole else None


class Telling:
    """What can be told changes with a line's parents, where their values choose its type."""

    def __init__(self, schema: Schema, above: Above) -> None:
        self._schema = schema
        self._above = above
        marks = (mark for each in schema.records.values() for mark in each.marks or ())
        self.owners = sorted({(mark.owner, mark.field) for mark in marks if mark.owner})

    @cached_property
    def _worthwhile(self) -> list[RecordType]:
        schema, owners = self._schema, {owner for owner, _ in self.owners}
        others = (each for each in schema.details if owners.isdisjoint([each.name, each.role]))
        return [each for each in others if _may_repeat(schema, each)]

    def context(self) -> tuple[object, ...]:
        """All that `types` depends on."""
        values = []
        for owner, field in self.owners:
            try:
                values.append(self._above(owner, field))
            except KeyError:
                values.append(KeyError)
        return tuple(values)

    def types(self, identifier: Identifier, framing: Framing) -> frozenset[str]:
        """A line that has the sign of one of these is certainly of that type."""
        schema = self._schema
        if len(schema.details) > MOST_TYPES:
            return frozenset()
        told = set(self._told(identifier, framing) if schema.is_marked else schema.records)
        return frozenset(
            each.name
            for each in self._worthwhile
            if each.name in told and not _may_be_a_filler(each, framing)
        )

    def _told(self, identifier: Identifier, framing: Framing) -> Iterator[str]:
        rivals: list[Sign | None] = []
        for each, is_certain in identifier.possible(self._above):
            sign = sign_of(each, framing)
            own = (each.field(mark.field) for mark in each.marks or () if not mark.owner)
            is_constant = all(field and field.constant is not None for field in own)
            if is_certain and is_constant and all(_clash(sign, r, framing) for r in rivals):
                yield from [each.name] * bool(sign)
            rivals.append(sign)


def _clash(a: Sign | None, b: Sign | None, framing: Framing) -> bool:
    if a is None or b is None:
        return False
    if not framing.dialect.fixed:
        return a.at == b.at and a.text != b.text
    columns = dict(enumerate(a.text, a.at))
    return any(columns.get(at, own) != own for at, own in enumerate(b.text, b.at))


def _may_repeat(schema: Schema, record_type: RecordType) -> bool:
    """Or its one line is not worth a pattern."""
    return any(slot.most != 1 for lineage in schema.places_of(record_type) for slot in lineage)


def _may_be_a_filler(record_type: RecordType, framing: Framing) -> bool:
    filler, sign = framing.dialect.filler, sign_of(record_type, framing)
    return bool(filler) and not (sign and sign.text.strip(filler))
