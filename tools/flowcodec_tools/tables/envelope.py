"""What a table of records leaves unsaid: the header's dates, and the file's name."""

import dataclasses
from typing import Any

from flowcodec import Record, Schema
from flowcodec.toolkit import (
    Field,
    Naming,
    RecordType,
    attribute_name,
    read_name,
)

from .names import NAME_PARTS


def is_dated_by_default(field: Field[Any]) -> bool:
    """Whether a header's field takes the present moment when nothing else is given."""
    return field.mandatory and field.kind.is_moment and not field.is_derived


def name_parts(schema: Schema) -> RecordType | None:
    """The parts of the file's name as if they were a record, so that a table can hold them."""
    if schema.naming is None or not schema.naming.parts:
        return None
    return RecordType(type(NAME_PARTS, (Record,), {}), tuple(schema.naming.parts.values()))


def name_defaults(naming: Naming) -> dict[str, object]:
    """The value of each part that need not be given."""
    slots = {slot.name: slot.default for slot in dataclasses.fields(naming.cls)}
    defaults = {name: slots[part.attribute] for name, part in naming.parts.items()}
    return {name: value for name, value in defaults.items() if value is not dataclasses.MISSING}


def departs_from_defaults(schema: Schema, name: str | None) -> bool:
    """Whether the spec's defaults might give a file of this name another."""
    defaults = name_defaults(schema.naming) if schema.naming else {}
    parts = read_name(schema, name)[0]
    return any(parts is None or getattr(parts, attribute_name(p)) != v for p, v in defaults.items())
