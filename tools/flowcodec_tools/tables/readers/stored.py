"""What a workbook stores in a cell, as the cell that a person sees."""

import datetime
import math
import re
from decimal import Decimal
from functools import lru_cache

from flowcodec.toolkit import quote

from .number_formats import Look, look_of, text_shown
from .table import Broken, Cell, Moment, Number

EPOCH_1900, EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)

_DAY = 86_400
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DURATION = re.compile(r"P(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?)?")
_NO_SUCH_DAY = Broken("is formatted as a date, but holds no real day; type it as YYYYMMDD")
_NO_TIME_OF_DAY = Broken("is a duration that is no time of day; type it as text")


def unescaped(text: str) -> str:
    """Each escape is a unit of UTF-16, so two may make one character."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def text_cell(text: str, shown_as: str) -> Cell:
    shown = text_shown(shown_as, text) if text else text
    if shown is None:
        return Broken(f"is text that its format, {quote(shown_as)}, hides; format it as text")
    return shown


@lru_cache(1 << 14)
def number_cell(text: str, shown_as: str, epoch: datetime.datetime) -> Cell:
    value = float(text)
    if not math.isfinite(value):
        return Broken("is not a finite number")
    # What lies past 15 digits is the noise of binary fractions, which no spreadsheet shows.
    number = Decimal(f"{value + 0.0:.15g}")
    if abs(value) >= 1e15:
        problem = (
            "is a number of over 15 digits, of which a spreadsheet keeps only 15; "
            "format the column as text, and take it from the source again"
        )
        return Broken(problem, f"{number:f}")
    look = look_of(shown_as, number)
    if not look.is_moment:
        return Number(number, shown_as)
    if look.is_duration and not 0 <= value < 1:
        return _NO_TIME_OF_DAY
    if not 0 <= value <= (datetime.datetime.max - epoch).days + 0.99999:
        return Number(number)  # such as 20191001, typed into a column of dates
    if epoch == EPOCH_1900 and 1 <= round(value * _DAY) // _DAY <= 60:
        return _NO_SUCH_DAY  # spreadsheets disagree on the first two months of 1900
    return _moment(value * _DAY, look, epoch)


def iso_cell(text: str, shown_as: str, epoch: datetime.datetime) -> Cell:
    """Strict Open XML spells a date, a time or a duration out, with the noise of its fraction."""
    look = look_of(shown_as, 1)
    look = look if look.is_moment else Look("ymdhs")
    try:
        if text.lstrip("-").startswith("P"):
            parts = match.groups("0") if (match := _DURATION.fullmatch(text)) else ["inf"]
            seconds = sum(float(n) * s for n, s in zip(parts, (_DAY, 3600, 60, 1), strict=False))
            return _moment(seconds, look, epoch) if seconds < _DAY - 0.5 else _NO_TIME_OF_DAY
        is_time = ":" in text[:5]
        moment = datetime.datetime.fromisoformat(
            f"{epoch.date()}T{text.lstrip('T')}" if is_time else text
        )
        if moment.utcoffset():
            return Broken("has a time zone, on which spreadsheets disagree; type it again", text)
        if (moment.year, moment.month) == (1899, 12) and moment.day >= 30:
            epoch = datetime.datetime(1899, 12, moment.day)  # either is day 0 to some program
        return _moment((moment.replace(tzinfo=None) - epoch).total_seconds(), look, epoch)
    except (ValueError, OverflowError):
        return _NO_SUCH_DAY


def _moment(seconds: float, look: Look, epoch: datetime.datetime) -> Cell:
    """Day 0 is no date: it is what a time alone has, and a zero."""
    moment = epoch + datetime.timedelta(seconds=round(seconds))
    if look.has("0") and abs(seconds - round(seconds)) >= 0.0005:
        return Broken("shows a fraction of a second, which is never rounded; type it without")
    day = None if moment.date() == epoch.date() else moment.date()
    return Moment(day, moment.time(), look.has("hs["))
