"""Writing a file to a path, a folder or a stream."""

from __future__ import annotations

import errno
import io
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Protocol, cast

from ..findings import Finding, Severity
from ..frozen import Frozen
from ..records.file_names import FileName, derive_name
from ..records.options import Options, Settings
from ..records.record import Record, Trailer
from ..schema import Schema

if TYPE_CHECKING:
    from ..engines.batches import Batch
    from ..engines.tuning import Tuning
    from .writer import Writer


class Writable(Protocol):
    """A binary stream."""

    def write(self, data: bytes, /) -> object: ...


Location = str | os.PathLike[str]

Target = Location | Writable
"""A file's path, a folder, or a binary stream, which is left open."""


class DumpOptions(Options, total=False):
    """Keyword arguments of `dumps`."""

    newline: Literal["\n", "\r\n"] | None
    """By default, as the spec says; or else LF."""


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


def write(
    schema: Schema,
    target: Target,
    header: Record | None,
    batches: Callable[[Writer], Iterable[Batch]],
    trailer: Trailer,
    name: FileName | str | None,
    options: WriteOptions,
    tuning: Tuning,
    in_memory: bool = False,
) -> Written:
    """A file that is `in_memory` can afford to hold every key, and to reach a stream only whole."""
    from .writer import Writer  # on first use, so that a codec is quick to import

    overwrite, newline = options.pop("overwrite", False), options.pop("newline", None)
    settings, path = Settings(schema, options), None
    if isinstance(target, str | os.PathLike):
        path = _destination(schema, target, header, name)
        name = path.name
    keys = list(Severity) if in_memory else [Severity.ERROR]
    writer = Writer(schema, None if name is None else str(name), settings, tuning, newline, keys)
    chunks = writer.chunks(header, batches(writer), trailer)
    if path is None:
        to_stream(list(chunks) if in_memory else chunks, cast("Writable", target))
    else:
        to_path(chunks, path, overwrite)
    outcome = writer.ledger.totals.details, writer.collector.findings()
    return Written(None, *outcome) if path is None else WrittenFile(path, *outcome)


def _destination(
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
    from .output import whole_file  # on first use, as the writer is

    with whole_file(path, overwrite) as stream:
        # Until the end the first byte is NUL, so that what a killed writer leaves behind
        # is refused as binary even where the format has no trailer to miss.
        first = next(chunks, b"")
        stream.write(first and b"\0" + first[1:])
        stream.writelines(chunks)
        stream.seek(0)
        stream.write(first[:1])


def to_stream(chunks: Iterable[bytes], stream: Writable) -> None:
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
