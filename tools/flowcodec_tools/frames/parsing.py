"""Lines that the codec has passed, as typed frames."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import polars as pl

from flowcodec.toolkit import Dialect, Field, RecordType, Text, framing_of

from .columns import column_of

_ANY_TEXT = Field("", "O", Text(0))


class Form(NamedTuple):
    """How the lines that polars is given are set out.

    They are always delimited, with a column for each field. A line of any other framing comes by
    the exact path, and is put in this form.
    """

    separator: str = ","
    columns: tuple[int, ...] | None = None
    """For each field, its column, where headings put them in another order."""

    def places(self, record_type: RecordType) -> list[tuple[int, Field[Any]]]:
        """Each column, in order, with its field."""
        return sorted(
            zip(self.columns or range(len(record_type.fields)), record_type.fields, strict=True)
        )

    def line(self, texts: Sequence[str]) -> bytes:
        """A line in this form, from a text for each field."""
        if self.columns:
            texts = [text for _, text in sorted(zip(self.columns, texts, strict=True))]
        framing = framing_of(Dialect(separator=self.separator))
        return f"{framing.join([_ANY_TEXT] * len(texts), texts)}\n".encode()


def joined(lines: Iterable[bytes]) -> bytes:
    """Lines under an empty one, or polars would take those that start `x^` for zlib."""
    return b"".join([b"\n", *lines])


def split(data: bytes) -> pl.Series:
    """The lines that were `joined`, without their line feeds."""
    return pl.Series([data]).cast(pl.String).str.split("\n").explode()[1:-1]


def identifiers(data: bytes, form: Form) -> pl.Series:
    """The first field of each line."""
    return _read(data, form, {"identifier": pl.String()}).collect().to_series()


def parse(
    record_type: RecordType, fields: Sequence[Field[Any]], data: bytes, form: Form
) -> pl.DataFrame:
    """A column for each of `fields`, from `joined` lines of one kind."""
    columns = {field.attribute: column_of(field) for field in fields}
    schema = {
        name: columns[name].parsed_as if name in columns else pl.String()
        for name in (field.attribute for _, field in form.places(record_type))
    }
    finished = {name: column.finish(pl.col(name)) for name, column in columns.items()}
    changed = [values.alias(name) for name, values in finished.items() if values is not None]
    # The data is in memory and small, and the streaming engine takes a quarter longer.
    return (
        _read(data, form, schema).select(*columns).with_columns(changed).collect(engine="in-memory")
    )


def _read(data: bytes, form: Form, schema: dict[str, pl.DataType]) -> pl.LazyFrame:
    if data == joined([]):
        return pl.LazyFrame(schema=schema)
    quoted = b'"' in data
    return pl.scan_csv(
        data,
        has_header=False,
        skip_lines=1,
        separator=form.separator,
        schema=schema,
        quote_char='"' if quoted else None,
        null_values="" if quoted else None,
        # What follows the last field is padding.
        truncate_ragged_lines=True,
        extra_columns="ignore",
    )
