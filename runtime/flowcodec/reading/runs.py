"""Runs of lines that the pattern has vouched for."""

import csv
from collections.abc import Iterable, Iterator
from io import BytesIO
from operator import itemgetter

from ..decoder import Decoder
from ..findings import Finding
from ..record import Record
from ..schema import Schema


class Run:
    """Clean detail lines, still as bytes."""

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
        """Repeated keys: all that a clean line can have."""

    def count(self) -> int:
        return self.data.count(b"\n")

    def rows(self) -> Iterable[list[str]]:
        """The cells of each line, in the spec's order, with any padding after them."""
        text, separator = self.data.decode(), self.separator
        # The pattern has ruled out all that `splitlines` and `csv` would get wrong.
        lines = text.splitlines()
        rows: Iterable[list[str]]
        if '"' in text:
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

    def integers(self, position: int) -> list[int]:
        """The values of one mandatory whole-number field, without decoding the others."""
        columns, separator = self.columns, self.separator.encode()
        column = columns[position] if columns else position
        if b'"' not in self.data:
            cut = column + 1
            return [int(line.split(separator, cut)[column]) for line in BytesIO(self.data)]
        return [int(cells[position]) for cells in self.rows()]
