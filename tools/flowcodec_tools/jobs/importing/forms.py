"""What a cell under Type, Format or Picture says: `Numeric`, `AN 10`, `S9(7)V99`, `YYMMDD`."""

import re
from typing import NamedTuple

from .document import bare, meaning_of, one_line

SIZE = r"([0-9]{1,9})(?:[,./(]([0-9]{1,2})\)?)?"

_FRACTIONAL = "decimal|amount|money|currency|[$£€]"
_DOMAINS = {
    "T": "t|text|(var)?char2?|characters?|string|a|ans?|x|alpha(betic(al)?|num|n?u?meric(al)?)?",
    "N": f"n|9|num|numeric(al)?|number|digits?|int|integer|{_FRACTIONAL}",
    "D": "d|dt|date",
    "M": "m|tm|time|(time)?stamp|datetime",
}
_BLANK = r"b+|(all |leave )?(blank|space)s?( ?-?fill(ed)?)?|filler|reserved"
_TOKEN = "(?:YYYY|CCYY|YY|MMM|MON|MM|MI|DDD|DD|HH(?:24)?|SS)"
_MOMENT = re.compile(rf"\b{_TOKEN}(?:[-/:. T]?{_TOKEN}){{1,6}}\b", re.IGNORECASE)
_NUMBER = re.compile(r"([S+-]?)(N+|#+|[$£€]+|[9Z]*)(?:([V.]?)(9+|N+|#+|[¢CP]+))?([+-]?)")
_MOST_REPEATS = 100_000


class Form(NamedTuple):
    dom: str = ""
    lng: int = 0
    """Without any point or sign."""
    dec: int = 0
    point: str = ""
    """`V` where it is implied, and `.` where it is written."""
    sign: str = ""
    """`S`, which may take no column of its own; or `+` or `-`."""
    sign_trails: bool = False
    has_spaces: bool = False
    is_picture: bool = False
    may_have_decimals: bool = False

    def width(self, printed: set[int]) -> int:
        """In a fixed width. The other figures tell whether an `S` has a column."""
        width = self.lng and self.lng + (self.point == ".") + (self.sign in ("+", "-"))
        return width + (self.sign == "S" and width + 1 in printed)


def is_blank(cell: str) -> bool:
    return bool(re.fullmatch(_BLANK, bare(cell).lower().rstrip("."))) and bare(cell) != "B"


def moments_in(text: str) -> list[str]:
    """The pictures of dates and times, each once and in capitals."""
    found = (each.upper().replace("HH24", "HH") for each in _MOMENT.findall(text))
    return [*dict.fromkeys(p for p in found if re.search("[YDH]", p) and len({*p} - {"C"}) > 1)]


def read_form(cell: str) -> Form | None:
    text = bare(one_line(cell))
    if dom := meaning_of(text, _DOMAINS):
        return Form(dom, may_have_decimals=bool(re.fullmatch(_FRACTIONAL, text.lower())))
    if form := _picture(one_line(cell)) or _sized(text):
        return form
    if moments := moments_in(text) if _MOMENT.fullmatch(text) else []:
        return Form("M" if "H" in moments[0] else "D", len(moments[0]), is_picture=True)
    # `Numeric, zero filled`: the rest is read as prose.
    first = re.match(r"([A-Za-z/-]{3,})(?:[,;(]| (?!of\b))", text)
    dom = meaning_of(first[1], _DOMAINS) if first else None
    return Form(dom) if dom else None


def _sized(text: str) -> Form | None:
    """`CHAR(10)`, `an..35` or `10 AN`."""
    if after := re.fullmatch(rf"([A-Za-z]+2(?=\s*\()|[A-Za-z/-]+)\s*(?:\(|\.\.)?{SIZE}\)?", text):
        word, lng, dec = after.groups()
    elif before := re.fullmatch(rf"{SIZE}[ /]?([A-Za-z/-]+)", text):
        lng, dec, word = before.groups()
    else:
        return None
    dom = meaning_of(word, _DOMAINS)
    return Form(dom, int(lng), int(dec or 0)) if dom else None


def _picture(cell: str) -> Form | None:
    """As COBOL has them, or a mask such as `$$$$cc`."""
    text = re.sub(r"^PIC(?:TURE)?\b|\s", "", cell.upper()).rstrip(".")
    if sum(map(int, re.findall(r"\(([0-9]{1,9})\)", text))) > _MOST_REPEATS:
        return None
    text = re.sub(r"([9XAZ])\(([0-9]{1,9})\)", lambda run: run[1] * int(run[2]), text)
    if re.fullmatch("X+|A+", text):
        return Form("T", len(text), is_picture=True)
    number = _NUMBER.fullmatch(text) if len(text) < 200 else None
    if number is None:
        return None
    before, whole, point, places, after = (part or "" for part in number.groups())
    is_money = bool(places.strip("9N#"))
    if (not (whole or point)) or (places and not point and is_money != (whole[0] in "$£€")):
        return None
    point = point or "V" * is_money
    sign, dec = before or after, len(places) if point else 0
    return Form("N", len(whole + places), dec, point, sign, bool(after), "Z" in whole, True)
