"""Records to lines, in haste."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from operator import attrgetter
from typing import Any, Protocol

from ..framing.base import Framing
from ..schema import RecordType, Schema
from ..values.base import Fault
from .patterns import is_hasty
from .templates import Template


class Encoder(Protocol):
    """It judges nothing: a faulty record gives a line that no pattern matches, or none."""

    def lines(
        self, items: Iterator[object], most: int, may_change: bool, /
    ) -> tuple[bytes, list[Any], tuple[object, ...]]:
        """A line for each item, up to `most` of them or the first of which it can make none.

        Gives the lines; their records, or if those `may_change`, a tuple for each of its class
        and its values, any list copied; and the item that stopped it, if one did.
        """
        ...


class PythonEncoder:
    def __init__(self, schema: Schema, framing: Framing, templates: Sequence[Template]) -> None:
        self._joints = framing.joints
        self._encoders = {each.type.cls: _encoder(schema, framing, each) for each in templates}
        self._snapshots = {each.type.cls: _snapshot_of(each.type) for each in templates}

    def lines(
        self, items: Iterator[object], most: int, may_change: bool
    ) -> tuple[bytes, list[Any], tuple[object, ...]]:
        (separator, end), encoders, snapshots = self._joints, self._encoders, self._snapshots
        lines, held, join = list[str](), list[Any](), separator.join
        stray: tuple[object, ...] = ()
        for item in islice(items, most):
            try:
                line = join(encoders[type(item)](item))
            except (KeyError, TypeError, ValueError, Fault):
                line = "\n"
            if "\n" in line:
                stray = (item,)
                break
            lines.append(line)
            held.append(snapshots[type(item)](item) if may_change else item)
        return f"{end}\n".join([*lines, ""]).encode(errors="surrogatepass"), held, stray


def _encoder(schema: Schema, framing: Framing, template: Template) -> Callable[[Any], list[str]]:
    """Gives the pieces that have a separator between them."""
    record_type, head, gaps = template
    if is_hasty(schema, record_type):
        generated: Callable[[Any], list[str]] = record_type.cls._coder.encode_clean
        return generated
    steps = [(attrgetter(gap.field.attribute), gap.write, gap.empty, gap.tail) for gap in gaps]
    end = framing.joints[1]

    def whole(record: object) -> list[str]:
        line = head
        for value_in, write, empty, tail in steps:
            line += (empty if (value := value_in(record)) is None else write(value)) + tail
        return [line.removesuffix(end)]

    return whole


def _snapshot_of(record_type: RecordType) -> Callable[[Any], tuple[object, ...]]:
    attributes = [field.attribute for field in record_type.values]
    if not attributes:
        return lambda record: (type(record),)
    snapshot = attrgetter("__class__", *attributes)
    if not any(field.kind.lengths for field in record_type.values):
        return snapshot
    return lambda record: tuple(v.copy() if type(v) is list else v for v in snapshot(record))
