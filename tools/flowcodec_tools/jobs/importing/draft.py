"""A draft, and its text. All of a document's words pass through here, and stay text."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from flowcodec.toolkit import printable
from flowcodec_gen import SpecError
from flowcodec_gen.analysis.loading import load_file
from flowcodec_gen.language.formatting import INDENT, WIDTH

from .document import Note, one_line
from .positions import Span
from .sizes import Sizes

MARKER = "TODO"


def string(text: str) -> str:
    """A literal of the spec language."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def comment(text: str, mark: str = "#", hang: str = "") -> list[str]:
    room = WIDTH - INDENT - len(mark) - 1
    lines = textwrap.wrap(
        printable(one_line(text)), room, subsequent_indent=hang, break_on_hyphens=False
    )
    return [f"{mark} {line}" for line in lines]


def indented(lines: Iterable[str]) -> list[str]:
    return [" " * INDENT + line for line in lines]


def marked(notes: Iterable[Note]) -> list[str]:
    return [line for note in notes for line in comment(f"{MARKER} {note}", hang="  ")]


@lru_cache(maxsize=4096)
def problems_in(*lines: str, path: Path = Path("draft.flow")) -> tuple[str, ...]:
    """What `lint` would say. The language is the judge of what fits, so no rule is told twice."""
    try:
        load_file(path, lambda _: "\n".join(lines).encode())
    except SpecError as error:
        return tuple(problem.message for problem in error.problems)
    return ()


@dataclass
class CodeList:
    members: tuple[str, ...]
    """As the spec spells them."""
    is_open: bool
    name: str = field(default="Codes", compare=False)

    def lines(self) -> Iterator[str]:
        # A code in quotes would be taken for the label of the one before, but for a comma.
        needs_commas = any(member.startswith('"') for member in self.members)
        members = ("," if needs_commas else "") + ("\n" if len(self.members) > 4 else " ")
        yield f"{'open ' * self.is_open}enum {self.name} {{ {members.join(self.members)} }}"


@dataclass
class Field:
    name: str
    opt: str
    sizes: Sizes
    place: str
    description: str
    at: Span | None = None
    """Only in a fixed width."""
    constant: str | None = None
    is_identifier: bool = False
    codes: CodeList | None = None
    words: str = ""
    """Whatever else follows the sizes."""
    notes: list[Note] = field(default_factory=list)

    @property
    def is_reserved(self) -> bool:
        return not self.sizes.dom

    def lines(self) -> Iterator[str]:
        yield from marked(self.notes)
        yield from comment(self.description, "##")
        constant = "" if self.constant is None else f"= {string(self.constant)}"
        codes = f"in {self.codes.name}" if self.codes else ""
        at = f"at {self.at}" if self.at else ""
        words = f"{at} {self.sizes.words} {constant} {codes} {self.words}"
        yield f"{self.name} {self.opt} {self.sizes} {words}"


@dataclass
class Record:
    name: str
    title: str
    place: str
    fields: list[Field]
    notes: list[Note]

    @property
    def identifier(self) -> str | None:
        return next((each.constant for each in self.fields if each.is_identifier), None)

    @property
    def length(self) -> int:
        return sum(each.sizes.lng for each in self.fields)

    @property
    def all_notes(self) -> list[Note]:
        return self.notes + [note for each in self.fields for note in each.notes]

    def lines(self) -> Iterator[str]:
        yield from marked(self.notes)
        yield from comment(self.title, "##")
        yield f"record {self.name} {{"
        for each in self.fields:
            yield from each.lines()
        yield "}"


def definitions(records: list[Record]) -> list[str]:
    """The lines of some records, after those of their code lists."""
    lists = {f.codes.name: f.codes for record in records for f in record.fields if f.codes}
    parts: list[CodeList | Record] = [*lists.values(), *records]
    return [line for part in parts for line in (*part.lines(), "")]
