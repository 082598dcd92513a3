"""The runtime as files of a generated package, which then needs nothing installed."""

from pathlib import Path

import flowcodec

from .render import BANNER

RUNTIME = "_runtime"
"""The subpackage that holds the copy. No codec's name starts with an underscore."""


def runtime_files() -> dict[str, str]:
    """The runtime's imports are all relative, so it works unchanged under any name."""
    root = Path(flowcodec.__file__).parent
    return {
        f"{RUNTIME}/{path.relative_to(root).as_posix()}": f"{BANNER}\n{path.read_text('utf-8')}"
        for path in root.rglob("*.py")
        if path.name != "toolkit.py"
    }
