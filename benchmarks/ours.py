"""flowcodec's own entries in the races."""

import importlib
import os
from pathlib import Path

from .harness import Job


def check(flow: str, path: Path, engine: str = "re2") -> Job:
    """Gives the number of findings."""
    os.environ["FLOWCODEC_ENGINE"] = engine
    codec = importlib.import_module(f"gasflows.{flow}")
    return lambda: sum(codec.check(path).counts.values())


def iter_records(flow: str, path: Path) -> Job:
    codec = importlib.import_module(f"gasflows.{flow}")

    def job() -> int:
        count = 0
        for _ in codec.iter_records(path):
            count += 1
        return count

    return job


def write(flow: str, path: Path) -> Job:
    """From a list in memory, to a file that is synced to disk."""
    codec = importlib.import_module(f"gasflows.{flow}").CODEC
    file = codec.read(path)
    return lambda: codec.write(
        path.with_name("out"), file.header, file.records, overwrite=True
    ).records


def copy(flow: str, path: Path) -> Job:
    """`write`, fed by `iter_records`."""
    codec = importlib.import_module(f"gasflows.{flow}").CODEC

    def job() -> int:
        stream = codec.iter_records(path)
        return int(
            codec.write(path.with_name("out"), stream.header, stream, overwrite=True).records
        )

    return job
