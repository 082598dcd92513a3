"""Reading and writing frames, against polars alone, which checks nothing."""

import importlib
from functools import partial
from pathlib import Path
from typing import Any

from flowcodec import Schema
from flowcodec.values.moments import Date
from flowcodec.values.numbers import Fixed, Integer

from . import data
from .harness import Bench, Job

POLARS = "polars, typed but unchecked"

_FILES = {"retropoc": (data.retropoc_file, 500_000), "portfolio": (data.portfolio_file, 400_000)}


def codec_of(flow: str) -> Any:
    return importlib.import_module(f"gasflows.{flow}").CODEC


def unchecked(schema: Schema, path: Path) -> Any:
    """A lazy frame of all below the first line, with the types that `read_frames` gives."""
    import polars as pl

    kind, types = schema.details[0], {}
    for field in kind.fields:
        types[field.attribute] = pl.Int64 if isinstance(field.kind, Integer) else pl.String
        if isinstance(field.kind, Fixed):
            types[field.attribute] = pl.Decimal(field.kind.length, field.kind.places)
    dates = [field.attribute for field in kind.fields if isinstance(field.kind, Date)]
    rows = pl.scan_csv(path, has_header=False, skip_lines=1, schema=types)
    return rows.with_columns(pl.col(dates).str.to_date("%Y%m%d"))


def _polars_read(flow: str, path: Path) -> Job:
    import polars  # noqa: F401 (its import is not timed)

    schema = codec_of(flow).schema
    return lambda: len(unchecked(schema, path).collect())


def _read(flow: str, path: Path) -> Job:
    from flowcodec_tools.frames import read_frames

    codec = codec_of(flow)
    return lambda: sum(map(len, read_frames(codec, path).values()))


def _polars_write(flow: str, path: Path) -> Job:
    frame = unchecked(codec_of(flow).schema, path).collect()
    return lambda: frame.write_csv(path.with_name("out"), date_format="%Y%m%d")


def _write(flow: str, path: Path) -> Job:
    from flowcodec_tools.frames import read_frames, write_frames

    codec = codec_of(flow)
    frames = read_frames(codec, path)
    return lambda: write_frames(codec, path.with_name("out"), frames, overwrite=True).records


def _parquet(flow: str, path: Path) -> Job:
    from flowcodec_tools.files.flows import Flows
    from flowcodec_tools.files.skipping import Input, Sieve
    from flowcodec_tools.frames.parquet import write_parquet

    paths = {codec_of(flow).schema.details[0].name: path.with_name("out")}

    def job() -> int:
        with Flows(flow).open(str(path), show_progress=False) as file:
            sieve = Sieve(Input.opened(file), None, remember_keys=False)
            return sum(write_parquet(sieve, paths, redact=False).values())

    return job


def _polars_parquet(flow: str, path: Path) -> Job:
    rows = unchecked(codec_of(flow).schema, path)
    return lambda: rows.sink_parquet(path.with_name("out"))


_RACES = {
    "frames read": (_polars_read, _read),
    "frames written": (_polars_write, _write),
    "to Parquet": (_polars_parquet, _parquet),
}


def run(bench: Bench) -> None:
    for flow, (make, size) in _FILES.items():
        races = {title: r for job, r in _RACES.items() if bench.wants(title := f"{flow}: {job}")}
        if not races:
            continue
        count = bench.rows(size)
        path = make(bench.folder / "frames", count)
        for title, (theirs, ours) in races.items():
            entries = {POLARS: partial(theirs, flow, path), "flowcodec": partial(ours, flow, path)}
            if bench.race(title, count, entries)["flowcodec"].result != count:
                raise SystemExit(f"{title}: some records are missing")
