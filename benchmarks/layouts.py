"""Each job in each kind of layout, against the time that only splitting its lines takes."""

from functools import partial
from pathlib import Path

from . import data, nested_data, ours
from .harness import Bench, Contender, warmed
from .peers import formats, rows

_FILES = {
    "retropoc": (data.retropoc_file, 500_000),
    "portfolio": (data.portfolio_file, 200_000),
    "smu": (data.smu_file, 500_000),
    "psa": (nested_data.psa_file, 20_000),
    "register_reads": (nested_data.register_reads_file, 500_000),
    "nem12": (nested_data.nem12_file, 10_000),
    "nacha": (nested_data.nacha_file, 20_000),
}
_JOBS = {"check": ours.check, "iter_records": ours.iter_records, "write": ours.write}
_ENGINES = {"compiled": "", "re2": ", in Python"}
_PEERS = {
    "nem12": ("nemreader", formats.with_nemreader),
    "nacha": ("carta-ach", formats.with_carta_ach),
}


def _against_a_peer(bench: Bench, flow: str, path: Path, count: int) -> None:
    name, peer = _PEERS[flow]
    contenders: dict[str, Contender] = {
        f"flowcodec{words}": partial(ours.read, flow, path, engine)
        for engine, words in _ENGINES.items()
    }
    results = bench.race(f"{flow}: read", count, contenders | {name: partial(peer, flow, path)})
    lines = path.read_bytes().splitlines()
    values = sum(line.count(b",") - 6 for line in lines if line.startswith(b"300,"))
    if results and results[name].result != (values or sum(line[:1] == b"6" for line in lines)):
        raise SystemExit(f"{name} has not read all of the file")


def _every_job(bench: Bench, title: str, count: int, contenders: dict[str, Contender]) -> list[str]:
    """Gives a row for the summary, if the race is wanted."""
    if not (results := bench.race(f"{title}: every job", count, contenders)):
        return []
    if results["`check`"].result:
        raise SystemExit(f"the file for {title} is not clean")
    bare, *others = (timing.seconds for timing in results.values())
    pairs = zip(others[::2], others[1::2], strict=True)
    ratios = " | ".join(f"{a / bare:.2f} ({b / bare:.2f})" for a, b in pairs)
    return [f"| {title} | {count:,} | {bare / count * 1e6:.2f} | {ratios} |"]


def run(bench: Bench) -> None:
    summary = []
    for flow, (make, size) in _FILES.items():
        if not (bench.wants(f"{flow}: every job") or bench.wants(f"{flow}: read")):
            continue
        count = size if flow == "psa" else bench.rows(size)  # as many as its format allows
        path = make(bench.folder / flow, count)
        contenders: dict[str, Contender] = {"`csv.reader`": partial(rows.bare_csv, flow, path)}
        for job, entry in _JOBS.items():
            for engine, words in _ENGINES.items():
                contenders[f"`{job}`{words}"] = partial(entry, flow, path, engine)
        summary += _every_job(bench, flow, count, contenders)
        if flow == "psa":  # which is still so small that making the pattern counts
            again = {name: partial(warmed, each) for name, each in contenders.items()}
            summary += _every_job(bench, f"a second {flow}", count, dict(again))
        if flow in _PEERS:
            _against_a_peer(bench, flow, path, count)
    if summary:
        print("\n| Compiled (in Python) | Rows | Bare, µs | `check` | `iter_records` | `write` |")
        print("|---|--:|--:|--:|--:|--:|", *summary, sep="\n")
