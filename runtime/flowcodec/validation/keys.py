"""Finding records that repeat a key."""

from collections.abc import Callable, Hashable, Sequence
from operator import attrgetter
from typing import Any, Protocol

from ..findings import Finding, found
from ..findings.finding import naming_a_line
from ..findings.wording import listed, quote
from ..records.decoded import Decoded
from ..schema import Field, RecordType, Unique


class Memory(Protocol):
    """Keys, each with the line on which it was first met."""

    def repeats(self, keys: Sequence[Any], lines: Sequence[Any], /) -> list[tuple[Any, Any, Any]]:
        """Remember them; and give each that was known, with its line and its first."""
        ...


NewMemory = Callable[[Sequence[Field[Any]]], Memory]
"""For the keys that some fields make."""


class DictMemory:
    def __init__(self, fields: Sequence[Field[Any]]) -> None:
        self._first: dict[Hashable, int | None] = {}

    def repeats(self, keys: Sequence[Any], lines: Sequence[Any]) -> list[tuple[Any, Any, Any]]:
        before = len(self._first)
        firsts = list(map(self._first.setdefault, keys, lines))
        if len(self._first) - before == len(keys):
            return []
        return [each for each in zip(keys, lines, firsts, strict=True) if each[1] != each[2]]


class Keys:
    """The keys met so far under one `unique` rule, each with its first line."""

    def __init__(self, record_type: RecordType, unique: Unique, memory: NewMemory) -> None:
        self._type = record_type
        self._severity = unique.severity
        self.fields = [field for name in unique.fields if (field := record_type.field(name))]
        self._names = frozenset(unique.fields)
        self._key_of = attrgetter(*(field.attribute for field in self.fields))
        self._memory = memory(self.fields)

    def add(self, decoded: Decoded) -> list[Finding]:
        key = self._key_of(decoded.record)
        values = key if len(self.fields) > 1 else (key,)
        if None in values or not self._names.isdisjoint(decoded.unsound):
            return []
        repeats = self._memory.repeats([key], [decoded.line])
        return [self._repeat(values, line, first, decoded.concealed) for _, line, first in repeats]

    def add_many(self, columns: Sequence[Sequence[Any]], lines: Sequence[int]) -> list[Finding]:
        """Of clean lines, from the values of each field."""
        if not all(field.mandatory for field in self.fields):
            rows = [row for row in zip(lines, *columns, strict=True) if None not in row]
            lines, *columns = zip(*rows, strict=True) if rows else [(), ()]
        keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        return [
            self._repeat(key if len(columns) > 1 else [key], line, first, concealed=False)
            for key, line, first in self._memory.repeats(keys, lines)
        ]

    def _repeat(
        self, values: Sequence[object], line: int | None, first: int | None, concealed: bool
    ) -> Finding:
        text = ""
        if not concealed and not any(field.sensitive for field in self.fields):
            text = ", ".join(f.kind.encode(v) for f, v in zip(self.fields, values, strict=True))
        names = listed((field.name for field in self.fields), "with")
        message = f"{names}{text and ' ' + quote(text)} is already"
        finding = found("repeated-key", message, line, self._type.name, self.fields[0].name, text)
        finding.severity = self._severity
        return naming_a_line(finding, first)
