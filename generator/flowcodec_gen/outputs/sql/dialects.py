"""The type in which each database holds a kind of value exactly."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from flowcodec.toolkit import Kind

_WIDEST_INTEGER = 18
_WIDEST_NUMERIC = 1000
"""PostgreSQL's limit for a stated precision. It holds more where none is stated."""
_MOMENTS: dict[type, str] = {
    datetime.date: "DATE",
    datetime.time: "TIME",
    datetime.datetime: "TIMESTAMP",
}


class Dialect(NamedTuple):
    title: str
    type_of: Callable[[Kind[Any]], str]
    serial: str
    """A primary key that numbers itself, and never gives a number twice."""
    now: str
    """A column that holds when its row was made."""


def _is_integer(kind: Kind[Any]) -> bool:
    return kind.python is int and kind.length <= _WIDEST_INTEGER


def _postgresql_type(kind: Kind[Any]) -> str:
    if kind.lengths is not None:
        return f"{_postgresql_type(kind.single)}[]"
    if _is_integer(kind):
        return "BIGINT"
    if kind.python in (int, Decimal):
        precision = f"({kind.length},{kind.places})" if kind.length <= _WIDEST_NUMERIC else ""
        return f"NUMERIC{precision}"
    return _MOMENTS.get(kind.python, "TEXT")


def _sqlite_type(kind: Kind[Any]) -> str:
    """Only under a name with TEXT in it does SQLite keep a decimal from becoming a float."""
    if kind.lengths is not None:
        return "JSON_TEXT"
    if _is_integer(kind):
        return "INTEGER"
    if kind.python in (int, Decimal):
        return "DECIMAL_TEXT"
    return f"{_MOMENTS[kind.python]}_TEXT" if kind.is_moment else "TEXT"


DIALECTS = {
    "sqlite": Dialect(
        "SQLite",
        _sqlite_type,
        "INTEGER PRIMARY KEY AUTOINCREMENT",
        "TIMESTAMP_TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP",
    ),
    "postgresql": Dialect(
        "PostgreSQL",
        _postgresql_type,
        "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
        "TIMESTAMPTZ NOT NULL DEFAULT CURRENT_TIMESTAMP",
    ),
}
