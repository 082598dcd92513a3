"""From a cell, as the person saw it, to the text of a field. The codec then judges that."""

import datetime
import re
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from flowcodec.toolkit import (
    CodeList,
    Fault,
    ItemFault,
    Kind,
    Reading,
    Settings,
    date_text,
    list_items,
    list_text,
    quote,
)

from ...console.json_output import plain_text
from ...tables.readers.number_formats import look_of
from ...tables.readers.table import NOT_PLAIN, RECALCULATE, Broken, Cell, Listed, Moment, Number
from . import typed_text

_MIDNIGHT = datetime.time()
_NOUGHT = re.compile(r"(?<![0-9])0(?=\.)")
"""A field that is all decimals has no room for it."""
_RETYPE = "format the column as text, and type it again"
_DIGITS_OF_AN_EXPONENT = 6
"""As many as a spreadsheet keeps when it saves 1.04582E+09."""


def cell_text(value: object) -> str:
    """A text that `Values` reads as this value, however its file spells it."""
    return "" if value is None else plain_text(value)


class Values:
    """Reads cells, and leaves in `remarks` what a person should know of the last ones."""

    def __init__(self, settings: Settings, decimal_mark: str | None) -> None:
        self._settings = settings
        self._decimal_mark = decimal_mark
        self.remarks: list[str] = []

    def text(self, cell: Cell, kind: Kind[Any], marks: Collection[str]) -> str:
        """`marks` are the decimal marks that the cell's table is known to use. Raises Fault."""
        if kind.lengths:
            return self._of_list(cell, kind.single, marks)
        if isinstance(cell, Listed):
            raise Fault("wrong-type", NOT_PLAIN)
        if kind.plain is kind:
            return self._plain_text(cell, kind, marks)
        if kind.is_moment and (own := _in_its_own_form(cell, kind)):
            return self._unless_ambiguous(own, cell, kind)
        return kind.from_plain(self._plain_text(cell, kind.plain, marks))

    def _of_list(self, cell: Cell, kind: Kind[Any], marks: Collection[str]) -> str:
        texts: list[str] = []
        for item in list_items(cell) if isinstance(cell, str) else [cell]:
            try:
                texts.append(self.text(item, kind, marks) if item else "")
            except Fault as fault:
                raise ItemFault(
                    fault, len(texts) + 1, item if isinstance(item, str) else ""
                ) from None
        return list_text(texts)

    def _unless_ambiguous(self, own: str, cell: Cell, kind: Kind[Any]) -> str:
        """A text that is shaped as the file has it is never read in another way."""
        try:
            other = kind.from_plain(self._plain_text(cell, kind.plain, ()))
            kind.unbounded().decode(own, Reading(datetime.date.min))
        except Fault:
            return own
        if other != own and kind.is_moment and kind.python is not datetime.time:
            problem = f"could be as the file has it ({kind.form}), or not; write it as YYYY-MM-DD"
            raise Fault("bad-date", problem)
        return own

    def _plain_text(self, cell: Cell, kind: Kind[Any], marks: Collection[str]) -> str:
        if kind.is_free_text and isinstance(cell, str):
            if cell != cell.strip():
                self.remarks.append("starts or ends with a space, which is kept")
            return cell
        if isinstance(cell, Broken):
            raise Fault("wrong-type", cell.problem)
        if isinstance(cell, Moment):
            return self._of_moment(cell, kind)
        text = (
            self._of_text(cell, kind, marks)
            if isinstance(cell, str)
            else self._of_number(cell, kind)
        )
        if not kind.is_number:
            return text
        if clean := typed_text.without_noise(text, kind.places):
            self.remarks.append(
                "has the noise of a binary fraction past 15 digits, which is dropped"
            )
            text = clean
        return _NOUGHT.sub("", text) if kind.length == kind.places else text

    def _of_text(self, text: str, kind: Kind[Any], marks: Collection[str]) -> str:
        bare = text.strip()
        if kind.code_list:
            return self._of_code(text if text in kind.choices else bare, kind, kind.code_list)
        if not bare or bare.isdigit():
            return bare
        day_first, told = self._settings.day_first, self._decimal_mark
        if kind.is_number:
            return typed_text.number_text(bare, not kind.places, told or marks, told is not None)
        if kind.python is datetime.date:
            return typed_text.date_text(bare, day_first)
        if kind.python is datetime.time:
            return typed_text.time_text(bare)
        if kind.python is datetime.datetime and (
            full := typed_text.timestamp_text(bare, day_first)
        ):
            return _to_length(full, kind)
        return bare

    def _of_code(self, text: str, kind: Kind[Any], listed: CodeList[str]) -> str:
        """A label stands for its code, unless the field could hold the label itself."""
        if not text or text in kind.choices:
            return text
        wanted = text.casefold()
        codes = [code for code, label in listed.labels.items() if label.casefold() == wanted]
        if len(codes) == 1:
            try:
                kind.decode(text, self._settings.reading())
            except Fault:
                self.remarks.append("is the label of a code, and is read as that code")
                return str(codes[0])
        return text

    def _of_moment(self, cell: Moment, kind: Kind[Any]) -> str:
        if kind.python is datetime.time:
            if cell.day is not None:
                raise Fault("bad-time", "holds a date too; type the time of day alone")
            return f"{cell.time:%H%M%S}"
        if not kind.is_moment:
            raise Fault("wrong-type", f"was made a date or time by the spreadsheet; {_RETYPE}")
        if cell.day is None:
            raise Fault("bad-date", "holds a time of day or a zero, but no date")
        if kind.python is datetime.datetime:
            return _to_length(f"{date_text(cell.day)}{cell.time:%H%M%S}", kind)
        if cell.time != _MIDNIGHT:
            if cell.shows_time:
                raise Fault("bad-date", "holds a time of day too; type the date alone")
            self.remarks.append("has a time of day that its cell hides; the date is taken as shown")
        return date_text(cell.day)

    def _of_number(self, cell: Number, kind: Kind[Any]) -> str:
        value, look = cell.value, look_of(cell.format, cell.value)
        if cell.placeholder:
            self.remarks.append(
                f"is a formula that gives 0, or was never calculated; {RECALCULATE}"
            )
        if look.scaled:
            problem = (
                f"is shown as a percentage or in thousands, by the format {quote(cell.format)}"
            )
            raise Fault("bad-number", f"{problem}; format it as a plain number")
        if look.exponent and not kind.places and _looks_rounded(value):
            problem = "is shown as an exponent, and its last digits seem lost"
            raise Fault("exponent", f"{problem}; {_RETYPE} from the source")
        if kind.python is datetime.time and 0 < value < 1:
            return _time_of(value)
        text = look.number(value) if kind.is_number else look.shown(value)
        if not text:
            problem = f"is a number that its format shows as other text, by {quote(cell.format)}"
            raise Fault("wrong-type", f"{problem}; {_RETYPE}")
        if kind.is_number:
            return text
        if look.has(",") and abs(value) >= 1000:
            self.remarks.append(
                f"is read without the separators of its format {quote(cell.format)}"
            )
        is_bare = text == look.number(value) and not look.pads
        if kind.wording and not kind.choices and is_bare and len(text) < kind.length:
            self.remarks.append("is stored as a number, so any leading zeros are lost")
        return text if kind.is_free_text else self._of_text(text.replace(" ", ""), kind, ())


