"""Converting a file to a workbook, against the least that xlsxwriter could be asked to do."""

import datetime
from functools import partial
from pathlib import Path

from . import data
from .harness import Bench, Job


def _bare(path: Path) -> Job:
    """From values in memory, with no check."""
    import xlsxwriter

    from gasflows import retropoc

    rows = [list(record.to_dict().values()) for record in retropoc.iter_records(path)]

    def job() -> None:
        with xlsxwriter.Workbook(path.with_name("bare.xlsx"), {"constant_memory": True}) as book:
            sheet, day = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd"})
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(number, column, value)
                    elif isinstance(value, datetime.date):
                        sheet.write_datetime(number, column, value, day)
                    elif value is not None:
                        sheet.write_number(number, column, value)

    return job


def _ours(path: Path) -> Job:
    from flowcodec_tools.files.skipping import Input, Sieve
    from flowcodec_tools.tables.writers.rows import rows_of
    from flowcodec_tools.tables.writers.workbook import write_workbook
    from gasflows.retropoc import CODEC

    def job() -> None:
        rows = rows_of(CODEC.schema, Sieve(Input.given(CODEC, path, {}), None, True), False)
        write_workbook(CODEC.schema, rows, path.with_name("ours.xlsx"), path.name, False, True)

    return job


def run(bench: Bench) -> None:
    title, count = "retropoc: to a workbook", bench.rows(60_000)
    if bench.wants(title):
        path = data.retropoc_file(bench.folder / "workbook", count)
        contenders = {"a bare xlsxwriter loop": _bare, "flowcodec, from the file": _ours}
        bench.race(title, count, {name: partial(each, path) for name, each in contenders.items()})
