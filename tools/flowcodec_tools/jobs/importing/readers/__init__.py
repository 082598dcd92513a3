"""A reader for each kind of document. The content says which kind it is, never the name."""

import io
import logging
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from flowcodec.toolkit import clip

from ..document import Block, Paragraph, Row, UnreadableError, check_length
from .text import read_text

LARGEST_FILE = 64 << 20
LARGEST_UNPACKED = 256 << 20
MOST_BLOCKS = 100_000

_SAVE_AS = "save it as .docx, .xlsx, PDF or text"


def read_document(path: Path) -> list[Block]:
    """Raises UnreadableError, or OSError."""
    with path.open("rb") as stream:
        data = stream.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise UnreadableError(f"is larger than the limit of {LARGEST_FILE >> 20} MiB")
    # The libraries remark on styles and fonts, which are nothing to us.
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    logging.getLogger("pdfplumber").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            blocks = list(map(_within_limits, islice(_blocks(data), MOST_BLOCKS + 1)))
    except (UnreadableError, ModuleNotFoundError, MemoryError):
        raise
    except Exception as error:  # for a damaged file, they raise almost anything
        reason = clip(str(error) or type(error).__name__, 120)
        raise UnreadableError(f"is damaged, and cannot be read ({reason})") from error
    if len(blocks) > MOST_BLOCKS:
        raise UnreadableError(f"has more than the limit of {MOST_BLOCKS:,} rows and paragraphs")
    return blocks


def _within_limits(block: Block) -> Block:
    if isinstance(block, Row | Paragraph):
        for text in block.cells if isinstance(block, Row) else [block.text]:
            check_length(text, block.place)
    return block


def _blocks(data: bytes) -> Iterator[Block]:
    if data.lstrip().startswith(b"%PDF-"):
        from .pdf import read_pdf

        return read_pdf(data)
    if data.startswith(b"PK\x03\x04"):
        return _zipped(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise UnreadableError("is encrypted; save a copy with no password")
        raise UnreadableError(f"is an old Word or Excel file (.doc, .xls); {_SAVE_AS}")
    if data.startswith(b"{\\rtf"):
        raise UnreadableError(f"is RTF; {_SAVE_AS}")
    return read_text(data)


def _zipped(data: bytes) -> Iterator[Block]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise UnreadableError(f"unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MiB")
    if any(part.flag_bits & 1 for part in parts):
        raise UnreadableError("is encrypted; save a copy with no password")
    folders = {part.filename.partition("/")[0] for part in parts}
    if "word" in folders:
        from .word import read_word

        return read_word(data)
    if any(part.filename == "xl/workbook.bin" for part in parts):
        raise UnreadableError("is a binary workbook (.xlsb); save it as .xlsx")
    if "xl" in folders:
        from .workbook import read_workbook

        return read_workbook(data)
    raise UnreadableError(f"is a zip archive, but no Word document or workbook; {_SAVE_AS}")
