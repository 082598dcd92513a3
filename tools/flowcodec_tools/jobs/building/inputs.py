"""Tells what an input is from its content, and feeds it to the intake."""

import json
import re
import shutil
import sys
import tempfile
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from ...errors import CannotError
from ...files.folders import is_hidden
from ...files.members import STANDARD_INPUT
from ...tables.names import REDACTED_PROPERTY, SET_ASIDE, SOURCE_FILE, SOURCE_PROPERTY
from ...tables.readers.problems import Problems
from ...tables.readers.table import Table
from ...tables.readers.text import csv_rows, json_rows, text_lines
from ...tables.readers.workbook import Workbook
from .intake import Intake

_ZIP = b"PK\x03\x04"
_TABLES = (".csv", ".tsv", ".txt")
_JSON = (".json", ".jsonl", ".ndjson")


def _in_sequence(path: Path) -> tuple[list[str], str]:
    """So that S01, S01 (2) and S01 (10) come in that order."""
    return [
        piece.zfill(20) if piece.isdigit() else piece for piece in re.split("([0-9]+)", path.stem)
    ], path.name


class Input:
    """A workbook, a CSV file or a folder of them, or JSON Lines."""

    def __init__(self, path: str, intake: Intake, problems: Problems) -> None:
        self._path = path
        self._intake = intake
        self._problems = problems
        self._guarded = True
        self.whole = Table("", "standard input" if path == STANDARD_INPUT else path)
        """Where a fault of the input as a whole is."""
        self.files: list[Path] = []
        self.source = intake.source

    def take(self) -> None:
        path = Path(self._path)
        if self._path == STANDARD_INPUT:
            self._take_stream(sys.stdin.buffer, Path(self.whole.title))
        elif path.is_dir():
            self._take_folder(path)
        else:
            self._take_file(path)
        self._intake.finish(self.whole)

    def _take_folder(self, folder: Path) -> None:
        for old in folder.glob(f".flowcodec-*{SET_ASIDE}"):
            raise CannotError(
                f"`convert` was stopped as it replaced the tables of {folder}, so some may be "
                f"missing; delete {old}, which holds the old ones, and convert again"
            )
        if (folder / SOURCE_FILE).exists():
            self._read_source(folder / SOURCE_FILE)
        for path in sorted(folder.iterdir(), key=_in_sequence):
            if path.name == SOURCE_FILE or is_hidden(path):
                continue
            if path.is_file() and path.suffix.lower() in _TABLES:
                self._take_file(path)
            else:
                place = Table("", path.name).place()
                self._problems.warning(
                    place, "passed over: only the CSV files of a folder are read"
                )

    def _read_source(self, path: Path) -> None:
        self.files.append(path)
        try:
            source = json.loads(path.read_bytes())
        except (ValueError, RecursionError):
            source = None
        match source:
            case {"name": str() | None as name, "guarded": bool(guarded)}:
                self.source.record(name, source.get("redacted"))
                self._guarded = guarded
            case _:
                raise CannotError(f"{path} is not as `convert` wrote it; mend or delete it")

    def _take_file(self, path: Path) -> None:
        self.files.append(path)
        with path.open("rb") as stream:
            self._take_stream(stream, path)

    def _take_stream(self, stream: BinaryIO, path: Path) -> None:
        if not stream.seekable():
            with tempfile.TemporaryFile() as copy:
                shutil.copyfileobj(stream, copy)
                copy.seek(0)
                self._take_stream(copy, path)
            return
        is_zip = stream.read(len(_ZIP)) == _ZIP
        stream.seek(0)
        if is_zip:
            self._take_workbook(stream, path)
        else:
            self._take_text(stream, path)

    def _take_workbook(self, stream: BinaryIO, path: Path) -> None:
        workbook = Workbook(stream, path.name)
        name, redacted = map(workbook.properties.get, (SOURCE_PROPERTY, REDACTED_PROPERTY))
        if name or redacted:
            self.source.record(name, None if redacted is None else redacted != "no")
        for table in workbook.tables():
            self._intake.take_table(table)

    def _take_text(self, stream: BinaryIO, path: Path) -> None:
        table, problems = Table(path.stem, path.name), self._problems
        lines, top = text_lines(stream, table, problems), []
        for line in lines:
            top.append(line)
            if line.strip():
                break
        lines = chain(top, lines)
        if path.suffix.lower() in _JSON or "".join(top[-1:]).lstrip().startswith(("{", "[{")):
            table.keyed = True
            self._intake.take_objects(table, json_rows(lines, table, problems))
        else:
            table.delimited = True
            is_heading = self._intake.catalogue.is_heading
            table.rows = csv_rows(lines, table, problems, is_heading, self._guarded)
            self._intake.take_table(table)
