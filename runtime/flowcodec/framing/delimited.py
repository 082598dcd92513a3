"""Cells with a separator between them, and perhaps quotes around them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any, Self

from ..findings import CATALOGUE, Finding, found
from ..findings.finding import found_once
from ..findings.wording import quote
from ..schema import Field, RecordType
from ..values import regex
from ..values.base import Fault, Reading
from ..values.regex import Alphabet
from . import cutting, misfits
from .base import Framing, Split

_USUAL = (",", ";", "\t", "|")
_EXCUSED = {True: "unquoted-text", False: "quoted-value"}
"""By whether a field must be in quotes: the finding where it is otherwise."""


class Delimited(Framing):
    separator: str = ","
    padding: tuple[int, int] | None = None
    """The width of a padded header, and how many empty fields pad it."""

    def variants(self) -> Sequence[Self]:
        marks = dict.fromkeys([self.separator, *self.dialect.other_separators, *_USUAL])
        return [self.replace(separator=mark) for mark in marks]

    def departure(self, line: int) -> list[Finding]:
        if self.separator in (self.dialect.separator, *self.dialect.other_separators):
            return []
        used, due = map(misfits.separator_name, (self.separator, self.dialect.separator))
        return [
            found("separator", f"fields are separated by a {used}, and must be by a {due}", line)
        ]

    def why_unrecognised(self, identifier: str, rest: str) -> str:
        after, due = rest[:1], misfits.separator_name(self.separator)
        if after.isalnum() or after == " ":
            return (
                f"the file starts with {identifier}, but with no separator after it, so it may be "
                f"fixed-width; this flow has a {due} between its fields, and a spec for fixed "
                "widths says `fixed`"
            )
        return f"the file starts with {identifier}, but {quote(after)} follows it, and a {due} must"

    def split(self, line: str) -> Split:
        if self.dialect.quote == "never":
            return Split(line.split(self.separator))
        return cutting.split(line, self.separator)

    def spans(self, line: str, cells: Sequence[Field[Any]]) -> list[tuple[int, int]]:
        return cutting.spans(line, self.split(line), self.separator)[: len(cells)]

    def cutter(self, before: Sequence[Field[Any]], field: Field[Any]) -> Callable[[Split], str]:
        at = len(before)
        return lambda split: split.texts[at] if at < len(split.texts) else ""

    def room(self, others: Sequence[Field[Any]], field: Field[Any], split: Split) -> int:
        return len(split.texts) - len(others) - self.dialect.closing_separator

    def doubts(self, field: Field[Any], writing: bool) -> bool:
        return (writing and self._is_bare(field)) or super().doubts(field, writing)

    def objection(self, field: Field[Any], text: str, writing: bool) -> Fault | None:
        if self._is_bare(field) and self.separator in text:
            mark = misfits.separator_name(self.separator)
            return Fault("bad-character", f"holds a {mark}, which parts fields and is never quoted")
        if self.dialect.quote != "never" and self._is_bare(field) and text.lstrip()[:1] == '"':
            return Fault("bad-character", "starts with a quote, and is never quoted")
        return super().objection(field, text, writing)

    def _is_bare(self, field: Field[Any]) -> bool:
        """Whether it is text that may never be in quotes."""
        return field.kind.domain == "T" and self._in_quotes(field) is False

    def _in_quotes(self, field: Field[Any]) -> bool | None:
        """None if that depends on its text."""
        dialect = self.dialect
        if dialect.quote == "never":
            return False
        if field.quoted is not None or dialect.quote == "minimal":
            return field.quoted
        return field.kind.domain in dialect.quoted_kinds

    def fit(
        self, record_type: RecordType, split: Split, line: int | None, reading: Reading, leads: bool
    ) -> tuple[Self, Sequence[str] | None, list[Finding]]:
        texts, width, name = split.texts, len(record_type.fields), record_type.name
        fields, framing, findings = self.in_file_order(record_type.fields), self, []
        if split.broken:
            return self, None, [misfits.broken_quote(name, fields, split, line)]
        if self.dialect.closing_separator:
            if texts[-1] == "":
                texts = texts[:-1]
            elif len(texts) == width and "no-closing-separator" not in self.said:
                message = "the line does not end with a separator, as every line must"
                findings.append(found_once("no-closing-separator", message, line))
        if len(texts) < width:
            absent, trims = fields[len(texts) :], self.dialect.trim
            if not all(f.may_be_absent or (trims and not f.mandatory) for f in absent):
                return self, None, [misfits.too_few(name, fields, len(texts), line)]
            texts = texts + [""] * len(absent)
        if len(texts) > width:
            passed_over = _passed_over(record_type, texts[width:], line, reading)
            surplus = texts[width + len(passed_over) :]
            is_empty = not "".join(surplus).strip(" ")
            if leads and surplus and is_empty and self.padding is None:
                framing, findings = self._padded(len(texts), len(surplus), line)
            to, by = framing.padding or (0, -1)
            tolerated = len(texts) <= width + len(record_type.ignored)
            if not (is_empty and (tolerated or len(texts) == to or len(surplus) == by)):
                marks = self.separator, self.dialect.quote != "never"
                fault = misfits.too_many(name, fields, texts, *marks, reading, line)
                return self, None, [fault]
            texts = texts[:width]
            findings += passed_over
        if split.spaced or self._demands_quoting(record_type):
            findings += self._quoting(name, fields, split, line)
        if findings and (said := {f.code for f in findings if CATALOGUE[f.code].once}):
            framing = framing.replace(said=self.said | said)
        return framing, [texts[at] for at in self.columns] if self.columns else texts, findings

    def headed(
        self, columns: Sequence[int], texts: Sequence[str], line: int
    ) -> tuple[Self, list[Finding]]:
        framing = self if columns == sorted(columns) else self.replace(columns=tuple(columns))
        empty = len(texts) - len(columns) - self.dialect.closing_separator
        return framing._padded(len(columns) + empty, empty, line) if empty > 0 else (framing, [])

    def _padded(self, width: int, empty: int, line: int | None) -> tuple[Self, list[Finding]]:
        message = "lines are padded with empty fields, as a spreadsheet saves them"
        return self.replace(padding=(width, empty)), [found_once("padding", message, line)]

    def _demands_quoting(self, record_type: RecordType) -> bool:
        dialect = self.dialect
        if dialect.quotes_optional or dialect.quote == "never":
            return False
        return dialect.quote != "minimal" or record_type.says_quoting

    def _quoting(
        self, name: str, fields: Sequence[Field[Any]], split: Split, line: int | None
    ) -> list[Finding]:
        findings, said = [], set(self.said)
        for at in split.spaced:
            field = fields[min(at, len(fields) - 1)]
            fault = Fault("spaces-outside-quotes", "has spaces outside its quotes")
            findings.append(field.finding(name, "", fault, line, hidden=True))
        if self.dialect.quotes_optional:
            return findings
        for at, (field, text) in enumerate(zip(fields, split.texts, strict=False)):
            due = self._in_quotes(field) if text else None
            if due is not None and due != (at in split.quoted) and _EXCUSED[due] not in said:
                said.add(_EXCUSED[due])
                must = "must" if due else "must not"
                if self.dialect.quote == "text" and field.quoted is None:
                    must = f"is {'text' if due else 'not text'}, so it {must}"
                finding = found_once(_EXCUSED[due], f"{field.name} {must} be in quotes", line)
                finding.record, finding.field = name, field.name
                findings.append(finding)
        return findings

    def join(self, fields: Sequence[Field[Any]], texts: Sequence[str]) -> str:
        separator, end = self.joints
        cells = [
            (
                '"' + text.replace('"', '""') + '"'
                if (separator in text or '"' in text if due is None else due)
                else text
            )
            for text, due in zip(texts, map(self._in_quotes, fields), strict=True)
        ]
        while not self.dialect.writes_every_cell and cells[1:] and not texts[len(cells) - 1]:
            cells.pop()
        return separator.join(cells) + end

    def headings(self, names: Sequence[str]) -> str:
        return self.separator.join(names) + self.joints[1]

    def guarded(self, field: Field[Any]) -> Callable[[str], str]:
        separator = self.separator

        def cell(text: str) -> str:
            if not text or separator in text or '"' in text:
                raise ValueError
            return text

        return cell

    def enclosure(self, field: Field[Any]) -> str:
        return '"' if self._in_quotes(field) else ""

    @property
    def joints(self) -> tuple[str, str]:
        return self.separator, self.separator * self.dialect.closing_separator

    def cell_pattern(
        self,
        field: Field[Any],
        value: Callable[[Alphabet], str],
        alphabet: Alphabet,
        may_be_empty: bool,
        writing: bool,
    ) -> str:
        """Lines that are being written are of our own making: no value may bring a quote."""
        due, options = self._in_quotes(field), []
        demanded, has_quotes = bool(due), not writing and self.dialect.quote != "never"
        either_way = has_quotes and (
            due is None or self.dialect.quotes_optional or _EXCUSED[demanded] in self.said
        )
        if either_way or not demanded:
            options.append(value(alphabet.replace(ascii=alphabet.ascii - {'"', self.separator})))
        if (either_way or demanded) and '"' in alphabet.ascii:
            inside = alphabet.replace(ascii=alphabet.ascii - {'"'}, doubled_quotes=not writing)
            options.append(f'"{value(inside)}"')
        if may_be_empty:
            options += ["", '""'] if has_quotes else ['""' * demanded]
        return regex.either(options)

    def joint_patterns(self, width: int) -> list[str]:
        separator, end = map(regex.literal, self.joints)
        if self.padding:
            lengths = dict.fromkeys([max(self.padding[0] - width, 0), self.padding[1], 0])
            end += regex.either(regex.repeat(separator, n, n) for n in lengths)
        return [separator] * (width - 1) + [end]

    def rows(self, data: bytes) -> Iterable[list[str]]:
        rows = cutting.clean_rows(data, self.separator)
        return map(list, map(itemgetter(*self.columns), rows)) if self.columns else rows

    def cells(self, data: bytes, positions: Sequence[int]) -> Iterator[tuple[str, ...]]:
        columns = [self.columns[at] for at in positions] if self.columns else positions
        return cutting.clean_cells(data, self.separator, columns)

    def integers(self, data: bytes, position: int) -> list[int]:
        column = self.columns[position] if self.columns else position
        return cutting.clean_integers(data, self.separator, column)


def _passed_over(
    record_type: RecordType, texts: list[str], line: int | None, reading: Reading
) -> list[Finding]:
    """A warning for each of the surplus `texts`, so long as they are tolerated fields."""
    findings = []
    either_order = Reading(reading.today, day_first=True)  # the value is not kept
    for field, text in zip(record_type.ignored, texts, strict=False):
        if field.value_of(text.strip(" "), either_order) is None:
            break
        fault = Fault("ignored-field", "is no part of the record, and is passed over")
        findings.append(field.finding(record_type.name, text, fault, line))
    return findings
