"""Dates, times and numbers as people type them, respelt where there is only one meaning.

Whatever is not recognised is passed on as it is, for the codec to judge.
"""

import re
from collections.abc import Collection
from decimal import Decimal

from flowcodec.toolkit import Fault

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {"sept": 9} | {
    spelling: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for spelling in (name, name[:3])
}
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})")
_NAMED_MONTH = re.compile(r"([0-9]{1,2})(?:st|nd|rd|th)?[- /]([A-Za-z]+)[- /]([0-9]{4})")
_TIME = r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.0+)?)?(?: ?([AaPp])[Mm])?"
_TIME_ALONE = re.compile(_TIME)
_DATE_AND_TIME = re.compile(rf"(.{{8,20}}?)[T ]({_TIME})")

_FRACTION = re.compile(r"-?[0-9]+\.([0-9]+)")
_SPACES = " \u00a0\u202f"
_EITHER = re.compile(r"-?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WITH_MARK = {
    mark: re.compile(
        rf"(-?(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}{_SPACES}])[0-9]{{3}}(?:\2[0-9]{{3}})*))"
        rf"(?:[{mark}]([0-9]+))?"
    )
    for mark, other in (".,", ",.")
}


def date_text(text: str, day_first: bool) -> str:
    """As YYYYMMDD."""
    if (both := _DATE_AND_TIME.fullmatch(text)) and time_text(both[2]) == "000000":
        text = both[1]
    if match := _YEAR_FIRST.fullmatch(text):
        return f"{match[1]}{match[3]:0>2}{match[4]:0>2}"
    if (match := _NAMED_MONTH.fullmatch(text)) and (month := _MONTH_NUMBERS.get(match[2].lower())):
        return f"{match[3]}{month:02}{match[1]:0>2}"
    if match := _YEAR_LAST.fullmatch(text):
        if day_first:
            return f"{match[4]}{match[3]:0>2}{match[1]:0>2}"
        problem = (
            "is not YYYYMMDD, and the order of day and month is never guessed; "
            "if the day comes first, add --dates dmy"
        )
        raise Fault("bad-date", problem)
    return text


def time_text(text: str) -> str:
    """As HHMMSS."""
    match = _TIME_ALONE.fullmatch(text)
    if match is None or (match[4] and not 1 <= int(match[1]) <= 12):
        return text
    hour = int(match[1]) % 12 + 12 * (match[4] in "Pp") if match[4] else int(match[1])
    return f"{hour:02}{match[2]}{match[3] or '00'}"


def timestamp_text(text: str, day_first: bool) -> str | None:
    """As YYYYMMDDHHMMSS; None unless it is a date and a time set apart."""
    both = _DATE_AND_TIME.fullmatch(text)
    return both and date_text(both[1], day_first) + time_text(both[2])


def proven_mark(text: str) -> str | None:
    """The decimal mark that `text` must have been written with, if only one will do."""
    marks = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(text)]
    return marks[0] if len(marks) == 1 else None


def without_noise(text: str, places: int) -> str | None:
    """0.3 for 0.30000000000000004: a float as programs print it, which `places` cannot hold."""
    match = _FRACTION.fullmatch(text) if len(text) > 16 else None
    if match is None or len(match[1]) <= places or repr(float(text)) != text:
        return None
    shown = Decimal(f"{float(text):.15g}")
    # With all 15 in use, the digits that follow may be real.
    is_noise = len(shown.as_tuple().digits) < 15 and len(f"{shown:f}".partition(".")[2]) <= places
    return f"{shown:f}" if is_noise else None


def number_text(text: str, whole: bool, marks: Collection[str], told: bool) -> str:
    """With a point, and nothing between thousands.

    `marks` are the decimal marks of the table: as the person `told` them, or as its numbers prove.
    """
    if not told and (either := _EITHER.fullmatch(text)):
        own = either[1]
        # With no sign of another habit, a point is what the formats themselves use.
        if whole or set(marks or ".") != {own}:
            problem = (
                "may have decimals or thousands, which is never guessed; "
                'say which mark is for decimals with --decimal-mark "." or ","'
            )
            raise Fault("bad-number", problem)
    for mark in marks if told else sorted(".,", key=lambda mark: mark not in text):
        if match := _WITH_MARK[mark].fullmatch(text):
            digits = match[1].replace(match[2], "") if match[2] else match[1]
            return digits + (f".{match[3]}" if match[3] else "")
    if told and proven_mark(text):
        raise Fault("bad-number", "is not written with the mark that --decimal-mark gives")
    return text
