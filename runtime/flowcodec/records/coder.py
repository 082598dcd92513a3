"""The code that is generated for each type of record."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, TypeVar

from ..schema import Rule
from .cells import Cells
from .scope import Scope
from .tallies import Tallies

R = TypeVar("R")


class Coder(Generic[R]):
    """Goes through a record's fields, and its rules, in order.

    For a field with a formula it also has `due_<attribute>(record, scope)`, and for a list whose
    length is told by other fields, `times_<attribute>`. Each gives None for no value.
    """

    def decode(self, record: R, cells: Cells) -> None:
        """Fill every slot from a line that may have any fault."""
        raise NotImplementedError

    def decode_clean(self, record: R, cells: list[str]) -> None:
        """Fill every slot from a line that is known to be clean. Only a plain record can."""
        raise NotImplementedError

    def encode_clean(self, record: R) -> list[str]:
        """The cells, if the record is clean. If not: an exception, or cells that are not clean."""
        raise NotImplementedError

    def broken_rules(self, record: R, scope: Scope) -> Iterable[Rule]:
        return ()

    def broken_group_rules(self, record: R, scope: Scope) -> Iterable[Rule]:
        """Those that count the records below it."""
        return ()

    def tally(self, record: R, scope: Scope, tallies: Tallies) -> None:
        """Add the record to the counts and totals that take it in.

        Like a formula, it may raise NoNumeralError; but only before it has added to a plain count.
        """
