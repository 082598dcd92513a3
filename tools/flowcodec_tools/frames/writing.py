"""Frames as a file: made into lines by column, for the codec's own writer."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, TypeVar, Unpack

import polars as pl

from flowcodec import Codec, FileName, Finding, FlowError, Record, Schema, Written
from flowcodec.toolkit import (
    NOT_CLEAN,
    Draft,
    Fault,
    Field,
    RecordType,
    Target,
    Tuning,
    WriteOptions,
    found,
    framing_of,
    is_hasty,
    listed,
    quote,
    suggestion,
    write,
)

from ..files.skipping import demand_codec
from ..tables.line_columns import line_columns
from .columns import column_of, converted
from .ordering import file_order
from .reading import Frames

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)

_SLICE = 50_000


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
    if isinstance(frames, Frames):
        header, trailer = header or frames.header, trailer or frames.trailer
    tables = _tables(schema, frames)
    texts = {name: _texts(schema.records[name], frame) for name, frame in tables.items()}
    parts = file_order(schema, tables).iter_slices(_SLICE)
    batches = (_Slice(schema, tables, texts, part) for part in parts)
    tuning = Tuning.from_environment()
    return write(schema, target, header, lambda _: batches, trailer, name, options, tuning, True)


class _Slice:
    """Some lines of the file, as a `Batch`."""

    def __init__(
        self,
        schema: Schema,
        tables: Mapping[str, pl.DataFrame],
        texts: Mapping[str, list[pl.Expr]],
        order: pl.DataFrame,
    ) -> None:
        self._schema = schema
        self.indexes: Sequence[int] = order["row"].to_list()
        self._order = order.select("kind", pl.int_range(pl.len()).over("kind").alias("at"))
        self._texts = {
            name: _gathered(tables[name], rows).with_columns(texts[name]).select("^field [0-9]+$")
            for name in tables
            if len(rows := order.filter(kind=name)["row"])
        }
        """By record: the plain text of each field."""

    def data(self) -> bytes:
        lines = pl.concat(self._lines(name) for name in self._texts)
        if len(self._texts) > 1:
            place = pl.col("kind").cast(pl.Enum(list(self._texts)))
            lines = lines[self._order.select(pl.arg_sort_by(place, "at").arg_sort()).to_series()]
        return f"{lines.str.join(chr(10)).item()}\n".encode()

    def _lines(self, name: str) -> pl.Series:
        framing, cells = framing_of(self._schema.dialect), []
        if not is_hasty(self._schema, self._schema.records[name], writing=True):
            return pl.repeat(NOT_CLEAN, len(self._texts[name]), eager=True)
        for field, column in zip(
            self._schema.records[name].fields, self._texts[name].columns, strict=True
        ):
            text = pl.col(column)
            if field.kind.plain is not field.kind:
                text = converted(text, partial(_in_haste, field))
            mark = pl.lit(framing.enclosure(field))
            cells.append(pl.concat_str(mark, text, mark) if framing.enclosure(field) else text)
        separator, end = framing.joints
        line = pl.concat_str(cells, separator=separator) + end
        return self._texts[name].select(line.str.replace_all("[\r\n]", NOT_CLEAN)).to_series()

    def classes(self, start: int, stop: int) -> list[type]:
        return [self._schema.records[name].cls for name in self._order["kind"][start:stop]]

    def draft(self, at: int) -> Draft:
        name, row = self._order.row(at)
        return _draft(self._schema.records[name], self._texts[name].row(row))


def _gathered(frame: pl.DataFrame, rows: pl.Series) -> pl.DataFrame:
    is_stretch = rows.is_sorted() and rows[-1] - rows[0] + 1 == len(rows)
    return frame.slice(rows[0], len(rows)) if is_stretch else frame[rows]


def _in_haste(field: Field[Any], plain: str) -> str:
    try:
        return field.kind.from_plain(plain)
    except Fault:
        return NOT_CLEAN


def _draft(record_type: RecordType, plain: Sequence[str]) -> Draft:
    draft = Draft(record_type, list(plain), [])
    for at, field in enumerate(record_type.fields):
        try:
            draft.texts[at] = field.kind.from_plain(plain[at])
        except Fault as fault:
            draft.faults.append((at, fault))
    return draft


def _tables(
    schema: Schema, frames: Mapping[str, pl.DataFrame] | pl.DataFrame
) -> dict[str, pl.DataFrame]:
    """A frame for every type of detail record, in the order of the layout."""
    names = [record_type.name for record_type in schema.details]
    if isinstance(frames, pl.DataFrame) and len(names) == 1:
        frames = {names[0]: frames}
    if not isinstance(frames, Mapping) or not all(
        isinstance(frame, pl.DataFrame) for frame in frames.values()
    ):
        raise TypeError(f"give a polars DataFrame for each record by its name: {listed(names)}")
    for stray in frames.keys() - names:
        raise ValueError(f"{stray!r} is no detail record of {schema.name}; give {listed(names)}")
    return {name: frames.get(name, pl.DataFrame()) for name in names}


def _texts(record_type: RecordType, frame: pl.DataFrame) -> list[pl.Expr]:
    """The text of each field. Raises FlowError for columns that do not fit."""
    texts: dict[str, pl.Expr] = {}
    faults = []
    for name, dtype in frame.schema.items():
        field = record_type.field(name)
        if name in line_columns(record_type):
            if not (dtype.is_integer() or dtype == pl.Null):
                message = f"the column {name} must be an integer type, not {dtype}"
                faults.append(found("wrong-type", message, record=record_type.name))
        elif field is None or field.constant is not None or field.name in texts:
            faults.append(_stray(record_type, name, field))
        elif frame[name].null_count() == len(frame):
            texts[field.name] = pl.lit("")
        elif (text := column_of(field).text(pl.col(name), dtype)) is not None:
            texts[field.name] = text.fill_null("")
        else:
            message = f"the column {name} must be {column_of(field).wanted}, not {dtype}"
            faults.append(found("wrong-type", message, None, record_type.name, field.name))
    if faults:
        raise FlowError(faults)
    each = (texts.get(field.name, pl.lit(field.constant or "")) for field in record_type.fields)
    return [text.alias(f"field {at}") for at, text in enumerate(each)]


def _stray(record_type: RecordType, name: str, field: Field[Any] | None) -> Finding:
    if field is None:
        hint = suggestion(name, (field.attribute for field in record_type.values))
        problem = f"is no field of {record_type.name}{hint}"
    else:
        problem = "is given twice" if field.constant is None else "is a constant: leave it out"
    return found("unknown-field", f"the column {quote(name)} {problem}", record=record_type.name)
