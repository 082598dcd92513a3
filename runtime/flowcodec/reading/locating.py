"""A file as an editor holds it: which characters each field, finding and group has."""

import io
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..engines.tuning import Tuning
from ..findings import Finding
from ..findings.report import Collector
from ..framing.base import Framing
from ..framing.spreading import Lengths, cell_fields
from ..records.decoded import Decoded
from ..records.options import Options, Settings
from ..schema import Field, RecordType, Schema
from ..validation.layout import Cursor
from ..values.lists import list_items
from .jobs import Input
from .line import Line


class Stretch(NamedTuple):
    """Some characters of one line of the text. All count from 0."""

    line: int
    start: int
    end: int


class Located(NamedTuple):
    """One cell."""

    record: RecordType
    cell: Field[Any]
    """A field; one value of a list; or a sign or a reserved cell, which are no fields."""
    stretch: Stretch
    text: str | None
    """Without quotes or fill. None if it may be sensitive, or may not be this field's."""
    lined_up: bool


class _Form(NamedTuple):
    """How a line was read. Most lines share theirs, so a large file costs little memory."""

    kind: str
    framing: Framing
    lengths: Lengths
    lined_up: bool
    concealed: bool


class Atlas:
    """One check of a file, which remembers where everything stood."""

    def __init__(
        self, schema: Schema, text: str, data: bytes, name: str | None, options: Options
    ) -> None:
        """`data` is the file that holds `text`."""
        self._schema = schema
        self._texts = re.split(r"\r\n?|\n", text)
        self._rows = [*self._stretches()]
        self._forms: dict[int, _Form] = {}
        self._mendable: dict[int, Line] = {}
        self._ends: dict[tuple[int, int], int] = {}
        """The last line of each group, by its first and its depth."""
        settings, cursor = Settings(schema, options), Cursor(schema.layout)
        collector, forms = Collector(settings.max_findings), dict[_Form, _Form]()
        file = Input(schema, io.BytesIO(data), name, settings, Tuning.from_environment())
        with file.reader(remember_keys=True) as reader:
            for line in reader.events("lines"):
                assert isinstance(line, Line)
                collector.add(line.findings)
                if line.kind is not None:
                    form = self._form(line, schema.records[line.kind], reader.framing)
                    self._forms[line.number] = forms.setdefault(form, form)
                    self._follow(cursor, schema.records[line.kind], line.number)
                if line.findings and line.record and len(self._mendable) < settings.max_findings:
                    self._mendable[line.number] = line
            collector.add(reader.ending)
            self.report = collector.report(reader.details)

    def _stretches(self) -> Iterator[Stretch]:
        """Of each of the file's lines. Where it has no line ends, they share one of the text's."""
        dialect, texts = self._schema.dialect, self._texts
        is_unbroken = dialect.unbroken and len(texts[0]) >= 2 * dialect.length
        for at, text in enumerate(texts):
            first = int(at == 0 and text.startswith("\ufeff"))
            step = dialect.length if is_unbroken else len(text) + 1
            for start in range(first, max(len(text), first + 1), step):
                yield Stretch(at, start, min(start + step, len(text)))

    @staticmethod
    def _form(line: Line, record: RecordType, framing: Framing) -> _Form:
        lengths: Lengths = ()
        if line.lined_up and not record.is_plain:
            pairs = zip(record.fields, line.fields, strict=True)
            lengths = tuple(len(list_items(text)) for field, text in pairs if field.kind.lengths)
        return _Form(record.name, framing, lengths, line.lined_up, line.concealed)

    def _follow(self, cursor: Cursor, record: RecordType, number: int) -> None:
        if record is not self._schema.header and record is not self._schema.trailer:
            cursor.place(Decoded(record, number, (), None), [])
            cursor.closed.clear()
            for depth, frame in enumerate(cursor.frames):
                if frame.parent and frame.parent.line:
                    self._ends[frame.parent.line, depth] = number

    @property
    def groups(self) -> list[tuple[int, int]]:
        """The first and last lines of the text that each has, if it has several."""
        ends = ((self.row(a).line, self.row(b).line) for (a, _), b in self._ends.items())
        return [(first, last) for first, last in dict.fromkeys(ends) if first < last]

    def row(self, number: int) -> Stretch:
        return self._rows[min(number, len(self._rows)) - 1]

    def cells(self, number: int) -> list[Located]:
        """Of a line that does not line up, as they are counted from its start, up to any list."""
        if (form := self._forms.get(number)) is None:
            return []
        record, framing, row = self._schema.records[form.kind], form.framing, self.row(number)
        cells = framing.in_file_order(cell_fields(record, form.lengths))
        if not form.lined_up:
            lists = {field.name for field in record.fields if field.kind.lengths}
            cells = cells[: next((n for n, c in enumerate(cells) if c.name in lists), len(cells))]
        whole = self._texts[row.line][row.start : row.end]
        split, is_shown = framing.split(whole), form.lined_up and not form.concealed
        return [
            Located(
                record,
                cell,
                Stretch(row.line, row.start + start, row.start + end),
                (
                    framing.cutter(cells[:at], cell)(split)
                    if is_shown and not cell.sensitive
                    else None
                ),
                form.lined_up,
            )
            for at, (cell, (start, end)) in enumerate(
                zip(cells, framing.spans(whole, cells), strict=False)
            )
        ]

    def cell_at(self, line: int, character: int) -> Located | None:
        """A separator goes with the cell before it."""
        rows = enumerate(self._rows, 1)
        numbers = [n for n, row in rows if row.line == line and row.start <= character]
        cells = reversed(self.cells(numbers[-1]) if numbers else [])
        return next((c for c in cells if c.stretch.start <= character <= c.stretch.end), None)

    def stretch_of(self, finding: Finding) -> Stretch:
        """Its field's characters, or else its line's. One on the whole file is on the first."""
        row, cells = self.row(finding.line or 1), self._cells_of(finding)
        if finding.column:
            start = min(row.start + finding.column - 1, row.end)
            own = (each.stretch for each in cells if each.stretch.start == start)
            return next(own, row._replace(start=start))
        cells = [each for each in cells if each.cell.name == finding.field]
        cells = [each for each in cells if finding.value and each.text == finding.value][
            :1
        ] or cells
        return cells[0].stretch._replace(end=cells[-1].stretch.end) if cells else row

    def _cells_of(self, finding: Finding) -> list[Located]:
        cells = self.cells(finding.line or 0)
        return [each for each in cells if each.lined_up and each.record.name == finding.record]

    def mending(self, finding: Finding) -> list[tuple[Stretch, str]]:
        """What a writer would put in its field's cells, where that differs.

        There is nothing unless the whole record is certain, or if the field may be sensitive.
        """
        line, cells = self._mendable.get(finding.line or 0), self._cells_of(finding)
        if line is None or not cells:
            return []
        record, form = cells[0].record, self._forms[line.number]
        dialect = form.framing.dialect.replace(trim="")
        framing, fields = form.framing.replace(dialect=dialect), cell_fields(record, form.lengths)
        values = zip(record.fields, record.values_in(line.record), strict=True)
        written = framing.line(record, [field.text_of(value) for field, value in values])
        due = framing.in_file_order([written[a:b] for a, b in framing.spans(written, fields)])
        return [
            (at, text)
            for (_, cell, at, shown, _), text in zip(cells, due, strict=False)
            if cell.name == finding.field
            and shown is not None
            and text != self._texts[at.line][at.start : at.end]
        ]
