"""The plans, as the optional module in `c/` takes them. It is built where there is a compiler."""

import datetime
import importlib
import os
from collections.abc import Sequence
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
from .templates import Gap, Template

_DIGITS = 18
"""That always fit in 64 bits."""

_PARTS = ("year", "month", "day", "hour", "minute", "second", "microsecond", "tzinfo")

_FEW, _MANY = 1 << 9, 1 << 14
"""How many texts are remembered, where converting one is cheap and where it is a call."""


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

    def number(self, field: Field[Any], convert: object, may_share: bool) -> int:
        if may_share and field.kind.python is datetime.date and field.kind.plain is field.kind:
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
    ways[conversions.timestamp_of] = module.AS_TIMESTAMP

    def described(cls: type, cell: Cell) -> tuple[object, ...]:
        field, read, start, stop = cell
        way = ways.get(read, module.BY_CALL)
        return (
            getattr(cls, field.attribute),
            way,
            datetime.datetime.fromisoformat if way == module.AS_TIMESTAMP else read,
            memos.number(field, read, may_share=not field.none),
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
            len(cells or ()) < len(record_type.values),
            sign.at,
            sign.text.encode(),
            tuple(described(record_type.cls, cell) for cell in cells or ()),
        )
        for record_type, kind, sign, cells in plans
    )
    made: Converter = module.Converter(separator, described_plans, tuple(memos.sizes))
    return made


def encoder(templates: Sequence[Template]) -> Encoder | None:
    """None if the module is not there, or cannot take these records."""
    module, memos = extension(), _Memos()
    if not (module and all(_has_slots(each.type) for each in templates)):
        return None
    ways = {str.__str__: module.AS_TEXT, conversions.second_text: module.AS_TIMESTAMP}

    def described(cls: type, gap: Gap) -> tuple[object, ...]:
        field, write, is_bare, empty, tail = gap
        kind, way, width = field.kind, ways.get(write, module.BY_CALL), 0
        if is_bare and kind.plain is kind and kind.python is int and kind.length <= _DIGITS:
            way, width = module.AS_INTEGER, kind.zero_padding[0]
        memo = memos.number(field, write, may_share=is_bare)
        lasting = None if kind.lengths else kind.python
        how = _PARTS if way == module.AS_TIMESTAMP else write
        texts = empty.encode(), tail.encode()
        return getattr(cls, field.attribute), way, lasting, how, memo, width, *texts

    plans = tuple(
        (record_type.cls, head.encode(), tuple(described(record_type.cls, gap) for gap in gaps))
        for record_type, head, gaps in templates
    )
    made: Encoder = module.Encoder(plans, tuple(memos.sizes))
    return made


def memory(fields: Sequence[Field[Any]]) -> Memory | None:
    """None if the module is not there, or the key is not one whole number that it can hold."""
    module, kind = extension(), fields[0].kind
    if not (module and len(fields) == 1 and kind.python is int and kind.length <= _DIGITS):
        return None
    made: Memory = module.Memory(int.from_bytes(os.urandom(8)))
    return made


def misfits(data: bytes, separator: str, cells: int) -> list[tuple[int, int]]:
    module, mark = extension(), separator.encode()
    return module.misfits(data, mark, cells) if module and len(mark) == 1 else []


_HOOKS = ("__new__", "__setattr__", "__getattribute__")


def _has_slots(record_type: RecordType) -> bool:
    """A program may have put something of its own in place of one."""
    descriptors = (getattr(record_type.cls, f.attribute, None) for f in record_type.values)
    classes = record_type.cls.__mro__[:-1]
    is_plain = not any(hook in vars(cls) for cls in classes for hook in _HOOKS)
    return is_plain and all(isinstance(each, MemberDescriptorType) for each in descriptors)
