"""Peers that go row by row: the csv module, with msgspec or pydantic."""

import csv
import datetime
import enum
import importlib
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from flowcodec import Schema
from flowcodec.schema import Field, RecordType
from flowcodec.values.codes import Code
from flowcodec.values.moments import Date
from flowcodec.values.numbers import Fixed, Integer
from flowcodec.values.text import Digits, Text

from ..harness import Job
from ..ours import codec_of

TODAY = datetime.date.today()


def schema_of(flow: str) -> Schema:
    schema: Schema = importlib.import_module(f"gasflows.{flow}").CODEC.schema
    return schema


def _retropoc_rules(r: Any) -> None:
    fitted = r.convertor_installation_date and not r.convertor_removal_date
    if not r.convertor_serial_number and (r.convertor_status in ("LI", "FA") or fitted):
        raise ValueError("a convertor needs its serial number")
    if r.shipper_short_code != "XXX":
        raise ValueError("not the shipper of the file's name")


def _portfolio_rules(r: Any) -> None:
    if (
        (r.bypass_fitted_ind == "Y" and not r.bypass_fitted_date)
        or (r.smso_short_code and not r.smso_effective_date)
        or (r.dependent_street and not r.principal_street)
        or (r.dbl_dpndt_locality and not r.dependent_locality)
        or (r.correcting_basis == "T" and r.corrector_correction_factor is None)
    ):
        raise ValueError("a conditional field is missing")


_RULES: dict[str, Callable[[Any], None]] = {
    "retropoc": _retropoc_rules,
    "portfolio": _portfolio_rules,
}


def _details(path: Path, schema: Schema) -> Iterator[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for count, row in enumerate(rows):
            if row[0] == "Z99" and schema.trailer:
                if int(row[1]) != count:
                    raise ValueError("wrong count")
                return
            yield row
    if schema.trailer:
        raise ValueError("no trailer")


def _annotation(field: Field[Any], limits: Callable[..., object]) -> Any:
    """The type that both libraries take, given their own way to state limits."""
    kind = field.kind
    if isinstance(kind, Code):
        return enum.StrEnum(kind.codes.name, {f"C{code}": code for code in kind.codes.by_text})
    if isinstance(kind, Integer) and kind.among:
        return enum.IntEnum(field.name, {f"C{value}": value for value in kind.among})
    if isinstance(kind, Integer):
        low, high = kind.bounds(TODAY)
        return Annotated[int, limits(ge=int(low), le=int(high))]
    if isinstance(kind, Digits):
        return Annotated[str, limits(pattern=f"^[0-9]{{1,{kind.length}}}$")]
    if isinstance(kind, Text) and kind.characters:
        allowed = re.sub("([][\\\\^&-])", r"\\\1", "".join(sorted(kind.characters.ascii)))
        return Annotated[str, limits(pattern=f"^[{allowed}]{{1,{kind.length}}}$")]
    if kind.python is str:
        return Annotated[str, limits(max_length=kind.length)]
    return kind.python


def _positions(kind: RecordType, of: type) -> list[int]:
    return [at for at, field in enumerate(kind.fields) if isinstance(field.kind, of)]


def _job(
    path: Path, schema: Schema, decoders: dict[str | None, Callable[[list[Any]], object]]
) -> Job:
    def job() -> int:
        count, only = 0, decoders.get(None)
        for row in _details(path, schema):
            (only or decoders[row[0]])([cell or None for cell in row])
            count += 1
        return count

    return job


def bare_csv(flow: str, path: Path) -> Job:
    separator = codec_of(flow).schema.dialect.separator

    def job() -> None:
        with path.open(encoding="utf-8", newline="") as file:
            for _ in csv.reader(file, delimiter=separator):
                pass

    return job


def with_msgspec(flow: str, path: Path) -> Job:
    import msgspec

    def decoder(kind: RecordType) -> Callable[[list[Any]], object]:
        annotations = ((f, _annotation(f, msgspec.Meta)) for f in kind.fields)
        struct = msgspec.defstruct(
            kind.name,
            [(f.attribute, a if f.mandatory else a | None) for f, a in annotations],
            namespace={"__post_init__": _RULES[flow]} if flow in _RULES else None,
            array_like=True,
            forbid_unknown_fields=True,
            gc=False,
        )
        # msgspec reads neither YYYYMMDD nor limits on a Decimal.
        dates, day = _positions(kind, Date), datetime.date.fromisoformat
        decimals = [
            (at, *f.kind.bounds(TODAY), f.kind.places, f.kind.among)
            for at, f in enumerate(kind.fields)
            if isinstance(f.kind, Fixed)
        ]

        def decode(row: list[Any]) -> object:
            for at in dates:
                if row[at]:
                    row[at] = day(row[at])
            for at, low, high, places, among in decimals:
                if text := row[at]:
                    value = row[at] = Decimal(text)
                    too_precise = len(text.partition(".")[2]) > places
                    if too_precise or not low <= value <= high or (among and value not in among):
                        raise ValueError("bad decimal")
            return msgspec.convert(row, struct, strict=False)

        return decode

    schema = schema_of(flow)
    return _job(path, schema, {kind.identifier: decoder(kind) for kind in schema.details})


def with_pydantic(flow: str, path: Path) -> Job:
    import pydantic

    def annotation(field: Field[Any]) -> Any:
        kind, plain = field.kind, _annotation(field, pydantic.Field)
        if isinstance(kind, Fixed):
            low, high = kind.bounds(TODAY)
            plain = Annotated[Decimal, pydantic.Field(ge=low, le=high, decimal_places=kind.places)]
        return plain if field.mandatory else plain | None

    def decoder(kind: RecordType) -> Callable[[list[Any]], object]:
        fields: dict[str, Any] = {f.attribute: (annotation(f), ...) for f in kind.fields}
        validate = pydantic.create_model(kind.name, **fields).model_validate
        dates, day, rules = _positions(kind, Date), datetime.date.fromisoformat, _RULES.get(flow)
        sets = [
            (f.attribute, {None, *f.kind.among})
            for f in kind.fields
            if isinstance(f.kind, Fixed) and f.kind.among
        ]

        def decode(row: list[Any]) -> object:
            for at in dates:
                if row[at]:
                    row[at] = day(row[at])
            record = validate(dict(zip(fields, row, strict=True)))
            for attribute, allowed in sets:
                if getattr(record, attribute) not in allowed:
                    raise ValueError("not in its set")
            if rules:
                rules(record)
            return record

        return decode

    schema = schema_of(flow)
    return _job(path, schema, {kind.identifier: decoder(kind) for kind in schema.details})


def csv_writer(flow: str, path: Path, strftime: bool = True) -> Job:
    """No checks at all, and no care for the format's quoting."""
    from operator import attrgetter

    file = importlib.import_module(f"gasflows.{flow}").read(path)
    plans = {
        kind.cls: (attrgetter(*(f.attribute for f in kind.fields)), _positions(kind, Date))
        for kind in schema_of(flow).details
    }

    def job() -> None:
        with path.with_name("csv.out").open("w", encoding="utf-8", newline="") as out:
            write = csv.writer(out, lineterminator="\n").writerow
            for record in file.records:
                values, dates = plans[type(record)]
                row = list(values(record))
                for at in dates:
                    if (day := row[at]) is not None:
                        row[at] = (
                            day.strftime("%Y%m%d") if strftime else day.isoformat().replace("-", "")
                        )
                write(row)

    return job
