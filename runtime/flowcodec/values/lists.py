"""A field that repeats.

A record has one text for each field, so a list has one too: its values with a bar between them,
in quotes as in CSV. That is how `scan` and tables show it. Only the framing spreads it over cells.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeVar

from ..findings.wording import counted
from . import regex
from .base import Fault, ItemFault, Kind, Reading, wrong_type

T = TypeVar("T")
_ITEM = re.compile(r'(?:^|\|)(?:"((?:[^"]|"")*)"(?=\||$)|([^|]*))')


def list_text(items: Iterable[str]) -> str:
    texts = ['"' + t.replace('"', '""') + '"' if "|" in t or '"' in t else t for t in items]
    return '""' if texts == [""] else "|".join(texts)


def list_items(text: str) -> list[str]:
    if '"' not in text:
        return text.split("|") if text else []
    found = _ITEM.findall(text if text[0] != "|" else f'""{text}')
    return [bare or quoted.replace('""', '"') for quoted, bare in found]


class Repeated(Kind[list[T]]):
    """Values of one kind. `T` includes None if they are `optional`."""

    item: Kind[Any]
    optional: bool = False
    least: int = 0
    most: int | None = None

    @property
    def domain(self) -> str:
        return self.item.domain

    @property
    def single(self) -> Kind[Any]:
        return self.item

    @property
    def lengths(self) -> tuple[int, int | None]:
        return self.least, self.most

    @property
    def has_gaps(self) -> bool:
        return self.optional

    @property
    def form(self) -> object:
        return self.item.form

    @property
    def plain(self) -> Self:
        return self if self.item.plain is self.item else self.replace(item=self.item.plain)

    def unbounded(self, only_moving: bool = False) -> Self:
        item = self.item.unbounded(only_moving)
        if only_moving:
            return self.replace(item=item)
        return self.replace(item=item, optional=True, least=0, most=None)

    def placeholder(self) -> list[T]:
        return []

    def bare(self, text: str) -> str:
        return text

    def decode(self, text: str, reading: Reading) -> list[T]:
        """Unlike other kinds it takes an empty text, which is a list of nothing."""
        values, remarks, said = list[Any](), reading.remarks, len(reading.remarks)
        for number, item in enumerate(list_items(text), 1):
            try:
                if not (self.optional or item.strip(" ")):
                    raise Fault("missing", "is mandatory, but is empty")
                if (bare := self.item.bare(item)) != item:
                    reading.remark("spaces", "has spaces around it")
                values.append(self.item.decode(bare, reading) if bare else None)
            except Fault as fault:
                raise ItemFault(fault, number, item) from None
            if len(remarks) > said:
                remarks[said:] = [ItemFault(remark, number, item) for remark in remarks[said:]]
                said = len(remarks)
        if len(values) < self.least or (self.most is not None and len(values) > self.most):
            raise Fault("wrong-length", f"has {counted(len(values), 'value')}, not {self._times}")
        return values

    def encode(self, value: object) -> str:
        return self._joined(value, self.item.encode)

    def text_for(self, given: object) -> str:
        items = list_items(given) if isinstance(given, str) else given
        return self._joined(items, self.item.text_for)

    def _joined(self, values: object, text_of: Callable[[object], str]) -> str:
        if not isinstance(values, list | tuple):
            raise wrong_type(values, "a list")
        texts: list[str] = []
        try:
            for value in values:
                texts.append("" if value is None else text_of(value))
        except Fault as fault:
            raise ItemFault(fault, len(texts) + 1, "") from None
        return list_text(texts)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return regex.NEVER

    @property
    def _times(self) -> str:
        if self.most is None:
            return f"{self.least:,} or more"
        return f"{self.most:,}" if self.least == self.most else f"{self.least:,} to {self.most:,}"

    def describe(self) -> str:
        return self._each(self.item.describe())

    def outline(self) -> str:
        return self._each(self.item.outline())

    def _each(self, words: str) -> str:
        times = "" if self.lengths == (0, None) else f"{self._times} "
        return f"a list of {times}values, each {words}{', or empty' * self.optional}"
