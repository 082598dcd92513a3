"""CSV and JSON Lines, in any encoding that a flow file may have."""

import csv
import json
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import chain, count, islice
from typing import BinaryIO

from flowcodec import Severity
from flowcodec.toolkit import LONGEST_LINE, Dialect, Lines, facts_of, framing_of, list_text

from ...errors import CannotError
from ..guard import ERROR_VALUE, unguarded
from .problems import Problems
from .table import NOT_PLAIN, SEARCHED_ROWS, Broken, Cell, Cells, Listed, Number, Table, error_cell

_BLOCK = 1 << 16
_LONGEST_NUMBER = 1000
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
"""How exports keep a spreadsheet from stripping zeros: ="00412" shows as 00412."""


def text_lines(stream: BinaryIO, table: Table, problems: Problems) -> Iterator[str]:
    """Every line, without its end. One that cannot be read is reported, and comes empty."""
    lines = Lines(stream, _BLOCK)
    while lines.more():
        number, data, _, last = lines.take()
        if len(data) > LONGEST_LINE:
            raise CannotError(f"{table.place(number)} is longer than the limit of 1 MiB")
        if number == 1 and b"\0" in data:
            raise CannotError(f"{table.title} is not text; save it as .xlsx, or as CSV")
        data = data.rstrip(b"\x1a") if last else data
        try:
            yield data.decode()
        except UnicodeDecodeError:
            yield _windows_1252(data, number, table, problems)
    for finding in lines.findings:
        if finding.severity is Severity.ERROR:
            what = f"{table.title} is {facts_of(finding).content}"
            raise CannotError(f"{what}; save it as .xlsx with no password, or as CSV")


def _windows_1252(data: bytes, number: int, table: Table, problems: Problems) -> str:
    text = data.decode("cp1252", "replace")
    if "\ufffd" in text:
        problem = "the text is neither UTF-8 nor Windows-1252; save the file as CSV UTF-8"
        problems.unread(table.place(number), problem)
        return ""
    problems.warning(table.place(number), "the text is not UTF-8, and is read as Windows-1252")
    return text


def csv_rows(
    lines: Iterator[str],
    table: Table,
    problems: Problems,
    is_heading: Callable[[str], bool],
    guarded: bool,
) -> Iterator[tuple[int, Cells]]:
    """The separator is the one under which some line near the top has the most headings."""
    top = list(islice(lines, 2 * SEARCHED_ROWS))
    if top and top[0].strip('"')[:4].lower() == "sep=":
        top[0] = ""
    marks = (variant.joints[0] for variant in framing_of(Dialect()).variants())
    splits = ((line.split(mark), mark) for mark in marks for line in top)
    cells, separator = max(
        splits, key=lambda split: sum(map(is_heading, split[0])), default=([], ",")
    )
    spaced = len(cells) > 1 and all(cell.startswith(" ") for cell in cells[1:] if cell)
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    reader = csv.reader(
        (f"{line}\n" for line in chain(top, lines)),
        delimiter=separator,
        skipinitialspace=spaced and any(cells[1:]),
        strict=True,
    )
    for number in count(1):  # as a spreadsheet numbers rows, where a cell may have several lines
        try:
            texts = next(reader)
        except StopIteration:
            return
        except csv.Error:
            problem = 'a quote is never closed, or text follows it; within quotes, write " twice'
            problems.unread(table.place(number), problem)
            continue
        yield number, dict(enumerate(map(_guarded_cell, texts) if guarded else texts))


def _guarded_cell(text: str) -> Cell:
    if text[:1] not in ("#", "'", "=", "E"):
        return text
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1]
    return error_cell(text) if ERROR_VALUE.match(text) else unguarded(text)


class _Pairs(list[tuple[str, object]]):
    """An object, with any key that it repeats."""


def json_rows(
    lines: Iterator[str], table: Table, problems: Problems
) -> Iterator[tuple[int, tuple[str, ...], Cells]]:
    """Each object's line, keys and values."""
    decode = json.JSONDecoder(
        object_pairs_hook=_Pairs, parse_float=_number, parse_int=_number, parse_constant=_number
    ).decode
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        if line.strip() == "{" or line.lstrip().startswith("["):
            problem = "this is JSON, not JSON Lines; put one whole object on each line, and no list"
            problems.unread(table.place(number), problem)
            return
        try:
            pairs = decode(line)
        except json.JSONDecodeError as error:
            problems.unread(
                table.place(number), f"not JSON: {error.msg}, at character {error.colno}"
            )
            continue
        except RecursionError:
            pairs = None
        if isinstance(pairs, _Pairs):
            keys = tuple(key for key, _ in pairs)
            yield number, keys, {at: _cell(value) for at, (_, value) in enumerate(pairs)}
        else:
            problems.unread(table.place(number), "not a JSON object of plain values")


def _number(text: str) -> Cell:
    try:
        value = Decimal(text)
        if value.is_finite() and abs(value.adjusted()) < _LONGEST_NUMBER:
            return Number(value)
    except ArithmeticError:
        pass
    return Broken("is not a finite number of any size that a field could hold")


def _cell(value: object) -> Cell:
    if isinstance(value, str | Number | Broken):
        return value
    if value is None:
        return ""
    if type(value) is list and all(isinstance(v, str | Number | None) for v in value):
        return Listed(
            list_text(f"{v.value:f}" if isinstance(v, Number) else v or "" for v in value)
        )
    return Broken(NOT_PLAIN)