def _in_its_own_form(cell: Cell, kind: Kind[Any]) -> str | None:
    """A moment that is shaped as the file has it. Five digits may be a count of days."""
    text = cell.strip() if isinstance(cell, str) else ""
    if isinstance(cell, Number) and kind.length != 5:
        text = look_of(cell.format, cell.value).shown(cell.value) or ""
    own = kind.encode(kind.placeholder())
    is_iso = kind.text_for(text) != text
    return text if _shape(text) == _shape(own) and not is_iso else None


def _shape(text: str) -> str:
    return re.sub("[A-Za-z]", "A", re.sub("[0-9]", "9", text))


def _looks_rounded(value: Decimal) -> bool:
    return len(value.normalize().as_tuple().digits) <= _DIGITS_OF_AN_EXPONENT <= value.adjusted()


def _time_of(fraction: Decimal) -> str:
    """A time whose cell has lost its format. Any other fraction is left to be refused."""
    seconds = round(fraction * 86_400)
    if abs(fraction * 86_400 - seconds) > Decimal("0.001"):
        return f"{fraction:f}"
    return f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}"


def _to_length(text: str, kind: Kind[Any]) -> str:
    if text[kind.length :].strip("0"):
        raise Fault("too-precise", "has seconds, which it cannot hold")
    return text[: kind.length]
