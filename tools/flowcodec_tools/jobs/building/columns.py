"""One row of headings, and the rows below it read by name."""

from collections.abc import Callable

from flowcodec import Schema
from flowcodec.toolkit import SOURCE_KEY, RecordType, counted, listed, quote, suggestion

from ...tables.readers.problems import Problems
from ...tables.readers.table import Cell, Cells, Number, Table, column_letters, is_blank
from .headings import OWN_LINE, PARENT_LINE, Catalogue, Origin, Vocabulary, texts_of
from .spool import Entry
from .typed_text import proven_mark

_LONGEST_LINE_NUMBER = 15


class Columns:
    def __init__(
        self,
        schema: Schema,
        catalogue: Catalogue,
        problems: Problems,
        table: Table,
        row: int,
        cells: Cells,
        is_ignored: Callable[[str], bool],
    ) -> None:
        self._schema = schema
        self._catalogue = catalogue
        self._problems = problems
        self.table = table
        self.row = row
        self.cells = cells
        self.headings = texts_of(cells)
        self._ignored = {at for at, text in self.headings.items() if is_ignored(text)}
        self.kind_column = catalogue.kind_column(self.headings, table.keyed)
        self.source_column = next((at for at, t in self.headings.items() if t == SOURCE_KEY), None)
        self._origins: dict[Vocabulary, tuple[Origin, list[int], list[int]]] = {}
        self._width = max(self.headings, default=-1) + 1
        # What is taken for headings may be a record, if few of them are known.
        known = sum(map(catalogue.is_heading, self.headings.values()))
        self._discreet = schema.sensitive and not table.keyed and 2 * known <= len(self.headings)

    @property
    def used(self) -> set[int]:
        """The columns from which something has been read."""
        return {at for origin, _, _ in self._origins.values() for at in origin.columns.values()}

    def read(self, vocabulary: Vocabulary, row: int, cells: Cells) -> Entry:
        if vocabulary not in self._origins:
            self._origins[vocabulary] = self._match(vocabulary)
        origin, positions, decimals = self._origins[vocabulary]
        line, parent = (self._line(origin, name, row, cells) for name in (OWN_LINE, PARENT_LINE))
        if self.table.delimited and not self._lines_up(row, cells):
            return Entry(origin, row, None, line, parent)
        for at in cells.keys() - origin.settled:
            if not is_blank(cells[at]):
                origin.settled.add(at)
                self._report_stray(origin, row, at)
        for at in decimals:
            cell = cells.get(at)
            if isinstance(cell, str) and (mark := proven_mark(cell.strip())):
                self.table.decimal_marks.add(mark)
        return Entry(origin, row, [cells.get(at, "") for at in positions], line, parent)

    def _match(self, vocabulary: Vocabulary) -> tuple[Origin, list[int], list[int]]:
        """Also the column of each field in turn, and those of the decimals."""
        table, record_type = self.table, vocabulary.type
        origin = Origin(table, record_type, settled=set(self._ignored))
        for at, heading in self.headings.items():
            name = vocabulary.meaning(heading)
            if at == self.kind_column:
                origin.settled.add(at)
            elif name and at not in self._ignored:
                origin.settled.add(at)
                if origin.columns.setdefault(name, at) != at:
                    problem = f"{quote(heading)} is there twice; delete one"
                    self._problems.error(table.place(self.row, at), problem, once=True)
        if record_type in self._schema.details and not table.keyed:
            self._report_missing(origin)
        positions = [origin.columns.get(field.name, -1) for field in record_type.fields]
        fields = zip(positions, record_type.fields, strict=True)
        return origin, positions, [at for at, field in fields if field.kind.places]

    def _report_missing(self, origin: Origin) -> None:
        place = self.table.place(self.row)
        missing = [field for field in origin.missing if not field.is_derived]
        for field in missing:
            if field.mandatory:
                problem = f"there is no column {field.name}, which {origin.type.name} must have"
                self._problems.error(place, problem)
        if optional := [field.name for field in missing if not field.mandatory]:
            names = listed(optional, "or", most=5)
            self._problems.notes.append(f"{self.table.title} has no column {names}: left empty")

    def _lines_up(self, row: int, cells: Cells) -> bool:
        surplus = (cells[at] for at in range(len(self.cells), len(cells)))
        if self._width <= len(cells) <= len(self.cells):
            return True
        if len(cells) > len(self.cells) and all(map(is_blank, surplus)):
            cause = "a stray separator may have shifted its values"
        elif len(cells) > len(self.cells):
            cause = "a value that holds the separator must be in quotes"
        else:
            cause = "even an empty value needs its separator"
        self._problems.error(
            self.table.place(row),
            f"it has {counted(len(cells), 'cell')}, and the headings {len(self.cells)}; {cause}",
        )
        return False

    def _report_stray(self, origin: Origin, row: int, at: int) -> None:
        """A value in a column that is no field's. Only a spare column is certainly not one."""
        table, record_type, heading = self.table, origin.type, self.headings.get(at)
        if heading is None:
            problem = f"column {column_letters(at)} has a value, but no heading; name or delete it"
            self._problems.error(table.place(row, at), problem)
            return
        shown = "the heading" if self._discreet else quote(heading)
        problem = f"{shown} is no field of {record_type.name}"
        owners = [v.type for v in self._catalogue.records.values() if v.meaning(heading)]
        missing = [field.name for field in origin.missing]
        if not owners and not missing:
            self._problems.warning(table.place(self.row, at), f"{problem}, and is passed over")
            return
        hint = self._owned(owners) if owners else suggestion(heading, missing) or "; rename it"
        ignore = f"--ignore {'HEADING' if self._discreet else shown}"
        cure = f"{' If not,' if hint.endswith('?') else ', or'} leave it out with {ignore}"
        self._problems.error(
            table.place(row if owners else self.row, at), problem + hint + cure, True
        )

    def _owned(self, owners: list[RecordType]) -> str:
        if self._schema.header in owners:
            return " but of the header; give it with --set, and delete it here"
        return f" but of {listed((record_type.name for record_type in owners), 'and')}; clear it"

    def _line(self, origin: Origin, name: str, row: int, cells: Cells) -> int | None:
        at = origin.columns.get(name, -1)
        cell: Cell = cells.get(at, "")
        if is_blank(cell):
            return None
        text = f"{cell.value:f}" if isinstance(cell, Number) else str(cell).strip()
        text = text.removesuffix(".0")
        if text.isascii() and text.isdigit() and len(text) <= _LONGEST_LINE_NUMBER:
            return int(text)
        problem = f"{self.headings[at].strip(' *')} must be a whole number, or empty"
        self._problems.unread(self.table.place(row, at), problem)
        return None
