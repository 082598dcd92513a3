"""A file as Parquet, a table for each kind of record, in bounded memory."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import polars as pl

from flowcodec import Line

from ..flows import DataFile
from ..sifting import Input, Sieve, refuses_repeats
from .batches import Batch, Batches, Rows

_ROW_GROUP = 65_536


def write_parquet(
    file: DataFile,
    paths: Mapping[str, Path],
    *,
    redact: bool,
    on_skip: Callable[[Line], None] | None,
) -> Mapping[str, int]:
    """Write the records of each name to its path, and give how many there were.

    Raises FlowError, with every error that is not skipped, before any path is written.
    """
    schema = file.codec.schema
    batches = Batches(Sieve(Input.opened(file), on_skip, refuses_repeats(schema)))
    parts: dict[str, list[Path]] = {name: [] for name in paths}
    counts = dict.fromkeys(paths, 0)

    def set_aside(rows: Rows) -> None:
        frame, name = rows.frame(schema), rows.kind.name
        hidden = [field.attribute for field in rows.kind.values if redact and field.sensitive]
        parts[name].append(Path(scratch, f"{sum(map(len, parts.values()))}.arrow"))
        counts[name] += len(frame)
        frame = frame.with_columns(frame[column].clear(len(frame)) for column in hidden)
        frame.write_ipc(parts[name][-1], compression="lz4")

    def set_all_aside(batch: Batch) -> None:
        for name in batch.keys() & paths.keys():
            set_aside(batch[name])

    # polars cannot append to a Parquet file, but it can stream many parts into one.
    with tempfile.TemporaryDirectory(prefix="flowcodec-") as scratch:
        for _ in batches.map(set_all_aside):
            pass
        for name, path in paths.items():
            if not parts[name]:
                set_aside(Rows.none(schema.records[name]))
            with path.open("wb") as stream:
                table = pl.scan_ipc(parts[name], glob=False)
                table.sink_parquet(stream, row_group_size=_ROW_GROUP)
    return counts
