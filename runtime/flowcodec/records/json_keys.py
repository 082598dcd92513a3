"""The keys of a record in JSON Lines."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..schema import Field, RecordType
from ..schema.records import RecordOf

RECORD_KEY, SOURCE_KEY = "record", "source file"
"""What `convert` adds to a record's values in JSON Lines: its name, and perhaps its file's."""


def json_key(field: Field[Any], record_type: RecordOf[Any, Any]) -> str:
    """The field's attribute, unless that is the key that names the record."""
    key = field.attribute
    while key == RECORD_KEY or record_type.field(key) not in (None, field):
        key += "_"
    return key


def entries(
    record_type: RecordType, row: Mapping[str, object]
) -> Iterator[tuple[str, Field[Any] | None, object]]:
    """Each key with its field, if it has one, and its value; less what `convert` has added."""
    # A sqlite3.Row iterates over its values, and csv.DictReader puts a surplus under None.
    pairs = [(str(key), row[key]) for key in row.keys()]  # noqa: SIM118
    namesake = record_type.field(RECORD_KEY)
    moved: dict[str, Field[Any] | None] = {}
    if namesake and (aside := json_key(namesake, record_type)) in dict(pairs):
        moved = {aside: namesake, RECORD_KEY: None}
    for key, value in pairs:
        field = moved.get(key, record_type.field(key))
        is_name = key == RECORD_KEY and isinstance(value, str) and value == record_type.name
        if key != SOURCE_KEY and (field or not is_name):
            yield key, field, value
