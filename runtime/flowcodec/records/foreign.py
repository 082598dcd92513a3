"""Values as pandas and NumPy hand them over. Neither is imported: each is known by its ways."""

import datetime
from numbers import Real
from typing import Any

from ..values.base import Kind

_MISSING = ("NAType", "NaTType")
_EXACT = 2**53
"""From here on, a float may be the rounding of another whole number."""


def native(kind: Kind[Any], value: Any, optional: bool) -> object:
    """The value that it certainly stands for; or else itself, for the field to judge."""
    if _is_missing(value):
        return None
    if isinstance(value, float):
        # One gap turns a whole column of integers to floats.
        is_whole = kind.python is int and value.is_integer() and abs(value) < _EXACT
        return int(value) if is_whole and optional else value
    if kind.lengths is not None:
        is_list = isinstance(value, list | tuple) or getattr(value, "ndim", None) == 1
        return [native(kind.single, each, kind.has_gaps) for each in value] if is_list else value
    # pandas has no type for a day, and uses its midnight.
    is_day = kind.python is datetime.date and type(value).__name__ == "Timestamp"
    if is_day and value.tzinfo is None and value == value.normalize():
        return value.date()
    return value


def _is_missing(value: object) -> bool:
    return type(value).__name__ in _MISSING or (isinstance(value, Real) and value != value)
