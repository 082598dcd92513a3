"""Frames as a file: made into text by column, and judged by the codec's own `check`."""

import copy
import os
from collections.abc import Iterator, Mapping
from io import BytesIO
from typing import Any, TypeVar, Unpack, cast

import polars as pl

from flowcodec import Codec, FileName, Finding, FlowError, Record, Report, Schema, Severity, Written
from flowcodec.toolkit import (
    Dialect,
    Field,
    Options,
    RecordType,
    Target,
    Writable,
    WriteOptions,
    destination,
    found,
    listed,
    quote,
    suggestion,
    to_path,
    to_stream,
)

from ..files.skipping import demand_codec
from ..tables.line_columns import line_columns
from .columns import column_of
from .ordering import file_order
from .reading import Frames

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)

_SLICE = 50_000
_ALTERED = {"respelt-code", "blank-line", "byte-order-mark", "ctrl-z"}
"""Warnings that mean that a reader would not get what was given."""


def write_frames(
    codec: Codec[H, R],
    target: Target,
    frames: Mapping[str, pl.DataFrame] | pl.DataFrame,
    *,
    header: H | None = None,
    trailer: Record | None = None,
    name: FileName | str | None = None,
    **options: Unpack[WriteOptions],
) -> Written:
    """Write frames, by the names of their records, to a path, a folder or a binary stream.

    A lone frame will do where the flow has one kind of detail record. What `read_frames` gave
    brings its own header and trailer. Raises FlowError, and writes nothing, if the file would
    not pass `check`; a finding's `record` and `index` are then its frame and row.
    """
    schema = demand_codec(codec).schema
    overwrite, newline = options.pop("overwrite", False), options.pop("newline", "\n")
    if newline not in ("\n", "\r\n"):
        raise ValueError(f'newline must be "\\n" or "\\r\\n", not {newline!r}')
    if isinstance(frames, Frames):
        header, trailer = header or frames.header, trailer or frames.trailer
    tables = _tables(schema, frames)
    top = _top(schema, header, options)
    path = None
    if isinstance(target, str | os.PathLike):
        path = destination(schema, target, header, name)
        name = path.name
    lines = pl.concat(_lines(schema, schema.records[kind], rows) for kind, rows in tables.items())
    order = file_order(schema, tables)
    bottom = _bottom(schema, trailer, tables, options)

    def chunks() -> Iterator[bytes]:
        yield from ((line + newline).encode() for line in top)
        for part in order.iter_slices(_SLICE):
            yield (lines.gather(part["at"]).str.join(newline).item() + newline).encode()
        yield from ((line + newline).encode() for line in bottom)

    named = None if name is None else str(name)
    report = codec.check(_Chunks(chunks()), name=named, **cast("Options", options))
    warnings = _verdict(report, order, first_line=len(top) + 1)
    if path is None:
        to_stream(chunks(), cast("Writable", target))
    else:
        to_path(chunks(), path, overwrite)
    return Written(path, report.records, warnings)


