"""The files that the paths of a command line stand for."""

import errno
import os
from collections.abc import Iterable, Iterator


def files_in(paths: Iterable[str]) -> Iterator[str | OSError]:
    """Each path; for a folder, each file at any depth, by name, that is not hidden.

    What cannot be listed or read comes as an error, so that a job can report it and go on.
    """
    for path in paths:
        if not os.path.isdir(path):
            yield path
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
            visible = sorted(
                (e for e in entries if not e.name.startswith(".")), key=lambda e: e.name
            )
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
