"""Which framing a format has."""

from functools import lru_cache

from ..schema import Dialect
from .base import Framing
from .delimited import Delimited
from .fixed import FixedWidth


@lru_cache(maxsize=64)
def framing_of(dialect: Dialect) -> Framing:
    """The prescribed one."""
    return FixedWidth(dialect) if dialect.fixed else Delimited(dialect, separator=dialect.separator)
