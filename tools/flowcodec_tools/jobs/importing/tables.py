"""From a document's rows to what it prints: records, levels and tables of codes."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, takewhile

from flowcodec.toolkit import listed

from .columns import Columns, recognise, usual_columns, with_subheadings
from .document import WRAP, Block, Note, Paragraph, Row, UnreadableError, cited, one_line
from .names import code_in, identifies, is_record_title, plain_name
from .positions import range_in
from .printed import Entry, Printed, Table
from .sizes import signs_of_sizes
from .values import identifier_in

MOST_FIELDS = 2000
MOST_TABLES = 1000

_SIZES = ("opt", "dom", "lng")
_TOTAL = re.compile(
    "((RECORD_|GRAND_|MAX_|MAXIMUM_)*TOTALS?(_RECORD|_FIELD)?(_LENGTH|_SIZE|_LNG|_CHARACTERS)?"
    "(_(OF|FOR)_[A-Z0-9_]+)?|(MAX_|MAXIMUM_)?RECORD_(LENGTH|SIZE))(_[0-9]+)*"
)
_LIKE_A_FIELD = re.compile(r"(?:\t|\s[MOC]{1,2}\s+)[TNDM]{1,2}\s+[0-9]+(\s|$)")
_LIKE_A_POSITION = re.compile(
    r"(?:^|\t)(?:0*1 ?(?:-|\u2013|to) ?[0-9]+|S?[9X]\([0-9]+\)\S*)(?:\t|$)"
)
_LEGEND = re.compile("(DATA_|FIELD_)?(TYPE|KIND|FORMAT)")
_CONTINUED = re.compile(r"\bcont(inued|'?d|\.)", re.IGNORECASE)


def gather(blocks: Iterable[Block]) -> Printed:
    gatherer = _Gatherer()
    for block, following in pairwise([*blocks, None]):
        if isinstance(block, Row):
            gatherer.row(block, following)
        elif isinstance(block, Paragraph):
            gatherer.paragraph(block)
        elif block:
            gatherer.printed.notes.append(block)
    return gatherer.printed


class _Gatherer:
    def __init__(self) -> None:
        self.printed = Printed()
        self._columns: Columns | None = None
        self._record: Table | None = None
        self._is_open = False
        """Whether a row with no sizes would still belong to the last table."""
        # What has been met since the last row of a table.
        self._titles: list[Paragraph] = []
        self._headings: Row | None = None

    def paragraph(self, paragraph: Paragraph) -> None:
        record = self._record
        is_listed = paragraph.runs_on and record and _is_next_code(record.entries[-1], paragraph)
        is_title = paragraph.is_heading or (is_record_title(paragraph.text) and not is_listed)
        is_in_cell = paragraph.runs_on and self._is_open and not (is_title or self._headings)
        is_under_way = record and record is self.printed.tables[-1] and not record.total
        if _LIKE_A_FIELD.search(paragraph.text):
            self.printed.notes.append(_not_read(Row((paragraph.text,), paragraph.place)))
        if (
            record
            and is_under_way
            and re.fullmatch(r"(?i)total[a-z ]*[ :=]+[0-9,]+", paragraph.text)
        ):
            record.total = Entry({"lng": paragraph.text}, paragraph.place)
        elif record and is_under_way and is_in_cell:
            record.entries[-1].extend({"description": paragraph.text})
        elif record:
            record.after.append(paragraph)
        self._is_open &= not is_title
        self._titles.append(replace(paragraph, is_heading=is_title))
        self.printed.prose.append(paragraph)

    def row(self, row: Row, following: Block | None) -> None:
        filled = [cell for cell in row.cells if cell]
        above = self._headings and self._columns
        if columns := (above and with_subheadings(above, row.cells)) or recognise(row.cells):
            self._columns, self._headings, self._is_open = columns, row, True
            if is_record_title(filled[0]):
                self._titles.append(Paragraph(filled[0], row.place, True))
            return
        if not (self._columns and self._columns.kind == "fields"):
            self._columns = usual_columns(row.cells) or self._columns
        if not filled:
            if row.changes and self._record and self._is_open:
                self._record.notes.append(Note(row.place, f"a row is left out: {_changes(row)}"))
        elif self._columns is None:
            self._stray(row)
        elif self._columns.kind == "fields":
            self._field_row(row, self._columns, following)
        else:
            self._other_row(row, self._columns)

    def _stray(self, row: Row) -> None:
        """A row of no table that we know is as good as prose, unless it may be a field."""
        self._is_open = False
        text = " ".join(filter(None, row.cells))
        cells = "\t".join(row.cells)
        is_like_a_field = _LIKE_A_FIELD.search(cells) or _LIKE_A_POSITION.search(cells)
        if is_like_a_field and not _LIKE_A_FIELD.search(text):
            self.printed.notes.append(_not_read(row))
        self.printed.unknown += [row] * row.opens
        above = self.printed.unknown[-1].cells if self.printed.unknown else ()
        if len(above) == len(row.cells) == 2 and _LEGEND.fullmatch(plain_name(above[0])):
            self.printed.legend[row.cells[0]] = row.cells[1]
        self.paragraph(Paragraph(text, row.place))

    def _title(self) -> Paragraph | None:
        """Of what stands above a table, the nearest line that best names it."""
        near = self._titles[::-1]
        headings = [title for title in near if title.is_heading]
        below = takewhile(lambda title: not title.is_heading, near[:2])
        short = [title for title in below if re.fullmatch(r'[^",]{0,80}[^",.]', title.text)]
        named = [title for title in headings[:3] if is_record_title(title.text)]
        coded = [title for title in headings[:3] + short if code_in(title.text)]
        return next(iter(named + coded + headings + short), None)

    def _start(self, columns: Columns, row: Row) -> Table:
        title = self._title()
        table = Table(columns, one_line(title.text) if title else "", (self._headings or row).place)
        if columns.kind in ("fields", "levels") and (unread := columns.unread):
            text = f"these columns are not read: {listed(map(cited, unread), 'and')}"
            table.notes.append(Note(table.place, text))
        self.printed.tables.append(table)
        if len(self.printed.tables) > MOST_TABLES:
            raise UnreadableError(f"has more than the limit of {MOST_TABLES:,} tables")
        return table

    def _add(self, table: Table, texts: dict[str, str], row: Row) -> None:
        table.entries.append(Entry(texts, row.place, [_changes(row)] if row.changes else []))
        self._titles, self._headings, self._is_open = [], None, True

    def _other_row(self, row: Row, columns: Columns) -> None:
        texts = _read(row, columns, "record")
        last = self.printed.tables[-1] if self.printed.tables else None
        goes_on = self._is_open and not self._titles
        is_prose = sum(map(bool, row.cells)) == 1 and next(iter(texts.values()))
        if not columns.fits(texts):
            if is_prose or not (goes_on and last and last.columns == columns):
                self._stray(row)
            elif texts.get("level") or texts.get("occurs") or texts.get("code"):
                last.notes.append(_not_read(row))
            else:
                last.entries[-1].extend(texts)
        elif last and last.columns == columns and goes_on:
            self._add(last, texts, row)
        elif self._headings:
            self._add(self._start(columns, row), texts, row)
        elif last and self._is_open and len(row.cells) == len(columns.headings):
            self._add(last, texts, row)
        else:
            self._stray(row)

    def _field_row(self, row: Row, columns: Columns, following: Block | None) -> None:
        texts = _read(row, columns, "name")
        first, *others = filter(None, row.cells)
        below = columns.read(following.cells) if isinstance(following, Row) else None
        has_sizes = columns.fits(texts) or (below and not below["name"] and columns.fits(below))
        is_caption = not others and first == texts["name"] and _is_headings(following)
        is_over_a_record = not others and below and range_in(below["start"])[0] in (0, 1)
        is_in_cell = self._is_open and all(above.runs_on for above in self._titles[-1:])
        is_last = not isinstance(following, Row) or following.opens
        is_bare_sum = is_last and not others and first == texts["lng"] and first.isdigit()
        is_field = signs_of_sizes(texts) > 1 or (columns.fits(texts) and not is_last)
        is_sum = _TOTAL.fullmatch(plain_name(first)) and not is_field
        if self._record and (is_sum or (is_bare_sum and self._record.entries[-1].texts["lng"])):
            self._record.total = Entry(
                {"lng": texts["lng"] if re.search("[0-9]", texts["lng"]) else " ".join(row.cells)},
                row.place,
            )
        elif texts["name"] and has_sizes:
            self._field(texts, row, columns)
        elif texts["record"] and not (texts["name"] or row.merged or is_record_title(first)):
            self.printed.notes.append(_not_read(row))
        elif is_in_cell and not row.opens and _is_line_of_a_cell(row, columns):
            self.paragraph(Paragraph(" ".join([first, *others]), row.place, runs_on=True))
        elif is_record_title(first) or (is_caption and row.opens) or is_over_a_record:
            self.paragraph(Paragraph(first, row.place, is_heading=True))
            self._is_open = True
        elif is_caption:
            self.paragraph(Paragraph(first, row.place))
        else:
            self._odd_row(texts, row, columns)

    def _odd_row(self, texts: dict[str, str], row: Row, columns: Columns) -> None:
        """It lacks a name or sizes: the rest of a field, a faulty one, or something else."""
        name, record = texts["name"], self._record
        is_sized = any(texts[role] for role in _SIZES) or any(
            texts[role][:1].isdigit() for role in ("start", "number") if name
        )
        is_in_table = self._is_open and (not row.opens or len(row.cells) == len(columns.headings))
        if row.opens and self._titles and columns.heading("start"):
            is_in_table &= range_in(texts["start"])[0] is not None
        may_go_on = self._is_open and (self._headings or not self._titles) and not is_sized
        is_subtotal = re.match("SUB_?TOTAL", plain_name(name))
        if record and (
            (not name and (is_in_table or columns.fits(texts)))
            or (may_go_on and _is_rest_of(record.entries[-1], name, row, self._headings))
        ):
            self._carry_on(record, texts, row, columns)
        elif not (is_in_table and (is_sized or may_go_on)):
            self._stray(row)
        elif name and (is_sized or (texts["description"] and "_" in name)) and not is_subtotal:
            self._field(texts, row, columns)
        elif record and not (self._headings or record.total):
            record.notes.append(_not_read(row))
        else:
            self.paragraph(Paragraph(" ".join(filter(None, row.cells)), row.place))

    def _carry_on(self, record: Table, texts: dict[str, str], row: Row, columns: Columns) -> None:
        last = record.entries[-1]
        if columns.fits(texts) and columns.fits(last.texts):
            self._field(texts, row, columns)
        elif record.total:
            self._stray(row)
        else:
            if texts["name"] and "_" not in last.texts["name"][-1:] + texts["name"][0]:
                last.doubts.append(f"{cited(texts['name'])}, below, is taken as the name's end")
            last.extend(texts)
            last.doubts += [_changes(row)] if row.changes else []
            self._titles, self._headings = [], None

    def _field(self, texts: dict[str, str], row: Row, columns: Columns) -> None:
        is_apart = self._headings or not self._is_open
        # Where a pasted name has two lines, its first comes as a line of prose.
        start = self._titles[-1].text if self._titles and not is_apart else ""
        if texts["record"] and not (self._record and self._record.title == texts["record"]):
            self._titles, self._record = [Paragraph(texts["record"], row.place, True)], None
        if self._record is None or self._starts_a_record(self._record, texts):
            is_first_headless = not (self._headings or self._record or texts["record"])
            self._record = self._start(columns, row)
            if is_first_headless:
                order = "name, OPT, DOM, LNG and DEC"
                self._record.notes.append(Note(row.place, f"with no headings, {order} are assumed"))
        elif is_apart and self._titles and not _CONTINUED.search(self._titles[-1].text):
            doubt = "this table has no title or identifier, so it is taken to carry on the last"
            self._record.notes.append(Note((self._headings or row).place, doubt))
        if len(self._record.entries) == MOST_FIELDS:
            raise UnreadableError(f"has a record of more than {MOST_FIELDS:,} fields ({row.place})")
        self._add(self._record, texts, row)
        if re.fullmatch("[A-Z][A-Z0-9]*(_[A-Z0-9]*)+", start):
            self._record.entries[-1].doubts.append(f"{cited(start)}, above, may start its name")

    def _starts_again(self, record: Table, texts: dict[str, str]) -> bool:
        """Whether the positions go back to the first."""
        start, first = (range_in(each["start"])[0] for each in (texts, record.entries[0].texts))
        is_apart = self._headings or self._titles or len(record.entries) > 1
        return start is not None and first is not None and start <= first and bool(is_apart)

    def _starts_a_record(self, record: Table, texts: dict[str, str]) -> bool:
        """A table that only repeats its headings, as on a new page, goes on with the same one."""
        name, first = plain_name(texts["name"]), record.entries[0].texts["name"]
        if record.total or self._starts_again(record, texts):
            return True
        is_stated = self._headings and identifier_in(texts["description"])
        if identifies(name) and (name == plain_name(first) or is_stated):
            return True
        if not (self._titles or self._headings):
            return False
        title = self._title()
        is_new = title and one_line(title.text) != record.title
        if name == plain_name(first) or (identifies(name) and is_new):
            return True
        if title is None or not is_new or _CONTINUED.search(title.text):
            return False
        if code := code_in(title.text):
            return code != code_in(record.title) and (title.is_heading or bool(self._headings))
        return bool(self._headings) and (title.is_heading or not identifies(first))


def _read(row: Row, columns: Columns, own: str) -> dict[str, str]:
    """A row with a cell of its `own` shares the merged ones. Any other carries on the row above."""
    texts = columns.read(row.cells)
    if texts.get(own) and row.merged:
        return columns.read([row.merged.get(at, cell) for at, cell in enumerate(row.cells)])
    return texts


def _is_rest_of(last: Entry, name: str, row: Row, headings: Row | None) -> bool:
    """Whether a row with no sizes holds the end of the name above."""
    at_a_joint = not name or name.startswith("_") or last.texts["name"].endswith("_")
    after_a_break = row.opens or headings is not None
    return at_a_joint or (after_a_break and bool(re.fullmatch(f"[A-Z0-9_*{WRAP}\n]+", name)))


def _is_line_of_a_cell(row: Row, columns: Columns) -> bool:
    """Whether a short row is only a line of a pasted description, with a tab in it."""
    first, *others = row.cells
    is_sized = any(re.fullmatch("[MOCTND]{1,2}|[0-9]+", cell) for cell in others)
    return (
        len(row.cells) < 4 < len(columns.headings)
        and "_" not in first
        and any(others)
        and not is_sized
    )


def _is_next_code(last: Entry, line: Paragraph) -> bool:
    """`S20 - Meter` might be a record's title, but not where it carries on a list of values."""
    above = last.texts["description"].rpartition("\n")[2]
    return "_" not in line.text and (above.endswith(":") or is_record_title(above))


def _is_headings(block: Block | None) -> bool:
    return isinstance(block, Row) and recognise(block.cells) is not None


def _changes(row: Row) -> str:
    return f"tracked changes are read as accepted ({listed(row.changes, 'and', 6)})"


def _not_read(row: Row) -> Note:
    return Note(row.place, f"this row is not read: {cited(' | '.join(filter(None, row.cells)))}")
