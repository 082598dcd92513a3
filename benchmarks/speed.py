"""Checking, reading and writing, against other tools."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import data, ours
from .chart import draw
from .harness import Bench, Contender, Job, Timing
from .peers import columns, rows

Entry = Callable[[str, Path], Job]

_FILES = {
    "retropoc": (data.retropoc_file, 500_000),
    "smu": (data.smu_file, 1_000_000),
    "portfolio": (data.portfolio_file, 200_000),
}
_BY_COLUMN = {"pandera + polars": columns.with_pandera, "DuckDB": columns.with_duckdb}
_BY_ROW = {"csv + msgspec": rows.with_msgspec, "csv + pydantic": rows.with_pydantic}
_BARE = {"`csv.reader`, which only splits": rows.bare_csv}

_PLANTED = {
    "retropoc": [
        {"READ_DATE": "20190229"},
        {"METER_TYPE": "?"},
        {"METER_MODEL": "ELEVEN_LONG"},
        {"CORRECTION_FACTOR": "1.0000001"},
        {"METER_PULSE_VALUE": "0.2"},
        {"METER_MANUFACTURED_YEAR": "1959"},
        {"CONVERTOR_STATUS": "LI", "CONVERTOR_SERIAL_NUMBER": ""},
        {"SHIPPER_SHORT_CODE": "YYY"},
    ],
    "smu": [{"MAM_EFD": "20190229"}, {"MAM_ID": '"A@B"'}, {"MPRN": ""}],
    "portfolio": [{"SEAL_STATUS": "?"}, {"BYPASS_FITTED_IND": "Y", "BYPASS_FITTED_DATE": ""}],
}


def _plant(flow: str, values: dict[str, str], every: int, first: int = 0) -> data.Change:
    kind = rows.schema_of(flow).details[0]
    positions = {data.position(kind, name): text for name, text in values.items()}

    def change(number: int, cells: list[str]) -> None:
        for at, text in positions.items() if number % every == first else ():
            cells[at] = text

    return change


def _slashes(number: int, cells: list[str]) -> None:
    for at, text in enumerate(cells):
        if len(text) == 8 and text.startswith("20"):
            cells[at] = f"{text[6:]}/{text[4:6]}/{text[:4]}"


def _objects(entry: Entry, flow: str, path: Path) -> bool:
    job = entry(flow, path)
    try:
        result = job()
    except Exception:  # each tool has its own
        return True
    return entry is ours.check and result != 0


def _confirm(bench: Bench, flow: str) -> None:
    """Each contender must pass a clean file, and catch each planted fault."""
    make, folder = _FILES[flow][0], bench.folder / "planted"
    by_column: dict[str, Entry] = {"flowcodec": ours.check, **({} if flow == "smu" else _BY_COLUMN)}
    trials = [(None, by_column | _BY_ROW)]
    trials += [(_plant(flow, fault, 1000, 30), by_column | _BY_ROW) for fault in _PLANTED[flow]]
    if flow != "smu":
        trials.append((_plant(flow, {"METER_POINT_REFERENCE": "7"}, 50), by_column))
    for number, (change, entries) in enumerate(trials):
        path = make(folder, 100, change)
        for name, entry in entries.items():
            if _objects(entry, flow, path) != bool(change):
                raise SystemExit(f"{name} misjudges trial {number} of {flow}")
    print(f"\nEach contender passes a clean {flow} file, and catches {len(trials) - 1} faults.")


def _on(flow: str, path: Path, entries: dict[str, Entry]) -> dict[str, Contender]:
    return {name: partial(entry, flow, path) for name, entry in entries.items()}


def _three_jobs(bench: Bench, flow: str) -> dict[str, dict[str, Timing]]:
    races: dict[str, dict[str, Entry]] = {
        "check": {
            "flowcodec": ours.check,
            "flowcodec, standard library only": partial(ours.check, engine="re"),
            **({} if flow == "smu" else _BY_COLUMN),
            **_BARE,
        },
        "iter_records": {"flowcodec": ours.iter_records, **_BY_ROW, **_BARE},
        "write": {
            "flowcodec": ours.write,
            "`csv.writer`, unchecked": rows.csv_writer,
            "the same, without `strftime`": partial(rows.csv_writer, strftime=False),
        },
    }
    if not any(bench.wants(f"{flow}: {job}") for job in races):
        return {}
    _confirm(bench, flow)
    make, size = _FILES[flow]
    count = bench.rows(size)
    path = make(bench.folder / "clean", count)
    results = {
        job: bench.race(f"{flow}: {job}", count, _on(flow, path, e)) for job, e in races.items()
    }
    if results["check"] and results["check"]["flowcodec"].result:
        raise SystemExit(f"the {flow} file is not clean")
    return results


def _faulty(bench: Bench) -> None:
    title, count = "retropoc: check of faulty files", bench.rows(500_000)
    if not bench.wants(title):
        return
    wrong = partial(_plant, "retropoc", {"READ_DATE": "20190229"})
    commas = _plant("retropoc", {"METER_MODEL": "a,b"}, 100)
    exponents = _plant("retropoc", {"METER_POINT_REFERENCE": "1.04582E+09"}, 1)
    files = {
        "clean": data.retropoc_file(bench.folder / "clean", count),
        "1% of rows wrong": data.retropoc_file(bench.folder / "some", count, wrong(100)),
        "1% with a stray comma": data.retropoc_file(bench.folder / "commas", count, commas),
        "every row wrong": data.retropoc_file(bench.folder / "all", count, wrong(1)),
        "every MPRN an exponent": data.retropoc_file(bench.folder / "keys", count, exponents),
        "every date as dd/mm/yyyy": data.retropoc_file(bench.folder / "dates", count, _slashes),
        "every row padded": data.retropoc_file(bench.folder / "padded", count, padded=True),
    }
    contenders: dict[str, Contender] = {
        name: partial(ours.check, "retropoc", path) for name, path in files.items()
    }
    contenders["csv + pydantic, clean"] = partial(rows.with_pydantic, "retropoc", files["clean"])
    results = bench.race(title, count, contenders)
    few = -(-count // 100)
    clean, some, split, every, keys, _, padded = (results[name].result for name in files)
    if (clean, some, split, every, keys, padded) != (0, few, few, count, count, 1):
        raise SystemExit("the faulty files do not give the findings that were planted")


def run(bench: Bench) -> None:
    headline = _three_jobs(bench, "retropoc")
    _faulty(bench)
    _three_jobs(bench, "smu")
    _three_jobs(bench, "portfolio")
    if bench.chart and headline:
        bench.chart.write_text(draw(headline, bench.rows(500_000)), "utf-8")
