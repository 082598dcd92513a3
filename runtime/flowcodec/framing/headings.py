"""Rows that name the fields."""

import re
from collections import Counter
from collections.abc import Iterable

from ..findings import Finding, found
from ..findings.wording import listed, nearest, quote, suggestion
from ..schema import RecordType, Schema

_MOST_MISSING = 10
"""Columns that get a finding each. More are one fault."""


def heading_key(name: str) -> str:
    return re.sub(r"[\s_]", "", name).upper()


def _positions(record_type: RecordType, texts: Iterable[str]) -> list[int | None]:
    """For each cell, the position of the field that it names."""
    known = {
        heading_key(n): at for at, f in enumerate(record_type.fields) for n in (*f.headings, f.name)
    }
    known |= {field.name: at for at, field in enumerate(record_type.fields)}
    return [known.get(text, known.get(heading_key(text))) for text in texts]


def is_headings(record_type: RecordType, texts: list[str]) -> bool:
    """Whether more than half of the cells, padding aside, are names of this record's fields."""
    cells = unpadded(texts)
    return 2 * sum(at is not None for at in _positions(record_type, cells)) > len(cells)


def unpadded(texts: list[str]) -> list[str]:
    end = len(texts)
    while end and not texts[end - 1].strip(" "):
        end -= 1
    return texts[:end]


def columns_of(
    schema: Schema, record_type: RecordType, texts: list[str], line: int
) -> tuple[list[int], list[Finding]]:
    """The column of each field, by a row of headings, or the faults in that row."""
    positions = _positions(record_type, texts)
    missing = [field.name for at, field in enumerate(record_type.fields) if at not in positions]
    faults: list[tuple[str, str | None]] = []
    for column, (text, at) in enumerate(zip(texts, positions, strict=True), 1):
        if at is None:
            problem = f"column {column}, {quote(text)}, is no field of {schema.name}"
            faults.append((problem + suggestion(text, missing), meant := nearest(text, missing)))
            if meant:
                missing.remove(meant)
    for at, times in Counter(positions).items():
        if at is not None and times > 1:
            faults.append(
                (
                    f"the column {record_type.fields[at].name} is there {times} times",
                    record_type.fields[at].name,
                )
            )
    if len(missing) > _MOST_MISSING:
        names = listed(missing, "and", _MOST_MISSING)
        faults.append((f"{len(missing):,} columns are missing: {names}", missing[0]))
    else:
        faults += [(f"the column {name} is missing", name) for name in missing]
    if faults:
        return [], [
            found("bad-headings", message, line, record_type.name, name) for message, name in faults
        ]
    return [positions.index(at) for at in range(len(record_type.fields))], []


def title(schema: Schema, texts: list[str], line: int) -> Finding:
    """The finding for a line above the header: an error if it shows the columns out of order."""
    named = [
        [at for at in _positions(record_type, texts) if at is not None]
        for record_type in schema.records.values()
        if schema.table is None and is_headings(record_type, texts)
    ]
    fullest = [order for order in named if len(order) == max(map(len, named))]
    if fullest and all(order != sorted(order) for order in fullest):
        message = (
            "this line names the fields out of order, and fields are known by position; "
            "put the columns back in the order of the format"
        )
        return found("bad-headings", message, line)
    return found("title", "a title or heading line stands above the data, and is passed over", line)
