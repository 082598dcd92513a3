"""Finding records that repeat a key."""

from collections.abc import Hashable, Sequence
from operator import attrgetter

from ..findings import Finding, found
from ..findings.finding import naming_a_line
from ..findings.wording import listed, quote
from ..records.decoded import Decoded
from ..schema import RecordType, Unique


class Keys:
    """The keys met so far under one `unique` rule, each with its first line."""

    def __init__(self, record_type: RecordType, unique: Unique) -> None:
        self._type = record_type
        self._severity = unique.severity
        self.fields = [field for name in unique.fields if (field := record_type.field(name))]
        self._names = frozenset(unique.fields)
        self._key_of = attrgetter(*(field.attribute for field in self.fields))
        self._first: dict[Hashable, int | None] = {}

    @property
    def is_an_integer(self) -> bool:
        """Whether it is one whole number, which clean lines can give without being decoded."""
        field, *others = self.fields
        return not others and field.mandatory and field.kind.python is int

    def add(self, decoded: Decoded) -> list[Finding]:
        key = self._key_of(decoded.record)
        values = key if len(self.fields) > 1 else (key,)
        if None in values or not self._names.isdisjoint(decoded.unsound):
            return []
        first = self._first.setdefault(key, decoded.line)
        if first == decoded.line:
            return []
        return [self._repeat(values, decoded.line, first, decoded.concealed)]

    def add_many(self, keys: Sequence[Hashable], start: int) -> list[Finding]:
        """Add the one-field keys of the clean lines from `start` on."""
        lines = range(start, start + len(keys))
        before = len(self._first)
        firsts = list(map(self._first.setdefault, keys, lines))
        if len(self._first) - before == len(keys):
            return []
        return [
            self._repeat([key], line, first, concealed=False)
            for key, line, first in zip(keys, lines, firsts, strict=True)
            if first != line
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
