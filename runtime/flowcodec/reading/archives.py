"""gzip and zip archives, unpacked as they are read. Nothing is ever extracted to a path."""

import gzip
import io
import re
import struct
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from ..findings import found
from ..findings.wording import counted, listed, quote
from ..framing import Readable
from .streams import GZIP, Opened, Replayed, UnpackingError

_BLOCK = 1 << 20
_IN_MEMORY = 1 << 24
_BEST_RATIO = 1040
"""Deflate packs nothing tighter."""
_OF_DOCUMENTS = {"[Content_Types].xml", "META-INF/manifest.xml"}
"""A workbook is a zip archive too."""
_LITTER = re.compile(r"(^|/)(__MACOSX/(.*/)?\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$")
_LOCAL_HEADER = struct.Struct("<26xHH")
"""It ends with the lengths of the member's name and extra field."""
_MOST_AFTER_A_MEMBER = 24
"""A checksum and sizes may follow its data. No member is as short as that."""
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    struct.error,
    ValueError,
)


def _refusal(code: str, message: str) -> UnpackingError:
    return UnpackingError([found(code, message)])


def _too_large(limit: int) -> UnpackingError:
    cure = "if it is to be trusted, raise that with max_unpacked, or --max-unpacked"
    return _refusal("too-large", f"the archive unpacks to more than {limit:,} bytes; {cure}")


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except UnpackingError:
        raise
    except _DAMAGE as error:
        cause = "it is cut off" if isinstance(error, EOFError) else str(error)
        raise _refusal("bad-archive", f"the archive is damaged ({cause}); fetch it again") from None


class _Unpacking(Replayed):
    def __init__(self, stream: Readable) -> None:
        super().__init__(b"", stream)

    def read(self, size: int, /) -> bytes:
        with _guarded():
            return super().read(size)


def _is_a_file(entry: zipfile.ZipInfo) -> bool:
    is_a_folder = entry.filename.endswith(("/", "\\")) and not entry.file_size
    return not (is_a_folder or _LITTER.search(entry.filename))


def _demand_all_listed(packed: IO[bytes], entries: list[zipfile.ZipInfo], directory: int) -> None:
    """`zipfile` passes over a member that the directory omits, as in two archives joined."""
    ends = [0]
    starts = sorted((entry.header_offset, entry.compress_size) for entry in entries)
    for start, size in starts:
        packed.seek(max(start, 0))
        lengths = _LOCAL_HEADER.unpack(packed.read(_LOCAL_HEADER.size))
        ends.append(start + _LOCAL_HEADER.size + sum(lengths) + size)
    for end, (start, _) in zip(ends, [*starts, (directory, 0)], strict=True):
        if start - end > _MOST_AFTER_A_MEMBER:
            raise zipfile.BadZipFile(f"its directory leaves out {start - end:,} of its bytes")


class Archive:
    """The files of a zip archive. Raises UnpackingError."""

    def __init__(self, packed: IO[bytes], limit: int) -> None:
        with _guarded():
            self._zip = zipfile.ZipFile(packed)
        entries = self._zip.infolist()
        self.is_a_document = any(entry.filename in _OF_DOCUMENTS for entry in entries)
        if not self.is_a_document:
            with _guarded():
                _demand_all_listed(packed, entries, self._zip.start_dir)
        self.members: dict[str, zipfile.ZipInfo] = {}
        """By their names. Any second of one name is numbered."""
        counts = Counter[str]()
        for entry in filter(_is_a_file, entries):
            name = entry.filename
            while name in self.members:
                counts[entry.filename] += 1
                name = f"{entry.filename} ({counts[entry.filename] + 1})"
            self.members[name] = entry
        # No member gives more than it says, and one that has more fails its checksum.
        if not self.is_a_document and sum(entry.file_size for entry in entries) > limit:
            raise _too_large(limit)

    @contextmanager
    def opened(self, member: str) -> Iterator[Opened]:
        entry = self.members[member]
        if entry.flag_bits & 1:
            raise _refusal("bad-archive", f"{quote(member)} is encrypted; unpack it first")
        # The other methods cannot be made to stop at a limit.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _refusal(
                "bad-archive", f"{quote(member)} is not packed by deflate; unpack it first"
            )
        with _guarded():
            stream = self._zip.open(entry)
        with stream:
            name = re.split(r"[/\\]", entry.filename)[-1]
            yield Opened(_Unpacking(stream), name, member, entry.file_size, is_packed=True)


@contextmanager
def unpacked(head: bytes, rest: Readable, name: str | None, limit: int) -> Iterator[Opened]:
    """The one file of an archive whose `head` has been taken. A workbook is given as it is."""
    with ExitStack() as stack:
        packed = stack.enter_context(seekable(head, rest))
        if head.startswith(GZIP):
            _measure(packed, limit)
            stream = stack.enter_context(gzip.GzipFile(fileobj=packed, mode="rb"))
            own = name and re.sub(r"(?i)\.(gz|gzip)$", "", name)
            yield Opened(_Unpacking(stream), own, is_packed=True)
            return
        archive = Archive(packed, limit)
        if archive.is_a_document:
            packed.seek(0)
            yield Opened(Replayed(b"", packed), name)
        elif len(archive.members) == 1:
            yield stack.enter_context(archive.opened(*archive.members))
        elif archive.members:
            files, names = counted(len(archive.members), "file"), listed(
                map(quote, archive.members), "and"
            )
            raise _refusal(
                "several-files", f"the archive holds {files}, where one is wanted: {names}"
            )
        else:
            raise _refusal("bad-archive", "the archive holds no file")


@contextmanager
def seekable(head: bytes, rest: Readable) -> Iterator[IO[bytes]]:
    """From its start. A pipe is copied."""
    if (
        isinstance(rest, io.FileIO | io.BufferedReader | io.BytesIO)
        and rest.seekable()
        and rest.tell() == len(head)
    ):
        rest.seek(0)
        yield rest
        return
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as copy:
        copy.write(head)
        while block := rest.read(_BLOCK):
            copy.write(block)
        copy.seek(0)
        yield copy


def _measure(packed: IO[bytes], limit: int) -> None:
    """A gzip file does not say its size, and unpacking alone is far quicker than checking."""
    if packed.seek(0, io.SEEK_END) * _BEST_RATIO > limit:
        packed.seek(0)
        with _guarded(), gzip.GzipFile(fileobj=packed, mode="rb") as stream:
            while stream.read(_BLOCK):
                if stream.tell() > limit:
                    raise _too_large(limit)
    packed.seek(0)
