"""What a document prints, before anything is made of it."""

from dataclasses import dataclass, field

from .columns import Columns
from .document import WRAP, Note, Paragraph, check_length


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


@dataclass
class Printed:
    """All of a document that bears on its format."""

    tables: list[Table] = field(default_factory=list)
    prose: list[Paragraph] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.tables if table.columns.kind == kind and table.entries]
