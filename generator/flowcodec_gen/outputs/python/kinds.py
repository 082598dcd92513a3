"""How each type of value is named and converted in generated code, where a line is clean."""

import datetime
from decimal import Decimal
from typing import NamedTuple

from flowcodec.toolkit import Framing

from ...analysis.names import Names
from ...language.model import Field

_SMALL = 4
"""Numbers of up to this many digits repeat so often that a cache beats `int`."""


class Conversion(NamedTuple):
    """`{}` stands for a cell in `decode`, and for the attribute in `encode`."""

    decode: str = "{}"
    encode: str = "{}"
    """Given a value of another type, it raises or gives what no pattern matches."""
    decode_optional: str = ""
    encodes_none: bool = False


_PLAINLY: dict[type, Conversion] = {
    str: Conversion(decode_optional="{} or None"),
    Decimal: Conversion("v2.DECIMALS[{}]", "v2.decimal_text({})"),
    datetime.date: Conversion("v2.DATES[{}]", "v2.DATE_TEXTS[{}]", encodes_none=True),
    datetime.time: Conversion("v2.time_of({})", "v2.time_text({})"),
}


def _conversion(record: str, field: Field, names: Names) -> Conversion:
    kind = field.kind
    if kind.code_list:
        by_text = names.constant(kind.code_list.name)
        return Conversion(f"{by_text}[{{}}]", decode_optional=f"{by_text}.get({{}})")
    if kind.plain is not kind:
        own = f"{names.described(record, field)}.kind"
        return Conversion(f"{own}.parsed[{{}}]", f"{own}.encode({{}})")
    if kind.python is int:
        decode = "int({})" if kind.length > _SMALL else "v2.SMALL_INTEGERS[{}]"
        width = kind.zero_padding[0]
        return Conversion(decode, "repr({})" + f".zfill({width})" * (width > 1))
    if kind.python is datetime.datetime:
        unit = "minute" if kind.length == 12 else "second"
        return Conversion("v2.timestamp_of({})", f"v2.{unit}_text({{}})")
    return _PLAINLY[kind.python]


def annotation(field: Field, names: Names) -> str:
    if field.kind.lengths:
        return f"{names.builtin('list')}[{item_annotation(field, names)}]"
    return item_annotation(field, names)


def item_annotation(field: Field, names: Names) -> str:
    """Of each of its values, if it is a list."""
    one = field.replace(kind=field.kind.single)
    name, codes = one.kind.python.__name__, one.kind.code_list
    named = f"{names.datetime}.{name}" if one.kind.is_moment else names.builtin(name)
    if codes:
        named = f"{codes.name} | {named}" if codes.open else codes.name
    return named if one.mandatory else f"{named} | None"


def decode_clean(record: str, field: Field, position: int, names: Names) -> str:
    way, cell = _conversion(record, field, names), f"cells[{position}]"
    if field.mandatory:
        return way.decode.format(cell)
    return way.decode_optional.format(cell) or f"{way.decode.format(cell)} if {cell} else None"


def encode_clean(record: str, field: Field, names: Names, framing: Framing) -> str:
    mark = framing.enclosure(field)
    if field.constant is not None:
        return repr(mark + field.constant + mark)
    way, value = _conversion(record, field, names), f"record.{field.attribute}"
    text = way.encode.format(value)
    if mark:
        text = f"{mark!r} + {text} + {mark!r}"
    if field.mandatory or (way.encodes_none and not mark):
        return text
    return f"{mark * 2!r} if {value} is None else {text}"
