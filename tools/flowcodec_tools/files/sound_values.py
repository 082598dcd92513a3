"""The sound values of a line that has errors elsewhere."""

import datetime

from flowcodec import Finding, Line, Schema
from flowcodec.toolkit import Options, Settings


class SoundValues:
    """A line with any error has no record, yet a procedure may need just one of its fields."""

    def __init__(self, schema: Schema, options: Options) -> None:
        self._schema = schema
        self._reading = Settings(schema, options).reading()

    def value(self, line: Line, name: str) -> object:
        """A field's value; None if it is empty, faulty or cut, or the fields do not line up."""
        return self.in_place_of(line, name) if line.lined_up else None

    def in_place_of(self, line: Line, name: str) -> object:
        """The value that stands where a field should, even on a line of the wrong width."""
        record_type = self._schema.records.get(line.kind or "", self._schema.details[0])
        field = record_type.field(name)
        if field is None:
            return None
        if line.record is not None and not line.findings:
            return getattr(line.record, field.attribute)
        at = record_type.position(field)
        text = line.fields[at] if at < len(line.fields) else ""
        at_a_cut = at == len(line.fields) - 1 and any(map(is_cut, line.findings))
        if at_a_cut and len(text) < field.kind.length:
            return None  # there may have been more of it
        if line.record is not None:
            return getattr(line.record, field.attribute)
        return field.value_of(field.kind.bare(text), self._reading) if text.strip(" ") else None


def is_cut(finding: Finding) -> bool:
    return finding.code in ("cut-off", "no-trailer")


def moment(day: object, time: object) -> datetime.datetime | None:
    """A header's date and time, as far as they are sound. With no time, the day's start."""
    if isinstance(day, datetime.datetime):
        return day
    if not isinstance(day, datetime.date):
        return None
    return datetime.datetime.combine(
        day, time if isinstance(time, datetime.time) else datetime.time()
    )
