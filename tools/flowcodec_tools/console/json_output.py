"""A job's result, for a program."""

import dataclasses
import datetime
import json
import sys
from array import array
from collections.abc import Mapping
from decimal import Decimal
from pathlib import PurePath

from flowcodec.toolkit import list_text


def plain_text(value: object) -> str:
    """A decimal with its scale and no exponent; a date or time as ISO 8601 has it."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, list):
        return list_text("" if item is None else plain_text(item) for item in value)
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)


def trimmed(value: object) -> object:
    """A decimal without the zeros that a column's scale has added."""
    if isinstance(value, list):
        return [*map(trimmed, value)]
    text = f"{value:f}" if isinstance(value, Decimal) else ""
    return Decimal(text.rstrip("0").removesuffix(".")) if "." in text else value


def plain(value: object) -> object:
    """What `json` cannot encode. A dataclass keeps its names, so Python and JSON share them."""
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, array):
        return value.tolist()
    if isinstance(value, Decimal | datetime.date | datetime.time | PurePath):
        return plain_text(value)
    raise TypeError(f"{type(value).__name__} has no JSON form")


def json_of(result: object, indent: int | None = 2) -> str:
    return json.dumps(result, indent=indent, default=lambda value: plain(trimmed(value)))


def say_json(result: Mapping[str, object]) -> None:
    sys.stdout.write(json_of(result) + "\n")
