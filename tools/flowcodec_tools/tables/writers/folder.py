"""A folder of files that appear together or not at all."""

import errno
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from flowcodec.toolkit import PARTIAL

from ..names import SET_ASIDE


@contextmanager
def whole_folder(folder: Path, names: Collection[str], overwrite: bool) -> Iterator[Path]:
    """A scratch folder, whose files with these names go to `folder` if the block ends well.

    Other files in an existing folder are left alone.
    """
    exists = os.path.lexists(folder)
    if exists:
        _demand_room(folder, names, overwrite)
    hidden = f".flowcodec-{os.urandom(8).hex()}"
    scratch = (folder if exists else folder.parent) / (hidden + PARTIAL)
    try:
        scratch.mkdir()
        yield scratch
        for name in names:
            with (scratch / name).open("r+b") as stream:
                os.fsync(stream.fileno())
        if exists:
            _demand_room(folder, names, overwrite)
            _exchange(folder, names, scratch, folder / (hidden + SET_ASIDE))
        else:
            scratch.rename(folder)
    except OSError as error:
        path = Path(error.filename or scratch)
        if hidden in str(path):
            path = folder / path.name if path.name in names else folder
            raise OSError(error.errno, error.strerror or str(error), str(path)) from None
        raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _exchange(folder: Path, names: Collection[str], new: Path, old: Path) -> None:
    """Every old file leaves before a new one comes, so that not even a kill can mix them.

    `old` outlives only an exchange that could be neither finished nor undone.
    """
    taken = [name for name in names if os.path.lexists(folder / name)]
    moves = [(folder / name, old / name) for name in taken]
    moves += [(new / name, folder / name) for name in names]
    for name in taken:
        if (folder / name).exists():
            shutil.copymode(folder / name, new / name)
    try:
        old.mkdir()
        for source, target in moves:
            source.rename(target)
    except BaseException:
        for source, target in reversed(moves):
            if not os.path.lexists(source):
                target.rename(source)
        shutil.rmtree(old, ignore_errors=True)
        raise
    old.rename(new / "old")


def _demand_room(folder: Path, names: Collection[str], overwrite: bool) -> None:
    if not folder.is_dir():
        reason = "Not a folder; there is a file for each kind of record, so give a folder to --out"
        raise NotADirectoryError(errno.ENOTDIR, reason, str(folder))
    for path in (folder / name for name in names):
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
        if os.path.lexists(path) and not overwrite:
            raise FileExistsError(errno.EEXIST, "File exists (--force replaces it)", str(path))
