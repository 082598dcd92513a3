"""Markdown, HTML, CSV and tab-separated text. Converters mix them, so one reader takes all."""

import codecs
import csv
import html
import io
import re
from collections.abc import Iterator
from itertools import pairwise

from ..columns import recognise
from ..document import DASHES, Block, Paragraph, Row, UnreadableError, cited, raised, tidy
from .html_tables import read_table

_LONGEST_LINE = 1 << 20
_MOST_LINES = 500_000
_MOST_LINES_IN_A_CELL = 500

_RULE = re.compile(r"[-=:|+\s]*+")
_HEADING = re.compile(r"(?: {0,3}#{1,6} +|.*<h[1-6]\b[^<>]*+>)(.*)")
_TOPIC = re.compile(r"(?:[A-Z]+ )?(?:VALUES?|CONTEXT|CONDITIONALITY|FORMAT):")
_LISTED = re.compile(rf"""(?![A-Z][0-9]{{2}}\b)["']?[A-Z0-9]{{1,8}}["']? ?[{DASHES}=] ?\w""")
_HIDDEN = re.compile(r"<!--(?:(?!<!--).)*?-->", re.DOTALL)
_TABLE_TAG = re.compile(r"<(/?)table\b[^<>]*+>", re.IGNORECASE)
_LINK = re.compile(r"\[([^\[\]]*+)\]\((?:#|https?:|[\w./-]+\.\w+[#)])[^()\s]*+\)?")
_STRUCK = re.compile(r"~~([^~]*+)~~|<(?:del|s|strike)>([^<]*+)</(?:del|s|strike)>")
_BREAK = re.compile(r"</?(?:br|p|li|ul|ol|div|h[1-6])(?: [^<>]*+|/)?>", re.IGNORECASE)
_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|span|ins|sub|code|font|mark)(?: [^<>]*+)?>")
_EMPHASIS = re.compile(r"(?<![\w*\\])(\*\*?|__?|`)(?=[^\s*_])([^*`]{1,300}?)(?<!\s)\1(?![\w*])")
_QUOTED_CELL = re.compile(r'(?:^|(?<=\t))"((?:[^"\t]|"")*+)"(?=\t|$)')
_OTHER_TABLES = re.compile(r"\t|<table\b|^ *+\||-- *+\|", re.IGNORECASE | re.MULTILINE)
_OPEN_CELL = re.compile(r'\t"(?:[^"\t]|"")*+$')


def read_text(data: bytes) -> Iterator[Block]:
    text = re.sub(r"\r\n?", "\n", _decoded(data))
    if text.count("\n") >= _MOST_LINES:
        raise UnreadableError(f"has more than the limit of {_MOST_LINES:,} lines")
    text = _HIDDEN.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    text, line = _with_tabs(text), 1
    for part, is_table in _parts(text):
        yield from read_table(part, line, _row) if is_table else _blocks(part.split("\n"), line)
        line += part.count("\n")


def _with_tabs(text: str) -> str:
    """CSV, as it would be pasted from a spreadsheet, line for line. Any other text is as it was."""
    if _OTHER_TABLES.search(text):
        return text
    for separator in ",;":
        try:
            rows = list(csv.reader(io.StringIO(text), delimiter=separator, strict=True))
        except csv.Error:
            continue
        if any(_heads(row, below) for row, below in pairwise(rows)):
            return "\n".join("\t".join(map(_pasted, row)) for row in rows)
    return text


def _heads(row: list[str], below: list[str]) -> bool:
    """A sentence may list some headings too, but has no row of values under it."""
    columns = recognise([cell.strip() for cell in row]) if row[1:] and below[1:] else None
    return columns is not None and columns.kind == "fields" and len(below) <= len(row)


def _pasted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if "\n" in cell else cell


def _parts(text: str) -> Iterator[tuple[str, bool]]:
    """The text in stretches, each with whether it is a table in HTML."""
    start = depth = 0
    for tag in _TABLE_TAG.finditer(text):
        if not tag[1]:
            depth += 1
            if depth == 1:
                yield text[start : tag.start()], False
                start = tag.start()
        elif depth:
            depth -= 1
            if depth == 0:
                yield text[start : tag.end()], True
                start = tag.end()
    yield text[start:], depth > 0 and "<td" in text[start:].lower()


