"""Rows of cell texts, and their bytes."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from flowcodec.toolkit import Dialect, join

from ..language.model import Flow, Record

_LINES_IN_A_CHUNK = 1024


class Row(NamedTuple):
    """One line: the text of each of a record's fields, without quotes."""

    record: Record
    cells: list[str]


def to_bytes(flow: Flow, rows: Iterable[Row]) -> bytes:
    """A file of these rows in the flow's dialect, whether or not they are valid."""
    return b"".join(chunks(flow, rows))


def chunks(flow: Flow, rows: Iterable[Row]) -> Iterator[bytes]:
    joiners = {record.name: _joiner(record, flow.dialect) for record in flow.records}
    if flow.dialect.headings:
        (table,) = flow.records
        names = [field.name for field in table.fields]
        yield f"{join(names, table.fields, flow.dialect.replace(quote='minimal'))}\n".encode()
    lines = (joiners[record.name](cells) for record, cells in rows)
    while some := list(itertools.islice(lines, _LINES_IN_A_CHUNK)):
        yield "\n".join([*some, ""]).encode()


def _joiner(record: Record, dialect: Dialect) -> Callable[[Sequence[str]], str]:
    """As `join`, and much faster where no cell holds a quote or a separator."""
    separator, width = dialect.separator, len(record.fields)
    template = join(["\0"] * width, record.fields, dialect).replace("%", "%%").replace("\0", "%s")
    is_bare = not dialect.closing_separator and dialect.quote == "minimal"

    def line(cells: Sequence[str]) -> str:
        bare = separator.join(cells)
        if '"' in bare or bare.count(separator) != width - 1:
            return join(cells, record.fields, dialect)
        return bare if is_bare else template % tuple(cells)

    return line
