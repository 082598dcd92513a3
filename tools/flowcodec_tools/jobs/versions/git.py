"""The files of a git commit, through its links and submodules. Nothing is checked out."""

import errno
import io
import os
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from ...errors import CannotError

_FOLDER, _LINK, _SUBMODULE = "040000", "120000", "160000"
_MOST_LINKS = 40


class Repository(NamedTuple):
    """Where git is run, and with which variables."""

    folder: Path
    variables: Mapping[str, str]

    def git(self, *arguments: str, failure: str = "git failed", given: bytes = b"") -> bytes:
        try:
            done = subprocess.run(
                ["git", *arguments],
                cwd=self.folder,
                env=self.variables,
                input=given,
                capture_output=True,
                check=False,
            )
        except FileNotFoundError:
            raise CannotError("--against needs git, which is not installed") from None
        if done.returncode:
            reason = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise CannotError(f"{failure} ({reason})" if reason else failure)
        return done.stdout

    def path(self, option: str) -> Path | None:
        """What `git rev-parse` says, if anything."""
        with suppress(CannotError):
            if answer := self.git("rev-parse", option).removesuffix(b"\n"):
                return Path(os.fsdecode(answer)).resolve()
        return None

    @property
    def superproject(self) -> Path | None:
        return self.path("--show-superproject-working-tree")


@cache
def _local_variables() -> list[str]:
    names = Repository(Path.cwd(), os.environ).git("rev-parse", "--local-env-vars").decode().split()
    return [name for name in names if not name.startswith("GIT_CONFIG")]


def _at(folder: Path) -> Repository:
    """The variables that git gives a hook hold only in the folder where the hook starts."""
    return Repository(folder, {k: v for k, v in os.environ.items() if k not in _local_variables()})


def repository_of(path: Path) -> tuple[Repository, Path]:
    """The repository in whose terms a commit is named, and the top of its working tree.

    For a submodule that is the project which pins it, unless the working folder is within it.
    """
    folder = next(each for each in (path, *path.parents) if each.is_dir()).resolve()
    found, named = _at(folder), Repository(Path.cwd(), os.environ)
    top = found.path("--show-toplevel")
    # A working tree that only the variables tie to its repository.
    if "GIT_WORK_TREE" in os.environ or ("GIT_DIR" in os.environ and not top):
        own = named.path("--show-toplevel")
        is_other = named.path("--absolute-git-dir") != found.path("--absolute-git-dir")
        if own and is_other and folder.is_relative_to(own) and own.is_relative_to(top or own):
            return named, own
    if top is None:
        found.git("rev-parse", "--show-toplevel", failure=f"{path} is in no git repository")
        raise CannotError(f"{path} is in no working tree of git")
    while not Path.cwd().resolve().is_relative_to(top) and (outer := _at(top).superproject):
        top = outer
    return _at(top), top


class _Entry(NamedTuple):
    mode: str
    id: str
    repository: Repository


class Commit:
    """The commit that `ref` names. Its paths are as they would be if it were checked out."""

    def __init__(self, repository: Repository, top: Path, ref: str) -> None:
        self.top, self._ref = top, ref
        wanted = ("--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
        lacks = (
            f"git has no commit {ref} in {top}; a shallow clone must fetch it, "
            "and may know a branch only as origin/BRANCH"
        )
        commit = repository.git("rev-parse", *wanted, failure=lacks).decode().strip()
        self._entries: dict[Path, _Entry] = {}
        self._list(repository, commit, top)

    def _list(self, repository: Repository, commit: str, top: Path) -> None:
        listing = repository.git("ls-tree", "-r", "-t", "-z", "--full-tree", commit)
        self._entries[top] = _Entry(_FOLDER, commit, repository)
        for line in filter(None, os.fsdecode(listing).split("\0")):
            facts, _, name = line.partition("\t")
            mode, _, object_id = facts.split()
            self._entries[top / name] = _Entry(mode, object_id, repository)
            if mode == _SUBMODULE and (top / name).is_dir():
                with suppress(CannotError):  # it matters only if a spec is sought there
                    self._list(_at(top / name), object_id, top / name)

    def find(self, path: Path) -> Path | None:
        """Where `path` led, by the links that the commit has and not those that there are now."""
        path = Path(os.path.abspath(path))
        starts = (p for p in (*path.parents[::-1], path) if p.resolve().is_relative_to(self.top))
        if (start := next(starts, None)) is None:
            return None
        here, steps, links = start.resolve(), list(path.relative_to(start).parts), 0
        while steps:
            here = Path(os.path.normpath(here / steps.pop(0)))
            if not here.is_relative_to(self.top) or links > _MOST_LINKS:
                raise CannotError(f"in {self._ref}, {path} is a link to nothing that git keeps")
            entry = self._entries.get(here)
            if entry is None:
                return None
            if entry.mode == _SUBMODULE:
                raise CannotError(
                    f"{self._ref} pins the submodule {here} at {entry.id[:12]}, which is not "
                    "there; check the submodule out, and fetch that commit"
                )
            if entry.mode == _LINK:
                steps[:0] = Path(os.fsdecode(self._content(entry))).parts
                here, links = here.parent, links + 1
        return here

    def _content(self, entry: _Entry) -> bytes:
        known = self._specs_by_id.get(entry.id)
        return entry.repository.git("cat-file", "blob", entry.id) if known is None else known

    @cached_property
    def _specs_by_id(self) -> dict[str, bytes]:
        """In one run of git, which for a catalogue is most of the time that reading it takes."""
        repository, contents = self._entries[self.top].repository, {}
        entries = (self._entries[path] for path in self.all_specs)
        ids = "".join(f"{entry.id}\n" for entry in entries if entry.repository is repository)
        answer = io.BytesIO(repository.git("cat-file", "--batch", given=ids.encode()))
        while heading := answer.readline().split():
            if heading[1:2] == [b"blob"]:  # or else it is missing, which matters only if it is read
                contents[heading[0].decode()] = answer.read(int(heading[2]) + 1)[:-1]
        return contents

    def read(self, path: Path) -> bytes:
        found = self.find(path)
        if found is None or self._entries[found].mode == _FOLDER:
            raise FileNotFoundError(errno.ENOENT, "Not in the commit", str(path))
        return self._content(self._entries[found])

    def specs(self, path: Path) -> list[Path]:
        """The spec that `path` was, or those in the folder that it was."""
        found = self.find(path)
        if found is None or self._entries[found].mode != _FOLDER:
            return [path] if found else []
        return [path / spec.name for spec in self.all_specs if spec.parent == found]

    @cached_property
    def all_specs(self) -> list[Path]:
        files = (path for path, entry in self._entries.items() if entry.mode != _FOLDER)
        return [path for path in files if path.match("*.flow")]

    @property
    def lost_submodules(self) -> list[Path]:
        """Those that have been moved or removed since, and so cannot be looked into."""
        return [p for p, e in self._entries.items() if e.mode == _SUBMODULE and not p.exists()]
