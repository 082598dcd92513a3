"""All that the page shows, decided, so that the template only lays it out."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

from flowcodec import Finding, Severity
from flowcodec.toolkit import MISFITS, Field, FindingGroup, RecordType, Rule, facts_of

from ...console.terminal import rejection_of
from ...files.members import STANDARD_INPUT
from .evidence import Example
from .job import Checked

_NEAR_WIDTH = 100
"""Characters' worth of columns that fit beside the finding, on a screen or on paper."""
_OPTIONS = {"M": "mandatory", "O": "optional", "C": "conditional"}


class Column(NamedTuple):
    name: str
    near: bool
    """Whether it shows before the reader asks for every field."""
    blamed: bool


class Cell(NamedTuple):
    text: str | None
    """None if it is masked."""
    near: bool
    mark: Severity | None
    absent: bool
    """Whether the line stops short of it."""


class Row(NamedTuple):
    line: int | None
    cells: Sequence[Cell]
    message: str
    concealed: bool


@dataclass
class GroupView:
    """Like findings, as a grid of their first lines."""

    group: FindingGroup
    type: RecordType | None
    examples: list[Example]
    by_position: bool
    """Whether a line that does not line up can still be laid under the fields in their order."""

    @property
    def field(self) -> Field[Any] | None:
        return self.type.field(self.group.first.field or "") if self.type else None

    @property
    def allowed(self) -> str:
        field = self.field
        return f"{_OPTIONS[field.option]}; {field.kind.describe()}" if field else ""

    @property
    def rejection(self) -> str | None:
        return rejection_of(self.group.first)

    @property
    def ruling(self) -> str:
        """Said once above the grid, and not in each row."""
        source = self._rule() or self.field
        return source.ruling if source else ""

    def grid(self) -> tuple[list[Column], list[Row]]:
        names, first = self._names(), self.group.first
        blamed = self._blamed(names)
        near = self._near(names, blamed)
        columns = [Column(name, at in near, at in blamed) for at, name in enumerate(names)]
        rows = [
            Row(e.finding.line, _cells(e, columns), self._message(e.finding), e.concealed)
            for e in self.examples
        ]
        return columns, rows or [Row(first.line, (), self._message(first), concealed=False)]

    def _rule(self) -> Rule | None:
        rules = (*self.type.rules, *self.type.group_rules) if self.type else ()
        return next((rule for rule in rules if rule.text == self.group.first.summary), None)

    def _message(self, finding: Finding) -> str:
        return (self.ruling and facts_of(finding).unruled) or finding.message

    def _names(self) -> list[str]:
        width = max((len(each.cells) for each in self.examples), default=0)
        named = self.by_position or all(each.lined_up for each in self.examples)
        names = [field.name for field in self.type.fields] if self.type and named and width else []
        return names + [f"field {at + 1}" for at in range(len(names), width)]

    def _blamed(self, names: list[str]) -> list[int]:
        """The bad column; or those of a rule with no one field; or where the width goes wrong."""
        first = self.group.first
        if not names:
            return []
        if self.type and first.code == "short-line":
            return [at for at, name in enumerate(names) if name in facts_of(first).fields]
        if self.type and first.code in MISFITS:
            widths = [len(each.cells) for each in self.examples if each.cells]
            return [min(len(self.type.fields), *widths, len(names) - 1)]
        if first.code == "unknown-record":
            return [0]
        wanted = {first.field} if first.field else set(facts_of(first).fields)
        return [at for at, name in enumerate(names) if name in wanted]

    def _near(self, names: list[str], blamed: list[int]) -> set[int]:
        """The blamed, the key and what the finding speaks of; then the neighbours that fit."""
        wanted = set(facts_of(self.group.first).fields)
        wanted |= {field.name for field in self.type.fields if field.key} if self.type else set()
        near = {at for at, name in enumerate(names) if name in wanted} | set(blamed)
        widths = [3 + len(name) for name in names]
        for example in self.examples:
            for at, text in enumerate(example.cells):
                widths[at] = max(widths[at], 3 + len(text or ""))
        centre = blamed[0] if blamed else 0
        for at in sorted(range(len(names)), key=lambda at: abs(at - centre)):
            if near and sum(widths[each] for each in near | {at}) > _NEAR_WIDTH:
                break
            near.add(at)
        return near


def _cells(example: Example, columns: Sequence[Column]) -> list[Cell]:
    cells, finding = [], example.finding
    for at, column in enumerate(columns if example.cells else ()):
        absent = at >= len(example.cells)
        text = "" if absent else example.cells[at]
        # A short line's fault is what it lacks, and not the cell that it has there.
        blamed = column.blamed and not absent and finding.code != "too-few-fields"
        mark = finding.severity if blamed else example.marks.get(at)
        cells.append(Cell(text, column.near, mark, absent))
    return cells


class FileView:
    """One file's verdict and findings."""

    def __init__(self, checked: Checked) -> None:
        self.name = "standard input" if checked.path == STANDARD_INPUT else checked.path
        self.folder, self.base_name = os.path.split(self.name)
        self.outcome = checked.outcome
        self.schema = checked.schema
        self.records = checked.report.records
        self.counts = checked.report.counts
        self.fails_on_warnings = checked.report.ok and not checked.ok
        self.groups = [_group(group, checked) for group in checked.report.groups]

    def shrink(self, room: int) -> None:
        """Keep the examples that fit: the first of each group, then the second, and so on."""
        kept = [0] * len(self.groups)
        for at, example in self._in_turn():
            # A group's first example brings its row of headings.
            room -= example.size + (0 if kept[at] else 40 * len(example.cells))
            if room < 0:
                break
            kept[at] += 1
        for group, count in zip(self.groups, kept, strict=True):
            del group.examples[count:]

    def _in_turn(self) -> Iterator[tuple[int, Example]]:
        for turn in zip_longest(*(group.examples for group in self.groups)):
            yield from ((at, example) for at, example in enumerate(turn) if example)


def _group(group: FindingGroup, checked: Checked) -> GroupView:
    schema, examples = checked.schema, (
        checked.evidence.like(group.first) if checked.evidence else []
    )
    record_type = schema.records.get(group.first.record or "") if schema else None
    # Headings may have put a plain table's columns in any order.
    by_position = schema is not None and (not schema.table or schema.dialect.fixed)
    if schema and record_type and not record_type.is_plain:
        by_position = schema.dialect.fixed and not any(f.kind.lengths for f in record_type.fields)
    return GroupView(group, record_type, examples, by_position)
