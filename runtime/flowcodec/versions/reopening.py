"""Reading a file more than once, though it comes from a pipe."""

import os
import tempfile
from collections.abc import Callable

from ..framing import Readable
from ..reading.sources import Source
from ..reading.streams import head_of

Opener = Callable[[], Source]
"""Gives the file from its start, as often as it is asked."""

_IN_MEMORY = 1 << 24
_BLOCK = 1 << 20


class Spool:
    """A copy of a stream, which goes when this does."""

    def __init__(self, source: Readable) -> None:
        self._copy = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        while block := head_of(source, _BLOCK):
            self._copy.write(block)

    def __del__(self) -> None:
        self._copy.close()

    def read(self, size: int, /) -> bytes:
        return self._copy.read(size)

    def rewound(self) -> Readable:
        self._copy.seek(0)
        return self


def reopener(source: Source) -> Opener:
    if not isinstance(source, str | os.PathLike):
        return Spool(source).rewound if hasattr(source, "read") else lambda: source
    if os.path.isfile(source):
        return lambda: source
    with open(source, "rb") as pipe:
        return Spool(pipe).rewound
