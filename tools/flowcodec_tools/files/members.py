"""A file in a zip archive is named as if the archive were a folder: `march.zip/ABC.PSA`.

The name is only looked up in the archive. It never reaches the file system.
"""

import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from flowcodec.toolkit import MAX_UNPACKED, ZIPS, Archive, Opened, UnpackingError, opened

STANDARD_INPUT = "-"

_listed: dict[str, Archive] = {}
"""The archives whose members are being gone through, so that each is not opened afresh."""


def container(path: str) -> tuple[str, str | None]:
    """The file on the disk, and the name within it if there is one."""
    for slash in re.finditer(r"/", path):
        if os.path.isfile(path[: slash.start()]):
            return path[: slash.start()], path[slash.end() :]
    return path, None


def identity(path: str) -> object:
    """Equal for two names of one file."""
    file, member = container(path)
    return os.path.realpath(file), member


@contextmanager
def _archive(path: str, limit: int) -> Iterator[Archive | None]:
    with open(path, "rb") as packed:
        archive = Archive(packed, limit) if packed.read(len(ZIPS[0])) in ZIPS else None
        yield None if archive is None or archive.is_a_document else archive


def members(path: str, limit: int = MAX_UNPACKED) -> Iterator[str]:
    """Those of a zip archive; or else the path itself, for whatever opens it to judge."""
    with ExitStack() as stack:
        archive = None
        with suppress(OSError, UnpackingError):
            archive = stack.enter_context(_archive(path, limit)) if os.path.isfile(path) else None
        if not (archive and archive.members):
            yield path
            return
        _listed[path] = archive
        stack.callback(_listed.pop, path, None)
        yield from (f"{path}/{member}" for member in archive.members)


@contextmanager
def open_data(
    path: str, limit: int = MAX_UNPACKED, unsaved: bytes | None = None
) -> Iterator[Opened]:
    """A path, a member or `-`, unpacked. Raises OSError or UnpackingError."""
    if unsaved is not None:
        yield Opened(io.BytesIO(unsaved), name=os.path.basename(path) or None)
        return
    file, member = container(path)
    with ExitStack() as stack:
        if member is None:
            own = stack.enter_context(
                opened(sys.stdin.buffer if path == STANDARD_INPUT else path, limit)
            )
            if not (own.member or os.path.isfile(path)):  # a pipe's name says nothing
                own = own._replace(name=None)
            yield own if own.is_packed or not own.name else own._replace(size=os.path.getsize(path))
            return
        archive = _listed.get(file) or stack.enter_context(_archive(file, limit))
        if archive is None or member not in archive.members:
            raise FileNotFoundError(errno.ENOENT, "No such file, in any folder or archive", path)
        yield stack.enter_context(archive.opened(member))


def own_name(path: str) -> str:
    """For an output that is named after its input: that on the disk, less any packing."""
    return re.sub(r"(?i)(?<=.)\.(gz|gzip|zip)$", "", os.path.basename(container(path)[0]))
