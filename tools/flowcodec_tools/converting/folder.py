"""A folder of files that appear together or not at all."""

import errno
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from flowcodec.writing.output import PARTIAL


@contextmanager
def whole_folder(folder: Path, names: Collection[str], overwrite: bool) -> Iterator[Path]:
    """A scratch folder, whose files with these names go to `folder` if the block ends well.

    Other files in an existing folder are left alone.
    """
    exists = os.path.lexists(folder)
    if exists:
        _demand_room(folder, names, overwrite)
    scratch = (folder if exists else folder.parent) / f".flowcodec-{os.urandom(8).hex()}{PARTIAL}"
    try:
        scratch.mkdir()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None
    try:
        yield scratch
        for name in names:
            with (scratch / name).open("r+b") as stream:
                os.fsync(stream.fileno())
        if not exists:
            scratch.rename(folder)
            return
        _demand_room(folder, names, overwrite)
        for name in names:
            if (folder / name).exists():
                shutil.copymode(folder / name, scratch / name)
            (scratch / name).replace(folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _demand_room(folder: Path, names: Collection[str], overwrite: bool) -> None:
    if not folder.is_dir():
        reason = "Not a folder; there is a file for each kind of record, so give a folder to --out"
        raise NotADirectoryError(errno.ENOTDIR, reason, str(folder))
    for path in (folder / name for name in names):
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
        if os.path.lexists(path) and not overwrite:
            raise FileExistsError(errno.EEXIST, "File exists (--force replaces it)", str(path))
