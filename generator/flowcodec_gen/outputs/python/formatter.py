"""Laying modules out with black, which is most of the work of generating them.

Run as a program, it is a worker: it takes a JSON list of sources, and gives them back laid out.
Workers are not `multiprocessing`'s, since on Windows and macOS those run the caller's script again.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from ...cache import Entry
from ...garbage import seldom_collected
from .abridging import abridged
from .source import WIDTH

_WORTH_A_WORKER = 100_000
"""Characters of source, which take black longer than a process takes to start."""
_MOST_WORKERS = 8


def laid_out(source: str) -> str:
    with seldom_collected():
        return _entry(source).text(lambda: abridged(source, _blackened))


def all_laid_out(sources: Mapping[str, str]) -> dict[str, str]:
    """As `laid_out` for each value, on several cores if there is enough to do."""
    texts = {source: _entry(source).read() for source in sources.values()}
    texts |= _by_workers([source for source, text in texts.items() if text is None])
    return {name: texts[source] or laid_out(source) for name, source in sources.items()}


def _entry(source: str) -> Entry:
    import black  # slow to import, and not needed for a codec that is only to be run

    return Entry("laid out", black.__version__, source)  # type: ignore[attr-defined]


def _blackened(source: str) -> str:
    import black

    mode = black.Mode(target_versions={black.mode.TargetVersion.PY311}, line_length=WIDTH)
    return black.format_str(source, mode=mode)


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _by_workers(sources: Sequence[str]) -> dict[str, str]:
    """As many as they manage. The caller does the rest, and so meets any error for itself."""
    count = min(_cores(), _MOST_WORKERS, len(sources), sum(map(len, sources)) // _WORTH_A_WORKER)
    if count < 2 or not sys.executable or hasattr(sys, "frozen"):  # then there is no Python to run
        return {}
    by_size = sorted(sources, key=len)
    shares = [by_size[first::count] for first in range(count)]
    texts: dict[str, str] = {}
    with suppress(OSError, ValueError), ExitStack() as stack:
        workers = [stack.enter_context(_worker()) for _ in shares]
        for (questions, _), share in zip(workers, shares, strict=True):
            with questions:
                questions.write(json.dumps(share).encode())
        for (_, answers), share in zip(workers, shares, strict=True):
            texts.update(dict(zip(share, json.load(answers), strict=True)))
    return texts


@contextmanager
def _worker() -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    """Its input and output. It imports from where this process does, and ends with the block."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    ) as process:
        assert process.stdin and process.stdout
        try:
            yield process.stdin, process.stdout
        finally:
            process.kill()


if __name__ == "__main__":
    print(json.dumps([laid_out(source) for source in json.load(sys.stdin)]))
