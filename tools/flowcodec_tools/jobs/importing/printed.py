"""What a document prints, before anything is made of it."""

import re
from dataclasses import dataclass, field

from .columns import Columns
from .document import MARK, WRAP, Note, Paragraph, Row, check_length, one_line


@dataclass
class Entry:
    """A row of a table, joined with any that carry it on."""

    texts: dict[str, str]
    place: str
    doubts: list[str] = field(default_factory=list)

    def extend(self, texts: dict[str, str]) -> None:
        for role, text in texts.items():
            joint = WRAP if role == "name" else "\n"
            self.texts[role] = joint.join(filter(None, [self.texts[role], text]))
            check_length(self.texts[role], self.place)


@dataclass
class Table:
    columns: Columns
    title: str
    place: str
    entries: list[Entry] = field(default_factory=list)
    total: Entry | None = None
    notes: list[Note] = field(default_factory=list)
    after: list[Paragraph] = field(default_factory=list)
    """The prose from its first row to the next record's."""

    @property
    def printed_total(self) -> int | None:
        text = re.sub(f"[,{WRAP}]", "", MARK.sub("", self.total.texts["lng"])) if self.total else ""
        return max(map(int, re.findall("[0-9]{1,12}", text)), default=None)


@dataclass
class Printed:
    """All of a document that bears on its format."""

    tables: list[Table] = field(default_factory=list)
    prose: list[Paragraph] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)
    """What the document says that each of its types means."""
    unknown: list[Row] = field(default_factory=list)
    """The first row of each table whose headings are not known."""

    def find(self, pattern: str) -> tuple[re.Match[str], Paragraph] | None:
        found = ((re.search(pattern, one_line(p.text), re.IGNORECASE), p) for p in self.prose)
        return next(((match, paragraph) for match, paragraph in found if match), None)

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.tables if table.columns.kind == kind and table.entries]
