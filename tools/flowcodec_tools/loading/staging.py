"""A file's digest, before its records.

A stream can be read only once. So it is copied aside as its digest is taken, and a file that is
there already costs no more than that copy.
"""

import dataclasses
import hashlib
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from flowcodec.toolkit import Replayed

from ..console.terminal import progress
from ..files.flows import DataFile
from ..files.skipping import Input

_BLOCK = 1 << 20
_IN_MEMORY = 8 << 20


class _Watched:
    def __init__(self, stream: IO[bytes], advance: Callable[[int], None]) -> None:
        self._stream = stream
        self._advance = advance

    def read(self, size: int, /) -> bytes:
        data = self._stream.read(size)
        self._advance(self._stream.tell())
        return data


@contextmanager
def staged(file: DataFile) -> Iterator[tuple[Input, str]]:
    """The file, which shows progress as it is read, and the SHA-256 of its bytes."""
    digest = hashlib.sha256()
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as copy:
        while block := file.stream.read(_BLOCK):
            digest.update(block)
            copy.write(block)
        size = copy.tell()
        copy.seek(0)
        with progress(file.options["name"] or file.path, size) as advance:
            member = getattr(file.stream, "member", None)  # which findings name
            source = Replayed(b"", _Watched(copy, advance), member)
            yield dataclasses.replace(Input.opened(file), source=source), digest.hexdigest()
