"""Whole lines as the bytes of a file: the mirror of `lines`."""

from ..schema import Dialect


class Packer:
    """Gives lines their encoding and their ends, and completes the last block."""

    def __init__(self, dialect: Dialect, newline: str | None = None) -> None:
        if newline not in (None, "\n", "\r\n"):
            raise ValueError(f'newline must be "\\n" or "\\r\\n", not {newline!r}')
        self._dialect = dialect
        self._newline = (newline or dialect.newline).encode()
        self.size = 0
        """Of all that it has given."""

    def pack(self, lines: bytes) -> bytes:
        """`lines` are UTF-8, and each ends in LF."""
        dialect = self._dialect
        if dialect.encoding != "UTF-8":
            lines = lines.decode().encode(dialect.encoding, "replace")  # refused already
        if lines and not dialect.closing_newline:
            lines = b"\n" * bool(self.size) + lines[:-1]
        data = lines if self._newline == b"\n" else lines.replace(b"\n", self._newline)
        self.size += len(data)
        return data

    def fillers(self, lines: int) -> bytes:
        """What follows the last of so many lines."""
        dialect = self._dialect
        filler = f"{dialect.filler * dialect.length}\n".encode()
        return self.pack(filler * (-lines % (dialect.block or 1)))
