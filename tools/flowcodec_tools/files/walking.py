"""Going through the files of a procedure that looks at many together."""

import hashlib
import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from flowcodec import Schema
from flowcodec.toolkit import Lines, Replayed, UnpackingError, has_error, head_of, read_name

from .detection import UnknownFlowError
from .flows import DataFile, Flows
from .folders import files_in
from .members import container, identity, open_data

_BLOCK = 1 << 16
_LINES = 40
_PAPERS = (".doc", ".docx", ".gif", ".jpeg", ".jpg", ".pdf", ".png")
_SIDECARS = (".ack", ".done", ".htm", ".html", ".log", ".md5", ".ok", ".sha1", ".sha256", ".sig")
"""Of what is named after a flow file, but is only about it."""
_WRAPPERS = (".asc", ".b64", ".eml", ".enc", ".gpg", ".mbox", ".pgp")
"""Of what can pass for text, and yet hold a file."""

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""Files and folders, or just one."""


@dataclass(frozen=True)
class FileNote:
    """What is to be said of one file."""

    path: str
    reason: str


Note = Callable[[FileNote], object]


def each_file(paths: Paths, flows: Flows, skip: Note, unread: Note) -> Iterator[DataFile]:
    """Each file once, open. One of no known flow goes to `unread` if it may be or hold a flow.

    Raises OSError for one that cannot be read: without it, the others would mislead.
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    seen = set()
    for path in files_in((os.fspath(each) for each in given), flows.max_unpacked):
        if isinstance(path, OSError):
            if not (isinstance(path, FileNotFoundError) and os.path.isdir(path.filename)):
                raise path
            skip(FileNote(path.filename, "the folder is empty"))
        elif (real := identity(path)) not in seen:
            seen.add(real)
            try:
                with flows.open(path) as file:
                    yield file
            except UnknownFlowError as error:
                (unread if _may_be_a_flow(path, flows) else skip)(FileNote(path, str(error)))


def _may_be_a_flow(path: str, flows: Flows) -> bool:
    name = os.path.basename(path).lower()
    if name.endswith(_SIDECARS):
        return False
    if name.endswith(_WRAPPERS) or not _can_be_read_again(path):
        return True
    try:
        with open_data(path, flows.max_unpacked) as file:
            head = head_of(file.stream, _BLOCK)
    except UnpackingError:
        return not name.endswith(_PAPERS)
    for codec in flows.every():
        if is_named_like(codec.schema, path):
            return True
        for line in islice(codec.scan(Replayed(head, io.BytesIO())), _LINES):
            if any(finding.code == "binary-file" for finding in line.findings):
                if not name.endswith(_PAPERS):
                    return True
            elif line.kind and codec.schema.table is None:  # any line is a row of a table
                return True
    return False


def is_named_like(schema: Schema, path: str) -> bool:
    """Also once a download, a copy or a packer has added to the name."""
    name = os.path.basename(path)
    starts = (name[:end] for end in range(len(name), 0, -1) if not name[end : end + 1].isalnum())
    return schema.name.lower() in re.findall(r"\.([a-z0-9]+)", name.lower()) or any(
        read_name(schema, start)[0] for start in starts
    )


def fingerprint(path: str) -> object:
    """Equal for copies, whatever their line ends, blank lines, byte-order mark or UTF."""
    if not _can_be_read_again(path):
        return object()
    with suppress(UnpackingError), open_data(path, sys.maxsize) as file:  # it has been let in
        lines, digest = Lines(file.stream, _BLOCK), hashlib.sha256()
        while lines.more():
            lines.position = len(lines.block.data)
            texts = filter(None, lines.block.data.rstrip(b"\x1a").splitlines())
            digest.update(b"\n".join([*texts, b""]))
        if not (has_error(lines.findings) or file.stream.read(1)):
            return digest.digest()
    with open(container(path)[0], "rb") as stream:  # it is not made of lines
        return hashlib.file_digest(stream, "sha256").digest(), container(path)[1]


def _can_be_read_again(path: str) -> bool:
    """As standard input and a pipe cannot."""
    return os.path.isfile(container(path)[0])
