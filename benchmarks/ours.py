"""flowcodec's own entries in the races."""

import importlib
import os
from pathlib import Path
from typing import Any

from .harness import Job

_EXAMPLES = Path(__file__).parent.parent / "examples/specs"


def codec_of(flow: str, engine: str = "compiled") -> Any:
    os.environ["FLOWCODEC_ENGINE"] = engine
    if not (spec := _EXAMPLES / f"{flow}.flow").exists():
        return importlib.import_module(f"gasflows.{flow}").CODEC
    from flowcodec_gen import compile_flow, load

    return compile_flow(load(spec)[0]).CODEC


def _ready(flow: str, engine: str) -> Any:
    """With what it would import on first use, as each peer has. Its patterns are still to make."""
    for name in ("flowcodec.reading.reader", "flowcodec.writing.writer", "re2"):
        importlib.import_module(name)
    importlib.import_module("concurrent.futures.thread")
    return codec_of(flow, engine)


def check(flow: str, path: Path, engine: str = "compiled") -> Job:
    """Gives the number of findings."""
    codec = _ready(flow, engine)
    return lambda: sum(codec.check(path).counts.values())


def iter_records(flow: str, path: Path, engine: str = "compiled") -> Job:
    codec = _ready(flow, engine)

    def job() -> int:
        count = 0
        for _ in codec.iter_records(path):
            count += 1
        return count

    return job


def read(flow: str, path: Path, engine: str = "compiled") -> Job:
    codec = _ready(flow, engine)
    return lambda: len(codec.read(path).records)


def write(flow: str, path: Path, engine: str = "compiled") -> Job:
    """From a list in memory, to a file that is synced to disk."""
    codec = _ready(flow, engine)
    file, out = codec.read(path), path.with_name("out")
    return lambda: codec.write(
        out, file.header, file.records, trailer=file.trailer, overwrite=True
    ).records


def copy(flow: str, path: Path) -> Job:
    """`write`, fed by `iter_records`."""
    codec = _ready(flow, "compiled")

    def job() -> int:
        stream = codec.iter_records(path)
        written = codec.write(
            path.with_name("out"),
            stream.header,
            stream,
            trailer=lambda: stream.trailer,
            overwrite=True,
        )
        return int(written.records)

    return job
