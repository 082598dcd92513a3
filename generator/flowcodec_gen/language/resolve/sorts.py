"""The types of terms, and the conversions that let unlike ones meet."""

import datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from flowcodec.toolkit import Date, Fixed, Kind, Text, Time, Timestamp

from ..expressions import Call, Reference, Term, Value, leaves
from ..problems import NOWHERE, Place

Sort = Literal[
    "whole", "decimal", "fraction", "digits", "text", "date", "day", "time", "timestamp", "list"
]
"""A day is a date as a number. Digits are a text that is a number too."""

NUMBERS = ("whole", "decimal", "fraction", "digits")
TEXTS = ("text", "digits")
DATES = ("date", "day")
_TAKES = {"whole": NUMBERS, "decimal": NUMBERS, "digits": ("whole", "digits", "fraction")}
_TAKES |= {"text": TEXTS, "date": DATES}
_SORTS: dict[type, Sort] = {
    int: "whole",
    Decimal: "decimal",
    datetime.date: "date",
    datetime.time: "time",
    datetime.datetime: "timestamp",
    list: "list",
}
_LITERALS: dict[Sort, Kind[Any]] = {
    **dict.fromkeys(("whole", "decimal", "fraction"), Fixed(200, 100, signed=True)),
    **dict.fromkeys(("text", "digits"), Text(1 << 20)),
    **dict.fromkeys(("date", "day"), Date(8)),
    "time": Time(6),
    "timestamp": Timestamp(14),
}


class Typed(NamedTuple):
    term: Term
    sort: Sort

    def through(self, function: str, sort: Sort, *more: Term) -> "Typed":
        return Typed(Call(function, (self.term, *more), self.place), sort)

    @property
    def place(self) -> Place:
        return NOWHERE if isinstance(self.term, Value) else self.term.place

    def countable(self) -> "Typed":
        """As an int or a Fraction, on which arithmetic is exact; a date as a day."""
        if self.sort == "digits":
            return self.as_numeral().through("as number", "whole")
        if self.sort == "date":
            return self.through("as day", "day")
        return self.as_fraction() if self.sort == "decimal" else self

    def fit_for(self, kind: Kind[Any]) -> Term | None:
        """As the value of a field of this kind, if it can be one."""
        own = sort_of(kind)
        if self.sort not in _TAKES.get(own, (own,)):
            return None
        return self.countable().term if self.sort == "digits" and kind.is_number else self.term

    def as_numeral(self) -> "Typed":
        """A text whose digits are about to be taken. Only a whole field of them needs no check."""
        if self.sort == "digits" and isinstance(self.term, Reference):
            return self
        read = (leaf.field.name for leaf in leaves(self.term) if isinstance(leaf, Reference))
        name = " or ".join(dict.fromkeys(read)) or self.term.words("")
        return self.through("as numeral", "digits", Value(name, name))

    def as_fraction(self) -> "Typed":
        own = self.countable() if self.sort == "digits" else self
        return own if own.sort == "fraction" else own.through("as fraction", "fraction")

    def as_text(self) -> "Typed | None":
        """A whole number has the digits that its field is written with."""
        if self.sort != "whole":
            return self if self.sort in TEXTS else None
        zero = self.term.field.kind.encode(0) if isinstance(self.term, Reference) else "0"
        width = zero.count("0")
        return self.through("as digits", "digits", Value(width, str(width)))


def sort_of(kind: Kind[Any]) -> Sort:
    return _SORTS.get(kind.python, "digits" if kind.domain == "N" else "text")


def kind_for_literals(sort: Sort) -> Kind[Any]:
    return _LITERALS[sort]


def alike(each: list[Typed], in_order: bool = True) -> list[Typed] | None:
    """Converted to one sort, if there is one. Digits stay text unless they are put `in_order`."""
    sorts = {typed.sort for typed in each}
    if sorts <= {*TEXTS} and (sorts != {"digits"} or not in_order):
        return [typed._replace(sort="text" if "text" in sorts else "digits") for typed in each]
    if sorts <= {"whole", "digits"} or sorts == {*DATES}:
        return [typed.countable() for typed in each]
    if sorts <= {*NUMBERS}:
        return [typed.as_fraction() for typed in each]
    return each if len(sorts) == 1 and sorts != {"list"} else None
