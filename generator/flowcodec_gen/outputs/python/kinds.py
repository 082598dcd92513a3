"""How each kind of value is spelt in generated code, where a line is known to be clean."""

from dataclasses import dataclass

from flowcodec.toolkit import Code, Constant, Date, Digits, Fixed, Integer, Text, Time, Timestamp

from ...analysis.names import Names
from ...language.model import Field

_SMALL = 4
"""Numbers of up to this many digits repeat so often that a cache beats `int`."""


@dataclass(frozen=True)
class Spelling:
    """`{}` stands for a cell in `decode`, and for the attribute in `encode`."""

    annotation: str
    decode: str = "{}"
    encode: str = "{}"
    """Given a value of another type, it raises or gives what no pattern matches."""
    decode_optional: str = ""
    encodes_none: bool = False


def spelling(field: Field, names: Names) -> Spelling:
    kind, support, module = field.kind, names.support, names.datetime
    match kind:
        case Text() | Digits() | Constant():
            return Spelling(names.builtin("str"), decode_optional="{0} or None")
        case Code():
            by_text = names.constant(kind.codes.name)
            annotation = kind.codes.name + (f" | {names.builtin('str')}" if kind.codes.open else "")
            return Spelling(annotation, f"{by_text}[{{}}]", decode_optional=f"{by_text}.get({{0}})")
        case Integer():
            decode = f"{support}.SMALL_INTEGERS[{{}}]" if kind.length <= _SMALL else "int({})"
            encode = f"repr({{}}).zfill({kind.width})" if kind.width else "repr({})"
            return Spelling(names.builtin("int"), decode, encode)
        case Fixed():
            return Spelling("Decimal", f"{support}.DECIMALS[{{}}]", f"{support}.decimal_text({{}})")
        case Date():
            decode, encode = f"{support}.DATES[{{}}]", f"{support}.DATE_TEXTS[{{}}]"
            return Spelling(f"{module}.date", decode, encode, encodes_none=True)
        case Time():
            return Spelling(
                f"{module}.time", f"{support}.time_of({{}})", f"{support}.time_text({{}})"
            )
        case Timestamp():
            encode = f"{support}.{'minute' if kind.length == 12 else 'second'}_text({{}})"
            return Spelling(f"{module}.datetime", f"{support}.timestamp_of({{}})", encode)
    raise TypeError(f"no spelling for {type(kind).__name__}")


def annotation(field: Field, names: Names) -> str:
    return spelling(field, names).annotation + ("" if field.mandatory else " | None")


def decode_clean(field: Field, position: int, names: Names) -> str:
    spelt, cell = spelling(field, names), f"cells[{position}]"
    if field.mandatory:
        return spelt.decode.format(cell)
    return spelt.decode_optional.format(cell) or f"{spelt.decode.format(cell)} if {cell} else None"


def encode_clean(field: Field, names: Names, quote_text: bool) -> str:
    quoted = quote_text and field.kind.domain == "T"
    if field.constant is not None:
        return repr(f'"{field.constant}"' if quoted else field.constant)
    spelt, value = spelling(field, names), f"self.{field.attribute}"
    text = spelt.encode.format(value)
    if quoted:
        text = f"'\"' + {text} + '\"'"
    if field.mandatory or spelt.encodes_none:
        return text
    empty = '""' if quoted else ""
    return f"{empty!r} if {value} is None else {text}"
