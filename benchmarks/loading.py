"""Loading PostgreSQL, against a bare COPY of the same rows, which are ready and unchecked."""

from functools import partial
from pathlib import Path

from tests.support import postgres

from . import data
from .harness import Bench, Job

_FILES = {
    "retropoc": (data.retropoc_file, "retropoc_r01", 300_000),
    "portfolio": (data.portfolio_file, "portfolio_row", 100_000),
}


def _emptied(url: str, table: str) -> None:
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"TRUNCATE {table}")
        connection.execute("DROP TABLE IF EXISTS keyless")
        connection.execute(f"CREATE TABLE keyless (LIKE {table})")
        connection.execute("CHECKPOINT")


def _copy(url: str, table: str, target: str, rows: Path) -> Job:
    import psycopg

    _emptied(url, table)

    def job() -> int:
        with psycopg.connect(url) as connection, connection.cursor() as cursor:
            with rows.open("rb") as stream, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                while block := stream.read(1 << 16):
                    copy.write(block)
            return cursor.rowcount

    return job


def _load(url: str, table: str, path: Path) -> Job:
    import psycopg

    from flowcodec_tools.loading import load

    _emptied(url, table)
    with psycopg.connect(url) as connection:
        # The file must be new again, and yet its key must stay for the bare COPY's rows.
        connection.execute("UPDATE flowcodec_files SET sha256 = file_id")
    return lambda: load(path, url)[0].records


def _dump(url: str, table: str, path: Path, rows: Path) -> None:
    import psycopg

    from flowcodec_tools.loading import load

    load(path, url)
    with (
        psycopg.connect(url) as connection,
        connection.cursor().copy(f"COPY {table} TO STDOUT") as copy,
        rows.open("wb") as stream,
    ):
        stream.writelines(copy)


def run(bench: Bench) -> None:
    if postgres.programs() is None:
        print("\nLoading is not measured: PostgreSQL is not installed.")
        return
    with postgres.cluster() as url:
        rows = bench.folder / "rows.tsv"
        for flow, (make, table, size) in _FILES.items():
            if not bench.wants(title := f"{flow}: to PostgreSQL"):
                continue
            count = bench.rows(size)
            path = make(bench.folder / "loading", count)
            _dump(url, table, path, rows)
            contenders = {
                "bare COPY, into the same table": partial(_copy, url, table, table, rows),
                "bare COPY, into one with no keys": partial(_copy, url, table, "keyless", rows),
                "flowcodec": partial(_load, url, table, path),
            }
            if {each.result for each in bench.race(title, count, contenders).values()} != {count}:
                raise SystemExit(f"{title}: some records are missing")
