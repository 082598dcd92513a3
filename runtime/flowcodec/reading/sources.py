"""A path or a stream as the bytes of one file, whether or not it is packed."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from ..findings import FlowError
from ..framing import Readable

Source = str | os.PathLike[str] | Readable
"""A path, or a binary stream, which is left open. Either may be of a gzip or zip archive."""

GZIP, ZIPS = b"\x1f\x8b\x08", (b"PK\x03\x04", b"PK\x05\x06")
SIGNATURE = 4


class UnpackingError(FlowError):
    """An archive is damaged, too large, or more than one file."""


class Replayed:
    """A stream whose head has been taken, whole again. It is never unpacked a second time."""

    def __init__(self, head: bytes, rest: Readable, member: str | None = None) -> None:
        self._head, self._rest, self.member = head, rest, member

    def read(self, size: int, /) -> bytes:
        data, self._head = self._head[:size], self._head[size:]
        return data or self._rest.read(size)


class Opened(NamedTuple):
    stream: Readable
    name: str | None = None
    """By which it is judged: that of a member, or a gzip file's less its ending."""
    member: str | None = None
    size: int | None = None
    """If it is known."""
    is_packed: bool = False
    """Whether it may be, so that reading it may raise UnpackingError."""


def head_of(stream: Readable, size: int) -> bytes:
    """However short the stream's own reads are."""
    head = b""
    while len(head) < size and (piece := stream.read(size - len(head))):
        if isinstance(piece, str):
            raise TypeError('the stream gives text: open the file in binary mode, "rb"')
        head += piece
    return head


@contextmanager
def opened(source: Source, limit: int) -> Iterator[Opened]:
    """Raises OSError; or UnpackingError, as the stream may too."""
    with ExitStack() as stack:
        name = None
        if isinstance(source, str | os.PathLike):
            name, source = os.path.basename(source), stack.enter_context(open(source, "rb", 0))
        elif not hasattr(source, "read"):
            raise TypeError(
                f"the source must be a path or a binary stream, not {type(source).__name__}; "
                "for bytes, use loads() or io.BytesIO"
            )
        if isinstance(source, Replayed):
            yield Opened(source, member=source.member, is_packed=True)
        elif (head := head_of(source, SIGNATURE)).startswith((GZIP, *ZIPS)):
            from .archives import unpacked  # seldom needed, and slow to import

            yield stack.enter_context(unpacked(head, source, name, limit))
        else:
            yield Opened(Replayed(head, source), name)
