"""Values and prose as Python source. All of a spec's text passes through here, and stays text."""

import datetime
import textwrap
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum
from fractions import Fraction

from flowcodec.toolkit import Chars, CodeList, Frozen, Kind, arithmetic, printable

from ...analysis.names import Names

WIDTH = 100
_PIECE = 72


class Expression(str):
    """Source code that the generator wrote, as against text that is to be quoted."""

    __slots__ = ()


def string(text: str) -> str:
    """A string literal, in pieces if it is a long sentence."""
    if len(text) <= WIDTH - 12:
        return repr(text)
    pieces = [""]
    for word in text.split(" "):
        if pieces[-1] and len(pieces[-1]) + len(word) >= _PIECE:
            pieces.append("")
        pieces[-1] += word + " "
    pieces[-1] = pieces[-1][:-1]
    return " ".join(map(repr, pieces))


def docstring(text: str, indent: int) -> str:
    """Empty if `text` is."""
    width = WIDTH - indent - 6
    lines = []
    for paragraph in text.split("\n\n"):
        safe = printable(paragraph.replace("\\", "\\\\")).replace('"""', '\\"\\"\\"')
        lines += ["", *textwrap.wrap(safe, width, break_long_words=False, break_on_hyphens=False)]
    body = "\n".join(line and " " * indent + line for line in lines).strip()
    if not body:
        return ""
    if "\n" in body:
        return f'"""{body}\n{" " * indent}"""'
    gap = " " if body.endswith('"') else ""
    return f'"""{body}{gap}"""'


class Source:
    """Spells values with the names that one module uses."""

    def __init__(self, names: Names, characters: Chars | None) -> None:
        self._names = names
        self._characters = characters

    def call(self, name: str, /, *positional: object, **named: object) -> Expression:
        """A call of something in the support module."""
        arguments = [
            *map(self.value, positional),
            *(f"{k}={self.value(v)}" for k, v in named.items()),
        ]
        return Expression(f"v2.{name}({', '.join(arguments)})")

    def constructor(
        self, value: Frozen, positional: int = 0, of: type[Frozen] | None = None, **others: object
    ) -> Expression:
        """Of a part of the model, only what the runtime's class `of` it takes."""
        like = of or type(value)
        arguments = list(like(**value.arguments(like) | others).arguments().items())
        first = [argument for _, argument in arguments[:positional]]
        return self.call(like.__name__, *first, **dict(arguments[positional:]))

    def value(self, value: object) -> str:
        names = self._names
        match value:
            case Expression():
                return value
            case Enum():
                return f"v2.{type(value).__name__}.{value.name}"
            case str():
                return string(value)
            case Decimal():
                return f'Decimal("{value:f}")'
            case Fraction():
                return f'v2.exact(Decimal("{arithmetic.in_words(value)}"))'
            case datetime.date() | datetime.time():
                return repr(value).replace("datetime.", f"{names.datetime}.", 1)
            case tuple():
                return f"({', '.join(map(self.value, value))}{',' * (len(value) == 1)})"
            case list():
                return f"[{', '.join(map(self.value, value))}]"
            case Mapping():
                items = (f"{self.value(key)}: {self.value(item)}" for key, item in value.items())
                return f"{{{', '.join(items)}}}"
            case CodeList():
                return names.constant(value.name, "_CODES")
            case Chars() if value == self._characters:
                return "_CHARACTERS"
            case type():
                return value.__name__
            case Frozen():
                return self.constructor(value, positional=isinstance(value, Kind))
            case None | int():
                return repr(value)
        raise TypeError(f"no source for {type(value).__name__}")
