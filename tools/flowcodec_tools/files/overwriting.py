"""Keeping a job's outputs off its inputs, which not even `--force` may replace."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

from ..errors import CannotError
from .members import STANDARD_INPUT, container

_Path = str | os.PathLike[str]


def refuse_to_overwrite(outputs: Iterable[_Path | None], inputs: Iterable[_Path | None]) -> None:
    """Raises CannotError if an output is an input, or another output, under any name."""
    wanted = [os.fspath(path) for path in outputs if path is not None]
    if STANDARD_INPUT in wanted:
        raise CannotError("output is whole or absent, so it needs a path, not -")
    if len(set(map(os.path.realpath, wanted))) < len(wanted):
        raise CannotError(f"two outputs would both be {wanted[-1]}: give another path")
    existing = [(path, os.stat(path)) for path in wanted if os.path.exists(path)]
    for source in filter(None, inputs if existing else ()):
        with suppress(OSError, ValueError):  # an input that cannot be read is reported when it is
            status = os.stat(
                sys.stdin.fileno() if source == STANDARD_INPUT else container(os.fspath(source))[0]
            )
            for path, own in existing:
                if os.path.samestat(own, status):
                    raise CannotError(f"{path} is an input, and is never replaced: give another")
