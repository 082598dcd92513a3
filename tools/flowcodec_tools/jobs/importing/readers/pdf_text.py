"""A PDF has only letters and where they are. This makes pieces of lines, and cells, of them."""

import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..document import WRAP, raised, tidy

Letter = dict[str, Any]

# Distances, in heights of the type.
_SPACE = 0.15
_GUTTER = 0.45
_SAME_LINE = 0.4
_WIDEST_LETTER = 1.5


@dataclass(slots=True)
class Piece:
    """Words on one line, with no more than a space between them."""

    text: str
    left: float
    right: float
    top: float
    size: float
    font: str
    first_word: float
    """The width of its first word."""

    @property
    def is_bold(self) -> bool:
        return "bold" in self.font.lower()

    def beside(self, other: "Piece") -> bool:
        return abs(self.top - other.top) < _SAME_LINE * max(self.size, other.size)


def pieces_of(letters: Iterable[Letter]) -> Iterator[Piece]:
    """In the order in which they were drawn."""
    run: list[Letter] = []
    for letter in letters:
        if run and not _follows(run, letter):
            yield _piece(run)
            run = []
        if not letter["text"].isspace() or (run and not run[-1]["text"].isspace()):
            run.append(letter)
    if run:
        yield _piece(run)


def _follows(run: list[Letter], letter: Letter) -> bool:
    last, size = run[-1], run[0]["size"]
    is_level = abs(letter["top"] - run[0]["top"]) < _SAME_LINE * size
    return bool(is_level and last["x0"] <= letter["x0"] < last["x1"] + _GUTTER * size)


def _piece(run: list[Letter]) -> Piece:
    first, size = run[0], statistics.median_high(letter["size"] for letter in run)
    text, first_word, right = first["text"], None, first["x1"]
    for last, letter in pairwise(run):
        if letter["text"].isspace() or letter["x0"] - last["x1"] > _SPACE * size:
            text, first_word = text.rstrip() + " ", first_word or right - first["x0"]
        if not letter["text"].isspace():
            is_raised = letter["size"] < 0.85 * first["size"] and letter["bottom"] < first["bottom"]
            text += raised(letter["text"]) if is_raised else letter["text"]
            right = letter["x1"]
    width = first_word or right - first["x0"]
    return Piece(text, first["x0"], right, first["top"], size, first["fontname"], width)


def lines_of(pieces: Iterable[Piece]) -> list[list[Piece]]:
    """From the top down, and each from the left."""
    lines: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: piece.top):
        if lines and piece.beside(lines[-1][0]):
            lines[-1].append(piece)
        else:
            lines.append([piece])
    return [sorted(line, key=lambda piece: piece.left) for line in lines]


def cell_text(pieces: Sequence[Piece], right: float) -> str:
    """The text of a cell whose lines may reach as far as `right`."""
    lines = lines_of(pieces)
    text = " ".join(piece.text for piece in lines[0]) if lines else ""
    for above, line in pairwise(lines):
        text += _line_end(above, line[0], right) + " ".join(piece.text for piece in line)
    return tidy(text)


def _line_end(line: list[Piece], following: Piece, right: float) -> str:
    """If the next word had room, the author ended the line. Only a full line can break a word."""
    room, size = right - line[-1].right, following.size
    if room > following.first_word + _GUTTER * size:
        return "\n"
    if line[-1].text.endswith("-"):
        return WRAP
    return " " if room > _WIDEST_LETTER * size or line[-1].text.endswith(" ") else WRAP
