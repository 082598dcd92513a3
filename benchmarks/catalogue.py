"""`gen` and `diff` on a whole catalogue: the bundled specs, many times over.

`FLOWCODEC_BASELINE` names a checkout of another release, whose full `gen` is timed in each round.
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from flowcodec_gen.language.bundled import SPECS

from .harness import Bench

_COPIES = 12
_GEN = ("gen", "new", "--out", "codecs")
_JOBS = {
    "`gen`": _GEN,
    "`gen --check`": (*_GEN, "--check"),
    "`diff OLD NEW`": ("diff", "old", "new"),
    "`diff --against`": ("diff", "new", "--against", "HEAD"),
}
_CASES = ("No cache yet", "Nothing changed", "One spec changed")


class _Seconds(NamedTuple):
    clock: float
    cpu: float
    """On all cores together. It depends less on what else the machine is doing."""


def _write_specs(folder: Path, copies: int, originals: Path = SPECS) -> None:
    """Each copy has its own names, includes and prose, so that none is cached for another."""
    folder.mkdir(parents=True)
    for spec in originals.glob("*.flow"):
        for copy in range(copies):
            text = re.sub(r"(?m)^ *## .*\.$", rf"\g<0> Issue {copy}.", spec.read_text("utf-8"))
            text = re.sub(r"(?m)^flow \w+ version \"", rf"\g<0>{copy}.", text)
            text = re.sub(r"(include \"\w+)\.flow", rf"\1_{copy}.flow", text)
            (folder / f"{spec.stem}_{copy}.flow").write_text(text, "utf-8")


def _lengthen_a_field(spec: Path) -> None:
    text = re.sub(r"O T [0-9]+", "O T 99", spec.read_text("utf-8"), count=1)
    spec.write_text(text, "utf-8")


def _cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _seconds(
    folder: Path, arguments: tuple[str, ...], exit_code: int, **variables: str
) -> _Seconds:
    environment = os.environ | {"FLOWCODEC_CACHE": str(folder / "cache")} | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # installed code has its bytecode cached
    command = [sys.executable, "-m", "flowcodec_tools", *arguments]
    start, cpu = time.perf_counter(), _cpu()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    if done.returncode != exit_code:
        raise SystemExit(f"{' '.join(arguments)} exited with {done.returncode}: {done.stderr!r}")
    return _Seconds(time.perf_counter() - start, _cpu() - cpu)


def _round(folder: Path, copies: int) -> Iterator[tuple[tuple[str, str], _Seconds]]:
    """The seconds of each job in each case."""
    for version in ("old", "new"):
        _write_specs(folder / version, copies)
    git = ("git", "-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.invalid")
    for arguments in (("init",), ("add", "new"), ("commit", "--no-gpg-sign", "-m", "Before")):
        subprocess.run([*git, *arguments], cwd=folder, capture_output=True, check=True)
    cold, unchanged, changed = _CASES
    largest = max(sorted((folder / "new").iterdir()), key=lambda spec: spec.stat().st_size)
    original = largest.read_bytes()
    for job, arguments in _JOBS.items():
        shutil.rmtree(folder / "cache", ignore_errors=True)
        yield (job, cold), _seconds(folder, arguments, 0)
        yield (job, unchanged), _seconds(folder, arguments, 0)
        _lengthen_a_field(largest)
        yield (job, changed), _seconds(folder, arguments, 0 if arguments == _GEN else 1)
        largest.write_bytes(original)
        if arguments == _GEN:  # the codecs go back too
            _seconds(folder, _GEN, 0)


def _baseline(folder: Path, copies: int, checkout: Path) -> _Seconds:
    """On that release's own specs, since it may not know today's language."""
    _write_specs(folder / "new", copies, checkout / "specs")
    roots = (str(checkout / root) for root in ("runtime", "generator", "generated", "tools"))
    return _seconds(folder, _GEN, 0, PYTHONPATH=os.pathsep.join(roots))


def _median(times: Iterable[_Seconds]) -> _Seconds:
    return _Seconds(*map(statistics.median, zip(*times, strict=True)))


def run(bench: Bench) -> None:
    if not bench.wants("catalogue"):
        return
    copies = max(round(_COPIES * bench.scale), 1)
    checkout = os.environ.get("FLOWCODEC_BASELINE")
    rounds, baselines = [], []
    for folder in (bench.folder / f"catalogue{n}" for n in range(bench.rounds)):
        if checkout:
            baselines.append(_baseline(folder / "baseline", copies, Path(checkout).resolve()))
        rounds.append(dict(_round(folder, copies)))
    medians = {key: _median(each[key] for each in rounds) for key in rounds[0]}
    flows = copies * sum(b"\nflow " in spec.read_bytes() for spec in SPECS.glob("*.flow"))
    first = _median(baselines) if baselines else medians["`gen`", _CASES[0]]

    def cell(seconds: _Seconds) -> str:
        return f"{seconds.clock:.1f} ({seconds.clock / first.clock:.2f}), {seconds.cpu:.1f}"

    print(f"\n| {flows} specs: seconds (ratio), CPU seconds | {' | '.join(_CASES)} |")
    print("|---|--:|--:|--:|")
    if baselines:
        print(f"| `gen` of the baseline | {cell(first)} | | |")
    for job in _JOBS:
        print(f"| {job} | {' | '.join(cell(medians[job, case]) for case in _CASES)} |", flush=True)
