"""More records than one file should hold, as several numbered files."""

import dataclasses
import itertools
import math
import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from ..findings import found
from ..framing.choosing import framing_of
from ..records.decoded import Decoded
from ..records.file_names import FileName, derive_name
from ..records.record import Group, Record
from ..schema import Schema, Slot
from ..schema.fields import attribute_name
from ..schema.formats import slots, walk
from ..validation.layout import Cursor
from .jobs import Written, WrittenFile
from .output import PARTIAL, name_all

T = TypeVar("T")
Write = Callable[[Path, Record | None, Iterable[Record]], Written]

_NUMBER = "{}"


def write_split(
    schema: Schema,
    write: Write,
    folder: Path,
    header: Record | None,
    items: Iterable[Record | Group],
    name: FileName | str | None,
    max_records: int | None,
    overwrite: bool,
) -> list[WrittenFile]:
    """All of them, or none."""
    if max_records is not None and max_records < 1:
        raise ValueError("max_records must be at least 1")
    if not folder.is_dir():
        raise NotADirectoryError(f"No such folder to write files in: {folder}")
    written = []
    with tempfile.TemporaryDirectory(PARTIAL, ".flowcodec-", folder) as scratch:
        for turn, records in enumerate(_Cutter(schema, max_records).files(items)):
            own, text = _numbered(schema, header, name, turn)
            done = write(Path(scratch, text), own, records)
            if max_records and done.records > max_records:
                cause = f"one group has {done.records:,} records, and a group is never cut"
                done.findings.append(
                    found("large-file", f"{cause}; max_records is {max_records:,}")
                )
            written.append(WrittenFile(folder / text, done.records, done.findings))
        name_all({Path(scratch, each.path.name): each.path for each in written}, overwrite)
    return written


def _numbered(
    schema: Schema, header: Record | None, name: FileName | str | None, turn: int
) -> tuple[Record | None, str]:
    """The header and the name of the file that is so many after the first."""
    owner, _, field = schema.numbering.number.partition(".") if schema.numbering else ("", "", "")
    attribute, naming = attribute_name(field), schema.naming
    if header is not None and owner == header._type.name:
        header = _replaced(header, attribute, getattr(header, attribute) + turn)
    if isinstance(name, str) and _NUMBER in name:
        text = name.replace(_NUMBER, str(turn + 1))
    else:
        parts = naming.cls.parse(name) if naming and isinstance(name, str) else name
        tied = dict(naming.from_header) if naming else {}
        part = field if owner == "filename" else next((p for p in tied if tied[p] == field), "")
        if turn and not part:
            raise ValueError(
                f"{schema.name} files have no number in their names: put {_NUMBER} in `name`"
            )
        if isinstance(parts, FileName) and part:
            number = getattr(parts, attribute_name(part)) + turn
            parts = _replaced(parts, attribute_name(part), number)
            if owner == "filename" and part in tied and header is not None:
                header = _replaced(header, attribute_name(tied[part]), number)
        text = str(derive_name(schema, header) if parts is None else parts)
    if os.path.basename(text) != text:
        raise ValueError(f"name must be a file's name alone, not {text!r}")
    return header, text


def _replaced(value: T, attribute: str, number: int) -> T:
    copy: Any = value
    replaced: T = dataclasses.replace(copy, **{attribute: number})
    return replaced


class _Cutter:
    """Cuts only between the groups of the top level. Any fault is left for the writer to word."""

    def __init__(self, schema: Schema, max_records: int | None) -> None:
        self._schema, self._framing = schema, framing_of(schema.dialect)
        counts = [f for f in schema.trailer.fields if f.counts == "*"] if schema.trailer else []
        limits = [max_records or schema.advised_records, *(10**f.kind.length - 1 for f in counts)]
        self._most = min(filter(None, limits), default=math.inf)
        others = (schema.header, schema.trailer, schema.table)
        spare = sum(f.kind.length + len(f.name) + 3 for r in others if r for f in r.fields)
        self._room = (schema.advised_bytes or math.inf) - spare

    def files(self, items: Iterable[Record | Group]) -> Iterator[Iterator[Record]]:
        """There is always one, even of nothing."""
        turns = itertools.groupby(self._turns(items), key=lambda each: each[0])
        is_empty = True
        for _, own in turns:
            is_empty = False
            yield (record for _, group in own for record in group)
        if is_empty:
            yield iter(())

    def _turns(self, items: Iterable[Record | Group]) -> Iterator[tuple[int, list[Record]]]:
        turn = records = size = 0
        counts = Counter[str]()
        for slot, group in self._groups(items):
            role, most = (slot.record.role, slot.most) if slot else ("", None)
            more = len(group) + (_owed(slot, group) if slot and slot.children else 0)
            longer = sum(map(self._size, group)) if self._schema.advised_bytes else 0
            is_full = records + more > self._most or size + longer > self._room
            if records and (is_full or counts[role] == most):
                turn, records, size, counts = turn + 1, 0, 0, Counter()
            records, size = records + more, size + longer
            counts[role] += 1
            yield turn, group

    def _groups(
        self, items: Iterable[Record | Group]
    ) -> Iterator[tuple[Slot | None, list[Record]]]:
        top = slots(self._schema.layout)
        # As one step without limits, since each file starts the layout afresh.
        cursor = Cursor((tuple(slot.replace(most=None) for slot in top),))
        group: list[Record] = []
        current: Slot | None = None
        for record in (r for item in items for r in (item if isinstance(item, Group) else [item])):
            counts = cursor.frames[0].counts
            before = sum(counts.values())
            if is_ours := isinstance(record, Record) and record._schema is self._schema:
                cursor.place(Decoded(record._type, None, (), record), [])
                cursor.closed.clear()
            if is_ours and sum(counts.values()) > before:
                if group:
                    yield current, group
                current, group = (
                    next((s for s in top if s.starts_with(record._type.name)), None),
                    [],
                )
            group.append(record)
        if group:
            yield current, group

    def _size(self, record: Record) -> int:
        """With the longer line end."""
        if not isinstance(record, Record):
            return 0
        return (
            len(self._framing.line(record._type, record._draft().texts).encode(errors="replace"))
            + 2
        )


def _owed(slot: Slot, group: list[Record]) -> int:
    """How many trailers the writer will put in."""
    given = Counter(record._type.role for record in group if isinstance(record, Record))
    parents = (each for each in (slot, *walk(slot.children)) if not each.record.base)
    return sum(
        max((given[parent.record.role] or 1 * (parent is slot)) - given[child.record.role], 0)
        for parent in parents
        for child in slots(parent.children)
        if child.least and child.record.is_owed
    )
