"""Word documents, read as if every tracked change were accepted.

The XML is walked here because python-docx's own `text` leaves out what was inserted, and its
`cells` repeat a merged cell's text. Only the parts that hold text are opened, since its `Document`
refuses macros, templates, Strict Open XML and any link that leads nowhere.
"""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from itertools import count
from typing import Any
from urllib.parse import unquote

from docx.oxml import parse_xml

from ..document import Block, Paragraph, Row, cited, raised, tidy

_USUAL = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_STRICT = "http://purl.oclc.org/ooxml/wordprocessingml/main"
_W = f"{{{_USUAL}}}"
_WRAPPERS = {f"{_W}{name}" for name in ("sdt", "sdtContent", "customXml", "ins", "moveTo")}
_DELETED = (f"{_W}del", f"{_W}moveFrom")
_INSERTED = (f"{_W}ins", f"{_W}moveTo")
_CHARACTERS = {f"{_W}tab": " ", f"{_W}br": "\n", f"{_W}cr": "\n", f"{_W}noBreakHyphen": "-"}
_WIDEST_TABLE = 63

_Element = Any  # lxml has no types


def read_word(data: bytes) -> Iterator[Block]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        main = _related(archive, "", "officeDocument") or "word/document.xml"
        body = _part(archive, main).find(f"{_W}body")
        if body is None:
            raise ValueError("its text is missing")
        return _Document(body, _part(archive, _related(archive, main, "footnotes"))).blocks()


def _part(archive: zipfile.ZipFile, name: str) -> _Element:
    """A part's XML, in the usual namespace; an empty element if there is no such part."""
    found = [n for n in archive.namelist() if unquote(n).lower() == unquote(name).lower()]
    xml = archive.read(found[0]) if found else b"<none/>"
    return parse_xml(xml.replace(_STRICT.encode(), _USUAL.encode()))


def _related(archive: zipfile.ZipFile, source: str, relation: str) -> str:
    """The name of the part that `source` links to in this way; empty if it has no such link."""
    folder, name = posixpath.split(f"/{source}")
    for link in _part(archive, posixpath.join(folder, "_rels", f"{name}.rels")[1:]):
        if link.get("Type", "").endswith(f"/{relation}"):
            return posixpath.normpath(posixpath.join(folder, str(link.get("Target"))))[1:]
    return ""


def _children(parent: _Element, *names: str) -> Iterator[_Element]:
    for child in parent:
        if child.tag in _WRAPPERS:
            yield from _children(child, *names)
        elif str(child.tag).removeprefix(_W) in names:
            yield child


def _setting(element: _Element, path: str) -> str | None:
    """The value at a path such as `tcPr/gridSpan`; empty if it has none, None if it is absent."""
    found = element.find("/".join(_W + step for step in path.split("/")))
    return None if found is None else str(found.get(f"{_W}val", ""))


def _is_on(element: _Element, *paths: str) -> bool:
    return any(_setting(element, path) not in (None, "0", "false", "off") for path in paths)


def _run_text(run: _Element) -> str:
    text = ""
    for child in run:
        if child.tag in (f"{_W}t", f"{_W}delText"):
            text += (child.text or "").replace("\r", " ")
        elif child.tag == f"{_W}footnoteReference":
            text += raised(child.get(f"{_W}id", ""))
        else:
            text += _CHARACTERS.get(child.tag, "")
    return raised(text) if _setting(run, "rPr/vertAlign") == "superscript" else text


def _text(parent: _Element, changes: list[str]) -> str:
    """The text of a cell or paragraph, with a line for each paragraph, or row of a table."""
    text = ""
    for child in parent:
        if child.tag == f"{_W}r" and _is_on(child, "rPr/strike", "rPr/dstrike"):
            changes.append(f"deleted {cited(tidy(_run_text(child)))}")
        elif child.tag == f"{_W}r":
            text += "" if _is_on(child, "rPr/vanish") else _run_text(child)
        elif child.tag == f"{_W}tr":
            cells = (tidy(_text(cell, changes)) for cell in _children(child, "tc"))
            text += " - ".join(filter(None, cells)) + "\n"
        elif child.tag in _DELETED + _INSERTED:
            changed = _text(child, changes)
            text += "" if child.tag in _DELETED else changed
            if tidy(changed):
                verb = "deleted" if child.tag in _DELETED else "inserted"
                changes.append(f"{verb} {cited(tidy(changed))}")
        else:
            ends_line = child.tag == f"{_W}p" and not _is_on(child, "pPr/rPr/del")
            text += _text(child, changes) + "\n" * ends_line
    return text


class _Document:
    def __init__(self, body: _Element, footnotes: _Element) -> None:
        self._body = body
        self._tables = count(1)
        self._paragraphs = count(1)
        by_id = {footnote.get(f"{_W}id"): footnote for footnote in footnotes}
        # The page shows footnotes numbered in order, whatever their ids.
        self._footnotes = {}
        for number, reference in enumerate(self._body.iter(f"{_W}footnoteReference"), 1):
            self._footnotes[str(number)] = by_id.get(reference.get(f"{_W}id"), ())
            reference.set(f"{_W}id", str(number))

    def blocks(self) -> Iterator[Block]:
        for element in _children(self._body, "p", "tbl"):
            if element.tag == f"{_W}tbl":
                yield from self._table(element)
            elif text := tidy(_text(element, [])):
                yield Paragraph(text, f"paragraph {next(self._paragraphs)}", _is_heading(element))
            for reference in element.iter(f"{_W}footnoteReference"):
                number = reference.get(f"{_W}id", "")
                text = f"{raised(number)} {_text(self._footnotes[number], [])}"
                yield Paragraph(tidy(text), f"footnote {number}")

    def _table(self, table: _Element) -> Iterator[Block]:
        name = f"table {next(self._tables)}"
        above: dict[int, str] = {}
        for number, row in enumerate(_children(table, "tr"), 1):
            cells = list(_children(row, "tc"))
            if len(cells) == 1 and cells[0].find(f"{_W}tbl") is not None:  # only a frame
                for inner in _children(cells[0], "tbl"):
                    yield from self._table(inner)
            else:
                yield _row(row, f"{name}, row {number}", number == 1, above)


def _row(row: _Element, place: str, opens: bool, above: dict[int, str]) -> Row:
    changes: list[str] = []
    merged = {}
    cells = [""] * min(int(_setting(row, "trPr/gridBefore") or 0), _WIDEST_TABLE)
    for cell in _children(row, "tc"):
        text = tidy(_text(cell, changes))
        if _setting(cell, "tcPr/vMerge") in ("", "continue") and not text:
            merged[len(cells)] = above.get(len(cells), "")
        else:
            above[len(cells)] = text
        span = min(int(_setting(cell, "tcPr/gridSpan") or 1), _WIDEST_TABLE)
        cells += [text] + [""] * (span - 1)
    if _is_on(row, "trPr/del"):
        return Row((), place, opens, changes=tuple(changes) or (f"deleted {cited(cells[0])}",))
    return Row(tuple(cells), place, opens, merged, tuple(changes))


def _is_heading(paragraph: _Element) -> bool:
    style = _setting(paragraph, "pPr/pStyle") or ""
    runs = [run for run in paragraph.iter(f"{_W}r") if _run_text(run).strip()]
    return style.lower().startswith(("heading", "title")) or all(_is_on(r, "rPr/b") for r in runs)
