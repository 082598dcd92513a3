"""Takes the rows of each table into the spool, and accounts for all that it leaves."""

from collections.abc import Collection, Iterator
from itertools import chain, islice

from flowcodec import Schema
from flowcodec.toolkit import SOURCE_KEY, counted, identify, listed, quote

from ...tables.marks import OTHER_LINE
from ...tables.names import CODE_LISTS, FAULT_COLUMN, GUIDE, REASON_COLUMN
from ...tables.readers.problems import Problems
from ...tables.readers.table import (
    SEARCHED_ROWS,
    Cell,
    Cells,
    Number,
    Table,
    column_letters,
    is_blank,
)
from .columns import Columns
from .headings import Catalogue, Vocabulary, heading_key, texts_of, weight
from .other_lines import OtherLines
from .source import Source
from .spool import Spool

_CACHED_KEYS = 1024


class Intake:
    def __init__(
        self,
        schema: Schema,
        spool: Spool,
        problems: Problems,
        other_lines: OtherLines,
        record: str | None,
        ignored: Collection[str],
    ) -> None:
        """`record` is that of any table which does not say; `ignored` are sheets and columns."""
        self.catalogue = Catalogue(schema)
        self.source = Source(schema)
        self._schema = schema
        self._spool = spool
        self._other_lines = other_lines
        self._problems = problems
        self._default = self.catalogue.records[record] if record else None
        self._ignored = {heading_key(name) or name for name in ignored}
        self._unnamed: list[Table] = []
        self._recognised = False

    def take_table(self, table: Table) -> None:
        if table.name in (GUIDE, CODE_LISTS) or self._is_ignored(table.name):
            return
        named = self.catalogue.named(table.name)
        rows = (row for row in table.rows if not all(map(is_blank, row[1].values())))
        top = list(islice(rows, SEARCHED_ROWS))
        candidates = [named] if named else list(self.catalogue.records.values())
        weights = [weight(cells, candidates, named is not None) for _, cells in top]
        if not any(weights):
            self._without_headings(table, named, top)
            return
        self._recognised = True
        at = weights.index(max(weights))
        self._pass_over_titles(table, top[:at], weights, _numbered(candidates, top[at][1]))
        if not named or table.name.endswith("~"):  # AUX.csv beside AUX~.csv is an older output
            self._unnamed.append(table)
        columns = self._columns(table, *top[at])
        self.source.is_mended |= FAULT_COLUMN in columns.headings.values()
        self._take_rows(columns, named, chain(top[at + 1 :], rows))
        self._take_stock(columns)

    def take_objects(
        self, table: Table, rows: Iterator[tuple[int, tuple[str, ...], Cells]]
    ) -> None:
        by_keys: dict[tuple[str, ...], Columns] = {}
        details = self._schema.details
        only = self.catalogue.records[details[0].name] if len(details) == 1 else None
        # A flow with neither header nor records converts to no lines at all.
        self._recognised |= self._schema.header is None
        for number, keys, cells in rows:
            self._recognised = True
            if keys not in by_keys:
                if len(by_keys) == _CACHED_KEYS:
                    by_keys.clear()
                by_keys[keys] = self._columns(table, number, dict(enumerate(keys)))
            columns = by_keys[keys]
            if vocabulary := self._kind_of(columns, number, cells, self._default or only):
                self._add(columns, vocabulary, number, cells)
        if self._recognised and not by_keys and not self._problems.errors:
            self._problems.warning(table.place(), "it is empty, so the file has no records")

    def finish(self, title: Table) -> None:
        """Judge the tables together."""
        if not self._recognised and not self._problems.errors:
            example = listed((field.name for field in self._schema.details[0].values[:3]), "and")
            self._problems.unread(
                title.place(),
                f"no records of {self._schema.name} are in sight; a table needs a row of field "
                f"names, such as {example}, and `flowcodec template` writes one",
            )
        if redaction := self.source.redaction():
            self._problems.warning(
                title.place(), f"{redaction}; to keep them, convert the file without that"
            )
        origins = self._spool.origins
        for origin in (origin for origin in origins if origin.table in self._unnamed):
            rivals = [o.table.title for o in origins if o.type is origin.type and o is not origin]
            if rivals:
                name = origin.type.name
                self._problems.error(
                    origin.table.place(),
                    f"it holds {name}, as does {listed(rivals, 'and')}; to join them, name them "
                    f"{name}, {name} (2) and so on, or use --ignore {quote(origin.table.name)}",
                )

    def _add(self, columns: Columns, vocabulary: Vocabulary, number: int, cells: Cells) -> None:
        if columns.source_column is not None and not self.source.name:
            self.source.record(str(cells.get(columns.source_column, "")) or None, None)
        entry = columns.read(vocabulary, number, cells)
        if vocabulary.type is OTHER_LINE:
            entry = self._other_lines.sorted_out(entry)
        self.source.observe(entry)
        self._spool.add(entry)

    def _is_ignored(self, name: str) -> bool:
        is_ours = name in (SOURCE_KEY, FAULT_COLUMN, REASON_COLUMN)
        return is_ours or (heading_key(name) or name) in self._ignored

    def _columns(self, table: Table, number: int, cells: Cells) -> Columns:
        return Columns(
            self._schema, self.catalogue, self._problems, table, number, cells, self._is_ignored
        )

    def _is_record(self, cells: Cells) -> bool:
        """Whether a row looks like a line of the flow itself."""
        filled = sum(not is_blank(cell) for cell in cells.values())
        return filled > 1 and identify(self._schema, texts_of(cells).get(0, "")) is not None

    def _pass_over_titles(
        self, table: Table, rows: list[tuple[int, Cells]], weights: list[int], numbered: set[int]
    ) -> None:
        for (number, cells), fields in zip(rows, weights, strict=False):
            is_row = numbered and all(_is_number(cells.get(at, "")) for at in numbered)
            if fields > 1 or is_row or self._is_record(cells):
                problem = (
                    "a record or another table stands above the headings; give each table a sheet "
                    "or file of its own, and the header's values by --set"
                )
                self._problems.unread(table.place(number), problem)
                return
        if rows:
            above = f"{counted(len(rows), 'row')} above the headings"
            self._problems.warning(table.place(rows[0][0]), f"passed over as a title: {above}")

    def _without_headings(
        self, table: Table, named: Vocabulary | None, top: list[tuple[int, Cells]]
    ) -> None:
        if sum(self._is_record(cells) for _, cells in top) > 1:
            problem = (
                "it has records, but no row of field names; add one, or if this is a flow file "
                "that was opened in a spreadsheet, save it as CSV and use `flowcodec repair`"
            )
            self._problems.unread(table.place(), problem)
        elif named and top:
            example = listed((field.name for field in named.type.values[:3]), "and")
            problem = f"no row near the top has the field names of {named.type.name}"
            self._problems.unread(table.place(), f"{problem}, such as {example}; add one")
        elif top:
            self._problems.warning(table.place(), "passed over, since no row has field names")

    def _take_rows(
        self, columns: Columns, named: Vocabulary | None, rows: Iterator[tuple[int, Cells]]
    ) -> None:
        table = columns.table
        fitting = (
            [named] if named else self.catalogue.fitting(table.name, columns.headings.values())
        )
        if self._default and not named and fitting[0].type in self._schema.details:
            fitting = [self._default]
        problem = self._refusal(columns, fitting)
        usual = fitting[0] if len(fitting) == 1 else None
        for number, cells in rows:
            if problem:
                self._problems.unread(table.place(), problem)
                return
            if cells == columns.cells:
                self._problems.error(
                    table.place(number), "the headings are repeated; delete the row"
                )
            elif vocabulary := self._kind_of(columns, number, cells, usual):
                self._add(columns, vocabulary, number, cells)

    def _refusal(self, columns: Columns, fitting: list[Vocabulary]) -> str | None:
        """Why a table's rows cannot be taken."""
        if columns.table.hidden:
            name = quote(columns.table.name)
            return f"it has records, but is hidden; unhide it, or leave it out with --ignore {name}"
        if len(fitting) > 1 and columns.kind_column is None:
            names = [vocabulary.type.name for vocabulary in fitting]
            return (
                f"its columns fit {listed(names, 'and')} alike; name it after its record, "
                f"or say which with --record {names[0]}"
            )
        return None

    def _kind_of(
        self, columns: Columns, number: int, cells: Cells, usual: Vocabulary | None
    ) -> Vocabulary | None:
        """The record that a row says it is, else the usual one."""
        at = -1 if columns.kind_column is None else columns.kind_column
        cell = cells.get(at, "")
        text = cell if isinstance(cell, str) else str(cell[0])
        vocabulary = self.catalogue.records.get(text) or (
            self.catalogue.named(text) if text.strip() else usual
        )
        if vocabulary is None and (record_type := identify(self._schema, text)):
            vocabulary = self.catalogue.records[record_type.name]
        if vocabulary is None:
            shown = "this" if self._schema.sensitive else quote(text)
            problem = f"{shown} is no record" if text.strip() else '"record" does not name a record'
            self._problems.unread(
                columns.table.place(number, at),
                f"{problem} of {self._schema.name}, which has {listed(self._schema.records)}",
            )
        return vocabulary

    def _take_stock(self, columns: Columns) -> None:
        """What is known of a sheet only once it has been read."""
        table, used = columns.table, columns.used
        if table.hidden_rows and used:
            rows = counted(table.hidden_rows, "row")
            self._problems.warning(table.place(), f"{rows} hidden or filtered out, and read too")
        for down, across in table.merged:
            if down.start > columns.row and any(at in across for at in used):
                corner = f"{column_letters(across[-1])}{down[-1]}"
                self._problems.error(
                    table.place(down.start, across.start),
                    f"the cells from here to {corner} are merged; unmerge them, and fill in each",
                )


def _numbered(vocabularies: list[Vocabulary], headings: Cells) -> set[int]:
    """The columns in which every record has a number, as no title would."""
    return {
        at
        for at, text in texts_of(headings).items()
        for vocabulary in vocabularies
        if (field := vocabulary.type.field(vocabulary.meaning(text) or ""))
        and field.mandatory
        and field.kind.domain == "N"
    }


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, Number) or (isinstance(cell, str) and cell.strip().isdigit())
