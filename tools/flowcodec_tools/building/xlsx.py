"""The sheets of a workbook, streamed from its XML.

openpyxl knows the formats and the calendar, but its streaming reader is of no use for the cells:
it gives an uncalculated formula as empty, and hides merged cells and hidden rows.
"""

import datetime
import math
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import lru_cache
from typing import BinaryIO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from ..outcome import CannotError
from ..sheets.names import SOURCE_PROPERTY
from .formats import shows_time
from .table import Area, Broken, Cell, Cells, Moment, Number, Table, error_cell

LARGEST = 8 << 30
"""Bytes, unpacked."""
_LONGEST_ELEMENT = 64 << 20
_CHUNK = 1 << 16
_TRUE = ("1", "true")
_LOCAL_DATES = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd h:mm:ss")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    RuntimeError,  # an encrypted member, or an unknown compression
)

_UNCALCULATED = Broken(
    "is a formula that has not been calculated; open the workbook in Excel or LibreOffice, "
    "let it calculate, and save it"
)
_NO_SUCH_DAY = Broken("is formatted as a date, but holds no real day; type it as YYYYMMDD")


def _name(element: Element) -> str:
    """Without its namespace, of which there are two."""
    return element.tag.rpartition("}")[2]


def _text(element: Element) -> str:
    """That of a string, in one piece or in runs, less any phonetic guide."""
    text = ""
    for child in element:
        if child.tag.endswith("}t"):
            text += child.text or ""
        elif child.tag.endswith("}r"):
            text += child.findtext("{*}t") or ""
    return unescape(text) if "_x" in text else text


def _picked(parent: Element, endings: tuple[str, ...], closed: bool) -> Iterator[Element]:
    """Takes out all that is complete. Until `parent` is `closed`, its last child may not be."""
    children = parent[:]
    del parent[: None if closed else -1]
    for child in children:
        complete = closed or child is not children[-1]
        if not child.tag.endswith(endings):
            yield from _picked(child, endings, complete)
        elif complete:
            yield child


