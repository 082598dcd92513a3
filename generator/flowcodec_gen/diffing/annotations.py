"""A field's type: in words, in a file and in Python."""

from typing import Any

from flowcodec.toolkit import Code, Constant, Kind

from ..language.model import Field
from .claims import Way


def described(kind: Kind[Any]) -> str:
    words = f"a code of {kind.codes.name}" if isinstance(kind, Code) else kind.describe()
    return f"{words}, as a number" if isinstance(kind, Code | Constant) and kind.numeric else words


def same_type(way: Way, old: Field, new: Field) -> bool:
    """Whether two fields differ in no more than their limits."""
    a, b = old.kind, new.kind
    return type(a) is type(b) and a.domain == b.domain and not retypes(way, old, new)


def retypes(way: Way, old: Field, new: Field) -> bool:
    """Whether the attribute has another annotation, None apart."""
    if old.enum or new.enum:
        return not way.match.same_list(old, new)
    a, b = ((field.kind.python, field.constant is None) for field in (old, new))
    return a != b


def is_argument(field: Field) -> bool:
    """Whether a record cannot be constructed without it."""
    return field.mandatory and field.constant is None and not (field.counts or field.ignored)
