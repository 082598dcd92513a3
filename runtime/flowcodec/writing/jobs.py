"""Writing a file to a path, a folder or a stream."""

import errno
import io
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal, Protocol

from ..findings.finding import Finding
from ..frozen import Frozen
from ..records.file_names import FileName, derive_name
from ..records.options import Options
from ..records.record import Record
from ..schema.formats import Schema
from .output import whole_file


class Writable(Protocol):
    """A binary stream."""

    def write(self, data: bytes, /) -> object: ...


Location = str | os.PathLike[str]

Target = Location | Writable
"""A file's path, a folder, or a binary stream, which is left open."""

Trailer = Record | Callable[[], Record | None] | None
"""A function is called once the records are spent, for a job that streams one file to another."""


class DumpOptions(Options, total=False):
    """Keyword arguments of `dumps`."""

    newline: Literal["\n", "\r\n"]
    """LF by default."""


class WriteOptions(DumpOptions, total=False):
    """Keyword arguments of `write`."""

    overwrite: bool
    """Whether an existing file may be replaced."""


class Written(Frozen):
    """What `write` did."""

    path: Path | None
    """None for a stream."""
    records: int
    """The number of detail records."""
    findings: list[Finding]
    """Warnings."""


class WrittenFile(Written):
    """What `write` did, given a path or a folder."""

    path: Path


def destination(
    schema: Schema,
    target: str | os.PathLike[str],
    header: Record | None,
    name: FileName | str | None,
) -> Path:
    """The path to write: `target` itself, or a file in it if it is a folder."""
    path = Path(target)
    if name is None and not path.is_dir() and not os.fspath(target).endswith(("/", os.sep)):
        return path
    text = str(derive_name(schema, header) if name is None else name)
    if Path(text).name != text or text == "..":
        raise ValueError(f"name must be a file's name alone, not {text!r}")
    if path.name == text and not path.is_dir():
        return path
    if not path.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "No such folder to name a file in", str(path))
    return path / text


def to_path(chunks: Iterator[bytes], path: Path, overwrite: bool) -> None:
    with whole_file(path, overwrite) as stream:
        # Until the end the first byte is NUL, so that what a killed writer leaves behind
        # is refused as binary even where the format has no trailer to miss.
        first = next(chunks, b"")
        stream.write(first and b"\0" + first[1:])
        stream.writelines(chunks)
        stream.seek(0)
        stream.write(first[:1])


def to_stream(chunks: Iterator[bytes], stream: Writable) -> None:
    if isinstance(stream, io.TextIOBase) or not hasattr(stream, "write"):
        raise TypeError(
            f"the target must be a path or a binary stream, not {type(stream).__name__}"
        )
    for chunk in chunks:
        rest = chunk
        while rest:  # a raw stream may take only a part
            taken = stream.write(rest)
            if isinstance(stream, io.RawIOBase) and not taken:
                raise BlockingIOError(errno.EAGAIN, "The stream takes no more")
            rest = rest[taken:] if isinstance(taken, int) and taken > 0 else b""
