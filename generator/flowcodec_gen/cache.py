"""Texts that are slow to make, kept between runs under a digest of all that they are made from.

Only steps from text to text are kept, and never a verdict or the state of a file. So specs are read
and checked, and generated files compared, in every run; and nothing ever has to be invalidated.
An entry that is missing, damaged or out of reach is made again.
"""

import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_LIFETIME = 30 * 24 * 60 * 60
"""In seconds."""
_ENTRY = re.compile(r"[0-9a-f]{64}\.kept")


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _code() -> list[bytes]:
    """The generator's modules and templates, also where it is installed as bytecode alone."""
    paths = sorted(Path(__file__).parent.rglob("*.py*"))
    return [p.read_bytes() for p in paths if p.parent.name != "__pycache__" and p.is_file()]


# Taken on import, so that it stands for the code that is running, even if that is edited later.
_GENERATOR = _digest(sys.version.encode(), *_code())


class Entry:
    """The place of one text."""

    def __init__(self, step: str, *inputs: str) -> None:
        """`inputs` are all that the step depends on, but for Python and the generator's code."""
        self._key = _digest(json.dumps([_GENERATOR, step, *inputs]).encode())
        folder = _folder()
        self._path = folder / f"{self._key}.kept" if folder else None

    def text(self, make: Callable[[], str]) -> str:
        """What is kept; or else what `make` gives, which is then kept."""
        if (text := self.read()) is None:
            self._write(text := make())
        return text

    def read(self) -> str | None:
        if self._path:
            with suppress(OSError):
                seal, _, content = self._path.read_bytes().partition(b"\n")
                if seal == self._seal(content):
                    return content.decode(errors="surrogatepass")
        return None

    def _write(self, text: str) -> None:
        """There is no lock: what is half written, or mixed with a rival's, fails the seal."""
        if self._path:
            content = text.encode(errors="surrogatepass")
            with suppress(OSError):
                self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                _sweep(self._path.parent)
                self._path.write_bytes(self._seal(content) + b"\n" + content)

    def _seal(self, content: bytes) -> bytes:
        return _digest(self._key.encode(), content).encode()


def _folder() -> Path | None:
    if named := os.environ.get("FLOWCODEC_CACHE"):
        return None if named == "off" else Path(named)
    # For a user with no home, platformdirs either raises or leaves the `~` as it is.
    with suppress(OSError, RuntimeError):
        usual = platformdirs.user_cache_path("flowcodec", appauthor=False)
        return usual if usual.is_absolute() else None
    return None


@cache
def _sweep(folder: Path) -> None:
    """Removes old entries, once in a run. Those that are still wanted come back."""
    oldest = time.time() - _LIFETIME
    for path in folder.iterdir():
        with suppress(OSError):
            if _ENTRY.fullmatch(path.name) and path.stat().st_mtime < oldest:
                path.unlink()
