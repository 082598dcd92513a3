"""A job's result, for a program."""

import dataclasses
import datetime
import json
import os
import sys
from array import array
from collections.abc import Mapping

from flowcodec import Finding, Severity


def rejection_of(finding: Finding) -> str | None:
    """The code with which the receiver rejects a fault. A warning rejects nothing."""
    return None if finding.severity is Severity.WARNING else finding.rejection


def say_json(result: Mapping[str, object]) -> None:
    """A dataclass becomes an object with its attributes, so Python and JSON share their names."""
    json.dump(result, sys.stdout, indent=2, default=_plain)
    sys.stdout.write("\n")


def _plain(value: object) -> object:
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, array):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")
