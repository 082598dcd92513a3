"""What every table of records has besides its fields, be it a frame, a sheet or a file."""

from flowcodec.schema import RecordType


def line_columns(kind: RecordType) -> tuple[str, str]:
    """The names of the columns that hold a record's line in its file, and its parent's."""
    return _unused("source_line", kind), _unused("parent_line", kind)


def _unused(name: str, kind: RecordType) -> str:
    taken = {
        spelling for field in kind.fields for spelling in (field.name.lower(), field.attribute)
    }
    while name in taken:
        name = "_" + name
    return name
