"""Rows as JSON Lines, and as CSV."""

import csv
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from flowcodec import Schema
from flowcodec.toolkit import RECORD_KEY, SOURCE_KEY, json_key

from ...console.json_output import plain, plain_text
from ..envelope import departs_from_defaults
from ..guard import guarded
from ..names import SOURCE_FILE
from .rows import Row, line_headings


def write_jsonl(
    schema: Schema, rows: Iterable[Row], stream: BinaryIO, source: str | None
) -> Counter[str]:
    once = {SOURCE_KEY: source} if departs_from_defaults(schema, source) else {}
    keys = {
        name: [RECORD_KEY, *(json_key(field, record_type) for field in record_type.values)]
        for name, record_type in schema.records.items()
    }
    encode = json.JSONEncoder(ensure_ascii=False, default=plain).encode
    counts: Counter[str] = Counter()
    for record_type, _, _, values in rows:
        counts[record_type.name] += 1
        line = encode(
            dict(zip(keys[record_type.name], [record_type.name, *values], strict=True)) | once
        )
        once = {}
        stream.write(f"{line}\n".encode())
    return counts


def write_source(folder: Path, name: str | None, guard: bool, redacted: bool) -> None:
    source = {"name": name, "guarded": guard, "redacted": redacted}
    (folder / SOURCE_FILE).write_text(json.dumps(source) + "\n", "utf-8")


def write_csv(
    schema: Schema, rows: Iterable[Row], paths: Mapping[str, Path], guard: bool
) -> Counter[str]:
    as_text = guarded if guard else str
    counts: Counter[str] = Counter()
    with ExitStack() as stack:
        tables = {}
        for name, record_type in schema.records.items():
            stream = stack.enter_context(paths[name].open("w", encoding="utf-8", newline=""))
            write, lines = csv.writer(stream, lineterminator="\n").writerow, line_headings(
                schema, record_type
            )
            write([*lines, *(field.attribute for field in record_type.values)])
            tables[name] = write, len(lines)
        for record_type, line, parent, values in rows:
            counts[record_type.name] += 1
            write, width = tables[record_type.name]
            texts = [
                (
                    ""
                    if v is None
                    else as_text(plain_text(v)) if isinstance(v, str | list) else plain_text(v)
                )
                for v in values
            ]
            write([*(line, parent)[:width], *texts])
    return counts
