"""Cells of fixed widths, with nothing between them. A width is in characters, not bytes."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import Any, Self

from ..findings import Facts, Finding, found
from ..findings.wording import counted, quote
from ..schema import Field, RecordType
from ..values import regex
from ..values.base import Fault, Reading
from ..values.widths import by_length
from .base import Framing, Split


class FixedWidth(Framing):
    def split(self, line: str) -> Split:
        """Where the cells are depends on the record, so the line is left whole."""
        return Split([line])

    def fit(
        self, record_type: RecordType, split: Split, line: int | None, reading: Reading, leads: bool
    ) -> tuple[Self, Sequence[str] | None, list[Finding]]:
        (whole,), texts, end = split.texts, [], 0
        for field in record_type.fields:
            if end == len(whole) and field.may_be_absent:
                whole = whole.ljust(_length(record_type))
            texts.append(_text(field, whole[end : (end := end + field.width)]))
        if len(whole) > end or (len(whole) < end and not self.dialect.trim):
            return self, None, [_misfit(record_type, whole, line)]
        return self, texts, []

    def spans(self, line: str, cells: Sequence[Field[Any]]) -> list[tuple[int, int]]:
        edges = pairwise(accumulate((cell.width for cell in cells), initial=0))
        return [(start, min(end, len(line))) for start, end in edges if start < len(line)]

    def pieces(self, record_type: RecordType, split: Split) -> Sequence[str]:
        (whole,), fields = split.texts, record_type.fields
        if any(field.kind.lengths for field in fields):
            return [whole]
        cells = [whole[f.column - 1 :][: f.width] for f in fields if f.column <= len(whole)]
        length = _length(record_type) + sum(spare.cell.width for spare in record_type.spare)
        return cells + [whole[length:]] * (len(whole) > length)

    def cutter(self, before: Sequence[Field[Any]], field: Field[Any]) -> Callable[[Split], str]:
        start = sum(each.width for each in before)
        return lambda split: _text(field, split.texts[0][start : start + field.width])

    def room(self, others: Sequence[Field[Any]], field: Field[Any], split: Split) -> int:
        return -((sum(each.width for each in others) - len(split.texts[0])) // field.width)

    def doubts(self, field: Field[Any], writing: bool) -> bool:
        return writing or (field.kind.domain != "T" and field.constant is None)

    def objection(self, field: Field[Any], text: str, writing: bool) -> Fault | None:
        if field.kind.domain != "T" and text.endswith(" ") and not writing:
            problem = "stops short of its last column, so it may have been cut or shifted"
            return Fault("misaligned", problem)
        edge, word = (text[-1:], "ends") if field.align == "left" else (text[:1], "starts")
        if writing and field.kind.domain == "T" and edge == field.fill:
            problem = f"{word} with {quote(edge)}, which fills the field, and so would be lost"
            return Fault("bad-character", problem)
        return super().objection(field, text, writing)

    def as_read(self, field: Field[Any], text: str) -> str:
        if not (field.kind.is_free_text and field.fill == " "):
            return text
        return text.rstrip(" ") if field.align == "left" else text.lstrip(" ")

    def join(self, fields: Sequence[Field[Any]], texts: Sequence[str]) -> str:
        line = "".join(map(_cell, fields, texts))
        return line if self.dialect.writes_every_cell else line.rstrip(" ")

    def filled(self, field: Field[Any], text: str) -> str:
        return _cell(field, text)

    def guarded(self, field: Field[Any]) -> Callable[[str], str]:
        width, fill, is_left = field.width, _fill(field), field.align == "left"
        # A reader keeps the zeros before a number, so none may be added.
        least, lost = (1, fill) if field.kind.domain == "T" or fill == " " else (width, None)

        def cell(text: str) -> str:
            if not least <= len(text) <= width or text[-1 if is_left else 0] == lost:
                raise ValueError
            return text.ljust(width, fill) if is_left else text.rjust(width, fill)

        return cell

    def cell_pattern(
        self,
        field: Field[Any],
        value: Callable[[regex.Alphabet], str],
        alphabet: regex.Alphabet,
        may_be_empty: bool,
        writing: bool,
    ) -> str:
        """Only for ASCII, in which a column is a byte."""
        kind, width, is_left = field.kind, field.width, field.align == "left"
        fill, shortest = field.fill if kind.domain == "T" else " ", 1
        if kind.domain != "T":
            shortest = width - 1 if is_left and field.fill != " " else 1
        elif is_left and fill == " " and _takes_any_spaces(field):
            shortest = width
        elif (is_left or fill != " ") and not _lists_no_fill(field):
            # Or where the value ends and the fill starts could be told wrongly.
            alphabet = alphabet.only(alphabet.ascii - {fill})
        options = []
        for length, own in [*by_length(value(alphabet), width).items(), *[(0, "")] * may_be_empty]:
            filling = regex.repeat(regex.one_of(fill), width - length, width - length)
            if length >= shortest or not own:
                options.append(own + filling if is_left else filling + own)
        return regex.either(options) if fill.isascii() else regex.NEVER


def _takes_any_spaces(field: Field[Any]) -> bool:
    """Whether a text that fills its cell is as valid without the spaces that end it."""
    wording = field.kind.wording
    if not field.kind.is_free_text or wording is None or wording.patterns:
        return False
    return wording.length >= field.width and " " in (wording.characters or " ")


def _lists_no_fill(field: Field[Any]) -> bool:
    """Whether all that its pattern matches is listed, and none has the fill at either end."""
    texts = [*field.kind.choices, *[field.none or ""] * bool(field.kind.choices)]
    return bool(texts) and all(text == text.strip(field.fill) for text in texts)


def _length(record_type: RecordType) -> int:
    return sum(field.width for field in record_type.fields)


def _text(field: Field[Any], cell: str) -> str:
    """A number or a moment keeps its zeros, and any spaces in place of its last digits."""
    if not cell.strip(" "):
        return ""
    if field.kind.domain == "T":
        cell = cell.ljust(field.width) if field.align == "right" else cell
        return cell.rstrip(field.fill) if field.align == "left" else cell.lstrip(field.fill)
    if field.align == "right":
        return cell.ljust(field.width).lstrip(" ")
    # Filled with zeros and set to the left, it has a last column for its sign.
    return cell.strip(" ") if field.fill == " " else cell.ljust(field.width).removesuffix(" ")


def _fill(field: Field[Any]) -> str:
    return " " if field.kind.domain != "T" and field.align == "left" else field.fill


def _cell(field: Field[Any], text: str) -> str:
    fill = _fill(field) if text or field.kind.domain == "T" else " "
    return text.ljust(field.width, fill) if field.align == "left" else text.rjust(field.width, fill)


def _misfit(record_type: RecordType, whole: str, line: int | None) -> Finding:
    name, length = record_type.name, _length(record_type)
    message = f"{name} has {counted(len(whole), 'character')}, not {length:,}; "
    if len(whole) > length:
        is_blank = not whole[length:].strip(" ")
        message += "the surplus is spaces, but " * is_blank + "a value may have shifted the rest"
        return found("long-line", message, line, name, facts=Facts(column=length + 1))
    end = 0
    first = next(field for field in record_type.fields if (end := end + field.width) > len(whole))
    message += f"it stops short at {first.name}, and its trailing spaces may have been trimmed"
    message += "; it has as many bytes, but columns are characters" * (
        len(whole.encode(errors="replace")) == length
    )
    return found(
        "short-line", message, line, name, facts=Facts((first.name,), column=len(whole) + 1)
    )
