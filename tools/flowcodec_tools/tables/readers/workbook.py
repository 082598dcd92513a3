"""The sheets of a workbook, streamed from its XML.

The libraries will not do: they give an uncalculated formula as empty, and as they stream they hide
merged cells and hidden rows.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from typing import BinaryIO, NamedTuple, TypeVar
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from ...errors import CannotError
from .number_formats import text_shown
from .stored import EPOCH_1900, EPOCH_1904, iso_cell, number_cell, text_cell, unescaped
from .table import RECALCULATE, Area, Broken, Cell, Number, Table, error_cell

T = TypeVar("T")

LARGEST = 8 << 30
"""Bytes, unpacked."""
_LONGEST_ELEMENT = 64 << 20
_CHUNK = 1 << 16
_TRUE = ("1", "true")
_AREA = re.compile(r"([A-Z]+)([0-9]+)(?::([A-Z]+)([0-9]+))?")
_BUILT_IN = {
    number: code
    for code, numbers in {
        "0": [1],
        "0.00": [2],
        "#,##0": [3],
        "#,##0.00": [4],
        "$#,##0;($#,##0)": [5, 6, 42],
        "$#,##0.00;($#,##0.00)": [7, 8, 44],
        "0%": [9],
        "0.00%": [10],
        "0.00E+00": [11, 48],
        "# ??/??": [12, 13],
        "yyyy-mm-dd": range(14, 18),
        "h:mm:ss": [18, 19, 20, 21, 45],
        "yyyy-mm-dd h:mm:ss": [22, *range(27, 37), *range(50, 59)],
        "#,##0;(#,##0)": [37, 38, 41],
        "#,##0.00;(#,##0.00)": [39, 40, 43],
        "[h]:mm:ss": [46],
        "mm:ss.0": [47],
    }.items()
    for number in numbers
}
"""The formats that a workbook only numbers, each as one that is read alike."""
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

_UNCALCULATED = Broken(f"is a formula that has not been calculated; {RECALCULATE}")
_TRUTH = "is TRUE or FALSE, which no field holds; type its code or text"


class Font(NamedTuple):
    bold: bool = False
    struck: bool = False
    raised: bool = False


class Styled(NamedTuple):
    cell: Cell
    font: Font
    runs: list[tuple[str, Font]]
    """The pieces of a text that is not all in the cell's font."""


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
    return unescaped(text)


def _font(element: Element) -> Font:
    said = {_name(child): child.get("val", "1") for child in element}
    bold, struck = (said.get(name) in _TRUE for name in ("b", "strike"))
    return Font(bold, struck, said.get("vertAlign") == "superscript")


