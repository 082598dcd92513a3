"""The plans, as the optional module in `c/` takes them. It is built where there is a compiler."""

import datetime
import importlib
import os
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from types import MemberDescriptorType, ModuleType
from typing import Any

from ..framing.base import Framing
from ..schema import Field, RecordType
from ..validation.keys import Memory
from ..values import conversions
from .converter import Converter
from .encoder import Encoder
from .plans import Cell, Plan

_DIGITS = 18
"""That always fit in 64 bits."""

_TO_THE_SECOND = 14
_FEW, _MANY = 1 << 9, 1 << 14
"""How many texts are remembered, where converting one is cheap and where it is a call."""

_WRITERS: dict[type, Callable[[Any], str]] = {
    Decimal: conversions.decimal_text,
    datetime.date: conversions.DATE_TEXTS.__getitem__,
}


@cache
def extension() -> ModuleType | None:
    try:
        return importlib.import_module("._compiled", __package__)
    except ModuleNotFoundError:
        return None


class _Memos:
    """Each field has its own, so that one with many values spoils none; but dates share."""

    def __init__(self) -> None:
        self.sizes = [2 * _MANY]

    def number(self, field: Field[Any], convert: object) -> int:
        if field.kind.python is datetime.date and field.kind.plain is field.kind and not field.none:
            return 0
        self.sizes.append(_FEW if convert is str else _MANY)
        return len(self.sizes) - 1


def converter(framing: Framing, plans: Sequence[Plan]) -> Converter | None:
    """None if the module is not there, or cannot follow these plans."""
    module, memos, is_fixed = extension(), _Memos(), framing.dialect.fixed
    separator = b"\0" if is_fixed else framing.joints[0].encode()
    if not (module and len(separator) == 1 and all(_has_slots(plan.type) for plan in plans)):
        return None
    ways: dict[object, int] = {str: module.AS_TEXT, int: module.AS_INTEGER}

    def described(cls: type, cell: Cell) -> tuple[object, ...]:
        field, read, start, stop = cell
        return (
            getattr(cls, field.attribute),
            ways.get(read, module.BY_CALL),
            read,
            memos.number(field, read),
            stop is not None,
            framing.columns[start] if framing.columns else start,
            stop or 0,
            field.width * is_fixed,
            cell.fill.encode()[:1],
            field.align == "left",
        )

    described_plans = tuple(
        (
            None if cells is None else record_type.cls,
            kind,
            sign.at,
            sign.text.encode(),
            tuple(described(record_type.cls, cell) for cell in cells or ()),
        )
        for record_type, kind, sign, cells in plans
    )
    made: Converter = module.Converter(separator, described_plans, tuple(memos.sizes))
    return made


def encoder(framing: Framing, types: Sequence[RecordType]) -> Encoder | None:
    """None if the module is not there, or cannot take these records."""
    module, memos = extension(), _Memos()
    if not (module and all(map(_has_slots, types))):
        return None

    def described(cls: type, field: Field[Any], tail: bytes) -> tuple[object, ...]:
        kind, way = field.kind, module.BY_CALL
        write: Callable[[Any], str] = kind.encode
        if issubclass(kind.python, str):
            way = module.AS_TEXT
        elif kind.plain is kind and kind.python is int and kind.length <= _DIGITS:
            way = module.AS_INTEGER
        elif kind.plain is kind:
            write = _WRITERS.get(kind.python, write)
            if kind.python is datetime.datetime and kind.length == _TO_THE_SECOND:
                write = conversions.second_text
        width = kind.zero_padding[0] if way == module.AS_INTEGER else 0
        memo = memos.number(field, write)
        return getattr(cls, field.attribute), way, kind.python, write, memo, width, tail

    plans = []
    for record_type in types:
        head, *tails = _between_values(framing, record_type)
        cells = zip(record_type.values, tails, strict=True)
        plans.append((record_type.cls, head, tuple(described(record_type.cls, *c) for c in cells)))
    made: Encoder = module.Encoder(tuple(plans), tuple(memos.sizes))
    return made


def memory(fields: Sequence[Field[Any]]) -> Memory | None:
    """None if the module is not there, or the key is not one whole number that it can hold."""
    module, kind = extension(), fields[0].kind
    if not (module and len(fields) == 1 and kind.python is int and kind.length <= _DIGITS):
        return None
    made: Memory = module.Memory(int.from_bytes(os.urandom(8)))
    return made


_HOOKS = ("__new__", "__setattr__", "__getattribute__")


def _has_slots(record_type: RecordType) -> bool:
    """A program may have put something of its own in place of one."""
    descriptors = (getattr(record_type.cls, f.attribute, None) for f in record_type.values)
    classes = record_type.cls.__mro__[:-1]
    is_plain = not any(hook in vars(cls) for cls in classes for hook in _HOOKS)
    return is_plain and all(isinstance(each, MemberDescriptorType) for each in descriptors)


def _between_values(framing: Framing, record_type: RecordType) -> list[bytes]:
    """What every line has before its first value, and after each."""
    separator, end = framing.joints
    marks = ((framing.enclosure(field), field.constant) for field in record_type.fields)
    cells = (mark + ("\n" if constant is None else constant) + mark for mark, constant in marks)
    return (separator.join(cells) + end).encode().split(b"\n")
