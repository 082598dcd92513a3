"""Lines to cells, and cells to lines.

The `csv` module cannot tell `""` from a bare empty field, and lets a quote swallow later lines.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from ..schema.formats import Dialect, Field


class Split:
    """The cells of one line."""

    __slots__ = ("broken", "quoted", "spaced", "texts")

    def __init__(self, texts: list[str]) -> None:
        self.texts = texts
        self.quoted: Sequence[int] = ()
        """The positions of the cells that were in quotes."""
        self.spaced: Sequence[int] = ()
        """The positions of those with spaces outside their quotes."""
        self.broken: str | None = None
        """The code of the fault in the last cell, which then holds the rest of the line."""

    @property
    def blank(self) -> bool:
        return not self.texts[0].strip(" \t") and not "".join(self.texts).strip(" \t")


@cache
def _cell(separator: str) -> re.Pattern[str]:
    return re.compile(rf'( *+)"((?>[^"]+|"")*)(")?( *)|[^{re.escape(separator)}]*')


def split(line: str, separator: str) -> Split:
    """The cells of `line`, which has no line end."""
    if '"' not in line:
        return Split(line.split(separator))
    result = Split([])
    texts = result.texts
    quoted = result.quoted = []
    spaced = result.spaced = []
    next_cell, position = _cell(separator).match, 0
    while cell := next_cell(line, position):
        before, inside, closed, after = cell.groups()
        end = cell.end()
        if inside is None:
            texts.append(cell[0])
        elif closed and (end == len(line) or line[end] == separator):
            quoted.append(len(texts))
            if before or after:
                spaced.append(len(texts))
            texts.append(inside.replace('""', '"'))
        else:
            texts.append(line[position:])
            result.broken = "text-after-quote" if closed else "unclosed-quote"
            break
        if end == len(line):
            break
        position = end + 1
    return result


def join(texts: Sequence[str], fields: Sequence[Field[Any]], dialect: Dialect) -> str:
    """One line in the prescribed form, without its line end."""
    cells = [
        (
            '"' + text.replace('"', '""') + '"'
            if (dialect.quote == "text" and field.kind.domain == "T")
            or dialect.separator in text
            or '"' in text
            else text
        )
        for text, field in zip(texts, fields, strict=True)
    ]
    return dialect.separator.join([*cells, ""] if dialect.closing_separator else cells)
