"""Peers that go column by column: pandera with polars, and DuckDB. For one kind of record."""

from pathlib import Path
from typing import Any

from flowcodec.schema import Field
from flowcodec.values.codes import Code
from flowcodec.values.moments import Date
from flowcodec.values.numbers import Fixed, Integer
from flowcodec.values.text import Digits

from ..harness import Job
from .rows import TODAY, schema_of

# True of a faulty row. Both tools take SQL.
_BREACHES = {
    "retropoc": [
        "CONVERTOR_SERIAL_NUMBER IS NULL AND (CONVERTOR_STATUS IN ('LI', 'FA') OR "
        "(CONVERTOR_INSTALLATION_DATE IS NOT NULL AND CONVERTOR_REMOVAL_DATE IS NULL))",
        "SHIPPER_SHORT_CODE <> 'XXX'",
    ],
    "portfolio": [
        "BYPASS_FITTED_IND = 'Y' AND BYPASS_FITTED_DATE IS NULL",
        "SMSO_SHORT_CODE IS NOT NULL AND SMSO_EFFECTIVE_DATE IS NULL",
        "DEPENDENT_STREET IS NOT NULL AND PRINCIPAL_STREET IS NULL",
        "DBL_DPNDT_LOCALITY IS NOT NULL AND DEPENDENT_LOCALITY IS NULL",
        "CORRECTING_BASIS = 'T' AND CORRECTOR_CORRECTION_FACTOR IS NULL",
    ],
}


def _digits(field: Field[Any]) -> str | None:
    """A cast alone would round, and would take signs, exponents and seven-digit dates."""
    kind = field.kind
    if isinstance(kind, Fixed):
        return rf"^[0-9]{{0,{kind.length - kind.places}}}(\.[0-9]{{1,{kind.places}}})?$"
    if isinstance(kind, Integer | Digits):
        return f"^[0-9]{{1,{kind.length}}}$"
    return "^[0-9]{8}$" if isinstance(kind, Date) else None


def with_pandera(flow: str, path: Path) -> Job:
    import pandera.polars as pa
    import polars as pl

    schema = schema_of(flow)
    fields = schema.details[0].fields

    def check(test: pl.Expr) -> pa.Check:
        return pa.Check(lambda data: data.lazyframe.select(test.fill_null(True)))

    def column(field: Field[Any]) -> pa.Column:
        kind, cell = field.kind, pl.col(field.name)
        if isinstance(kind, Code):
            test = cell.is_in(list(kind.codes.by_text))
        elif field.constant:
            test = cell == field.constant
        elif pattern := _digits(field):
            test = cell.str.contains(pattern)
        else:
            test = cell.str.len_chars() <= kind.length
        if isinstance(kind, Date):
            test &= cell.is_null() | cell.str.to_date("%Y%m%d", strict=False).is_not_null()
        elif isinstance(kind, Integer | Fixed) and (kind.among or kind.low is not None):
            number = cell.cast(pl.Float64, strict=False)
            low, high = map(float, kind.bounds(TODAY))
            test &= (
                number.is_in(list(map(float, kind.among)))
                if kind.among
                else number.is_between(low, high)
            )
        return pa.Column(str, check(test), nullable=not field.mandatory, unique=field.key)

    rules = [check(~pl.sql_expr(breach)) for breach in _BREACHES[flow]]
    model = pa.DataFrameSchema({field.name: column(field) for field in fields}, checks=rules)

    def job() -> int:
        types = {field.name: pl.String for field in fields}
        frame = pl.read_csv(path, has_header=False, skip_rows=1, schema=types)
        if schema.trailer:
            frame, trailer = frame.head(-1), frame.row(-1)
            if trailer[:2] != ("Z99", str(len(frame))):
                raise ValueError("wrong trailer")
        return len(model.validate(frame, lazy=True))

    return job


def _breach(field: Field[Any]) -> str:
    kind, name = field.kind, field.name
    tests = [f"{name} IS NULL"] if field.mandatory else []
    if isinstance(kind, Code):
        tests.append(f"{name} NOT IN {tuple(kind.codes.by_text)}")
    elif field.constant:
        tests.append(f"{name} <> '{field.constant}'")
    elif isinstance(kind, Date):
        unreal = f"{name} IS NOT NULL AND try_strptime({name}, '%Y%m%d') IS NULL"
        tests.append(f"length({name}) <> 8 OR ({unreal})")
    elif pattern := _digits(field):
        tests.append(f"NOT regexp_matches({name}, '{pattern}')")
    else:
        tests.append(f"length({name}) > {kind.length}")
    if isinstance(kind, Integer | Fixed) and (kind.among or kind.low is not None):
        low, high = kind.bounds(TODAY)
        allowed = (
            f"IN ({', '.join(map(str, kind.among))})"
            if kind.among
            else f"BETWEEN {low:f} AND {high:f}"
        )
        tests.append(f"TRY_CAST({name} AS DOUBLE) NOT {allowed}")
    return " OR ".join(tests)


def with_duckdb(flow: str, path: Path) -> Job:
    import duckdb

    schema = schema_of(flow)
    fields = schema.details[0].fields
    faulty = " OR ".join(f"({test})" for test in [*map(_breach, fields), *_BREACHES[flow]])
    key = next(field.name for field in fields if field.key)
    detail = f"{fields[0].name} <> 'Z99'" if schema.trailer else "true"
    query = f"""
        SELECT count(*) FILTER ({detail}), count(*) FILTER ({detail} AND ({faulty})),
               count(DISTINCT {key}) FILTER ({detail}), max({key}) FILTER (NOT ({detail}))
        FROM read_csv(?, skip = 1, header = false, auto_detect = false, delim = ',',
                      null_padding = {bool(schema.trailer)},
                      columns = {dict.fromkeys((field.name for field in fields), "VARCHAR")})
    """
    connection = duckdb.connect()
    connection.execute("SET enable_progress_bar = false")

    def job() -> int:
        rows, faults, keys, said = connection.execute(query, [str(path)]).fetchall()[0]
        if faults or keys != rows or (schema.trailer and said != str(rows)):
            raise ValueError("faults found")
        return int(rows)

    return job
