"""Runs of lines that the pattern has vouched for."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import cache
from io import BytesIO
from operator import itemgetter

from ..findings.finding import Finding
from ..records.decoder import Decoder
from ..records.record import Record
from ..schema.formats import Schema


class Run:
    """Detail lines, still as bytes. They are clean, unless only findings are wanted."""

    __slots__ = ("_schema", "columns", "data", "findings", "separator", "start")

    def __init__(self, schema: Schema, decoder: Decoder, data: bytes, start: int) -> None:
        self._schema = schema
        self.data = data
        """Whole lines of UTF-8 that any CSV reader gets right. They may be padded."""
        self.separator = decoder.separator
        self.columns = decoder.columns
        """For each field, its column, where headings put them in another order."""
        self.start = start
        """The number of its first line."""
        self.findings: list[Finding] = []
        """Repeated keys; and where only findings are wanted, those of suspect fields."""

    def count(self) -> int:
        return self.data.count(b"\n")

    def rows(self) -> Iterable[list[str]]:
        """The cells of each line, in the spec's order, with any padding after them."""
        lines, separator = self._lines(), self.separator
        rows: Iterable[list[str]]
        if b'"' in self.data:
            rows = csv.reader(lines, delimiter=separator)
        else:
            rows = map(str.split, lines, [separator] * len(lines))
        if self.columns:
            return map(list, map(itemgetter(*self.columns), rows))
        return rows

    def records(self) -> Iterator[Record]:
        new, details = object.__new__, self._schema.details
        if len(details) == 1:
            cls = details[0].cls
            decode = cls._decode_clean
            for cells in self.rows():
                record = new(cls)
                decode(record, cells)
                yield record
        else:
            classes = {kind.identifier: kind.cls for kind in details}
            for cells in self.rows():
                record = new(classes[cells[0]])
                record._decode_clean(cells)
                yield record

    def cells(self, *positions: int) -> Iterator[tuple[str, ...]]:
        """Some fields of each line, without splitting the rest."""
        separator = self.separator
        columns = [self.columns[at] for at in positions] if self.columns else positions
        cut = max(columns) + 1
        for line in self._lines():
            if '"' in line:
                row = next(csv.reader([line], delimiter=separator))
            else:
                row = line.split(separator, cut)
            yield tuple([row[column] for column in columns])

    def integers(self, position: int) -> list[int]:
        """The values of one mandatory whole-number field, without decoding the others."""
        column, separator = self.columns[position] if self.columns else position, self.separator
        if b'"' not in self.data:
            mark, cut = separator.encode(), column + 1
            return [int(line.split(mark, cut)[column]) for line in BytesIO(self.data)]
        return list(map(int, _integer_in(column, separator).findall(self.data)))

    def _lines(self) -> list[str]:
        # The pattern has ruled out all that `splitlines` and `csv` would get wrong.
        text = self.data.decode()
        return text.splitlines() if "\r" in text else text.split("\n")[:-1]


@cache
def _integer_in(column: int, separator: str) -> re.Pattern[bytes]:
    mark = re.escape(separator)
    cell = f'(?:"[^"]*+")*+[^{mark}]*+{mark}'
    return re.compile(rf'(?:{cell}){{{column}}}"?(-?[0-9]+).*+\n'.encode())
