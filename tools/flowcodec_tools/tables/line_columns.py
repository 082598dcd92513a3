"""What every table of records has besides its fields, be it a frame, a sheet or a file."""

from flowcodec import Schema
from flowcodec.toolkit import Level, RecordType, walk


def line_columns(kind: RecordType) -> tuple[str, str]:
    """The names of the columns that hold a record's line in its file, and its parent's."""
    return _unused("source_line", kind), _unused("parent_line", kind)


def parents_of(schema: Schema, kind: RecordType) -> list[str | None]:
    """The records under which `kind` may stand. None is the top of the layout."""
    levels: list[tuple[str | None, Level]] = [(None, schema.layout)]
    levels += [(slot.record.name, slot.children) for slot in walk(schema.layout)]
    return list(
        dict.fromkeys(
            name for name, level in levels for step in level for slot in step if slot.record is kind
        )
    )


def _unused(name: str, kind: RecordType) -> str:
    taken = {
        spelling for field in kind.fields for spelling in (field.name.lower(), field.attribute)
    }
    while name in taken:
        name = "_" + name
    return name
