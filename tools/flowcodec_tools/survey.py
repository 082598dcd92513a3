"""Going through the files of a procedure that looks at many together."""

import filecmp
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from .detection import UnknownFlowError
from .flows import DataFile, Flows
from .folders import files_in

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""Files and folders, or just one."""


@dataclass(frozen=True)
class FileNote:
    """What is to be said of one file."""

    path: str
    reason: str


def survey(paths: Paths, flows: Flows, skip: Callable[[FileNote], object]) -> Iterator[DataFile]:
    """Each file once, open. Those of no known flow go to `skip`.

    Raises OSError for one that cannot be read: without it, the others would mislead.
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    seen = set()
    for path in files_in(os.fspath(each) for each in given):
        if isinstance(path, OSError):
            if not (isinstance(path, FileNotFoundError) and os.path.isdir(path.filename)):
                raise path
            skip(FileNote(path.filename, "the folder is empty"))
        elif (real := os.path.realpath(path)) not in seen:
            seen.add(real)
            try:
                with flows.open(path) as file:
                    yield file
            except UnknownFlowError as error:
                skip(FileNote(path, str(error)))


def same_content(one: str, other: str) -> bool:
    """False for standard input or a pipe, which cannot be read again."""
    return all(map(os.path.isfile, (one, other))) and filecmp.cmp(one, other, shallow=False)
