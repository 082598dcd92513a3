"""How each kind of value lives in a column: its type, from a file's text and back to it.

Nothing here judges. Text comes from lines that the codec has passed, and goes to its writer.
"""

import datetime
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any, cast

import polars as pl

from flowcodec.toolkit import Field, Kind, Reading, list_text

_WIDEST_INTEGER = 18
WIDEST_DECIMAL = 38


class Column:
    """Text, which includes codes and digits."""

    wanted = "String"
    """The types that can be written, in words."""

    def __init__(self, kind: Kind[Any]) -> None:
        self.dtype: pl.DataType = pl.String()
        self.parsed_as: pl.DataType = pl.String()
        """What the CSV reader is asked for."""

    def finish(self, parsed: pl.Expr) -> pl.Expr | None:
        """The values, unless the CSV reader has given them already."""
        return None

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        """The values plainly spelt, never rounded. None if their type cannot be written."""
        return values.cast(pl.String) if dtype in (pl.String, pl.Categorical, pl.Enum) else None


class _Number(Column):
    """An integer or a decimal; or, past the 38 digits that polars can hold, plain text."""

    wanted = "an integer type or Decimal"

    def __init__(self, kind: Kind[Any]) -> None:
        super().__init__(kind)
        self._kind = kind
        length, places = self._kind.length, self._kind.places
        if length <= _WIDEST_INTEGER and not places:
            self.dtype = self.parsed_as = pl.Int64()
        elif length <= WIDEST_DECIMAL:
            self.dtype = self.parsed_as = pl.Decimal(length, places)

    def finish(self, parsed: pl.Expr) -> pl.Expr | None:
        if self.dtype != pl.String:
            return None
        # One spelling for each value, so that text compares as numbers do.
        whole = parsed.str.replace(r"^(-?)\.", "${1}0.").str.replace(r"^(-?)0+([0-9])", "${1}${2}")
        return without_surplus_zeros(whole).replace("-0", "0")

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        kind, text = self._kind, values.cast(pl.String)
        if not (dtype.is_integer() or dtype.is_decimal() or dtype == self.dtype):
            return None
        if not dtype.is_integer():
            text = without_surplus_zeros(text)
        if kind.length == kind.places:
            text = text.str.replace(r"^(-?)0\.", "${1}.").replace("0", ".0")
        if kind.python is int and (width := len(kind.encode(0))) > 1:
            text = text.str.zfill(width + text.str.starts_with("-").cast(pl.Int64))
        return text


