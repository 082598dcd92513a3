"""Cutting lines at their separators.

The `csv` module cannot tell `""` from a bare empty field, and lets a quote swallow later lines. So
it is given only lines that are known to be clean.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from io import BytesIO

from .base import Split


@cache
def _cell(separator: str) -> re.Pattern[str]:
    return re.compile(rf'( *+)"((?>[^"]+|"")*)(")?( *)|[^{re.escape(separator)}]*')


def split(line: str, separator: str) -> Split:
    """The cells of `line`, which has no line end."""
    if '"' not in line:
        return Split(line.split(separator))
    result = Split([])
    texts = result.texts
    quoted = result.quoted = []
    spaced = result.spaced = []
    next_cell, position = _cell(separator).match, 0
    while cell := next_cell(line, position):
        before, inside, closed, after = cell.groups()
        end = cell.end()
        if inside is None:
            texts.append(cell[0])
        elif closed and (end == len(line) or line[end] == separator):
            quoted.append(len(texts))
            if before or after:
                spaced.append(len(texts))
            texts.append(inside.replace('""', '"'))
        else:
            texts.append(line[position:])
            result.broken = "text-after-quote" if closed else "unclosed-quote"
            break
        if end == len(line):
            break
        position = end + 1
    return result


def spans(line: str, cells: Split, separator: str) -> list[tuple[int, int]]:
    """Where each of the `cells` that `line` was split into starts and ends."""
    found, start = [], 0
    for at, text in enumerate(cells.texts):
        quoted = _cell(separator).match(line, start) if at in cells.quoted else None
        end = quoted.end() if quoted else start + len(text)
        found.append((start, end))
        start = end + 1
    return found


def _clean_lines(data: bytes) -> list[str]:
    # The pattern has ruled out all that `splitlines` and `csv` would get wrong.
    text = data.decode()
    return text.splitlines() if "\r" in text else text.split("\n")[:-1]


def clean_rows(data: bytes, separator: str) -> Iterable[list[str]]:
    lines = _clean_lines(data)
    if b'"' in data:
        return csv.reader(lines, delimiter=separator)
    return map(str.split, lines, [separator] * len(lines))


def clean_cells(data: bytes, separator: str, columns: Sequence[int]) -> Iterator[tuple[str, ...]]:
    """Without splitting the rest of a line."""
    cut = max(columns) + 1
    for line in _clean_lines(data):
        if '"' in line:
            row = next(csv.reader([line], delimiter=separator))
        else:
            row = line.split(separator, cut)
        yield tuple([row[column] for column in columns])


def clean_integers(data: bytes, separator: str, column: int) -> list[int]:
    """Without decoding the rest of a line."""
    if b'"' not in data:
        mark, cut = separator.encode(), column + 1
        return [int(line.split(mark, cut)[column]) for line in BytesIO(data)]
    return list(map(int, _integer_in(column, separator).findall(data)))


@cache
def _integer_in(column: int, separator: str) -> re.Pattern[bytes]:
    mark = re.escape(separator)
    cell = f'(?:"[^"]*+")*+[^{mark}]*+{mark}'
    return re.compile(rf'(?:{cell}){{{column}}}"?(-?[0-9]+).*+\n'.encode())
