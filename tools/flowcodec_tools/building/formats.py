"""How a cell's number format makes a number look."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

_UNSEEN = re.compile(r"\[[^\]]*\]|[_*].")
"""Colours, conditions, locales, and padding."""
_LITERAL = re.compile(r'"[^"]*"|\\.')
_LITERAL_ZEROS = re.compile(r'(?:"0+"|\\0)*')
_PLAIN = re.compile(r"([#?0,]*)(?:\.(0*)([#?]*))?")
_SCALED = re.compile(r"%|[0#?],+(?![0#?,])")


class Look(NamedTuple):
    """That of a format that is not a date's."""

    zeros: int = 0
    """That it puts before any number, as `"0"#` does."""
    whole: str = ""
    """Its marks for the digits before the point. A 0 shows even where there is no digit."""
    places: int = 0
    """The digits that it always shows after the point."""
    most_places: int | None = None
    plain: bool = True
    """Whether it shows the number's digits, and nothing else."""
    scaled: bool = False
    """Whether it shows another number: a percentage, or thousands."""
    exponent: bool = False

    @property
    def pads(self) -> bool:
        return bool(self.zeros) or "0" in self.whole[:-1]

    def digits(self, value: Decimal, padded: bool) -> str:
        """All of `value`, with the zeros that the format adds after it, and perhaps before."""
        whole, _, fraction = f"{value.copy_abs():f}".partition(".")
        if padded:
            whole = "0" * (self.zeros + self.whole[: -len(whole)].count("0")) + whole
        fraction = fraction.ljust(self.places, "0")
        return "-" * (value < 0) + whole + (fraction and f".{fraction}")


@lru_cache(256)
def look_of(number_format: str) -> Look:
    seen = _UNSEEN.sub("", number_format).partition(";")[0].strip()
    zeros = seen.count("0")
    seen = _LITERAL_ZEROS.sub("", seen, count=1)
    zeros -= seen.count("0")
    bare = _LITERAL.sub("", seen).strip()
    if bare.lower() in ("general", "@", ""):
        return Look(zeros, plain=seen.lower() in ("general", "@"))
    if "E+" in bare.upper():
        return Look(exponent=True)
    match = _PLAIN.fullmatch(bare.strip("$£€ "))
    if match is None or _SCALED.search(bare):
        return Look(plain=False, scaled=bool(_SCALED.search(bare)))
    places = len(match[2] or "")
    plain = seen.replace("\\ ", "") == match[0]
    return Look(zeros, match[1].replace(",", ""), places, places + len(match[3] or ""), plain)


def shows_time(date_format: str) -> bool:
    return bool(re.search("[hs]", _UNSEEN.sub("", _LITERAL.sub("", date_format)), re.IGNORECASE))
