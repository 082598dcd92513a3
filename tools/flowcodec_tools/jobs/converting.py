"""One conversion: where its output goes, and which writer makes it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from flowcodec import Line, Report, Severity
from flowcodec.toolkit import whole_file

from ..files.destination import Destination
from ..files.flows import DataFile
from ..files.members import STANDARD_INPUT, own_name
from ..files.overwriting import refuse_to_overwrite
from ..files.skipping import Input, Sieve, refuses_repeats
from ..tables.names import SOURCE_FILE, portable, table_names
from ..tables.writers.folder import whole_folder
from ..tables.writers.rows import Row, rows_of
from ..tables.writers.text import write_csv, write_jsonl, write_source


def output_stem(file: DataFile) -> str:
    """For an output that goes into a folder."""
    is_named = file.options["name"] and file.path != STANDARD_INPUT
    return own_name(file.path) if is_named else portable(file.codec.schema.module)


@dataclass(frozen=True)
class Conversion:
    file: DataFile
    form: str
    redact: bool
    guard: bool
    overwrite: bool
    on_skip: Callable[[Line], None] | None

    @cached_property
    def _sieve(self) -> Sieve:
        return Sieve(Input.opened(self.file), self.on_skip, refuses_repeats(self.file.codec.schema))

    def remarks(self) -> Report:
        """The deviations and warnings of the input, once it has been read."""
        report = self._sieve.met.report(0)
        return report.replace(
            groups=[g for g in report.groups if g.first.severity is not Severity.ERROR]
        )

    def run(self, out: Destination) -> tuple[Path, Mapping[str, int]]:
        """What was written, and how many records of each kind. Raises FlowError."""
        if self.form in ("csv", "parquet"):
            path, write = out.path, self._write_folder
        else:
            path, write = out.file(f"{output_stem(self.file)}.{self.form}"), self._write_file
        with out.room_for(path):
            return path, write(path)

    def _write_file(self, out: Path) -> Mapping[str, int]:
        schema, name = self.file.codec.schema, self.file.options["name"]
        refuse_to_overwrite([out], [self.file.path])
        if self.form == "xlsx":
            from ..tables.writers.workbook import write_workbook  # needs an extra

            return write_workbook(schema, self._rows(), out, name, self.redact, self.overwrite)
        with whole_file(out, self.overwrite) as stream:
            return write_jsonl(schema, self._rows(), stream, name)

    def _write_folder(self, out: Path) -> Mapping[str, int]:
        schema = self.file.codec.schema
        tables = table_names(schema).items()
        files = {record: f"{portable(name)}.{self.form}" for record, name in tables}
        names = [*files.values(), *([SOURCE_FILE] if self.form == "csv" else [])]
        refuse_to_overwrite([out / name for name in names], [self.file.path])
        with whole_folder(out, names, self.overwrite) as scratch:
            paths = {record: scratch / name for record, name in files.items()}
            if self.form == "parquet":
                from ..frames.parquet import write_parquet  # needs an extra

                return write_parquet(self._sieve, paths, redact=self.redact)
            origin = self.file.options["name"]
            write_source(scratch, origin, self.guard, self.redact)
            return write_csv(schema, self._rows(), paths, self.guard)

    def _rows(self) -> Iterator[Row]:
        return rows_of(self.file.codec.schema, self._sieve, self.redact)
