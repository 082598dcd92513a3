"""What every table of records has besides its fields, be it a frame, a sheet or a file."""

from flowcodec import Schema
from flowcodec.toolkit import RecordType


def line_columns(record_type: RecordType) -> tuple[str, str]:
    """The names of the columns that hold a record's line in its file, and its parent's."""
    return _unused("source_line", record_type), _unused("parent_line", record_type)


def parents_of(schema: Schema, record_type: RecordType) -> list[str | None]:
    """The records under which `kind` may stand. None is the top of the layout."""
    above = (each[-2].record.name if each[1:] else None for each in schema.places_of(record_type))
    return sorted(dict.fromkeys(above), key=bool)


def _unused(name: str, record_type: RecordType) -> str:
    taken = {
        spelling
        for field in record_type.fields
        for spelling in (field.name.lower(), field.attribute)
    }
    while name in taken:
        name = "_" + name
    return name
