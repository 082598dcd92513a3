"""Marked rows as a folder of CSV files."""

import csv
from contextlib import ExitStack
from pathlib import Path

from ..guard import guarded
from ..marks import MarkedTables
from ..names import SOURCE_FILE, portable
from .folder import whole_folder
from .text import write_source


def file_names(tables: MarkedTables) -> dict[str, str]:
    return {each.name: f"{portable(tables.name_of(each))}.csv" for each in tables.types}


def write_marked_csv(tables: MarkedTables, folder: Path, overwrite: bool) -> None:
    names = file_names(tables)
    with (
        whole_folder(folder, [*names.values(), SOURCE_FILE], overwrite) as scratch,
        ExitStack() as stack,
    ):
        write_source(scratch, tables.source, True, tables.redacted)
        writers = {}
        for each in tables.types:
            file = (scratch / names[each.name]).open("w", encoding="utf-8", newline="")
            write = csv.writer(stack.enter_context(file), lineterminator="\n").writerow
            lines = tables.line_headings(each)
            write([*lines, tables.heading, *(field.name for field in each.values)])
            writers[each.name] = write, len(lines)
        for row in tables.rows:
            write, width = writers[row.type.name]
            write([*(row.line, row.parent)[:width], *map(guarded, [row.summary, *row.texts])])
