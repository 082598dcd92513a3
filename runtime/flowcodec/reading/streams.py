"""The bytes of one file as a stream, with what is known of it."""

from typing import NamedTuple

from ..findings import FlowError
from ..framing import Readable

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
