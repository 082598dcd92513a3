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


class Parents:
    """Follows records in the order of a file, for those that cannot stand without a parent."""

    def __init__(self, schema: Schema) -> None:
        self._possible = {each.name: parents_of(schema, each) for each in schema.details}
        self._latest: dict[str | None, int | None] = {}

    def of_next(self, record_type: RecordType, line: int | None) -> int | None:
        """The line of the nearest record above that may be its parent, if it needs one."""
        possible = self._possible.get(record_type.name, [None])
        above = (at for name, at in reversed(self._latest.items()) if name in possible)
        parent = None if None in possible else next(above, None)
        self._latest.pop(record_type.name, None)
        self._latest[record_type.name] = line
        return parent

    def needs_one(self, record_type: RecordType) -> bool:
        return None not in self._possible.get(record_type.name, [None])

    def forget(self) -> None:
        """After a line that may have been any record."""
        self._latest.clear()


def _unused(name: str, record_type: RecordType) -> str:
    taken = {
        spelling
        for field in record_type.fields
        for spelling in (field.name.lower(), field.attribute)
    }
    while name in taken:
        name = "_" + name
    return name
