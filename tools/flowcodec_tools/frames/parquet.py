"""A file as Parquet, a table for each type of record, in bounded memory."""

import errno
import tempfile
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from ..files.skipping import Sieve
from .batches import Batch, Batches, Rows

_ROW_GROUP = 65_536


def write_parquet(sieve: Sieve, paths: Mapping[str, Path], *, redact: bool) -> Mapping[str, int]:
    """Write the records of each name to its path, and give how many there were.

    Raises FlowError, with every error that is not skipped, before any path is written.
    """
    schema = sieve.file.codec.schema
    batches = Batches(sieve)
    parts: dict[str, list[Path]] = {name: [] for name in paths}
    counts = dict.fromkeys(paths, 0)

    def set_aside(rows: Rows) -> None:
        frame, name = rows.frame(schema), rows.type.name
        hidden = [field.attribute for field in rows.type.values if redact and field.sensitive]
        parts[name].append(Path(scratch, f"{sum(map(len, parts.values()))}.arrow"))
        counts[name] += len(frame)
        frame = frame.with_columns(frame[column].clear(len(frame)) for column in hidden)
        frame.write_ipc(parts[name][-1], compression="lz4")

    def set_all_aside(batch: Batch) -> None:
        for name in batch.keys() & paths.keys():
            set_aside(batch[name])

    # polars cannot append to a Parquet file, but it can stream many parts into one.
    with tempfile.TemporaryDirectory(dir=next(iter(paths.values())).parent) as scratch:
        for _ in batches.map(set_all_aside):
            pass
        for name, path in paths.items():
            if not parts[name]:
                set_aside(Rows.none(schema.records[name]))
            with path.open("wb") as stream:
                table = pl.scan_ipc(parts[name], glob=False)
                try:
                    table.sink_parquet(stream, row_group_size=_ROW_GROUP)
                except pl.exceptions.ComputeError as error:  # as polars reports a full disk
                    raise OSError(errno.EIO, str(error), str(path)) from None
    return counts