class Workbook:
    """Raises CannotError, now or while rows are read, if the workbook is damaged."""

    def __init__(self, stream: BinaryIO, title: str) -> None:
        self._title = title
        with self._intact():
            self._archive = zipfile.ZipFile(stream)
            if sum(member.file_size for member in self._archive.infolist()) > LARGEST:
                raise CannotError(f"{title} unpacks to more than the limit of 8 GiB; use CSV")
            package = dict(self._related("").values())
            main = package.get("officeDocument", "")
            found = list(self._each(main, "workbook")) if main.endswith(".xml") else []
            if not found:
                raise CannotError(f"{title} is not an Excel workbook; save it as .xlsx, or as CSV")
            self._parts = self._related(main)
            self._read_settings(found[0])
            parts = dict(self._parts.values())
            self._strings = [_text(si) for si in self._each(parts.get("sharedStrings"), "si")]
            self._formats = self._read_formats(parts.get("styles"))
            properties = self._each(package.get("custom-properties"), "property")
            names = ["".join(p.itertext()) for p in properties if p.get("name") == SOURCE_PROPERTY]
            self.source = names[0].strip("\n") if names else None
            """The name of the file that it was converted from."""

    def tables(self) -> Iterator[Table]:
        for sheet in self._sheets:
            with self._intact():
                (key,) = (value for name, value in sheet.items() if name.endswith("}id"))
                role, part = self._parts[key]
            if role == "worksheet":
                name = unescape(sheet.get("name", ""))
                table = Table(
                    name, f"sheet {name}", hidden=sheet.get("state", "visible") != "visible"
                )
                table.rows = self._rows(part, table)
                yield table

    @contextmanager
    def _intact(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE:
            raise CannotError(
                f"{self._title} is damaged or cut short; open it in a spreadsheet and save it again"
            ) from None

    def _each(self, part: str | None, *names: str) -> Iterator[Element]:
        """The elements of these names. The tree is picked as it grows, so it stays small."""
        if part is None:
            return
        endings = tuple("}" + name for name in names)
        builder = TreeBuilder()
        top = builder.start("", {})  # the builder gives up its own root only at the end
        parser = XMLParser(target=builder)
        held = 0
        with self._archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                held += len(chunk)
                if held > _LONGEST_ELEMENT:
                    raise CannotError(f"{self._title} has a row or other part of over 64 MiB")
                parser.feed(chunk)
                for element in _picked(top, endings, closed=False):
                    held = 0
                    yield element
        parser.close()
        yield from _picked(top, endings, closed=True)

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The role and path of each part that `part` refers to, by its key."""
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:],
            )
            for link in self._each(
                path if path in self._archive.namelist() else None, "Relationship"
            )
        }

    def _read_settings(self, workbook: Element) -> None:
        def is_set(tag: str, attribute: str) -> bool:
            return any(e.get(attribute) in _TRUE for e in workbook.iterfind("{*}" + tag))

        self._sheets = workbook.findall("{*}sheets/{*}sheet")
        self._epoch = MAC_EPOCH if is_set("workbookPr", "date1904") else WINDOWS_EPOCH
        self._never_calculated = is_set("calcPr", "fullCalcOnLoad")

    def _read_formats(self, part: str | None) -> list[str]:
        codes, numbers = BUILTIN_FORMATS | _LOCAL_DATES, []
        for group in self._each(part, "numFmts", "cellXfs"):
            if _name(group) == "numFmts":
                codes |= {int(e.attrib["numFmtId"]): e.get("formatCode", "") for e in group}
            else:
                numbers = [int(style.get("numFmtId", 0)) for style in group]
        return [codes.get(number) or "General" for number in numbers or [0]]

    def _rows(self, part: str, table: Table) -> Iterator[tuple[int, Cells]]:
        number = 0
        with self._intact():
            for element in self._each(part, "row", "mergeCell"):
                if _name(element) == "mergeCell":
                    left, top, right, bottom = map(int, range_boundaries(element.attrib["ref"]))  # type: ignore[arg-type]
                    table.merged.append(Area(range(top, bottom + 1), range(left - 1, right)))
                    continue
                number = int(element.get("r", number + 1))
                if not 0 < number < 1 << 31:
                    raise ValueError("no sheet has such a row")
                if cells := self._cells(element):
                    table.hidden_rows += element.get("hidden") in _TRUE
                    yield number, cells

    def _cells(self, row: Element) -> Cells:
        cells: Cells = {}
        column = 0
        for element in row:
            letters = element.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if len(element) and element.tag.endswith("}c") and (cell := self._cell(element)):
                cells[column - 1] = cell
        return cells

    def _cell(self, element: Element) -> Cell:
        sort, value, formula = element.get("t", "n"), None, False
        for child in element:
            if child.tag.endswith("}v"):
                value = child.text or ""
            elif child.tag.endswith("}is"):
                return _text(child)
            elif child.tag.endswith("}f"):
                formula = True
        # A program that writes formulas leaves no result, or a zero and a request to calculate.
        if formula and (
            value is None
            or (sort != "str" and not value)
            or (sort == "n" and value == "0" and self._never_calculated)
        ):
            return _UNCALCULATED
        if sort == "e":
            return error_cell(value)
        if not value:
            return ""
        if sort == "n":
            return _number(value, self._formats[int(element.get("s", 0))], self._epoch)
        if sort == "s":
            return self._strings[int(value)]
        if sort == "b":
            return Broken("is TRUE or FALSE, which no field holds; type its code or text")
        return _iso_moment(value) if sort == "d" else unescape(value)


@lru_cache(1 << 14)
def _number(text: str, shown_as: str, epoch: datetime.datetime) -> Cell:
    value = float(text)
    if not math.isfinite(value):
        return Broken("is not a finite number")
    # Past the calendar, it is a number such as 20191001 typed into a column of dates.
    if 0 <= value <= (datetime.datetime.max - epoch).days + 0.99999 and is_date_format(shown_as):
        seconds = round(value * 86_400)
        if epoch == WINDOWS_EPOCH and 1 <= seconds // 86_400 <= 60:
            return _NO_SUCH_DAY  # spreadsheets disagree on the first two months of 1900
        moment = from_excel(seconds / 86_400, epoch)
        if isinstance(moment, datetime.time):
            return Moment(None, moment, shows_time(shown_as))
        return Moment(moment.date(), moment.time(), shows_time(shown_as))
    if abs(value) >= 1e15:
        return Broken(
            "is a number of over 15 digits, of which a spreadsheet keeps only 15; "
            "format the column as text, and take it from the source again"
        )
    # What lies past 15 digits is the noise of binary fractions, which no spreadsheet shows.
    return Number(Decimal(f"{value + 0.0:.15g}"), shown_as)


def _iso_moment(text: str) -> Cell:
    try:
        if ":" in text[:5]:
            return Moment(None, datetime.time.fromisoformat(text).replace(tzinfo=None), True)
        moment = datetime.datetime.fromisoformat(text)
    except ValueError:
        return _NO_SUCH_DAY
    return Moment(moment.date(), moment.time(), True)
