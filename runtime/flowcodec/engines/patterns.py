"""From a schema, the pattern for a line that is certainly clean.

It is made when first needed rather than generated, because it depends on the day, on the
file's name, and on the habits of the file that have been reported already.
"""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, islice, product
from typing import Any, Literal, NamedTuple, TypeVar

from ..schema.formats import Field, NamePart, RecordType, Rule, Schema
from ..values import Fault, Reading, regex

_MOST_CASES = 32
"""For rules that overlap. Lines that fit only a later case take the exact path."""

_OVERRUN = 24
"""How far past its length a suspect field may run, before its whole line takes the exact path."""

K = TypeVar("K")

Holds = Literal["given"] | frozenset[str]
_Case = dict[int, Holds]


class Habits(NamedTuple):
    """What, beside the schema, decides whether a line has no finding."""

    today: datetime.date
    separator: str
    name: tuple[tuple[str, str], ...] = ()
    """The parts of the file's name, as text."""
    said: frozenset[str | Rule] = frozenset()
    """Codes and rules that are reported once, and have been."""
    columns: tuple[int, ...] | None = None
    padding: tuple[int, int] | None = None
    writing: bool = False
    """Lines are of our own making: no value may bring a quote of its own."""
    suspects: frozenset[tuple[str, str]] = frozenset()
    """The (record, field) that the pattern passes over, and so leaves to the exact path."""
    rules: bool = True
    """Whether it vouches for the rules. It cannot where they read a suspect."""


def needs_only_counting(schema: Schema) -> bool:
    """Whether the pattern says all there is to say of a line, so that runs can go in bulk."""
    if len(schema.layout) != 1:
        return False
    slots = schema.layout[0]
    if len(slots) > 1:
        counts = {field.counts for field in (schema.trailer.fields if schema.trailer else ())}
        if counts - {None, "*"} or any(slot.most is not None for slot in slots):
            return False
    return not any(
        slot.children or slot.record.tallied or not all(rule.clean for rule in slot.record.rules)
        for slot in slots
    )


def clean_lines(schema: Schema, habits: Habits, ascii_only: bool, atomic: bool) -> bytes:
    """Any number of whole, clean detail lines.

    `re` needs `atomic` groups, or each line before a bad one could double its time.
    RE2 neither needs nor accepts them.
    """
    builder = _Builder(schema, habits, ascii_only, atomic)
    line = regex.either(builder.line(kind) for kind in schema.details)
    return rf"{builder.open}{line})*".encode()


