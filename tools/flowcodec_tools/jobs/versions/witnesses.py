"""Witnesses as files."""

import errno
from collections.abc import Sequence
from pathlib import Path

from flowcodec.toolkit import clip, whole_file
from flowcodec_gen.diffing import Change, Witness

Paths = dict[tuple[int, Witness], Path]
"""Where each witness was written, by the position of its change."""


def write_witnesses(changes: Sequence[Change], folder: Path, overwrite: bool) -> Paths:
    """Each is numbered as its change is, and named for the version that it is valid under."""
    width = max(len(str(len(changes))), 2)
    paths: Paths = {}
    for at, change in enumerate(changes):
        for witness in change.witnesses:
            flow = witness.flow if len(change.flows) > 1 else None
            subject = clip("-".join(filter(None, (flow, change.record, change.field))), 120)
            words = (f"{at + 1:0{width}}", change.id, subject, witness.direction)
            paths[at, witness] = folder / ("-".join(filter(None, words)) + ".txt")
    for path in () if overwrite else paths.values():
        if path.exists():  # before any is written, so that two runs are never mixed
            raise FileExistsError(errno.EEXIST, "File exists (--force replaces it)", str(path))
    folder.mkdir(parents=True, exist_ok=True)
    for (_, witness), path in paths.items():
        with whole_file(path, overwrite) as stream:
            stream.write(witness.data)
    return paths
