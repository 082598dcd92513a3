"""Which slot of the layout each record of a valid file fills."""

from flowcodec import Record, Schema
from flowcodec.toolkit import Cursor, Decoded

from ..language.model import SlotPath


class SlotPaths:
    """Is given a file's records in order, header and trailer included."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._cursor = Cursor(schema.layout)
        self._flat = not any(slot.children for step in schema.layout for slot in step)

    def path(self, record: Record) -> SlotPath:
        record_type = record._type
        if self._flat or record_type is self._schema.header or record_type is self._schema.trailer:
            return (record_type.name,)
        slot = self._cursor.place(Decoded(record_type, None, (), record), [])
        self._cursor.closed.clear()
        above = tuple(frame.parent.type.name for frame in self._cursor.frames if frame.parent)
        return above if slot and slot.children else (*above, record_type.name)
