"""A field's type: in words, in a file and in Python."""

from typing import Any

from flowcodec.toolkit import Kind

from ..language.model import Field
from .claims import Way


def described(kind: Kind[Any]) -> str:
    words = f"a code of {kind.code_list.name}" if kind.code_list else kind.describe()
    return (
        f"{words}, as a number"
        if kind.domain == "N" and kind.choices and not kind.is_number
        else words
    )


def same_type(way: Way, old: Field, new: Field) -> bool:
    """Whether two fields differ in no more than their limits."""
    a, b = old.kind, new.kind
    return a.sort == b.sort and not retypes(way, old, new)


def retypes(way: Way, old: Field, new: Field) -> bool:
    """Whether the attribute has another annotation, None apart."""
    if bool(old.kind.lengths) != bool(new.kind.lengths):
        return True
    if old.enum or new.enum:
        return not way.match.same_list(old, new)
    a, b = ((field.kind.single.python, field.constant is None) for field in (old, new))
    return a != b


def is_argument(field: Field) -> bool:
    """Whether a record cannot be constructed without it."""
    return field.mandatory and field.constant is None and not (field.is_derived or field.ignored)
