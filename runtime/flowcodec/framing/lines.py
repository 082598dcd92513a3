"""A stream of bytes as blocks of whole lines."""

import codecs
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from ..findings import Facts, Finding, found
from ..schema import Dialect
from . import Readable

if TYPE_CHECKING:
    from concurrent.futures import Future

LONGEST_LINE = 1 << 20

UNDECODABLE = b"\x81"
"""Stands for text that was lost on the way here: it is neither UTF-8 nor Windows-1252."""

_LINE_END = re.compile(rb"\r\n?|\n")
_LONGEST_SIGNATURE = 16
_USUAL = Dialect()
_SIGNATURES = {
    b"PK\x03\x04": "an Excel workbook or other zip archive",
    b"PK\x05\x06": "an empty zip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook or Word document",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a gzip archive",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a zstd archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"PAR1\x15": "a Parquet file",
    b"SQLite format 3": "an SQLite database",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    codecs.BOM_UTF32_LE: "UTF-32 text",
    codecs.BOM_UTF32_BE: "UTF-32 text",
}


class Traits(NamedTuple):
    """What some lines have in them. A pattern that need not allow for it is quicker to make."""

    beyond_ascii: bool = True
    quotes: bool = True

    @classmethod
    def of(cls, data: bytes) -> "Traits":
        return cls(not data.isascii(), b'"' in data)


class Block:
    """Whole lines, but for the last block of a file, whose last line may have no end."""

    __slots__ = ("data", "runs", "traits")

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.traits = Traits.of(data)
        self.runs: Future[dict[int, int]] | None = None
        """Where its runs of clean lines start and end, if another thread is finding out."""


class RawLine(NamedTuple):
    number: int
    data: bytes
    end: bytes
    """Empty for a last line that has none."""
    last: bool


def binary_file(what: str) -> Finding:
    message = f"the file is {what}, not a flat file; unpack it, or save it as UTF-8 text"
    return found("binary-file", message, 1, facts=Facts(content=what))


class Lines:
    """A position in a stream, which moves on by one line or by many."""

    def __init__(
        self, stream: Readable, block_size: int, look_ahead: int = 1, dialect: Dialect = _USUAL
    ) -> None:
        self.encoding = dialect.encoding
        """Of its lines: the format's own, unless the file shows that it has another."""
        self._dialect = dialect
        self._stream = stream
        self._block_size = block_size
        self._look_ahead = look_ahead
        self.findings: list[Finding] = []
        """On the file's encoding."""
        self.size = 0
        self.number = 0
        """Of the last line taken."""
        self.block = Block(b"")
        self.position = 0
        self.upcoming: deque[Block] = deque()
        chunks = self._as_utf8(self._chunks())
        self._blocks = self._whole_lines(self._broken(chunks) if dialect.unbroken else chunks)

    def more(self) -> bool:
        """Whether any line is left. If so, it starts at `position` in `block`."""
        if self.position < len(self.block.data):
            return True
        while len(self.upcoming) <= self._look_ahead and (data := next(self._blocks, None)):
            self.upcoming.append(Block(data))
        if not self.upcoming:
            return False
        self.block, self.position = self.upcoming.popleft(), 0
        return True

    def take(self) -> RawLine:
        """The next line, once `more` has said that there is one."""
        data, start = self.block.data, self.position
        stop = data.find(b"\n", start, start + 4096)
        line, end = data[start : max(stop, 0)], b"\n"
        if stop < 0 or b"\r" in line:
            match = _LINE_END.search(data, start)
            line, end = (data[start : match.start()], match[0]) if match else (data[start:], b"")
        self.position += len(line) + len(end)
        self.number += 1
        return RawLine(self.number, line, end, self.position == len(data) and not self.upcoming)

    def _chunks(self) -> Iterator[bytes]:
        """Reads in pieces of about a block, however short the stream's own reads are."""
        while True:
            pieces, wanted = [], self._block_size
            while wanted > 0 and (piece := self._stream.read(wanted)):
                if isinstance(piece, str):
                    raise TypeError('the stream gives text: open the file in binary mode, "rb"')
                pieces.append(piece)
                wanted -= len(piece)
            self.size += self._block_size - wanted
            yield b"".join(pieces)
            if wanted > 0:
                return

    def _as_utf8(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        start = b""
        while len(start) < _LONGEST_SIGNATURE and (chunk := next(chunks, None)) is not None:
            start += chunk
        for signature, what in _SIGNATURES.items():
            if start.startswith(signature):
                self.findings.append(binary_file(what))
                return
        if encoding := _utf16(start):
            message = f"the file is UTF-16; it must be {self.encoding}"
            self.findings.append(found("utf-16", message, 1))
            self.encoding = "UTF-8"
            yield from _transcoded(chain([start], chunks), encoding)
            return
        if start.startswith(codecs.BOM_UTF8) and self.encoding != "UTF-8":
            message = f"the file is marked as UTF-8; it must be {self.encoding}"
            self.findings.append(found("utf-8", message, 1))
            self.encoding = "UTF-8"
        elif start.startswith(codecs.BOM_UTF8):
            message = "the file starts with a byte-order mark, which some recipients refuse"
            self.findings.append(found("byte-order-mark", message, 1))
        yield start.removeprefix(codecs.BOM_UTF8)
        yield from chunks

    def _broken(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """With a line end after each record, if there is none in the first two."""
        start, length = b"", self._dialect.length
        while len(start) < 8 * length + 8 and (chunk := next(chunks, None)) is not None:
            start += chunk
        code = self.encoding, "surrogateescape"
        if re.search("[\r\n]", start.decode(*code)[: 2 * length]):
            yield from chain([start], chunks)
            return
        record, rest = re.compile(rf"([^\r\n]{{{length}}})(?![\r\n]|\Z)"), ""
        for text in codecs.iterdecode(chain([start], chunks), *code):
            lines, end, rest = record.sub("\\1\n", rest + text).rpartition("\n")
            yield (lines + end).encode(*code)
        yield rest.encode(*code) + b"\n" * (len(rest) == length)

    @staticmethod
    def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
        rest = b""
        for chunk in chunks:
            # A final CR may be the first half of a CRLF.
            cut = chunk.rfind(b"\n") + 1
            cut = chunk.rfind(b"\r", cut, -1) + 1 or cut
            if cut or (chunk and rest.endswith(b"\r")):
                yield b"".join([rest, memoryview(chunk)[:cut]])  # which copies only once
                rest = b""
            rest += chunk[cut:]
            if len(rest) > LONGEST_LINE + 1:
                break  # the line will be refused, and nothing after it is read
        if rest:
            yield rest


def _utf16(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"(?:[\t\n\r -~]\0){4}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t\n\r -~]){4}", start) else None


def _transcoded(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    texts = codecs.iterdecode(chunks, encoding, "replace")
    return (text.encode().replace("\ufffd".encode(), UNDECODABLE) for text in texts)


def encode_text(text: str, encoding: str) -> bytes:
    """Half of a character, or one that the encoding lacks, becomes an error on its line."""
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return b"".join(character.encode(encoding, "ignore") or UNDECODABLE for character in text)