class _Chunks:
    """Chunks, none of them empty, as a binary stream."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = BytesIO()

    def read(self, size: int, /) -> bytes:
        if data := self._current.read(size):
            return data
        self._current = BytesIO(next(self._chunks, b""))
        return self._current.read(size)


def _tables(
    schema: Schema, frames: Mapping[str, pl.DataFrame] | pl.DataFrame
) -> dict[str, pl.DataFrame]:
    """A frame for every kind of detail record, in the order of the layout."""
    names = [kind.name for kind in schema.details]
    if isinstance(frames, pl.DataFrame) and len(names) == 1:
        frames = {names[0]: frames}
    if not isinstance(frames, Mapping) or not all(
        isinstance(frame, pl.DataFrame) for frame in frames.values()
    ):
        raise TypeError(f"give a polars DataFrame for each record by its name: {listed(names)}")
    for stray in frames.keys() - names:
        raise ValueError(f"{stray!r} is no detail record of {schema.name}; give {listed(names)}")
    return {name: frames.get(name, pl.DataFrame()) for name in names}


def _demand(schema: Schema, role: str, kind: RecordType | None, given: Record | None) -> None:
    if kind is None and given is not None:
        raise TypeError(f"{schema.name} has no {role}")
    if kind is not None and not isinstance(given, kind.cls):
        raise TypeError(f"give {role}={schema.module}.{kind.name}(...)")


def _top(schema: Schema, header: Record | None, options: Options) -> list[str]:
    _demand(schema, "header", schema.header, header)
    if header is not None:
        return [header.to_line(**options)]
    dialect = schema.dialect
    if schema.table is None or not dialect.headings:
        return []
    names = [field.name for field in schema.table.fields]
    return [dialect.separator.join(names + [""] * dialect.closing_separator)]


def _bottom(
    schema: Schema, trailer: Record | None, tables: Mapping[str, pl.DataFrame], options: Options
) -> list[str]:
    kind = schema.trailer
    if kind and trailer is None and all(f.counts or not f.mandatory for f in kind.values):
        trailer = kind.cls()
    _demand(schema, "trailer", kind, trailer)
    if kind is None or trailer is None:
        return []
    counts = {name: len(frame) for name, frame in tables.items()}
    counts["*"] = sum(counts.values())
    trailer = copy.copy(trailer)
    for field in kind.fields:
        if field.counts:
            setattr(trailer, field.attribute, counts[field.counts])
    return [trailer.to_line(**options)]


def _lines(schema: Schema, kind: RecordType, frame: pl.DataFrame) -> pl.Series:
    texts, dialect = _texts(kind, frame), schema.dialect
    if frame.is_empty():
        return pl.Series("the line", [], pl.String)
    cells = [
        _cell(field, texts.get(field.name, pl.lit(field.constant or "")), dialect, frame)
        for field in kind.fields
    ]
    line = pl.concat_str(
        cells + [pl.lit("")] * dialect.closing_separator, separator=dialect.separator
    )
    # A line break stays one, for `check` to refuse, but no longer ends its line.
    line = line.str.replace_all("[\r\n]", "\u2028").alias("the line")
    return pl.concat(part.with_columns(line)["the line"] for part in frame.iter_slices(_SLICE))


def _texts(kind: RecordType, frame: pl.DataFrame) -> dict[str, pl.Expr]:
    """The text of each field that has a column. Raises FlowError for columns that do not fit."""
    texts: dict[str, pl.Expr] = {}
    faults = []
    for name, dtype in frame.schema.items():
        field = kind.field(name)
        if name in line_columns(kind):
            if not (dtype.is_integer() or dtype == pl.Null):
                message = f"the column {name} must be an integer type, not {dtype}"
                faults.append(found("wrong-type", message, record=kind.name))
        elif field is None or field.constant is not None or field.name in texts:
            faults.append(_stray(kind, name, field))
        elif frame[name].null_count() == len(frame):
            texts[field.name] = pl.lit("")
        elif (text := column_of(field).text(pl.col(name), dtype)) is not None:
            texts[field.name] = text.fill_null("")
        else:
            message = f"the column {name} must be {column_of(field).wanted}, not {dtype}"
            faults.append(found("wrong-type", message, None, kind.name, field.name))
    if faults:
        raise FlowError(faults)
    return texts


def _stray(kind: RecordType, name: str, field: Field[Any] | None) -> Finding:
    if field is None:
        hint = suggestion(name, (field.attribute for field in kind.values))
        problem = f"is no field of {kind.name}{hint}"
    else:
        problem = "is given twice" if field.constant is None else "is a constant: leave it out"
    return found("unknown-field", f"the column {quote(name)} {problem}", record=kind.name)


def _cell(field: Field[Any], text: pl.Expr, dialect: Dialect, frame: pl.DataFrame) -> pl.Expr:
    """The text, in quotes where the dialect or the text itself calls for them."""
    quoted = pl.concat_str(pl.lit('"'), text.str.replace_all('"', '""', literal=True), pl.lit('"'))
    if dialect.quote == "text" and field.kind.domain == "T":
        return quoted
    awkward = text.str.contains(f'["\\x{ord(dialect.separator):02x}]')
    if column_of(field).dtype != pl.String or not frame.select(awkward.any()).item():
        return text
    return pl.when(awkward).then(quoted).otherwise(text)


def _verdict(report: Report, order: pl.DataFrame, first_line: int) -> list[Finding]:
    """The warnings, each placed in its frame. Raises FlowError for anything worse."""
    for finding in report.findings:
        if finding.line is not None and 0 <= (at := finding.line - first_line) < len(order):
            finding.record, finding.index = finding.record or order["kind"][at], order["row"][at]
        if finding.code == "blank-line":
            finding.message = f"{finding.record} has no value at all, so it would be a blank line"
        if finding.severity is Severity.DEVIATION or finding.code in _ALTERED:
            finding.severity = Severity.ERROR
    errors = sum(
        group.count
        for group in report.groups
        if group.first.severity is not Severity.WARNING or group.first.code in _ALTERED
    )
    if errors:
        raise FlowError(report.findings, errors)
    return report.findings
