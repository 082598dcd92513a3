"""Keeping Python's garbage collector out of the way while syntax trees are built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def seldom_collected() -> Iterator[None]:
    """At its usual pace it walks the same live nodes again and again, for a third of the time."""
    usual = gc.get_threshold()
    if usual[0]:  # or else it is off
        gc.set_threshold(max(usual[0], _OBJECTS_BETWEEN_COLLECTIONS))
    try:
        yield
    finally:
        gc.set_threshold(*usual)
