"""Files that are whole or absent."""

import errno
import io
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

PARTIAL = ".partial"
"""The ending of the hidden file that a killed writer may leave behind."""

_DEVICES = {"CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"} | {
    port + digit for port in ("COM", "LPT") for digit in "0123456789¹²³"
}


def windows_objection(name: str) -> str | None:
    """Why Windows cannot hold a file of this name. Files travel, so it matters everywhere."""
    if (device := name.partition(".")[0].rstrip(" ").upper()) in _DEVICES:
        return f"Windows reserves {device} for a device"
    for character in name:
        if character in '<>:"/\\|?*' or character < " ":
            return f"Windows allows no {character!r} in a name"
    if name.endswith((".", " ")):
        return "Windows drops a dot or a space from the end of a name"
    return None


@contextmanager
def blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Puts `path` in an OSError, which would name a scratch file, or on a full disk nothing."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


class NamedFile(io.FileIO):
    """A file that says which it is when it cannot be written, whoever was writing to it."""

    def __init__(self, descriptor: int, mode: str, name: str | os.PathLike[str]) -> None:
        super().__init__(descriptor, mode)
        self._blamed = name

    def write(self, data: Any, /) -> int:
        with blaming(self._blamed):
            return super().write(data)


@contextmanager
def whole_file(path: str | os.PathLike[str], overwrite: bool = False) -> Iterator[BinaryIO]:
    """A stream whose content appears at `path` if the block ends well, and otherwise nowhere.

    Without `overwrite`, raises FileExistsError if the name is taken, now or by the end.
    """
    if os.name == "nt" and (objection := windows_objection(os.path.basename(path))):
        raise OSError(errno.EINVAL, objection, os.fspath(path))  # or it would go to the device
    target = Path(os.path.realpath(path)) if overwrite else Path(path)
    mode = _existing_mode(target, overwrite)
    temporary = target.with_name(f".flowcodec-{os.urandom(8).hex()}{PARTIAL}")
    try:
        with _create(temporary, Path(path), mode) as stream:
            yield stream
            with blaming(path):
                stream.flush()
                os.fsync(stream.fileno())
                stream.close()
                (os.replace if overwrite else _claim)(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()
    _sync_folder(target.parent)


def name_all(targets: Mapping[Path, Path], overwrite: bool) -> None:
    """Move some finished files to their places: unless it may `overwrite`, all or none."""
    for target in targets.values():
        _existing_mode(target, overwrite)
    named: list[Path] = []
    try:
        for temporary, target in targets.items():
            (os.replace if overwrite else _claim)(temporary, target)
            named.append(target)
    except BaseException:
        for target in () if overwrite else named:
            target.unlink()
        raise
    for folder in {target.parent for target in named}:
        _sync_folder(folder)


def _taken(target: Path) -> FileExistsError:
    return FileExistsError(errno.EEXIST, "File exists (overwrite=True replaces it)", str(target))


def _existing_mode(target: Path, overwrite: bool) -> int | None:
    try:
        mode = target.lstat().st_mode
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(target))
    if not overwrite:
        raise _taken(target)
    if not stat.S_ISREG(mode):
        raise OSError(errno.EINVAL, "Not a regular file, so it is never replaced", str(target))
    return stat.S_IMODE(mode)


def _create(temporary: Path, target: Path, mode: int | None) -> BinaryIO:
    """Made as any new file is, under the umask; or with the mode of the file that it replaces."""
    flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    try:
        with blaming(target):
            descriptor = os.open(temporary, flags, 0o666 if mode is None else mode)
    except FileNotFoundError:
        raise FileNotFoundError(errno.ENOENT, "No such folder", str(target.parent)) from None
    if mode is not None:
        with suppress(OSError):  # some shares have no modes
            temporary.chmod(mode)
    return io.BufferedRandom(NamedFile(descriptor, "r+", target))


def _claim(temporary: Path, target: Path) -> None:
    """Give the file its name, unless another writer got there first."""
    try:
        os.link(temporary, target)
    except FileExistsError:
        raise _taken(target) from None
    except OSError:
        # No hard links here. Creating the name decides the race; it is empty for an instant.
        target.touch(exist_ok=False)
        try:
            os.replace(temporary, target)
        except OSError:
            target.unlink()
            raise


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # not every system can
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
