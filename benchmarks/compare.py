"""Comparing two portfolios, against the time that polars takes just to parse both."""

import contextlib
import os
import random
from functools import partial
from pathlib import Path

from . import data
from .frames import POLARS, codec_of, unchecked
from .harness import Bench, Job

_TITLE = "portfolio: compare"
_FIELDS = ("PRODUCTION_DATE", "METER_POINT_REFERENCE", "LATEST_METER_READING")


def _next_month(old: Path, new: Path, every: int, shuffled: bool) -> tuple[int, int, int]:
    """One row in 1,000 gets another key, and one in `every` a new reading.

    Gives how many are added, removed and changed.
    """
    kind = codec_of("portfolio").schema.details[0]
    produced, key, reading = (data.position(kind, name) for name in _FIELDS)
    with old.open("rb") as file:
        headings, *lines = file
    moved = changed = 0
    for number, line in enumerate(lines):
        cells = line.split(b",", reading + 1)
        cells[produced] = b"20150701"
        if number % 1000 == 1:
            cells[key] = b"%d" % number
            moved += 1
        elif number % every == 0:
            cells[reading] = b"1" + cells[reading]
            changed += 1
        lines[number] = b",".join(cells)
    if shuffled:
        random.Random(1).shuffle(lines)
    with new.open("wb") as file:
        file.writelines([headings, *lines])
    return moved, moved, changed


def _parse_both(old: Path, new: Path) -> Job:
    import polars  # noqa: F401 (its import is not timed)

    schema = codec_of("portfolio").schema
    return lambda: [len(unchecked(schema, path).collect()) for path in (old, new)]


def _compare(old: Path, new: Path) -> Job:
    from flowcodec_tools.compare import compare

    codec = codec_of("portfolio")

    def job() -> tuple[int, int, int]:
        found = compare(codec, old, new)
        return len(found.added), len(found.removed), len(found.changed)

    return job


def _command(old: Path, new: Path) -> Job:
    import flowcodec_tools.compare  # noqa: F401 (its import is not timed)
    from flowcodec_tools.cli import run

    def job() -> int:
        with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
            return run(["compare", str(old), str(new), "--format", "json"])

    return job


def run(bench: Bench) -> None:
    if not bench.wants(_TITLE):
        return
    count = bench.rows(1_600_000)
    old = data.portfolio_file(bench.folder / "compare", count)
    few, every = old.with_name("few.csv"), old.with_name("every.csv")
    cases = {
        "1% changed": (few, _next_month(old, few, 100, shuffled=False)),
        "all changed, and shuffled": (every, _next_month(old, every, 1, shuffled=True)),
    }
    contenders = {f"{POLARS}, parsing both in turn": partial(_parse_both, old, few)}
    contenders |= {name: partial(_compare, old, new) for name, (new, _) in cases.items()}
    contenders["the same, with all listed as JSON"] = partial(_command, old, every)
    results = bench.race(_TITLE, count, contenders)
    for name, (_, planted) in cases.items():
        if results[name].result != planted:
            raise SystemExit(f"{name}: found {results[name].result}, but planted {planted}")
