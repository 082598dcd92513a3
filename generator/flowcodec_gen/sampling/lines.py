"""Rows of cell texts, and their bytes."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flowcodec.toolkit import Framing, Packer, framing_of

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
    framing, packer, count = framing_of(flow.dialect), Packer(flow.dialect), 0
    joiners = {name: _joiner(record, framing) for name, record in flow.by_name.items()}
    if flow.table and flow.dialect.headings:
        names = [field.name for field in flow.table.fields]
        yield packer.pack(f"{framing.headings(names)}\n".encode())
    lines = (joiners[record.name](cells) for record, cells in rows)
    while some := list(itertools.islice(lines, _LINES_IN_A_CHUNK)):
        count += len(some)
        yield packer.pack("\n".join([*some, ""]).encode())
    if fillers := packer.fillers(count):
        yield fillers


def _joiner(record: Record, framing: Framing) -> Callable[[Sequence[str]], str]:
    """As `line`, and much faster where no cell holds a quote or a separator."""
    if framing.dialect.fixed or not (record.is_plain and framing.dialect.writes_every_cell):
        return partial(framing.line, record)
    separator, width = framing.joints[0], len(record.fields)
    template = framing.join(record.fields, ["\0"] * width).replace("%", "%%").replace("\0", "%s")
    is_bare = template == separator.join(["%s"] * width)

    def line(cells: Sequence[str]) -> str:
        bare = separator.join(cells)
        if '"' in bare or bare.count(separator) != width - 1:
            return framing.join(record.fields, cells)
        return bare if is_bare else template % tuple(cells)

    return line
