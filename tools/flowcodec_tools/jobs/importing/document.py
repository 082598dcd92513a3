"""What every kind of document is read as: paragraphs and rows, each with its place."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from flowcodec.toolkit import clip

WRAP = "\r"
"""Ends a line that was full, so that it may stand for a space or for nothing."""

LONGEST_CELL = 50_000

DASHES = "-\u2013\u2014"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"

MARK = re.compile(
    rf"(?!#[0-9])[*†‡§#{SUPERSCRIPTS}]+|\[\^?[0-9]{{1,2}}\]|\((?i:\s*(?:see )?note)\s*[0-9]+\)"
)
"""A reference to a footnote."""

_RAISED = str.maketrans("0123456789", SUPERSCRIPTS)
_PLAIN = str.maketrans(
    dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
)


class UnreadableError(Exception):
    """The document is refused. The message follows its name."""


@dataclass(frozen=True, slots=True)
class Note:
    """Something that a person must decide."""

    place: str
    text: str
    is_slip: bool = False
    """Whether the document's own figures disagree."""

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    place: str
    is_heading: bool = False
    runs_on: bool = False
    """Whether it may be the rest of the last cell of the row above."""


@dataclass(frozen=True, slots=True)
class Row:
    cells: tuple[str, ...]
    """A merged cell's text is in the first of its columns, and the first of its rows."""
    place: str
    opens: bool = False
    """Whether it is the first row of a table, or of the part of one that is on a page."""
    merged: Mapping[int, str] = field(default_factory=dict)
    """By column, the text of the cells above that reach down into this row."""
    changes: tuple[str, ...] = ()
    """Tracked changes and struck text, which `cells` show as accepted."""


Block = Paragraph | Row | Note


def check_length(text: str, place: str) -> None:
    if len(text) > LONGEST_CELL:
        limit = f"the limit of {LONGEST_CELL:,} characters"
        raise UnreadableError(f"has a cell or paragraph longer than {limit} ({place})")


def tidy(text: str) -> str:
    """`text` with single spaces, plain quotes, and nothing that cannot be seen."""
    if not text.isprintable():
        text = "".join(map(_visible, text))
    text = re.sub(" +", " ", text.translate(_PLAIN))
    return re.sub(r" ?\n[ \n]*", "\n", text).strip(" \n" + WRAP)


def _visible(character: str) -> str:
    if character.isprintable() or character in ("\n", WRAP):
        return character
    return "" if unicodedata.category(character) == "Cf" else " "


def unwrapped(text: str) -> str:
    """Prose with only the line ends that its author typed."""
    return re.sub(f"(?<=[a-z]-)({WRAP}|\n(?=[a-z]))|(?<=_){WRAP}|{WRAP}(?=_)", "", text).replace(
        WRAP, " "
    )


def one_line(text: str) -> str:
    return " ".join(unwrapped(text).split())


def sentences_of(text: str) -> list[str]:
    return re.split(r"(?<=[a-z0-9)\"]{2}\.) (?=[A-Z])| (?=[A-Z]{6,}:)", one_line(text))


def bare(cell: str) -> str:
    """Without footnote marks, or a dash that stands for nothing."""
    return MARK.sub("", cell).strip(f" \r\n{DASHES}")


def meaning_of(cell: str, spellings: dict[str, str]) -> str | None:
    """The key of the pattern that a cell of one word fits."""
    word = re.sub(r"[\s./-]", "", bare(cell).lower())
    return next((letter for letter, words in spellings.items() if re.fullmatch(words, word)), None)


def cited(text: str) -> str:
    """The document's words, as a note shows them."""
    return f'"{clip(one_line(text), 200)}"'


def raised(text: str) -> str:
    """Superscript, kept apart from the name or size that it marks."""
    return text.translate(_RAISED)
