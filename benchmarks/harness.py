"""Races: contenders run in turns, each time in a fresh process, so that memory is its own."""

import multiprocessing
import re
import resource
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
    cpu_seconds: float
    """Of all its threads."""


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts from the parent's
        return int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _timed(contender: Contender) -> Timing:
    job = contender()
    start, cpu_start = time.perf_counter(), time.process_time()
    result = job()
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    return Timing(seconds, _peak_megabytes(), result, cpu_seconds)


def warmed(contender: Contender) -> Job:
    """Its job, done once already."""
    job = contender()
    job()
    return job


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
        """Print and give the best times, since other work only adds. Ratios are to the first."""
        if not self.wants(title):
            return {}
        turns = [{name: measure(c) for name, c in contenders.items()} for _ in range(self.rounds)]
        best = {
            name: Timing(
                min(turn[name].seconds for turn in turns),
                max(turn[name].megabytes for turn in turns),
                turns[0][name].result,
                min(turn[name].cpu_seconds for turn in turns),
            )
            for name in contenders
        }
        first = next(iter(best.values()))
        print(f"\n| {title}, {rows:,} rows | Seconds | Time ratio | CPU ratio | Peak MB |")
        print("|---|--:|--:|--:|--:|")
        for name, (seconds, megabytes, _, cpu_seconds) in best.items():
            ratios = f"{seconds / first.seconds:.2f} | {cpu_seconds / first.cpu_seconds:.2f}"
            print(f"| {name} | {seconds:.2f} | {ratios} | {megabytes:.0f} |", flush=True)
        return best
