"""From a schema, the pattern for a line that is certainly clean.

It is made when first needed rather than generated, because it depends on the day, on the
file's name, and on the habits of the file that have been reported already.
"""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import compress, islice, product
from typing import Any, Literal, NamedTuple, TypeVar

from ..framing.base import Framing
from ..framing.lines import Traits
from ..framing.spreading import parts_of
from ..schema import Field, NamePart, RecordType, Rule, Schema
from ..schema.formats import Format
from ..schema.records import RecordOf
from ..validation.duties import has_proved_rules
from ..values import regex
from ..values.base import Fault, Reading
from .plans import is_elastic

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
    framing: Framing
    name: tuple[tuple[str, str], ...] = ()
    """The parts of the file's name, as text."""
    said: frozenset[Rule] = frozenset()
    """The rules that are reported once, and have been."""
    writing: bool = False
    suspects: frozenset[tuple[str, str]] = frozenset()
    """The (record, field) that the pattern passes over, and so leaves to the exact path."""
    rules: bool = True
    """Whether it tests the clean cases of the rules."""
    types: frozenset[str] | None = None
    """The records that it vouches for, if not all."""


def is_hasty(
    schema: Format[Any, Any, Any, Any], record_type: RecordOf[Any, Any], writing: bool = False
) -> bool:
    """Whether its coder turns a row of clean cells into a record, and back."""
    is_plain = record_type.is_plain and not (schema.is_marked or schema.dialect.fixed)
    return is_plain and (schema.dialect.writes_every_cell or not writing)


def clean_lines(schema: Schema, habits: Habits, traits: Traits, atomic: bool) -> bytes:
    """Any number of whole, clean detail lines.

    `re` needs `atomic` groups, or each line before a bad one could double its time.
    RE2 neither needs nor accepts them.
    """
    dialect = schema.dialect
    characters = regex.PRINTABLE_ASCII if traits.quotes else regex.PRINTABLE_ASCII - {'"'}
    beyond_ascii = traits.beyond_ascii and dialect.encoding == "UTF-8" and not dialect.fixed
    builder = _Builder(habits, regex.Alphabet(characters, beyond_ascii, backtracks=atomic))
    line = regex.either(
        builder.line(each) if has_proved_rules(schema, each) else builder.cells(each)
        for each in schema.details
        if habits.types is None or each.name in habits.types
    )
    return rf"{builder.open}{line})*".encode()


class _Builder:
    def __init__(self, habits: Habits, alphabet: regex.Alphabet) -> None:
        self.habits = habits
        self.alphabet = alphabet
        self.open = "(?>" if alphabet.backtracks else "(?:"
        self.line_end = r"\n" if habits.writing else r"\r?\n"

    def line(self, record_type: RecordType) -> str:
        """With a cell for each field, and the clean cases of its rules."""
        fields = self.habits.framing.in_file_order(record_type.fields)
        position = {field.name: at for at, field in enumerate(fields)}
        rules = [
            cases
            for rule in (record_type.rules if self.habits.rules else ())
            if (cases := self._cases(rule, fields, position)) is not None
        ]
        trusted = [(record_type.name, field.name) not in self.habits.suspects for field in fields]
        if not any(field.mandatory for field in compress(fields, trusted)):
            # A line of empty fields is a blank line.
            rules.append([{trusted.index(True): "given"}] if any(trusted) else [])
        if not all(rules):
            return regex.NEVER
        ends = self.habits.framing.joint_patterns(len(fields))
        ends[-1] += self.line_end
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

    def cells(self, record_type: RecordType) -> str:
        """A line of any other shape. Its rules, and the lengths of its lists, are left to code."""
        framing, fields = self.habits.framing, record_type.fields
        elastic = [at for at, field in enumerate(fields) if is_elastic(field)]
        if (
            framing.columns
            or any(spare.sign_of for spare in record_type.spare)
            or not any(field.mandatory for field in fields)  # or it may be blank
            or len(elastic) > (not framing.dialect.fixed)
            or (fields[0].kind.lengths and not framing.dialect.fixed)
        ):
            return regex.NEVER
        separator, end = map(regex.literal, framing.joints)
        edge = rf"(?=[{separator}\r\n])" if separator and self.alphabet.backtracks else ""
        cells: list[str] = []
        for at, field, times, spare in parts_of(record_type, ()):
            value = partial(self._value_or_marker, None if spare else field)
            empty = spare is not None or field.option != "M"
            cell = framing.cell_pattern(field, value, self.alphabet, empty, self.habits.writing)
            cell = f"{self.open}{separator * bool(cells)}{cell}{edge})"
            if times is not None:
                cell = f"{cell}*" if at in elastic else regex.repeat(cell, times, times)
            cells.append(cell)
        return "".join(cells) + end + self.line_end

    def _value_or_marker(self, field: Field[Any] | None, alphabet: regex.Alphabet) -> str:
        if field is None:
            return regex.NEVER
        markers = [field.none] if field.none and field.none == field.none.strip(" ") else []
        return regex.either(
            [field.kind.pattern(alphabet, self.habits.today), alphabet.words(markers)]
        )

    def _cell(self, field: Field[Any], holds: Holds | None, trusted: bool) -> str:
        def value(alphabet: regex.Alphabet) -> str:
            if isinstance(holds, frozenset):
                return alphabet.words(sorted(holds - {""}))
            if not trusted:
                # If it is not blank it has a value, or else an error that silences its rules.
                first = alphabet.character(without=" " if holds == "given" else "")
                return first + regex.repeat(alphabet.character(), 0, field.kind.length + _OVERRUN)
            return field.kind.pattern(alphabet, self.habits.today)

        empty = not (field.mandatory and trusted) and holds != "given"
        empty &= holds is None or "" in holds
        framing, writing = self.habits.framing, self.habits.writing
        return framing.cell_pattern(field, value, self.alphabet, empty, writing)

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
