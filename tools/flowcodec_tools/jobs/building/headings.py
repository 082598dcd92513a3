"""Which row of a table holds its headings, which record it is for, and each field's column."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from flowcodec import Schema
from flowcodec.toolkit import RECORD_KEY, Field, RecordType, json_key

from ...tables.envelope import name_parts
from ...tables.line_columns import line_columns
from ...tables.marks import OTHER_LINE
from ...tables.names import NAME_PARTS, OTHER_LINES, table_names
from ...tables.readers.table import Cells, Table

OWN_LINE, PARENT_LINE = "own line", "parent's line"
"""Stand for the line columns among fields' names, which have no spaces."""

Headings = Mapping[int, str]


@lru_cache(1 << 12)
def heading_key(text: str) -> str:
    """Case, spaces, punctuation and the mark of a mandatory column do not count."""
    return re.sub(r"[\W_]", "", text).upper()


def texts_of(cells: Cells) -> Headings:
    return {at: cell for at, cell in cells.items() if isinstance(cell, str) and cell.strip()}


class Vocabulary:
    """The headings that one type of record answers to."""

    def __init__(self, record_type: RecordType) -> None:
        self.type = record_type
        own, parent = line_columns(record_type)
        self._exact = {own: OWN_LINE, parent: PARENT_LINE}
        by_key = defaultdict(set)
        for each in record_type.fields:
            spellings = [each.name.lower(), json_key(each, record_type)]
            self._exact |= dict.fromkeys(spellings, each.name)
            for spelling in (*spellings, *each.headings):
                by_key[heading_key(spelling)].add(each.name)
        self._loose = {heading_key(own): OWN_LINE, heading_key(parent): PARENT_LINE}
        self._loose |= {key: names.pop() for key, names in by_key.items() if len(names) == 1}

    def meaning(self, heading: str) -> str | None:
        """A field's name, or one of the line columns."""
        return self._exact.get(heading.strip(" *").lower()) or self._loose.get(heading_key(heading))

    def fields(self, headings: Iterable[str]) -> set[str]:
        meanings = filter(None, map(self.meaning, headings))
        return set(meanings) - {OWN_LINE, PARENT_LINE}


class Catalogue:
    """The tables that a flow may have."""

    def __init__(self, schema: Schema) -> None:
        self.records = {
            name: Vocabulary(record_type) for name, record_type in schema.records.items()
        }
        tables = {table: self.records[record] for record, table in table_names(schema).items()}
        self._exact = self.records | tables
        self._tables = {table.lower(): vocabulary for table, vocabulary in tables.items()}
        for vocabulary in self.records.values():
            for name in filter(None, (vocabulary.type.name, vocabulary.type.identifier)):
                self._tables.setdefault(name.lower(), vocabulary)
        if parts := name_parts(schema):
            self._tables[NAME_PARTS.lower()] = Vocabulary(parts)
        self._tables[OTHER_LINES.lower()] = Vocabulary(OTHER_LINE)
        record_types = schema.records.values()
        self._kind_keys = {heading_key(k.fields[0].name) for k in record_types if k.identifier} - {
            heading_key(each.name) for record_type in record_types for each in record_type.values
        }

    def named(self, name: str) -> Vocabulary | None:
        """By the name of a table or of its record, which may be `S01 (2)` or `AUX~`."""
        name = re.sub(r"~?( ?\([0-9]+\))?$", "", name.strip())
        return self._exact.get(name) or self._tables.get(name.lower())

    def is_heading(self, text: str) -> bool:
        return any(vocabulary.meaning(text) for vocabulary in self._tables.values())

    def kind_column(self, headings: Headings, keyed: bool) -> int | None:
        """The column that says which record each row is."""
        keys = {heading_key(text): at for at, text in headings.items()}
        if keyed:
            named = next((at for at, text in headings.items() if text == RECORD_KEY), None)
        else:
            is_a_field = any(v.meaning(RECORD_KEY) for v in self.records.values())
            named = None if is_a_field else keys.get(heading_key(RECORD_KEY))
        identifiers = (at for key, at in keys.items() if key in self._kind_keys)
        return next(identifiers, None) if named is None else named

    def fitting(self, name: str, headings: Collection[str]) -> list[Vocabulary]:
        """The records that a table may be for, when its name is not simply one of theirs."""
        found = {vocabulary: vocabulary.fields(headings) for vocabulary in self.records.values()}
        most = max(map(len, found.values()))
        best = [vocabulary for vocabulary, fields in found.items() if len(fields) == most]
        words = [self.named(word) for word in re.split(r"[\W_]+", name)]
        whole = [v for v in best if found[v] >= {each.name for each in v.type.values}]
        return [vocabulary for vocabulary in best if vocabulary in words] or whole or best


def weight(cells: Cells, vocabularies: Iterable[Vocabulary], named: bool) -> int:
    """How many fields a row names; 0 if that may be chance, as in a page of notes."""
    texts, best = texts_of(cells).values(), 0
    for vocabulary in vocabularies:
        found = vocabulary.fields(texts)
        vital = any(each.mandatory and each.name in found for each in vocabulary.type.fields)
        if named or vital or len(found) > 1 or len(vocabulary.type.fields) == 1:
            best = max(best, len(found))
        if named and not best and not vocabulary.type.values:
            best = sum(vocabulary.meaning(text) is not None for text in texts)
    return best


@dataclass(eq=False)
class Origin:
    """One table, read as one type of record."""

    table: Table
    type: RecordType
    columns: dict[str, int] = field(default_factory=dict)
    """By a field's name, or a line column's."""
    settled: set[int] = field(default_factory=set)
    """The columns that are read, ignored or reported already."""
    rows: int = 0

    @property
    def missing(self) -> list[Field[Any]]:
        return [each for each in self.type.values if each.name not in self.columns]
