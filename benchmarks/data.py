"""Invented files with the variety of real ones. They are made without the codecs' writers."""

import datetime
import random
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from flowcodec.schema import Field, RecordType
from flowcodec.values.codes import Code
from flowcodec.values.moments import Date
from flowcodec.values.numbers import Fixed, Integer
from flowcodec.values.text import Digits
from gasflows import portfolio, retropoc, smu

Column = Callable[[random.Random, range], list[str]]
Change = Callable[[int, list[str]], None]
"""Given a row's number, from 0, and its cells, may change them."""

_BATCH = 20_000
_DAYS = [f"{datetime.date(2000, 1, 1) + datetime.timedelta(n):%Y%m%d}" for n in range(9131)]
_SURNAMES = ["Smith", "O'Neill", "Müller", "García", "Kowalczyk", "Brontë", "Nguyễn", "Patel"]
_FIRST_NAMES = ["Siân", "Zoë", "José", "Ann", "Tom", "Li"]
_WORDS = ["Mill", "Oak", "Church", "High", "Station", "Park", "Tŷ", "Green", "Elm", "Moor"]


def _among(values: list[str], filled: float = 1.0) -> Column:
    def column(rng: random.Random, rows: range) -> list[str]:
        chosen = rng.choices(values, k=len(rows))
        return chosen if filled == 1 else [v if rng.random() < filled else "" for v in chosen]

    return column


def _distinct(form: str, start: int, span: int) -> Column:
    """A different value in each row, in no order. `span` has no factor in common with the step."""
    return lambda rng, rows: [form.format(start + row * 2_654_435_761 % span) for row in rows]


MPRNS = _distinct("{}", 1_000_000_000, 9_000_000_000)
_SERIALS = _distinct("E6S{:011}", 0, 10**11)


def _readings(rng: random.Random, rows: range) -> list[str]:
    return [f"{n:05}" for n in rng.choices(range(100_000), k=len(rows))]


def _column(field: Field[Any], filled: float, rng: random.Random) -> Column:
    """Values that suit the field's kind."""
    kind, filled = field.kind, 1.0 if field.mandatory else filled
    values: list[str]
    if field.constant is not None:
        values = [field.constant]
    elif isinstance(kind, Code):
        values = list(kind.codes.by_text)
    elif isinstance(kind, Date):
        values = _DAYS
    elif isinstance(kind, Integer | Fixed) and kind.among:
        values = [str(value) for value in kind.among]
    elif field.name.endswith("YEAR"):
        values = [str(year) for year in range(1995, 2020)]
    elif isinstance(kind, Fixed):
        values = [
            "1",
            "0.1",
            "10",
            *(f"{rng.uniform(1, 9):.{min(kind.places, 5)}f}" for _ in range(200)),
        ]
    elif isinstance(kind, Integer | Digits):
        values = [str(rng.randrange(10 ** min(kind.length, 5))) for _ in range(20_000)]
    elif kind.length >= 20:
        values = [f"{first} {second}" for first in _WORDS for second in ("Lane", "Road", "View")]
    else:
        letters = "ABCDEFGHJKLMNPRSTUVWXYZ0123456789"
        values = ["".join(rng.choices(letters, k=min(kind.length, 6))) for _ in range(60)]
    return _among(values, filled)


def rows_of(
    kind: RecordType, count: int, filled: Callable[[str], float], special: Mapping[str, Column]
) -> Iterator[list[str]]:
    rng = random.Random(kind.name)
    columns = [special.get(f.name) or _column(f, filled(f.name), rng) for f in kind.fields]
    for start in range(0, count, _BATCH):
        batch = range(start, min(start + _BATCH, count))
        yield from map(list, zip(*(column(rng, batch) for column in columns), strict=True))


def _write(
    path: Path, head: str, rows: Iterator[list[str]], tail: str, change: Change | None
) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(head)
        for number, cells in enumerate(rows):
            if change:
                change(number, cells)
            file.write(",".join(cells) + "\n")
        file.write(tail)
    return path


def position(kind: RecordType, name: str) -> int:
    return [field.name for field in kind.fields].index(name)


def retropoc_file(
    folder: Path, count: int, change: Change | None = None, padded: bool = False
) -> Path:
    """One meter in five has a convertor. `padded` adds a spare column, as a spreadsheet may."""
    kind = retropoc.CODEC.schema.details[0]
    special = {
        "METER_POINT_REFERENCE": MPRNS,
        "SHIPPER_SHORT_CODE": _among(["XXX"]),
        "METER_SERIAL_NUMBER": _SERIALS,
        "CONVERTOR_SERIAL_NUMBER": _SERIALS,
    } | {f.name: _readings for f in kind.fields if f.name.endswith(("INDEX", "CYCLIC_READ"))}
    convertor = [at for at, f in enumerate(kind.fields) if f.name.startswith(("CONVER", "NO_OF"))]

    def rows() -> Iterator[list[str]]:
        for number, cells in enumerate(rows_of(kind, count, lambda name: 0.9, special)):
            for at in convertor if number % 5 else ():
                cells[at] = ""
            yield [*cells, ""] if padded else cells

    pad = "," * 45 * padded
    return _write(
        folder / "RETROPOC.XXX.01.csv",
        f"A00,20191001{pad}\n",
        rows(),
        f"Z99,{count}{pad}\n",
        change,
    )


def smu_file(folder: Path, count: int, change: Change | None = None) -> Path:
    """The three kinds of record in turn."""

    def rows() -> Iterator[list[str]]:
        kinds = smu.CODEC.schema.details
        sources = [(k, rows_of(k, count, lambda name: 0.9, {"MPRN": MPRNS})) for k in kinds]
        for number in range(count):
            kind, source = sources[number % len(sources)]
            cells = zip(kind.fields, next(source), strict=True)
            yield [f'"{text}"' if field.kind.domain == "T" else text for field, text in cells]

    head = '"A00","SOG","SMU",20130208,111507,000001\n'
    return _write(folder / "SOG02.PN000001.SMU", head, rows(), f'"Z99",{count}\n', change)


def portfolio_file(folder: Path, count: int, change: Change | None = None) -> Path:
    """Most columns are mostly filled, those for correctors seldom. Names have accents."""
    kind = portfolio.CODEC.schema.details[0]
    special = {
        "PRODUCTION_DATE": _among(["20150601"]),
        "METER_POINT_REFERENCE": MPRNS,
        "METER_SERIAL_NUMBER": _SERIALS,
        "LATEST_METER_READING": _readings,
        "SURNAME": _among(_SURNAMES, 0.8),
        "FIRST_NAME": _among(_FIRST_NAMES, 0.8),
    }
    rare = (
        "CORR",
        "UNCORR",
        "RDNG",
        "NUM",
        "VULNERABLE",
        "PRIORITY",
        "DEPENDENT",
        "DBL",
        "DLVY",
        "SUB_",
    )

    def filled(name: str) -> float:
        return 1.0 if name in needed else 0.05 if name.startswith(rare) else 0.8

    needed = {rule.field for rule in kind.rules}
    head = ",".join(field.name for field in kind.fields) + "\n"
    return _write(folder / "portfolio.csv", head, rows_of(kind, count, filled, special), "", change)
