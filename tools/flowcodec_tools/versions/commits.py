"""Specs as they were in a git commit, includes and all. Nothing is checked out."""

import errno
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from flowcodec.wording import listed
from flowcodec_gen import SpecError, load
from flowcodec_gen.loading import load_file, spec_files
from flowcodec_gen.model import Flow

from ..outcome import CannotError


class _Commit:
    """The commit that `ref` names, in the repository that holds `path`."""

    def __init__(self, path: Path, ref: str) -> None:
        self._root = next(folder for folder in (path, *path.parents) if folder.is_dir())
        top = self._git("rev-parse", "--show-toplevel", failure=f"{path} is in no git repository")
        self._root = Path(os.fsdecode(top.removesuffix(b"\n")))
        wanted = ("--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
        self._id = self._git("rev-parse", *wanted, failure=f"git has no commit {ref}").strip()

    def _git(self, *arguments: str, given: bytes = b"", failure: str = "git failed") -> bytes:
        try:
            done = subprocess.run(
                ["git", *arguments], cwd=self._root, input=given, capture_output=True, check=False
            )
        except FileNotFoundError:
            raise CannotError("--against needs git, which is not installed") from None
        if done.returncode:
            reason = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise CannotError(f"{failure} ({reason})" if reason else failure)
        return done.stdout

    def _object(self, path: Path) -> tuple[bytes, bytes, bytes]:
        """The id, the type and the content of what was at `path`. The type may say it was not."""
        # A link that the last name is, is followed as the commit has it and not as it is now.
        real = path.resolve() if path.is_dir() else path.parent.resolve() / path.name
        if not real.is_relative_to(self._root) or "\n" in str(real):
            return b"", b"missing", b""
        inside = os.fsencode("/".join(real.relative_to(self._root).parts))
        request = b"%s:%s\n" % (self._id, inside)
        answer = self._git("cat-file", "--batch", "--follow-symlinks", given=request)
        heading, _, content = answer.partition(b"\n")
        name, kind = heading.split(b" ")[:2]
        return name, b"missing" if heading.endswith(b" missing") else kind, content[:-1]

    def read(self, path: Path) -> bytes:
        _, kind, content = self._object(path)
        if kind != b"blob":
            raise FileNotFoundError(errno.ENOENT, "Not in the commit", str(path))
        return content

    def specs(self, path: Path) -> list[Path]:
        """The spec that `path` was, or those in the folder that it was."""
        name, kind, _ = self._object(path)
        if kind != b"tree":
            return [path] if kind == b"blob" else []
        names = self._git("ls-tree", "-z", "--name-only", name.decode()).split(b"\0")
        return [path / os.fsdecode(name) for name in sorted(names) if name.endswith(b".flow")]


def against(specs: Sequence[str], ref: str) -> tuple[list[Flow], list[Flow]]:
    """The flows that `specs` had in the commit, and those that they have now."""
    before: dict[str, Flow | None] = {}
    now: list[Path] = []
    for spec in specs:
        path, trouble = Path(spec), None
        try:
            files = spec_files([spec])
        except FileNotFoundError as error:  # unless it has been deleted since
            files, trouble = [], error
        is_bundled = bool(files) and not path.exists()
        path = files[0] if is_bundled else path
        commit = _Commit(path.absolute(), ref)
        was = commit.specs(path)
        if not was and (trouble or is_bundled):
            raise trouble or CannotError(f"the bundled flow {spec} is not in {ref}; give a path")
        now += files
        try:
            before |= {os.path.abspath(file): load_file(file, commit.read) for file in was}
        except SpecError as error:
            raise CannotError(f"as {ref} has them, the specs have problems:\n{error}") from None
    olds, news = [flow for flow in before.values() if flow], load(*now)
    if not (olds or news):
        raise CannotError(f"there is no flow in {listed(specs)}; name one that includes it")
    return olds, news