@lru_cache(1 << 14)
def _column(letters: str) -> int:
    """From 0."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("no sheet has such a column")
    return sum((int(letter, 36) - 9) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def _area(reference: str) -> Area:
    left, top, right, bottom = _AREA.findall(reference.replace("$", "").upper())[0]
    rows = range(int(top), int(bottom or top) + 1)
    return Area(rows, range(_column(left), _column(right or left) + 1))


def _folded(part: str) -> str:
    """Neither the case of a part's name counts, nor how it is escaped."""
    return unquote(part).replace("\\", "/").lower()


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
            self._members = {_folded(name).lstrip("/"): name for name in self._archive.namelist()}
            package = dict(self._related("").values())
            main = package.get("officeDocument", "")
            found = list(self._each(main, "workbook")) if main.endswith(".xml") else []
            if not found:
                raise CannotError(f"{title} is not an Excel workbook; save it as .xlsx, or as CSV")
            self._parts = self._related(main)
            self._read_settings(found[0])
            self._common = {role: at for role, at in self._parts.values() if at in self._members}
            self._strings = [
                _text(si) for si in self._each(self._common.get("sharedStrings"), "si")
            ]
            self._read_styles(self._common.get("styles"))
            custom = package.get("custom-properties") or package.get("customProperties")
            self.properties = {
                each.get("name"): "".join(each.itertext()).strip("\n")
                for each in self._each(custom, "property")
            }
        self._arrays: list[Area] = []
        """Those that one formula fills, and that reach the row being read."""

    def tables(self) -> Iterator[Table]:
        for table, part in self._tables():
            table.rows = self._rows(part, table, self._cell)
            yield table

    def styled_tables(self) -> Iterator[tuple[Table, Iterator[tuple[int, dict[int, Styled]]]]]:
        """Each with its rows, for a reader to whom fonts matter."""
        return ((table, self._rows(part, table, self._styled)) for table, part in self._tables())

    def _tables(self) -> Iterator[tuple[Table, str]]:
        for sheet in self._sheets:
            with self._intact():
                (key,) = (value for name, value in sheet.items() if name.endswith("}id"))
                role, part = self._parts[key]
            if role == "worksheet":
                name = unescaped(sheet.get("name", ""))
                hidden = (sheet.get("state") or "visible") != "visible"
                yield Table(name, f"sheet {name}", hidden=hidden), part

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
        with self._archive.open(self._members[part]) as stream:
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
                posixpath.normpath(posixpath.join("/", folder, _folded(link.attrib["Target"])))[1:],
            )
            for link in self._each(path if path in self._members else None, "Relationship")
        }

    def _read_settings(self, workbook: Element) -> None:
        def is_set(tag: str, attribute: str) -> bool:
            return any(e.get(attribute) in _TRUE for e in workbook.iterfind("{*}" + tag))

        self._sheets = workbook.findall("{*}sheets/{*}sheet")
        self._epoch = EPOCH_1904 if is_set("workbookPr", "date1904") else EPOCH_1900
        self._never_calculated = is_set("calcPr", "fullCalcOnLoad")
        # LibreOffice drops that request as it saves, without having met it.
        self._keeps_placeholders = workbook.find("{*}fileVersion[@appName='Calc']") is not None

    def _read_styles(self, part: str | None) -> None:
        groups = {
            _name(group): group[:] for group in self._each(part, "numFmts", "fonts", "cellXfs")
        }
        codes = _BUILT_IN | {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in groups.get("numFmts", ())
        }
        fonts = {str(at): _font(font) for at, font in enumerate(groups.get("fonts", ()))}
        styles = groups.get("cellXfs") or [Element("xf")]
        self._formats = [codes.get(int(s.get("numFmtId") or 0)) or "General" for s in styles]
        self._fonts = {at: fonts.get(s.get("fontId", ""), Font()) for at, s in enumerate(styles)}
        self._text_formats = {
            str(at): code for at, code in enumerate(self._formats) if text_shown(code, "x") != "x"
        }
        """The few that change how text looks."""

    def _rows(
        self, part: str, table: Table, read: Callable[[Element, bool], T]
    ) -> Iterator[tuple[int, dict[int, T]]]:
        number, self._arrays = 0, []
        with self._intact():
            for element in self._each(part, "row", "mergeCell"):
                if _name(element) == "mergeCell":
                    table.merged.append(_area(element.attrib["ref"]))
                    continue
                number = int(element.get("r") or number + 1)
                if not 0 < number < 1 << 31:
                    raise ValueError("no sheet has such a row")
                self._arrays = [area for area in self._arrays if number in area.rows]
                if cells := self._cells(element, read):
                    table.hidden_rows += element.get("hidden") in _TRUE
                    yield number, cells

    def _cells(self, row: Element, read: Callable[[Element, bool], T]) -> dict[int, T]:
        cells, column = {}, -1
        for element in row:
            letters = element.get("r", "").rstrip("0123456789")
            column = _column(letters) if letters else column + 1
            if len(element) and element.tag.endswith("}c"):
                in_array = bool(self._arrays) and any(column in a.columns for a in self._arrays)
                if cell := read(element, in_array):
                    cells[column] = cell
        return cells

    def _cell(self, element: Element, formula: bool) -> Cell:
        sort, style, value = element.get("t") or "n", element.get("s") or "0", None
        for child in element:
            if child.tag.endswith("}v"):
                value = child.text or ""
            elif child.tag.endswith("}is"):
                sort, value = "inline", _text(child)
            elif child.tag.endswith("}f"):
                formula = True
                if child.get("t") == "array" and ":" in child.get("ref", ""):
                    self._arrays.append(_area(child.attrib["ref"]))
        # A program that writes formulas leaves no result, or a zero and a request to calculate.
        if formula:
            is_zero = sort == "n" and value in ("0", "0.0")
            if value is None or (not value and sort != "str"):
                return _UNCALCULATED
            if self._never_calculated and (is_zero or not value):
                return _UNCALCULATED
            if is_zero and self._keeps_placeholders:
                cell = number_cell(value, self._formats[int(style)], self._epoch)
                return cell._replace(placeholder=True) if isinstance(cell, Number) else cell
        if sort == "e":
            return error_cell(value or "")
        if not value:
            return ""
        if sort in ("n", "d"):
            read = number_cell if sort == "n" else iso_cell
            return read(value.strip(), self._formats[int(style)], self._epoch)
        if sort == "b":
            return Broken(_TRUTH, "TRUE" if value in _TRUE else "FALSE")
        if sort != "inline":
            value = self._strings[int(value)] if sort == "s" else unescaped(value)
        return text_cell(value, self._text_formats[style]) if style in self._text_formats else value

    def _styled(self, element: Element, formula: bool) -> Styled:
        font = self._fonts.get(int(element.get("s") or 0), Font())
        runs = element.findall("{*}is/{*}r")
        if element.get("t") == "s" and (at := element.findtext("{*}v")):
            runs = self._shared_runs.get(int(at), [])
        fonts = (font if (own := run.find("{*}rPr")) is None else _font(own) for run in runs)
        pieces = list(zip(map(_text, runs), fonts, strict=True))
        return Styled(self._cell(element, formula), font, pieces)

    @cached_property
    def _shared_runs(self) -> dict[int, list[Element]]:
        strings = enumerate(self._each(self._common.get("sharedStrings"), "si"))
        return {at: runs for at, string in strings if (runs := string.findall("{*}r"))}
