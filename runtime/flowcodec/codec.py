"""A format's schema, with everything that can be done to its files."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar, Unpack, cast

from .findings.report import Report
from .reading import jobs as reading
from .reading.jobs import File, Input, RecordStream, Source
from .reading.line import Line
from .records.coder import Coder
from .records.file_names import FileName
from .records.options import Options, Settings
from .records.record import Group, Record, Trailer
from .schema import Schema
from .writing import jobs as writing
from .writing.jobs import DumpOptions, Location, Target, WriteOptions, Written, WrittenFile

if TYPE_CHECKING:
    from .engines.tuning import Tuning
    from .reading.runs import Run

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)


class ReadOptions(Options, total=False):
    """Keyword arguments of every function that reads a file."""

    name: str | None
    """The file's name, to be checked. By default a path's own; a stream has none."""


class Codec(Generic[H, R]):
    """Reads, checks and writes one format. `H` is its header, or None; `R` its detail records.

    Each generated module has one as `CODEC`, for programs that serve any format. The
    module's own functions call these methods, and document them.
    """

    def __init__(
        self,
        schema: Schema,
        tuning: Tuning | None = None,
        coders: Mapping[type, Coder[Any]] | None = None,
    ) -> None:
        self.schema = schema
        self._tuning = tuning
        for record_type in schema.records.values():
            record_type.cls._type, record_type.cls._schema = record_type, schema
            if coders:
                record_type.cls._coder = coders[record_type.cls]
        if schema.naming is not None:
            schema.naming.cls._naming, schema.naming.cls._schema = schema.naming, schema

    def __repr__(self) -> str:
        return f"<Codec {self.schema.module}: {self.schema.name} {self.schema.version}>"

    def scan(self, source: Source, **options: Unpack[ReadOptions]) -> Iterator[Line]:
        return reading.scan(self._input(source, options))

    def lines(self, source: Source, **options: Unpack[ReadOptions]) -> Iterator[Line]:
        """Not public. As `scan`, for a job that may leave lines out: see `Ledger`."""
        return reading.scan(self._input(source, options), skipping=True)

    def events(
        self, source: Source, remember_keys: bool = False, **options: Unpack[ReadOptions]
    ) -> Iterator[Line | Run]:
        """Not public. As `lines`, but clean ones may come in runs, for jobs that work by column.

        What is found only at the end comes last, on a line of no kind.
        """
        return reading.events(self._input(source, options), remember_keys)

    def check(self, source: Source, **options: Unpack[ReadOptions]) -> Report:
        return reading.check(self._input(source, options))

    def watch(
        self, source: Source, watcher: reading.Watcher, **options: Unpack[ReadOptions]
    ) -> Report:
        """Not public. As `check`, and `watcher` is shown all that `events` would give."""
        return reading.check(self._input(source, options), watcher)

    def read(self, source: Source, **options: Unpack[ReadOptions]) -> File[H, R]:
        return cast("File[H, R]", reading.read(self._input(source, options)))

    def loads(self, data: bytes | str, **options: Unpack[ReadOptions]) -> File[H, R]:
        from .framing.lines import encode_text  # on first use, as the reader is

        if isinstance(data, str):
            data = encode_text(data, self.schema.dialect.encoding)
        return self.read(io.BytesIO(data), **options)

    def iter_records(
        self,
        source: Source,
        *,
        on_error: Callable[[Line], R | None] | None = None,
        **options: Unpack[ReadOptions],
    ) -> RecordStream[H, R]:
        return RecordStream(self._input(source, options), on_error)

    def write(
        self,
        target: Target,
        header: H,
        records: Iterable[R | Group],
        *,
        trailer: Trailer = None,
        name: FileName | str | None = None,
        **options: Unpack[WriteOptions],
    ) -> Written:
        batches = methodcaller("batches", records)
        schema, tuning = self.schema, self._tuned()
        return writing.write(schema, target, header, batches, trailer, name, options, tuning)

    def write_split(
        self,
        folder: Location,
        header: H,
        records: Iterable[R | Group],
        *,
        trailer: Record | None = None,
        name: FileName | str | None = None,
        max_records: int | None = None,
        **options: Unpack[WriteOptions],
    ) -> list[WrittenFile]:
        from .writing.splitting import write_split  # on first use, as the writer is

        def write(path: Path, own: Any, some: Iterable[Any]) -> Written:
            return self.write(path, own, some, trailer=trailer, **options)

        overwrite = options.pop("overwrite", False)
        return write_split(
            self.schema, write, Path(folder), header, records, name, max_records, overwrite
        )

    def dumps(
        self,
        header: H,
        records: Iterable[R | Group],
        *,
        trailer: Trailer = None,
        **options: Unpack[DumpOptions],
    ) -> bytes:
        buffer = io.BytesIO()
        self.write(buffer, header, records, trailer=trailer, **options)
        return buffer.getvalue()

    def _tuned(self) -> Tuning:
        from .engines.tuning import Tuning  # on first use, as the reader is

        return self._tuning or Tuning.from_environment()

    def _input(self, source: Source, options: ReadOptions) -> Input:
        name = options.pop("name", None)
        return Input(self.schema, source, name, Settings(self.schema, options), self._tuned())
