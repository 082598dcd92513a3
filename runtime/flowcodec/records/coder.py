"""The code that is generated for each type of record."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, TypeVar

from ..schema import Rule
from .cells import Cells
from .scope import Scope

R = TypeVar("R")


class Coder(Generic[R]):
    """Goes through a record's fields, and its rules, in order."""

    def decode(self, record: R, cells: Cells) -> None:
        """Fill every slot from a line that may have any fault."""
        raise NotImplementedError

    def decode_clean(self, record: R, cells: list[str]) -> None:
        """Fill every slot from a line that is known to be clean."""
        raise NotImplementedError

    def encode_clean(self, record: R) -> list[str]:
        """The cells, if the record is clean. If not: an exception, or cells that are not clean."""
        raise NotImplementedError

    def broken_rules(self, record: R, scope: Scope) -> Iterable[Rule]:
        return ()

    def broken_group_rules(self, record: R, scope: Scope) -> Iterable[Rule]:
        """Those that count the records below it."""
        return ()

    def tallies(self, record: R) -> Iterable[str]:
        """The counts that the record adds to."""
        return ()
