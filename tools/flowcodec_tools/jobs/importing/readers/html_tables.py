"""Tables in HTML, which is how Markdown holds those with merged cells or several paragraphs."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ..document import Row, UnreadableError

_WIDEST_SPAN = 63
_MOST_CELLS = 200_000
_INLINE = {"br", "p", "li", "div", "del", "s", "strike", "sup"}


@dataclass
class _Cell:
    columns: int
    rows: int
    marked: list[str] = field(default_factory=list)


def read_table(
    source: str, line: int, make_row: Callable[[list[str], str, bool, dict[int, str]], Row]
) -> list[Row]:
    """The rows of a table that starts at `line`. `make_row` gets cells with their inline tags."""
    parser = _Parser()
    parser.feed(source)
    parser.close()
    rows: list[Row] = []
    reaching: dict[int, tuple[int, str]] = {}
    seen = 0
    for number, (offset, cells) in enumerate(parser.rows):
        merged = {at: text for at, (last, text) in reaching.items() if last >= number}
        texts: list[str] = []
        for cell in cells:
            while len(texts) in merged:
                texts.append("")
            for text in ["".join(cell.marked), *[""] * (cell.columns - 1)]:
                reaching[len(texts)] = number + cell.rows - 1, text
                texts.append(text)
        texts += [""] * (max(merged, default=0) + 1 - len(texts))
        seen += len(texts)
        if seen > _MOST_CELLS:
            raise UnreadableError(f"has more than the limit of {_MOST_CELLS:,} cells in a table")
        rows.append(make_row(texts, f"line {line + offset}", not rows, merged))
    return rows


def _span(value: str | None) -> int:
    return int(value) if value and re.fullmatch("[1-9][0-9]{0,3}", value) else 1


class _Parser(HTMLParser):
    """A table within a cell becomes lines of that cell, and a caption a row."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[int, list[_Cell]]] = []
        self._depth = 0
        self._joint = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._depth += tag == "table"
        if self._depth > 1 and tag in ("tr", "td", "th"):
            self._write("<br>" if tag == "tr" else self._joint)
            self._joint = "" if tag == "tr" else " - "
        elif tag in ("tr", "caption", "td", "th"):
            if tag in ("tr", "caption") or not self.rows:
                self.rows.append((self.getpos()[0] - 1, []))
            if tag != "tr":
                columns, rows = (_span(dict(attrs).get(name)) for name in ("colspan", "rowspan"))
                self.rows[-1][1].append(_Cell(min(columns, _WIDEST_SPAN), rows))
        elif tag in _INLINE and self._depth == 1:
            self._write(f"<{tag}>")

    def handle_endtag(self, tag: str) -> None:
        self._depth -= tag == "table"
        if tag in _INLINE and self._depth == 1:
            self._write(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        self._write(html.escape(re.sub(r"\s+", " ", data), quote=False))

    def _write(self, marked: str) -> None:
        if self.rows and self.rows[-1][1]:
            self.rows[-1][1][-1].marked.append(marked)
