"""What a job on specs says of them without failing."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from flowcodec.toolkit import counted, listed, printable
from flowcodec_gen.analysis.doubts import doubts
from flowcodec_gen.analysis.loading import Loaded
from flowcodec_gen.language.model import Flow

from ..console.terminal import complain
from .folders import is_hidden


def load_aloud(specs: Sequence[str], with_doubts: bool = False) -> list[Flow]:
    """As `load`, with warnings on standard error."""
    loaded = Loaded(specs)
    found = doubts(loaded.sound) if with_doubts else []
    for warning in (*found, *passed_over(specs, [*loaded.files, *loaded.shared])):
        complain(str(warning))
    return loaded.flows()


def passed_over(specs: Iterable[str], dealt_with: Iterable[str | Path]) -> Iterator[str]:
    """A warning for each folder at or below `specs` that holds others.

    They are not simply taken in: a subfolder may hold old versions, or drafts.
    """
    seen = set(map(os.path.realpath, dealt_with))
    for spec in specs:
        for folder, subfolders, names in os.walk(spec, followlinks=True):
            real = os.path.realpath(folder)
            is_foreign = folder != spec and (is_hidden(folder) or is_installed(folder))
            if real in seen or is_foreign:
                subfolders.clear()
                continue
            seen.add(real)
            subfolders.sort()
            files = (Path(folder, name) for name in sorted(names) if name.lower().endswith(".flow"))
            missed = [f.name for f in files if not (os.path.realpath(f) in seen or is_hidden(f))]
            if missed:
                yield printable(
                    f"{folder}: warning: {counted(len(missed), 'spec')} passed over "
                    f"({listed(missed, 'and', 5)}); a folder stands for its own *.flow files "
                    "alone, so name any others that are wanted"
                )


def is_installed(folder: str) -> bool:
    """Whether it holds packages, such as flowcodec itself with its bundled specs."""
    return os.path.basename(folder) in ("site-packages", "node_modules")
