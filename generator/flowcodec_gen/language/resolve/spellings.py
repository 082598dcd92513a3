"""How numbers and moments are written, from the words after their sizes."""

from typing import Any, Literal, NamedTuple

from flowcodec.toolkit import Figures, Picture, quote

from ..problems import Problems
from ..syntax import Node
from .values import whole_number


def picture_of(node: Node, problems: Problems) -> Picture | None:
    first = node.get("first")
    year = whole_number(first.first, "the year", problems, 1000, 9900) if first else None
    picture = Picture(node.first.text, year)
    if flaw := picture.flaw():
        problems.add(node.first.place, f"{quote(picture.text)} is no spelling: {flaw}")
        return None
    return picture


class Cell(NamedTuple):
    """What the framing asks of a number."""

    is_fixed: bool = False
    """If so, LNG counts any point and sign."""

    has_zeros: bool = False
    sign_apart: bool = False


def figures_of(
    length: int, places: int, cell: Cell, words: dict[str, Node], problems: Problems
) -> Figures:
    """Takes from `words` those that it uses. Its length is less than 1 if LNG leaves no room."""
    signed = bool(words.pop("signed", None)) or cell.sign_apart
    implied = bool(places and words.pop("implied", None))
    trailing = bool(signed and not cell.sign_apart and words.pop("trailing", None))
    plus: Literal["", "allowed", "optional", "required"] | Any = ""
    if not cell.sign_apart and (node := words.pop("plus", None)):
        plus = node.first.kind if node.children else "required"
    has_column = trailing or plus in ("optional", "required")
    if cell.is_fixed:
        length -= has_column + bool(places and not implied)
    width = length if cell.has_zeros else 0
    if padded := words.pop("padded", None):
        given = padded.children and whole_number(
            padded.first, "the padded width", problems, 1, length
        )
        width = width or given or length
    optional = bool(width and words.pop("padding_optional", None))
    shares = cell.is_fixed and signed and not (has_column or cell.sign_apart)
    return Figures(length, places, signed, implied, width, optional, plus, trailing, shares)


def is_plain(figures: Figures) -> bool:
    """Whether a kind can spell it without being told how."""
    is_special = figures.implied or figures.plus or figures.trailing or figures.minus_for_a_digit
    return not (is_special or (figures.places and figures.width))
