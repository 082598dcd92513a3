"""The kinds of value. Each knows how it is read, written, described and matched."""

from .base import Fault, Kind, Reading
from .characters import Chars, Piece
from .codes import Code, CodeList, Constant
from .moments import Date, Time, Timestamp, Today
from .numbers import Digits, Fixed, Integer, ThisYear
from .text import Text

__all__ = [
    "Chars",
    "Code",
    "CodeList",
    "Constant",
    "Date",
    "Digits",
    "Fault",
    "Fixed",
    "Integer",
    "Kind",
    "Piece",
    "Reading",
    "Text",
    "ThisYear",
    "Time",
    "Timestamp",
    "Today",
]
