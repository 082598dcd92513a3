"""OPT, DOM, LNG and DEC, from their cells. What cannot be read gets a stand-in and a note."""

import re
from collections.abc import Callable
from typing import NamedTuple

from flowcodec_gen.language.resolve.values import LONGEST_FIELD

from .document import WRAP, bare, cited, meaning_of
from .forms import SIZE, Form, is_blank, moments_in, read_form
from .positions import range_in

Doubt = Callable[[str], None]
"""Makes a note on the thing in hand."""

_LONGEST_NUMBER = 100
_STAND_IN_LENGTH = 100
_OPTIONS = {
    "M": "m|mand|mandatory|r|req|req'?d|required",
    "O": "o|opt|optional",
    "C": "c|cond|conditional|situational",
}
_MOMENTS = {"D": (8,), "M": (6, 12, 14)}


class Sizes(NamedTuple):
    dom: str
    lng: int
    dec: int = 0
    words: str = ""
    """Those that say how it is written, such as `implied`."""

    def __str__(self) -> str:
        return f"{self.dom} {self.lng} {self.dec or ''}".strip()


def form_of(texts: dict[str, str]) -> tuple[Form, str]:
    """What a row's type and picture say together, and the cell that gives the length."""
    kind, picture = read_form(texts["dom"]), read_form(texts["picture"])
    if kind and picture and not picture.lng:
        return kind, texts["dom"]
    if kind and picture and kind.dom in "DM":
        picture = picture._replace(dom=kind.dom)
    return (picture, texts["picture"]) if picture else (kind or Form(), texts["dom"])


def signs_of_sizes(texts: dict[str, str]) -> int:
    """How many of a row's cells are in the form of their kind, even if fused."""
    form, (start, end) = form_of(texts)[0], range_in(texts["start"])
    signs = (
        meaning_of(texts["opt"], _OPTIONS)
        or re.fullmatch("[MOC /]{2,3}|Y|N|Yes|No", bare(texts["opt"])),
        form.dom
        or re.fullmatch("[TNDM /]{2,3}", bare(texts["dom"]))
        or read_form(texts["contents"]),
        form.lng or re.fullmatch(r"[0-9][0-9\s,./()]{0,12}", bare(texts["lng"])),
        start is not None,
        end is not None or range_in(texts["end"])[0] is not None,
    )
    return sum(map(bool, signs))


def option(cell: str, heading: str) -> str | None:
    """M, O or C. Yes and no answer the column's heading."""
    answer = meaning_of(cell, {"Y": "y|yes|true|x|[✓✔]", "N": "n|no|false"})
    asked = meaning_of(re.sub(r"\(.*|\?", "", heading), _OPTIONS)
    if answer and asked in ("M", "O") and heading.upper() != "OPT":
        return "M" if (answer == "Y") == (asked == "M") else "O"
    return meaning_of(cell, _OPTIONS)


def unreadable(what: str, cell: str, stand_in: object) -> str:
    if not bare(cell):
        return f"{what} is not printed; {stand_in} stands in"
    is_fused = re.fullmatch(r"[MOCTND\s/]{2,4}|[0-9]+\s+[0-9]+", bare(cell))
    cause = ", perhaps fused by tracked changes" if is_fused else ""
    return f"{what} is printed as {cited(cell)}{cause}; {stand_in} stands in"


def read_sizes(
    texts: dict[str, str], width: int | None, constant: str, is_typed: bool, doubt: Doubt
) -> Sizes:
    """As printed, but for a `width` that positions have settled. `is_typed` is of the table."""
    (form, cell), lng, dec = form_of(texts), texts["lng"], texts["dec"]
    kinds = [text for text in (texts["dom"], texts["picture"]) if text]
    pictures = moments_in(f"{cell} {texts['description']}") if form.dom in ("", "D", "M") else []
    is_told = constant or (not kinds and (texts["values"] or pictures or not is_typed))
    if not (form.dom or is_told or any(map(is_blank, [texts["contents"], *kinds]))):
        doubt(unreadable("DOM", " ".join(kinds), "T"))
    elif texts["picture"] and " " not in texts["picture"] and not read_form(texts["picture"]):
        doubt(f"its format, {cited(texts['picture'])}, is not read")
    if re.search(r"(?i)\bcomp(?:utational)?(?:-[0-9])?\b|packed|binary", " ".join(kinds)):
        doubt("packed and binary numbers are not covered")
    if width:
        length, places = width, (printed_length(lng) or (0, 0))[1]
    elif not bare(lng) and (told := form.lng or len(constant) or len("".join(pictures[:1]))):
        length, places = min(told, LONGEST_FIELD), 0
    else:
        length, places = _length(lng, form.dom, doubt)
        if form.lng and length not in (form.lng, form.width({length})):
            doubt(f"{cited(cell)} makes {form.lng}, but its length is {length}, which is taken")
        elif form.lng:
            length = form.lng
    places = places or form.dec
    if stated := re.fullmatch(r"([0-9]{1,9})(?:\.0)?", bare(dec)):
        if places and places != int(stated[1]):
            doubt(
                f"its size is printed as {cited(cell if form.dec else lng)}, but DEC as {stated[1]}"
            )
        places = int(stated[1]) or places
    elif bare(dec).lower() not in ("", "n/a", "na"):
        doubt(unreadable("DEC", dec, places))
    return Sizes(form.dom or "T", length, places)


def _figures(cell: str) -> str:
    return re.sub(r"(?<=[0-9]),(?=[0-9]{3}\b)|(?<=,) | (?=\()", "", bare(cell))


def printed_length(cell: str) -> tuple[int, int] | None:
    """LNG, and the DEC of one that is printed as `9,2`."""
    size = re.fullmatch(rf"{SIZE}(?i: (?:char|byte|digit|pos)[a-z.]*)?", _figures(cell))
    return (int(size[1]), int(size[2] or 0)) if size and 0 < int(size[1]) <= LONGEST_FIELD else None


def _length(cell: str, dom: str, doubt: Doubt) -> tuple[int, int]:
    text = _figures(cell)
    if re.fullmatch(f"[0-9]+{WRAP}[0-9]", text):
        text = text.replace(WRAP, "")
        doubt(f"LNG is broken over lines, and is taken as {text}")
    if size := printed_length(text):
        return size
    numbers = [n for n in map(int, re.findall("[0-9]{1,9}", text)) if 0 < n <= LONGEST_FIELD]
    length = max(numbers or _MOMENTS.get(dom, [_STAND_IN_LENGTH]))
    doubt(unreadable("LNG", cell, length))
    return length, 0


def nearest(printed: Sizes, doubt: Doubt) -> Sizes:
    """The same, or else sizes that need no more words and that refuse no more."""
    sizes = _nearest(printed)
    if sizes != printed and printed.dom in _MOMENTS and not printed.dec:
        doubt(f"it is printed as {printed}, which needs its format after `as`; {sizes} stands in")
    elif sizes != printed:
        doubt(f"it is printed as {printed}, which a spec cannot say; {sizes} stands in")
    return sizes


def _nearest(sizes: Sizes) -> Sizes:
    dom, lng, dec, _ = sizes
    if lng not in _MOMENTS.get(dom, [lng]) or (dom == "N" and lng > _LONGEST_NUMBER):
        return Sizes("T", lng)
    if dom == "N" and dec > lng:
        return Sizes("N", lng + dec, dec) if lng + dec <= _LONGEST_NUMBER else Sizes("T", lng + dec)
    return sizes if dom == "N" else Sizes(dom, lng)
