"""What `--out` may be: a file, a folder, or with a closing slash a folder yet to be made."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import CannotError
from .members import STANDARD_INPUT, own_name


class Destination:
    def __init__(self, out: str) -> None:
        if out in (STANDARD_INPUT, ""):
            raise CannotError("output is whole or absent, so give --out a path")
        self.path = Path(out)
        self._may_be_made = out.endswith(("/", os.sep))
        self.is_folder = self._may_be_made or self.path.is_dir()

    def file(self, name: str) -> Path:
        """`name` is used only in a folder."""
        return self.path / name if self.is_folder else self.path

    def copy_of(self, source: str) -> Path:
        """The file for a job that keeps its input's name."""
        if self.is_folder and source == STANDARD_INPUT:
            raise CannotError("standard input has no name: give a file's path to --out")
        return self.file(own_name(source))

    @contextmanager
    def room_for(self, output: Path) -> Iterator[None]:
        """Makes the folders above `output`, and takes them away again if they stay empty."""
        missing = [f for f in output.parents if self._may_be_made and not os.path.lexists(f)]
        try:
            for folder in reversed(missing):
                folder.mkdir(exist_ok=True)
            yield
        finally:
            for folder in missing:
                with suppress(OSError):
                    folder.rmdir()
