"""A text as the editor has it, and its positions as the protocol counts them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from lsprotocol import types

from flowcodec.toolkit import Stretch
from flowcodec_gen.language.problems import Place
from flowcodec_gen.language.syntax import lines_of
from flowcodec_gen.language.upgrades import UPGRADE

SPEC_SUFFIXES = (".flow", UPGRADE)
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Units:
    """What a position's `character` counts, as was agreed with the editor."""

    name: str = "utf-16"

    def count(self, text: str) -> int:
        encoding, size = _UNITS[self.name]
        return len(text) if text.isascii() else len(text.encode(encoding, "surrogatepass")) // size

    def index(self, line: str, units: int) -> int:
        """Of the character that starts so many units into `line`; or the line's length."""
        if line.isascii():
            return min(units, len(line))
        for at, character in enumerate(line):
            if (units := units - self.count(character)) < 0:
                return at
        return len(line)

    def range(self, line: str, stretch: Stretch) -> types.Range:
        start, end = (self.count(line[:at]) for at in (stretch.start, stretch.end))
        return types.Range(types.Position(stretch.line, start), types.Position(stretch.line, end))

    def range_of(self, place: Place) -> types.Range:
        start = max(place.column - 1, 0)
        return self.range(
            place.source, Stretch(max(place.line - 1, 0), start, start + place.length)
        )


@dataclass(frozen=True)
class Document:
    """pygls's own would end a line at a form feed or U+2028, where no editor does."""

    uri: str
    path: Path | None
    """None if it has never been saved."""
    text: str
    version: int
    units: Units

    @property
    def is_spec(self) -> bool:
        return self.path is not None and self.path.suffix in SPEC_SUFFIXES

    @cached_property
    def lines(self) -> list[str]:
        return lines_of(self.text)

    def point(self, position: types.Position) -> tuple[int, int]:
        """A line and a character of `lines`, however far off the position is."""
        if position.line >= len(self.lines):
            return len(self.lines) - 1, len(self.lines[-1])
        return position.line, self.units.index(self.lines[position.line], position.character)

    def range(self, stretch: Stretch) -> types.Range:
        return self.units.range(self.lines[stretch.line], stretch)

    def replaced_by(self, text: str) -> list[types.TextEdit]:
        end = types.Position(len(self.lines) - 1, self.units.count(self.lines[-1]))
        whole = types.Range(types.Position(0, 0), end)
        return [] if text == self.text else [types.TextEdit(whole, text)]

    def changed(self, change: types.TextDocumentContentChangeEvent, version: int) -> "Document":
        text = change.text
        if isinstance(change, types.TextDocumentContentChangePartial):
            starts = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", self.text))]
            points = map(self.point, (change.range.start, change.range.end))
            start, end = (starts[line] + character for line, character in points)
            text = self.text[:start] + text + self.text[end:]
        return replace(self, text=text, version=version)
