"""Growth with size, the time to start, and whether RE2 keeps each pattern on its DFA."""

import datetime
import importlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from pathlib import Path

import gasflows
from flowcodec.engines.engine import RE2_MEMORY, compile_re2
from flowcodec.engines.patterns import Habits, clean_lines
from flowcodec.framing.choosing import framing_of
from flowcodec.framing.lines import Traits

from . import data, nested_data, ours
from .harness import Bench, Job, measure

_ROOT = Path(__file__).parent.parent
_FLOWCODEC = [sys.executable, "-m", "flowcodec_tools"]
_STARTS = 9
_TOO_LITTLE = 2 << 20

_STANDARD_MODULES = """
import sys, gasflows.smu
print(*(name for name in sys.modules if name.split(".")[0] in sys.stdlib_module_names))
"""
_IMPORT = """
import importlib, sys, time
for name in sys.argv[1:]:
    importlib.import_module(name)
start = time.perf_counter()
import gasflows.smu
print(time.perf_counter() - start)
"""


def _growth(bench: Bench) -> None:
    _growth_of(bench, "retropoc", data.retropoc_file)
    _growth_of(bench, "register_reads", nested_data.register_reads_file)


def _growth_of(bench: Bench, flow: str, make: Callable[[Path, int], Path]) -> None:
    small = bench.rows(200_000)
    paths = [make(bench.folder / flow / str(n), n) for n in (small, 10 * small)]
    title = f"{flow}, {small:,} rows and ten times that"
    print(f"\n| {title} | CPU ratio | Peak MB | Peak MB, larger |")
    print("|---|--:|--:|--:|")
    for name, job in (
        ("`check`", ours.check),
        ("`iter_records`", ours.iter_records),
        ("`write`, fed by `iter_records`", ours.copy),
    ):
        turns = [[measure(partial(job, flow, p)) for p in paths] for _ in range(bench.rounds)]
        few, large = (min(each, key=attrgetter("cpu_seconds")) for each in zip(*turns, strict=True))
        ratio = large.cpu_seconds / few.cpu_seconds
        print(f"| {name} | {ratio:.1f} | {few.megabytes:.0f} | {large.megabytes:.0f} |", flush=True)


def _output(*command: object) -> str:
    # Installed code has its bytecode cached.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return subprocess.check_output(list(map(str, command)), cwd=_ROOT, env=environment, text=True)


def _seconds(*command: object) -> float:
    start = time.perf_counter()
    _output(*command)
    return time.perf_counter() - start


def _start_up(bench: Bench) -> None:
    python, small = sys.executable, _ROOT / "examples/files/good/SOG02.PN000001.SMU"
    standard = _output(python, "-c", _STANDARD_MODULES).split()
    timers = {
        "`python -c pass`": lambda: _seconds(python, "-c", "pass"),
        "`import gasflows.smu`, after the standard modules that it needs": lambda: float(
            _output(python, "-c", _IMPORT, *standard)
        ),
        "`flowcodec check`, of five lines": lambda: _seconds(*_FLOWCODEC, "check", small),
    }
    print("\n| Start-up | Milliseconds |\n|---|--:|")
    for name, timer in timers.items():
        print(f"| {name} | {statistics.median(timer() for _ in range(_STARTS)) * 1000:.0f} |")
    regen = statistics.median(_seconds("make", "regen") for _ in range(bench.rounds))
    print(f"| `make regen` | {regen * 1000:,.0f} |", flush=True)


def _leaves_the_dfa(flow: str, path: Path, memory: int) -> Job:
    """RE2 tells of it only on standard error."""
    schema = importlib.import_module(f"gasflows.{flow}").CODEC.schema
    lines = path.read_bytes().splitlines(keepends=True)[1 : -1 if schema.trailer else None]
    body = b"".join(lines)

    def job() -> bool:
        with tempfile.TemporaryFile() as log:
            os.dup2(log.fileno(), 2)
            habits = Habits(datetime.date.today(), framing_of(schema.dialect))
            for traits in {Traits(), Traits.of(body)}:
                source = clean_lines(schema, habits, traits, atomic=False)
                pattern = compile_re2(source, memory, log_errors=True)
                match = pattern and pattern.match(body, 0, len(body))
                if pattern is None or os.fstat(log.fileno()).st_size:
                    return True
                if match is None or match.end() < len(body):
                    raise SystemExit(f"the pattern does not vouch for all of the {flow} file")
        return False

    return job


def _dfa(bench: Bench) -> None:
    count = bench.rows(100_000)
    paths = {
        "retropoc": data.retropoc_file(bench.folder / "dfa", count),
        "smu": data.smu_file(bench.folder / "dfa", count),
        "portfolio": data.portfolio_file(bench.folder / "dfa", count),
    }
    for flow in sorted(set(gasflows.__all__) - set(paths)):
        folder = bench.folder / "dfa" / flow
        _output(*_FLOWCODEC, "sample", flow, "--records", min(count, 20_000), "--out", f"{folder}/")
        (paths[flow],) = folder.iterdir()
    print(f"\n| Stays on RE2's DFA | As shipped | With {_TOO_LITTLE >> 20} MB, as a control |")
    print("|---|---|---|")
    for flow, path in paths.items():
        left = [
            measure(partial(_leaves_the_dfa, flow, path, memory)).result
            for memory in (RE2_MEMORY, _TOO_LITTLE)
        ]
        print(f"| {flow} | {' | '.join('no' if gone else 'yes' for gone in left)} |", flush=True)


def run(bench: Bench) -> None:
    for title, part in (("growth", _growth), ("start-up", _start_up), ("DFA", _dfa)):
        if bench.wants(title):
            part(bench)
