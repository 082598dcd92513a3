"""A file's number, the series that it belongs to, and when it was made."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flowcodec import Schema, Severity
from flowcodec.toolkit import MASK, Field, Numbering, Options, read_name

from ..files.flows import DataFile
from ..files.sound_values import SoundValues, is_cut, moment


@dataclass(frozen=True)
class NumberedFile:
    """One file of a series."""

    path: str
    number: int
    made: datetime.date | None
    """By its header: a datetime if that has a sound time too, and None if it has no sound date."""


class UnnumberedError(Exception):
    """A file's place in its series cannot be told."""


def place_of(
    file: DataFile, rule: Numbering, options: Options
) -> tuple[NumberedFile, dict[str, object]]:
    """The file, and the values that name its series. It is read no further than need be."""
    clock = _clock(file.codec.schema)
    values = _values(file, [rule.number, *rule.by, *clock], options)
    number = values[rule.number]
    if not isinstance(number, int):
        raise UnnumberedError(f"{rule.number} is empty")
    day, time, *_ = (*map(values.get, clock), None, None)
    made = day if time is None and isinstance(day, datetime.date) else moment(day, time)
    numbered = NumberedFile(file.path, number, made)
    return numbered, {reference: values[reference] for reference in rule.by}


def shown(schema: Schema, reference: str, value: object) -> str | None:
    """A value that names a series, as its file has it."""
    field = field_of(schema, reference)
    if value is None:
        return None
    return MASK if field.sensitive else field.kind.encode(value)


def field_of(schema: Schema, reference: str) -> Field[Any]:
    owner, _, name = reference.partition(".")
    if owner == "filename" and schema.naming:
        return schema.naming.parts[name]
    record_type = schema.records[owner]
    return next(
        field for field in (*record_type.fields, *record_type.ignored) if field.name == name
    )


def _clock(schema: Schema) -> list[str]:
    """The header's date and time. No spec says which they are, so a name like CREATED wins."""
    if schema.header is None:
        return []
    fields = [field for field in schema.header.values if not field.sensitive]
    fields.sort(key=lambda field: "CREAT" not in field.name.upper())
    days = [field for field in fields if issubclass(field.kind.python, datetime.date)]
    times = [field for field in fields if field.kind.python is datetime.time]
    return [f"{schema.header.name}.{field.name}" for field in days[:1] + times[:1] if days]


def _values(file: DataFile, references: Sequence[str], options: Options) -> dict[str, object]:
    """Each from the file's name, or from the first record of its kind."""
    schema, values = file.codec.schema, dict[str, object]()
    clock, sound_values = _clock(schema), SoundValues(schema, options)
    wanted: dict[str, list[str]] = {}
    for reference in references:
        wanted.setdefault(reference.partition(".")[0], []).append(reference)
    if schema.naming and (parts := wanted.pop("filename", None)):
        name, _ = read_name(schema, file.options.get("name"))
        if name is None:
            raise UnnumberedError(f"its name is off the convention, {schema.naming}")
        values = {part: getattr(name, field_of(schema, part).attribute) for part in parts}
    cause = ""
    for line in file.codec.scan(file.stream, **file.options) if wanted else ():
        errors = [finding for finding in line.findings if finding.severity is Severity.ERROR]
        cause = cause or (errors[0].message if errors else "")
        for reference in wanted.pop(line.kind or "", ()):
            field = field_of(schema, reference)
            values[reference] = sound_values.value(line, field.name)
            faults = [f for f in errors if f.field == field.name or is_cut(f) or not line.lined_up]
            if values[reference] is None and faults and reference not in clock:
                raise UnnumberedError(f"line {line.number}: {faults[0].message}")
        if not wanted:
            break
    for kind, lacking in wanted.items():
        if not set(lacking) <= set(clock):
            raise UnnumberedError(f"it has no {kind}" + (cause and f": {cause}"))
    return values
