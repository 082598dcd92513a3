"""Telling which record a line is."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..schema import Field, Mark, RecordType, Schema
from ..schema.records import RecordOf
from ..values.base import Reading
from ..values.code_lists import slip
from .base import Framing, Split
from .headings import is_headings
from .spreading import cell_fields

Above = Callable[[str, str], object]
"""The value of a field of the header or a parent, by their names. Raises KeyError."""

_Test = Callable[[Split, Above], bool | None]


def nothing_above(record: str, field: str) -> object:
    raise KeyError(record)


class Identifier:
    """Tells the lines of one file apart."""

    def __init__(self, schema: Schema, framing: Framing, reading: Reading) -> None:
        self._schema = schema
        self._framing = framing
        self._reading = reading
        types = schema.records.values()
        self.by_first_cell: Mapping[str | None, RecordType] = {t.identifier: t for t in types}
        self._candidates = [
            (each, [self._test(each, mark) for mark in each.marks or ()])
            for each in sorted(types if schema.is_marked else (), key=precedence)
        ]

    def of(self, split: Split, above: Above = nothing_above) -> RecordType | None:
        """Where only a parent could tell, and none does, the first that the line itself fits."""
        if not self._candidates:
            schema, first = self._schema, split.texts[0]
            return schema.table or self.by_first_cell.get(first) or identify(schema, first)
        possible = None
        for record_type, tests in self._candidates:
            is_certain = True
            for test in tests:
                if (holds := test(split, above)) is False:
                    break
                is_certain &= holds is True
            else:
                if is_certain:
                    return record_type
                possible = possible or record_type
        return possible

    def possible(self, above: Above) -> Iterator[tuple[RecordType, bool]]:
        """In turn, those that the parents allow; with whether they are known to."""
        for record_type, tests in self._candidates:
            marks = zip(record_type.marks or (), tests, strict=True)
            verdicts = [test(Split([]), above) for mark, test in marks if mark.owner]
            if False not in verdicts:
                yield record_type, None not in verdicts

    def may_be(self, record_type: RecordType, split: Split) -> bool:
        """Whether nothing in a lone line shows it to be another record."""
        tests = next((tests for each, tests in self._candidates if each is record_type), None)
        if tests is None:
            return self.by_first_cell.get(split.texts[0], record_type) is record_type
        return self.of(split) is None or all(t(split, nothing_above) is not False for t in tests)

    def _test(self, record_type: RecordType, mark: Mark) -> _Test:
        owner = self._schema.records[mark.owner] if mark.owner else record_type
        field: Field[Any] | None = owner.field(mark.field)
        assert field is not None
        values = {field.kind.parsed[text] for text in mark.texts}

        def holds(value: object) -> bool:
            return value is not None and (value in values) == mark.among

        def of_owner(_: Split, above: Above) -> bool | None:
            try:
                return holds(above(mark.owner, mark.field))
            except KeyError:
                return None

        if mark.owner:
            return of_owner
        cells = cell_fields(record_type)
        cut = self._framing.cutter(cells[: cells.index(field)], field)
        if field.constant is not None:
            return lambda split, _: cut(split).strip(" ") == field.constant
        return lambda split, _: holds(field.value_of(field.kind.bare(cut(split)), self._reading))


def precedence(record_type: RecordOf[Any, Any]) -> tuple[int, int]:
    """Of two that a line fits, it is the one with more characters of constants, or more marks."""
    marks = record_type.marks or ()
    own = (record_type.field(mark.field) for mark in marks if not mark.owner)
    return -sum(len(field.constant or "") for field in own if field), -len(marks)


def identify(schema: Schema, text: str) -> RecordType | None:
    """The record whose identifier `text` is, give or take spaces, case and leading zeros."""
    text, types = text.strip(" "), schema.records.values()
    exact = [each for each in types if each.identifier == text]
    near = [each for each in types if slip(text, each.identifier or "\n")]
    return next(iter(exact or (near if len(near) == 1 else [])), None)


def _outline(text: str) -> str:
    return re.sub("[0-9]", "9", re.sub("[A-Za-z]", "A", text))


def shaped_like_identifier(schema: Schema, text: str) -> bool:
    """Whether `text` has letters and digits where some identifier has them."""
    outline = _outline(text.strip(" "))
    return any(
        _outline(record_type.identifier or "\n") == outline
        for record_type in schema.records.values()
    )


def like_some_record(schema: Schema, texts: list[str]) -> bool:
    """Whether a code leads values, as in a record of another version or flow.

    A title may start with a code too, but has at most one more cell; and headings have no digits.
    """
    first, *others = [text.strip(" ") for text in texts]
    filled, is_code = list(filter(None, others)), first.isupper() or re.search("[0-9]", first)
    if not (others and is_code and re.fullmatch("[A-Za-z0-9_]+", first)):
        return False
    record_types = schema.records.values()
    if first.upper() == schema.name.upper() or any(
        is_headings(record_type, texts) for record_type in record_types
    ):
        return False
    lengths = {len(record_type.identifier or "") for record_type in record_types}
    if len(filled) > 1:
        return len(first) <= max(lengths) or bool(re.search("[0-9]", "".join(texts)))
    if any(" " in text for text in filled):
        return False
    if re.search("[0-9]", first):
        return len(first) in lengths or (bool(filled) and len(first) <= max(*lengths, 4) + 2)
    return len(first) in lengths and bool(filled)
