"""The options that every entry point takes."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ..findings.waiver import Waiver
from ..findings.wording import listed, suggestion
from ..schema import Field, Schema
from ..values.base import Fault, Reading

MAX_FINDINGS = 1000
MAX_UNPACKED = 2_000_000_000


class Options(TypedDict, total=False):
    """Keyword arguments of every function that reads, checks or writes."""

    as_of: datetime.date | None
    """Fixes "today", for ranges that move with the calendar."""
    params: Mapping[str, object] | None
    """Values for the spec's parameters, by name."""
    dates: Literal["dmy"] | None
    """`dmy` reads 01/10/2019 as the first of October, with a deviation."""
    max_findings: int
    """How many findings are kept; 1,000 by default. All are counted."""
    max_unpacked: int | None
    """The most bytes that an archive may unpack to; 2 GB by default."""
    waivers: Sequence[Waiver]
    """Findings to lower or ignore on reading."""


class Settings:
    """Options, checked against a schema, with their defaults filled in."""

    def __init__(self, schema: Schema, options: Options) -> None:
        for name in options.keys() - Options.__annotations__.keys():
            hint = suggestion(name, Options.__annotations__)
            raise TypeError(f"unexpected keyword argument {name!r}{hint}")
        today = options.get("as_of") or datetime.date.today()
        if not isinstance(today, datetime.date):
            raise TypeError(f"as_of must be a date, not {type(today).__name__}")
        if options.get("dates") not in (None, "dmy"):
            raise ValueError('dates must be "dmy" or None')
        self.today = datetime.date(today.year, today.month, today.day)
        self.day_first = options.get("dates") == "dmy"
        self.max_findings = options.get("max_findings", MAX_FINDINGS)
        if self.max_findings < 0:
            raise ValueError("max_findings cannot be negative")
        self.max_unpacked = options.get("max_unpacked") or MAX_UNPACKED
        self.waivers = tuple(options.get("waivers") or ())
        self.parameters: dict[str, object] = {}
        for name, value in (options.get("params") or {}).items():
            parameter = _parameter(schema, name)
            if value is not None:
                self.parameters[parameter.name] = self._value(parameter, value)

    def reading(self) -> Reading:
        return Reading(self.today, self.day_first)

    def _value(self, parameter: Field[Any], value: object) -> object:
        try:
            text = parameter.kind.text_for(value)
            if text:
                return parameter.kind.decode(text, self.reading())
            problem = "is empty"
        except Fault as fault:
            problem = fault.problem
        raise ValueError(f"the parameter {parameter.name} {problem}")


def _parameter(schema: Schema, name: str) -> Field[Any]:
    for parameter in schema.parameters:
        if parameter.name.lower() == name.lower():
            return parameter
    known = listed((p.name for p in schema.parameters), "and") or "none"
    raise ValueError(f"{schema.name} has no parameter {name!r}; it has {known}")