class _Day(Column):
    wanted = "Date"

    def __init__(self, kind: Kind[Any]) -> None:
        self.dtype, self.parsed_as = pl.Date(), pl.Int32()

    def finish(self, parsed: pl.Expr) -> pl.Expr:
        return (pl.lit(_eves()).gather(parsed // 100) + parsed % 100).cast(pl.Date)

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        return values.dt.to_string("%Y%m%d") if dtype == pl.Date else None


class _TimeOfDay(Column):
    wanted = "Time"

    def __init__(self, kind: Kind[Any]) -> None:
        self.dtype, self.parsed_as = pl.Time(), pl.String()

    def finish(self, parsed: pl.Expr) -> pl.Expr:
        return parsed.str.zfill(6).str.to_time("%H%M%S")

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        return values.dt.to_string("%H%M%S") if dtype == pl.Time else None


class _Moment(Column):
    wanted = "Datetime without a time zone"

    def __init__(self, kind: Kind[Any]) -> None:
        self.dtype, self.parsed_as = pl.Datetime("us"), pl.String()
        self._length = kind.length

    def finish(self, parsed: pl.Expr) -> pl.Expr:
        return parsed.str.pad_end(14, "0").str.to_datetime("%Y%m%d%H%M%S", time_unit="us")

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        if not isinstance(dtype, pl.Datetime) or dtype.time_zone:
            return None
        text = values.dt.to_string("%Y%m%d%H%M%S")
        # Seconds that the field cannot hold stay, for the writer to refuse.
        return text.str.strip_suffix("00") if self._length == 12 else text


class _Respelt(Column):
    """Any other spelling. Values repeat, so the kind itself reads each distinct text."""

    def __init__(self, kind: Kind[Any], plain: Column) -> None:
        super().__init__(kind)
        self._kind, self._plain = kind, plain
        self.dtype, self.wanted = plain.dtype, plain.wanted

    def finish(self, parsed: pl.Expr) -> pl.Expr:
        kind, plain = self._kind, self._plain
        texts = converted(parsed, lambda text: kind.plain.encode(kind.parsed[text]))
        values = texts.cast(plain.parsed_as)
        return values if (finished := plain.finish(values)) is None else finished

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        return self._plain.text(values, dtype)


class _List(Column):
    def __init__(self, kind: Kind[Any], item: Column) -> None:
        super().__init__(kind)
        self._kind, self._item = kind.unbounded(), item
        self.dtype, self.wanted = pl.List(item.dtype), f"a List of {item.wanted}"

    def finish(self, parsed: pl.Expr) -> pl.Expr:
        kind, item = self._kind.plain, self._item

        def each(column: pl.Series) -> pl.Series:
            texts = (self._kind.decode(text or "", Reading(datetime.date.min)) for text in column)
            plain = (
                [None if v is None else kind.single.encode(v) for v in values] for values in texts
            )
            lists = pl.Series(list(plain), dtype=pl.List(pl.String))
            flat = lists.explode(empty_as_null=False).to_frame("item")
            values = pl.col("item").cast(item.parsed_as)
            typed = flat.select(
                values if (done := item.finish(values)) is None else done
            ).to_series()
            lengths = lists.list.len()
            spans = zip(lengths.cum_sum() - lengths, lengths, strict=True)
            return pl.Series([typed.slice(*span) for span in spans], dtype=self.dtype)

        return parsed.map_batches(each, self.dtype)

    def text(self, values: pl.Expr, dtype: pl.DataType) -> pl.Expr | None:
        if not isinstance(dtype, pl.List):
            return None
        inner = cast("pl.DataType", dtype.inner)
        each = (
            pl.element().cast(pl.String)
            if inner == pl.Null
            else self._item.text(pl.element(), inner)
        )
        if each is None:
            return None
        return values.list.eval(each.fill_null("")).map_elements(list_text, pl.String)


_COLUMNS: dict[type, type[Column]] = {
    int: _Number,
    Decimal: _Number,
    datetime.date: _Day,
    datetime.time: _TimeOfDay,
    datetime.datetime: _Moment,
}


def column_of(field: Field[Any]) -> Column:
    kind = field.kind
    plain = _COLUMNS.get(kind.single.python, Column)(kind.single.plain)
    if kind.lengths:
        return _List(kind, plain)
    return plain if kind.plain is kind else _Respelt(kind, plain)


def converted(texts: pl.Expr, convert: Callable[[str], str]) -> pl.Expr:
    def each(column: pl.Series) -> pl.Series:
        return column.replace({text: convert(text) for text in column.drop_nulls().unique()})

    return texts.map_batches(each, pl.String)


def without_surplus_zeros(number: pl.Expr) -> pl.Expr:
    """A number's text, less the zeros that end its fraction."""
    trimmed = number.str.strip_chars_end("0").str.strip_suffix(".")
    return pl.when(number.str.contains(".", literal=True)).then(trimmed).otherwise(number)


@cache
def _eves() -> pl.Series:
    """At each YYYYMM, the day before that month. Looking it up is thrice as fast as parsing."""
    firsts = pl.date_range(datetime.date.min, datetime.date.max, "1mo", eager=True)
    months = firsts.dt.year() * 100 + firsts.dt.month()
    return pl.zeros(1_000_000, pl.Int32, eager=True).scatter(months, firsts.cast(pl.Int32) - 1)
