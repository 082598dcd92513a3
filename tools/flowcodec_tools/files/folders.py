"""The files that the paths of a command line stand for."""

import errno
import glob
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from flowcodec.toolkit import MAX_UNPACKED

from .members import container, members

# A copy or an archive loses the mark that hides these, so they are known by name.
_HIDDEN_BY_WINDOWS = {
    "$recycle.bin",
    "desktop.ini",
    "ehthumbs.db",
    "system volume information",
    "thumbs.db",
}


def is_hidden(path: str | os.PathLike[str]) -> bool:
    """By any system's habits. Office marks an open document with a file that starts with `~$`."""
    name = os.path.basename(path).lower()
    if name.startswith((".", "~$")) or name in _HIDDEN_BY_WINDOWS:
        return True
    with suppress(OSError):
        return bool(getattr(os.lstat(path), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN)
    return False


def _is_pattern(path: str) -> bool:
    return ("*" in path or "?" in path) and not os.path.lexists(container(path)[0])


def expand_wildcards(path: str) -> list[str]:
    """What `*` and `?` match; or the path itself, if it exists or nothing does."""
    if not _is_pattern(path):
        return [path]
    pattern = path.replace("[", "[[]")  # on Windows, brackets are only ever part of a name
    found = {Path(m): m for m in glob.glob(pattern, recursive=True) if not is_hidden(m)}
    # `**` matches a folder and its files too, and the folder stands for them.
    return sorted(found[each] for each in found if found.keys().isdisjoint(each.parents)) or [path]


def files_in(paths: Iterable[str], limit: int = MAX_UNPACKED) -> Iterator[str | OSError]:
    """As `on_disk`, with the members of each zip archive that is within the `limit`."""
    for path in on_disk(paths):
        yield from [path] if isinstance(path, OSError) else members(path, limit)


def on_disk(paths: Iterable[str]) -> Iterator[str | OSError]:
    """Each path; for a folder, each file at any depth, by name, that is not hidden.

    What cannot be listed or read comes as an error, so that a job can report it and go on.
    """
    for path in paths:
        if not os.path.isdir(path):
            # Windows would call a pattern an invalid argument.
            yield (
                OSError(errno.ENOENT, os.strerror(errno.ENOENT), path)
                if _is_pattern(path)
                else path
            )
            continue
        empty = True
        for found in _walk(path):
            empty = False
            yield found
        if empty:
            yield FileNotFoundError(errno.ENOENT, "No file in this folder", path)


def _walk(folder: str) -> Iterator[str | OSError]:
    try:
        with os.scandir(folder) as entries:
            visible = sorted((e for e in entries if not is_hidden(e)), key=lambda e: e.name)
    except OSError as error:
        yield error
        return
    for entry in visible:
        if entry.is_dir(follow_symlinks=False):
            yield from _walk(entry.path)
        elif os.path.isfile(entry.path) or not os.path.exists(entry.path):
            yield entry.path
        else:  # a pipe would block for ever, and a link to a folder may loop
            yield OSError(errno.EINVAL, "Not a regular file", entry.path)
