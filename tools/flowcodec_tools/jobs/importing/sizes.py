"""OPT, DOM, LNG and DEC, from their cells. What cannot be read gets a stand-in and a note."""

import re
from collections.abc import Callable
from typing import NamedTuple

from flowcodec_gen.language.resolve.values import LONGEST_FIELD

from .document import DASHES, SUPERSCRIPTS, WRAP, cited

Doubt = Callable[[str], None]
"""Makes a note on the thing in hand."""

MARK = re.compile(rf"[*†‡§#{SUPERSCRIPTS}]+|\[\^?[0-9]{{1,2}}\]|\((?i:\s*(?:see )?note)\s*[0-9]+\)")
"""A reference to a footnote."""

_LONGEST_NUMBER = 100
_STAND_IN_LENGTH = 100
_OPTIONS = {"M": "m|mand|mandatory|required", "O": "o|opt|optional", "C": "c|cond|conditional"}
_DOMAINS = {
    "T": "t|text|(var)?char2?|characters?|string|a|an|x|alpha|alphanumeric",
    "N": "n|num|numeric|number|int|integer|decimal",
    "D": "d|date",
    "M": "m|time|timestamp|datetime",
}
_MOMENTS = {"D": (8,), "M": (6, 12, 14)}
_SIZE = r"([0-9]{1,9})(?:[,./(]([0-9]{1,2})\)?)?"


class Sizes(NamedTuple):
    dom: str
    lng: int
    dec: int = 0

    def __str__(self) -> str:
        return f"{self.dom} {self.lng} {self.dec or ''}".rstrip()


def _bare(cell: str) -> str:
    return MARK.sub("", cell).strip(f" \r\n{DASHES}")


def _letter(cell: str, spellings: dict[str, str]) -> str | None:
    word = re.sub(r"[\s./-]", "", _bare(cell).lower())
    return next((letter for letter, words in spellings.items() if re.fullmatch(words, word)), None)


def _split(dom: str, lng: str) -> tuple[str, str]:
    """`CHAR(10)` says both."""
    both = re.fullmatch(rf"([A-Za-z]+2?(?=\s*\()|[A-Za-z]+)\s*\(?({_SIZE})\)?", _bare(dom))
    return (both[1], _bare(lng) or both[2]) if both else (dom, lng)


def looks_like_sizes(opt: str, dom: str, lng: str) -> bool:
    """Whether at least two of the cells are in the form of their kind, even if fused."""
    dom, lng = _split(dom, lng)
    signs = (
        _letter(opt, _OPTIONS) or re.fullmatch("[MOC /]{2,3}|Y|N|Yes|No", _bare(opt)),
        _letter(dom, _DOMAINS) or re.fullmatch("[TNDM /]{2,3}", _bare(dom)),
        re.fullmatch(r"[0-9][0-9\s,./()]{0,12}", _bare(lng)),
    )
    return sum(map(bool, signs)) >= 2


def option(cell: str, heading: str) -> str | None:
    """M, O or C. Yes and no answer the column's heading."""
    answer = _letter(cell, {"Y": "y|yes|true", "N": "n|no|false"})
    asked = _letter(re.sub(r"\(.*|\?", "", heading), _OPTIONS)
    if answer and asked in ("M", "O") and heading.upper() != "OPT":
        return "M" if (answer == "Y") == (asked == "M") else "O"
    return _letter(cell, _OPTIONS)


def unreadable(what: str, cell: str, stand_in: object) -> str:
    if not _bare(cell):
        return f"{what} is not printed; {stand_in} stands in"
    is_fused = re.fullmatch(r"[MOCTND\s/]{2,4}|[0-9]+\s+[0-9]+", _bare(cell))
    cause = ", perhaps fused by tracked changes" if is_fused else ""
    return f"{what} is printed as {cited(cell)}{cause}; {stand_in} stands in"


def read_sizes(dom: str, lng: str, dec: str, doubt: Doubt) -> Sizes:
    dom, lng = _split(dom, lng)
    letter = _letter(dom, _DOMAINS)
    if letter is None:
        doubt(unreadable("DOM", dom, "T"))
    length, places = _length(lng, letter, doubt)
    if stated := re.fullmatch(r"([0-9]{1,9})(?:\.0)?", _bare(dec)):
        if places and places != int(stated[1]):
            doubt(f"LNG is printed as {cited(lng)}, but DEC as {stated[1]}")
        places = int(stated[1]) or places
    elif _bare(dec).lower() not in ("", "n/a", "na"):
        doubt(unreadable("DEC", dec, places))
    printed = Sizes(letter or "T", length, places)
    sizes = _nearest(printed)
    if sizes != printed:
        shown = f"it is printed as {printed}" if letter else f"DEC is printed as {places}"
        doubt(f"{shown}, which a spec cannot say; {sizes} stands in")
    return sizes


def _length(cell: str, dom: str | None, doubt: Doubt) -> tuple[int, int]:
    """LNG, and the DEC of one that is printed as `9,2`."""
    text = re.sub(r"(?<=[0-9]),(?=[0-9]{3}\b)|(?<=,) | (?=\()", "", _bare(cell))
    if re.fullmatch(f"[0-9]+{WRAP}[0-9]", text):
        text = text.replace(WRAP, "")
        doubt(f"LNG is broken over lines, and is taken as {text}")
    size = re.fullmatch(_SIZE, text)
    if size and 0 < int(size[1]) <= LONGEST_FIELD:
        return int(size[1]), int(size[2] or 0)
    numbers = [n for n in map(int, re.findall("[0-9]{1,9}", text)) if 0 < n <= LONGEST_FIELD]
    length = max(numbers or _MOMENTS.get(dom or "", [_STAND_IN_LENGTH]))
    doubt(unreadable("LNG", cell, length))
    return length, 0


def _nearest(sizes: Sizes) -> Sizes:
    """The same, or else sizes that the language has and that refuse no more."""
    dom, lng, dec = sizes
    if lng not in _MOMENTS.get(dom, [lng]) or (dom == "N" and lng > _LONGEST_NUMBER):
        return Sizes("T", lng)
    if dom == "N" and dec > lng:
        return Sizes("N", lng + dec, dec) if lng + dec <= _LONGEST_NUMBER else Sizes("T", lng + dec)
    return sizes if dom == "N" else Sizes(dom, lng)
