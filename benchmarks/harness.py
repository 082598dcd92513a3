"""Races: contenders run in turns, each time in a fresh process, so that memory is its own."""

import multiprocessing
import re
import resource
import statistics
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

Job = Callable[[], object]

Contender = Callable[[], Job]
"""Imports and sets up, untimed, then gives the job. A `partial` of a module's function."""


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    result: object


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts from the parent's
        return int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _timed(contender: Contender) -> Timing:
    job = contender()
    start = time.perf_counter()
    result = job()
    return Timing(time.perf_counter() - start, _peak_megabytes(), result)


def measure(contender: Contender) -> Timing:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_timed, contender).result()


@dataclass(frozen=True)
class Bench:
    folder: Path
    """For data; removed at the end."""
    scale: float = 1.0
    rounds: int = 3
    only: str = ""
    chart: Path | None = None

    def rows(self, at_full_scale: int) -> int:
        return max(round(at_full_scale * self.scale), 100)

    def wants(self, title: str) -> bool:
        return self.only in title

    def race(self, title: str, rows: int, contenders: Mapping[str, Contender]) -> dict[str, Timing]:
        """Print and give the medians. Ratios are to the first contender."""
        if not self.wants(title):
            return {}
        turns = [{name: measure(c) for name, c in contenders.items()} for _ in range(self.rounds)]
        medians = {
            name: Timing(
                statistics.median(turn[name].seconds for turn in turns),
                max(turn[name].megabytes for turn in turns),
                turns[0][name].result,
            )
            for name in contenders
        }
        first = next(iter(medians.values())).seconds
        print(f"\n| {title}, {rows:,} rows | Seconds | µs a row | Time ratio | Peak MB |")
        print("|---|--:|--:|--:|--:|")
        for name, (seconds, megabytes, _) in medians.items():
            times = f"{seconds:.2f} | {seconds / rows * 1e6:.2f} | {seconds / first:.2f}"
            print(f"| {name} | {times} | {megabytes:.0f} |", flush=True)
        return medians
