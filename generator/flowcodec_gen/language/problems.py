"""What is wrong with a spec, and where."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from flowcodec.toolkit import nearest, printable

_CONTEXT = 100
"""Characters shown on each side of the caret."""


@dataclass(frozen=True, slots=True)
class Place:
    """A stretch of one line of a spec. Where a thing stands plays no part in what it equals."""

    file: str = field(compare=False, repr=False)
    line: int = field(compare=False)
    column: int = field(compare=False)
    length: int = field(compare=False)
    source: str = field(compare=False, repr=False)
    """The whole line."""

    @property
    def text(self) -> str:
        return self.source[self.column - 1 :][: self.length]

    def __str__(self) -> str:
        return f"{printable(self.file)}:{self.line}:{self.column}"


NOWHERE = Place("", 0, 0, 0, "")


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in a spec."""

    place: Place
    message: str
    is_warning: bool = False
    """Whether the spec can be used all the same."""

    @property
    def correction(self) -> tuple[Place, str] | None:
        """Where it asks "did you mean": the word that slipped, and what should stand there."""
        asked = re.search(r"; did you mean (.+?)\?", self.message)
        if asked is None:
            return None
        place, meant = self.place, asked[1]
        words = re.finditer(r'(?<=["/])[^"/]+(?=")|\w+', place.text)
        starts = {word[0]: place.column + word.start() for word in words if word[0] != meant}
        if slip := nearest(meant, starts):
            return replace(place, column=starts[slip], length=len(slip)), meant
        return None

    def __str__(self) -> str:
        place = self.place
        line, at = place.source.replace("\t", " "), place.column - 1
        before = printable(line[max(at - _CONTEXT, 0) : at])
        marked = printable(line[at : at + min(place.length, _CONTEXT)])
        shown = before + printable(line[at : at + _CONTEXT])
        caret = " " * len(before) + "^" * max(len(marked), 1)
        message = "warning: " * self.is_warning + printable(self.message)
        return f"{place}: {message}\n    {shown.rstrip()}\n    {caret}"


def in_order(problems: Iterable[Problem]) -> list[Problem]:
    """Each once, in the order of the text."""
    distinct = {(p.place.file, p.place.line, p.place.column, p.message): p for p in problems}
    return [distinct[key] for key in sorted(distinct)]


class SpecError(ValueError):
    """One or more specs have problems. `problems` holds them all, in the order of the text."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = in_order(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Problems(list[Problem]):
    """Problems as they are gathered, so that a spec gets them all at once."""

    def add(self, place: Place, message: str) -> None:
        self.append(Problem(place, message))

    def are_on_the_line_of(self, place: Place) -> bool:
        return any((p.place.file, p.place.line) == (place.file, place.line) for p in self)


def where(other: Place, here: Place) -> str:
    """How a problem at `here` points to `other`."""
    return f"on line {other.line}" if other.file == here.file else f"at {other}"
