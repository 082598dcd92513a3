"""Where `source_line` alone orders the rows, no record may slip to another place unseen."""

from collections.abc import Mapping

from flowcodec import Schema
from flowcodec.toolkit import RecordType

from ...tables.line_columns import Parents, line_columns
from ...tables.readers.problems import Problems
from .headings import OWN_LINE, PARENT_LINE
from .spool import Entry


class LineOrder:
    def __init__(self, schema: Schema, singles: Mapping[str, Entry], problems: Problems) -> None:
        self._parents = Parents(schema)
        self._problems = problems
        self._header, self._trailer = (
            singles.get(each.name) if each else None for each in (schema.header, schema.trailer)
        )

    def verify(self, entry: Entry, record_type: RecordType) -> None:
        """Is shown each detail record in turn."""
        own, above = line_columns(record_type)
        for end, side, is_outside in (
            (self._header, "before the header", int.__lt__),
            (self._trailer, "after the trailer", int.__gt__),
        ):
            if end and end.line and entry.line and is_outside(entry.line, end.line):
                problem = f"{record_type.name} stands {side}, whose {own} is {end.line}"
                cure = "change one of the two, or delete the row"
                self._problems.error(entry.place(OWN_LINE), f"{problem}; {cure}")
        parent = self._parents.of_next(record_type, entry.line)
        if entry.parent_line not in (None, parent) and not self._problems.incomplete:
            now = f"the record of {own} {parent}" if parent else "no such record"
            self._problems.error(
                entry.place(PARENT_LINE),
                f"{above} is {entry.parent_line}, but by its {own} the row stands under {now}; "
                "change one of the two, or delete the row",
            )