def _blocks(lines: list[str], first: int) -> Iterator[Block]:
    if any(len(line) > _LONGEST_LINE for line in lines):
        raise UnreadableError("has a line longer than the limit of 1 MiB")
    at, in_table, in_pipes, in_list, in_spaces = 0, False, False, False, False
    while at < len(lines):
        line, place, below = lines[at], f"line {at + first}", "".join(lines[at + 1 : at + 2])
        is_underlined = "--" in below.replace("=", "-") and bool(_RULE.fullmatch(below))
        in_pipes = "|" in line and (in_pipes or (is_underlined and "|" in below))
        spaced = re.split(r" {2,}", line.strip())
        # Under known headings, fewer cells than usual make a row.
        in_spaces = bool(line.strip()) and (in_spaces or bool(spaced[2:] and recognise(spaced)))
        in_pipes |= line.count("|") > 1 and bool(recognise(line.split("|")))
        cells, used = _cells(lines, at, in_pipes, 3 if in_spaces else 4)
        at += used
        if _RULE.fullmatch(line):
            in_table &= line.strip(" ") != ""
        elif len(cells) > 1:
            yield _row(cells, place, not in_table, {})
            in_table = True
        else:
            heading = _HEADING.match(line)
            is_bold = line.startswith("**") and line.rstrip().endswith("**")
            # A pasted cell may have empty lines.
            in_table |= bool(_TOPIC.match(line) or (in_list and _LISTED.match(line)))
            if text := _plain(heading[1] if heading else cells[0]):
                yield Paragraph(text, place, bool(heading) or is_bold or is_underlined, in_table)
        if line.strip():
            in_list = in_table and bool(line.rstrip().endswith(":") or _LISTED.match(line))


def _row(cells: list[str], place: str, opens: bool, merged: dict[int, str]) -> Row:
    struck = (text for cell in cells for text in map("".join, _STRUCK.findall(cell)))
    changes = tuple(f"deleted {cited(_plain(text))}" for text in struck)
    above = {at: _plain(text) for at, text in merged.items()}
    return Row(tuple(map(_plain, cells)), place, opens, above, changes)


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" not in data:
        for encoding in ("utf-8-sig", "cp1252"):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError:
                continue
    raise UnreadableError("is not Word (.docx), PDF, Excel (.xlsx), Markdown or text")


def _cells(lines: list[str], at: int, in_pipes: bool, fewest: int) -> tuple[list[str], int]:
    """The cells of the row that starts at a line, and how many lines it takes."""
    line = lines[at]
    if in_pipes or line.lstrip().startswith("|"):
        return re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", line.strip())), 1
    if "\t" not in line:
        spaced = re.split(r" {2,}", line.strip())
        return spaced if len(spaced) >= fewest else [line], 1
    # A spreadsheet puts quotes around a cell that has several lines.
    whole, used = line, 1
    for following in lines[at + 1 : at + _MOST_LINES_IN_A_CELL]:
        if not _OPEN_CELL.search(whole):
            break
        whole, used = f"{whole}\n{following}", used + 1
    if used > 1 and (unquoted := _QUOTED_CELL.sub(_unquoted, whole)) != whole:
        return unquoted.split("\t"), used
    return line.split("\t"), 1


def _unquoted(cell: re.Match[str]) -> str:
    return cell[1].replace('""', '"') if "\n" in cell[1] else cell[0]


def _plain(marked: str) -> str:
    text = _TAG.sub("", _BREAK.sub("\n", _STRUCK.sub("", _LINK.sub(r"\1", marked))))
    text = re.sub(r"<sup>([^<]*+)</sup>", lambda mark: raised(mark[1]), text)
    text = re.sub(r"\\([!-/:-@\[-`{-~])", r"\1", _EMPHASIS.sub(r"\2", text))
    text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)
    return tidy(text)
