"""A spec file, with all that it includes."""

import os
from collections.abc import Callable
from pathlib import Path

from flowcodec.toolkit import suggestion

from .problems import Place, Problem, Problems, SpecError
from .syntax import DEEPEST, Node, parse

LARGEST_SPEC = 4 << 20

Opener = Callable[[Path], bytes]
"""Gives a spec file's bytes, or raises OSError."""


def read_file(path: Path) -> bytes:
    """No more of the file than shows whether it is too large."""
    with path.open("rb") as stream:
        return stream.read(LARGEST_SPEC + 1)


def decode(data: bytes, file: str) -> str:
    """A spec's text. Raises SpecError."""
    if len(data) > LARGEST_SPEC:
        raise SpecError(
            [Problem(Place(file, 1, 1, 0, ""), "the spec is larger than the limit of 4 MiB")]
        )
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        lines = error.object[: error.start].decode().split("\n")
        place = Place(file, len(lines), len(lines[-1]) + 1, 1, lines[-1])
    raise SpecError([Problem(place, "the spec is not UTF-8 here; save it as UTF-8")])


class Includes:
    """Parses each file once, and keeps the definitions of all of them."""

    def __init__(
        self,
        opener: Opener,
        problems: Problems,
        shared: set[str],
        parser: Callable[[str, str], Node] = parse,
    ) -> None:
        """`shared` is given the real path of each file that has no flow of its own."""
        self._shared = shared
        self._opener = opener
        self._parse = parser
        self._problems = problems
        self._done: set[str] = set()
        self.homes: dict[str, Path] = {}
        """The files whose classes flows are to share, by their real paths."""
        self._included: dict[str, list[Path]] = {}
        self.definitions: list[Node] = []
        """What an included file defines comes before what includes it."""

    def load(self, path: Path, chain: tuple[Path, ...] = ()) -> Node:
        """Raises OSError if `path` cannot be read, and SpecError if any file cannot be parsed."""
        tree = self._parse(decode(self._opener(path), str(path)), str(path))
        self._done.add(os.path.realpath(path))
        if not tree.get("flow"):
            self._shared.add(os.path.realpath(path))
        for include in tree.all("include"):
            name = include.children[-1]
            self._include(name, (*chain, path))
            own = Path(os.path.normpath(path.parent / name.text))
            if name.text.isprintable():
                self._included.setdefault(os.path.realpath(path), []).append(own)
                if include.get("shared"):
                    self._share(own, name)
        self.definitions += tree.all("filename", "enum", "type", "record")
        return tree

    def _share(self, path: Path, name: Node) -> None:
        """What a shared file includes is shared too."""
        real = os.path.realpath(path)
        if real in self._done and real not in self._shared:
            self._problems.add(name.place, f"{path.name} has a flow, so it cannot be shared")
        elif real not in self.homes:
            self.homes[real] = path
            for inner in self._included.get(real, ()):
                self._share(inner, name)

    def _include(self, name: Node, chain: tuple[Path, ...]) -> None:
        if not name.text.isprintable():
            self._problems.add(name.place, "a file's name cannot hold a control character")
            return
        path = Path(os.path.normpath(chain[-1].parent / name.text))
        real, within = os.path.realpath(path), [os.path.realpath(link) for link in chain]
        if real in within:
            cycle = " -> ".join(link.name for link in (*chain[within.index(real) :], path))
            self._problems.add(name.place, f"the includes form a cycle: {cycle}")
        elif len(chain) >= DEEPEST:
            self._problems.add(name.place, f"includes are nested more than {DEEPEST} deep")
        elif real not in self._done:
            try:
                self.load(path, chain)
            except OSError as error:
                hint = suggestion(
                    path.name, (other.name for other in chain[-1].parent.glob("*.flow"))
                )
                problem = Problem(name.place, f"cannot include {name.text}: {error.strerror}{hint}")
                # Going on would only report all that the file defines as unknown.
                raise SpecError([problem]) from None
