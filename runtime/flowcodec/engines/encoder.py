"""Records to lines, in haste."""

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import attrgetter
from typing import Any, Protocol

from ..framing.base import Framing
from ..schema import RecordType
from ..values.base import Fault


class Encoder(Protocol):
    """It judges nothing: a faulty record gives a line that no pattern matches, or none."""

    def lines(
        self, items: Iterator[object], most: int, may_change: bool, /
    ) -> tuple[bytes, list[Any], tuple[object, ...]]:
        """A line for each item, up to `most` of them or the first of which it can make none.

        Gives the lines; their records, or if those `may_change`, a tuple for each of its class
        and its values; and the item that stopped it, if one did.
        """
        ...


class PythonEncoder:
    def __init__(self, framing: Framing, types: Sequence[RecordType]) -> None:
        self._joints = framing.joints
        self._encoders = {each.cls: each.cls._coder.encode_clean for each in types}
        self._snapshots = {each.cls: _snapshot_of(each) for each in types}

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


def _snapshot_of(record_type: RecordType) -> Any:
    attributes = [field.attribute for field in record_type.values]
    return attrgetter("__class__", *attributes) if attributes else lambda record: (type(record),)
