"""From spec files to checked models."""

import errno
import keyword
import os
import re
from collections.abc import Iterable
from pathlib import Path

from flowcodec.toolkit import suggestion

from ..garbage import seldom_collected
from ..language.bundled import SPECS
from ..language.includes import Includes, Opener, read_file
from ..language.model import Flow
from ..language.problems import Problem, Problems, SpecError
from ..language.resolve.spec import Spec, resolve
from ..language.upgrades import UPGRADE
from .checks import check


def module_name(path: Path) -> str:
    """A module is named after its spec file."""
    return re.sub(r"[-. ]", "_", path.stem)


def load_file(path: Path, opener: Opener = read_file) -> Flow | None:
    """The flow of one spec file; None if it only holds what others share.

    Raises SpecError with all its problems, or OSError if it cannot be read.
    """
    with seldom_collected():
        return _load_spec(path, opener, set()).flow


def _load_spec(path: Path, opener: Opener, shared: set[str]) -> Spec:
    problems = Problems()
    spec = examine(path, Includes(opener, problems, shared), problems)
    if problems:
        raise SpecError(problems)
    return spec


def examine(path: Path, includes: Includes, problems: Problems) -> Spec:
    """It is only sound if no problem was added. Raises as `Includes.load` does."""
    tree = includes.load(path)
    for node in tree.all("upgrade", "downgrade"):
        problems.add(node.place, f"this belongs in a file of its own, named *{UPGRADE}")
    homes = {real: module_name(home) for real, home in includes.homes.items()}
    spec = resolve(tree, includes.definitions, module_name(path), homes, problems)
    problems += check(spec)
    for module in (module_name(path), *homes.values()):
        is_importable = re.fullmatch(r"[A-Za-z]\w*", module, re.ASCII)
        if spec.flow and (not is_importable or keyword.iskeyword(module)):
            message = f"Python cannot import a codec called {module}; rename the spec file"
            problems.add(spec.flow.place, message)
    return spec


def spec_files(specs: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """The files that `specs` stand for: each a file, a folder of them, or a bundled flow's name."""
    bundled = {path.stem: path for path in SPECS.glob("*.flow")}
    files: list[Path] = []
    for spec in specs:
        path = Path(spec)
        inside = sorted(path.glob("*.flow")) if path.is_dir() else []
        inside += sorted(path.glob(f"*{UPGRADE}")) if path.is_dir() else []
        if inside or (path.exists() and not path.is_dir()):
            files += inside or [path]
        elif os.fspath(spec).lower() in bundled:
            files.append(bundled[os.fspath(spec).lower()])
        elif path.is_dir():
            reason = "No .flow file in this folder; to take those of a subfolder, name it"
            raise FileNotFoundError(errno.ENOENT, reason, str(path))
        else:
            reason = f"No such spec file, folder or bundled flow{suggestion(str(path), bundled)}"
            raise FileNotFoundError(errno.ENOENT, reason, str(path))
    return list({os.path.realpath(file): file for file in files}.values())


class Loaded:
    """Some specs, as far as they are sound. Raises OSError if one cannot be read."""

    def __init__(self, specs: Iterable[str | os.PathLike[str]]) -> None:
        self.files = spec_files(specs)
        self.upgrades = [path for path in self.files if path.suffix == UPGRADE]
        """These are not read until the flows are at hand."""
        self.sound: list[Spec] = []
        self.problems: list[Problem] = []
        self.shared: set[str] = set()
        """The real paths of the files, included or named, that only hold what others share."""
        with seldom_collected():
            for path in (path for path in self.files if path.suffix != UPGRADE):
                try:
                    self.sound.append(_load_spec(path, read_file, self.shared))
                except SpecError as error:
                    self.problems += error.problems

    def flows(self) -> list[Flow]:
        """Raises SpecError, unless every spec is sound."""
        if self.problems:
            raise SpecError(self.problems)
        return [spec.flow for spec in self.sound if spec.flow]


def load(*specs: str | os.PathLike[str]) -> list[Flow]:
    """The flows of some spec files, folders of specs or bundled flows. Subfolders are not read.

    Raises SpecError with the problems of them all, or OSError if one cannot be read.
    """
    return Loaded(specs).flows()