class _Builder:
    def __init__(self, schema: Schema, habits: Habits, ascii_only: bool, atomic: bool) -> None:
        self.dialect = schema.dialect
        self.habits = habits
        self.open = "(?>" if atomic else "(?:"
        self.separator = regex.literal(habits.separator)
        plain = regex.PRINTABLE_ASCII - {'"'}
        self.bare = regex.Alphabet(plain - {habits.separator}, not ascii_only, False, atomic)
        self.quoted = regex.Alphabet(plain, not ascii_only, not habits.writing, atomic)

    def line(self, kind: RecordType) -> str:
        columns = self.habits.columns or range(len(kind.fields))
        fields = [
            field for _, field in sorted(zip(columns, kind.fields, strict=True), key=lambda p: p[0])
        ]
        position = {field.name: at for at, field in enumerate(fields)}
        rules = [
            cases
            for rule in (kind.rules if self.habits.rules else ())
            if (cases := self._cases(rule, fields, position)) is not None
        ]
        trusted = [(kind.name, field.name) not in self.habits.suspects for field in fields]
        if not any(field.mandatory for field in compress(fields, trusted)):
            # A line of empty fields is a blank line.
            rules.append([{trusted.index(True): "given"}] if any(trusted) else [])
        if not all(rules):
            return regex.NEVER
        ends = [self.separator] * (len(fields) - 1) + [self._line_end(len(fields))]
        spans = (
            regex.either(
                "".join(
                    f"{self.open}{self._cell(fields[at], case.get(at), trusted[at])}{ends[at]})"
                    for at in span
                )
                for case in cases
            )
            for span, cases in _spans(len(fields), rules)
        )
        return "".join(f"{self.open}{span})" for span in spans)

    def _line_end(self, width: int) -> str:
        end = self.separator if self.dialect.closing_separator else ""
        if self.habits.padding:
            padded_to, padded_by = self.habits.padding
            lengths = dict.fromkeys([max(padded_to - width, 0), padded_by, 0])
            end += regex.either(regex.repeat(self.separator, n, n) for n in lengths)
        return end + (r"\n" if self.habits.writing else r"\r?\n")

    def _cell(self, field: Field[Any], holds: Holds | None, trusted: bool) -> str:
        habits, is_text = self.habits, field.kind.domain == "T"
        demanded = self.dialect.quote == "text" and is_text
        bare = not demanded or "unquoted-text" in habits.said
        quoted = demanded or (
            not habits.writing
            and (self.dialect.quote == "minimal" or "quoted-value" in habits.said)
        )
        options = []
        for allowed, alphabet, mark in ((bare, self.bare, ""), (quoted, self.quoted, '"')):
            if allowed:
                if not trusted:
                    value = regex.repeat(alphabet.character(), 1, field.kind.length + _OVERRUN)
                elif isinstance(holds, frozenset):
                    value = alphabet.words(sorted(holds - {""}))
                else:
                    value = field.kind.pattern(alphabet, habits.today)
                options.append(f"{mark}{value}{mark}")
        may_be_empty = not (field.mandatory and trusted)
        if may_be_empty and holds != "given" and (holds is None or "" in holds):
            options += ['""' if demanded else ""] if habits.writing else ["", '""']
        return regex.either(options)

    def _cases(
        self, rule: Rule, fields: Sequence[Field[Any]], position: Mapping[str, int]
    ) -> list[_Case] | None:
        """The clean cases of a rule; None if the pattern need not, or cannot, test it."""
        if not rule.clean or rule in self.habits.said:
            return None
        name = dict(self.habits.name)
        cases = []
        for clean in rule.clean:
            case: _Case = {}
            for field, cell in clean.items():
                at = position[field]
                if isinstance(cell, NamePart):
                    if text := name.get(cell.name):
                        case[at] = frozenset([text] if self._is_clean(fields[at], text) else [])
                else:
                    case[at] = frozenset(cell) if isinstance(cell, tuple) else cell
            if not case:
                return None
            cases.append(case)
        return cases

    def _is_clean(self, field: Field[Any], text: str) -> bool:
        reading = Reading(self.habits.today)
        try:
            field.kind.decode(text, reading)
        except Fault:
            return False
        return not reading.remarks and text.strip(" ") != ""


def _spans(width: int, rules: list[list[_Case]]) -> Iterator[tuple[range, list[_Case]]]:
    """Cut the line into spans that no rule crosses, each with the cases that satisfy its rules."""
    reach = [(min(min(c) for c in cases), max(max(c) for c in cases), cases) for cases in rules]
    reach.sort(key=lambda rule: rule[:2])
    start = 0
    while start < width:
        end, within = start, []
        while reach and reach[0][0] <= end:
            _, last, cases = reach.pop(0)
            end = max(end, last)
            within.append(cases)
        yield range(start, end + 1), [merge_cases(c) for c in islice(product(*within), _MOST_CASES)]
        start = end + 1


def merge_cases(cases: Sequence[Mapping[K, Holds]]) -> dict[K, Holds]:
    """The case in which all of `cases` hold."""
    merged: dict[K, Holds] = {}
    for at, holds in (item for case in cases for item in case.items()):
        other = merged.get(at, holds)
        if holds == "given":
            merged[at] = other if other == "given" else other - {""}
        else:
            merged[at] = holds - {""} if other == "given" else holds & other
    return merged
