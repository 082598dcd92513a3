"""The flows that some specs had in a git commit, wherever they were then."""

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from flowcodec.toolkit import listed
from flowcodec_gen import SpecError
from flowcodec_gen.analysis.loading import load_file, module_name, spec_files
from flowcodec_gen.language.model import Flow
from flowcodec_gen.versions.pairing import SAME_FLOW, pair_off

from ...console.terminal import complain
from ...errors import CannotError
from ...files.project import find_project, project_in
from ...files.spec_warnings import load_aloud
from .git import Commit, repository_of


def against(specs: Sequence[str], ref: str) -> tuple[list[Flow], list[Flow]]:
    """The flows that `specs` had in the commit, and those that they have now.

    With none, those of the project, whose own list of them may have changed since.
    """
    commits: dict[Path, Commit] = {}
    before: dict[str, Flow | None] = {}
    if not specs:
        project = find_project()
        specs, commit = project.specs, Commit(*repository_of(project.file), ref)
        with suppress(OSError):
            then = project_in(project.file, commit.read(project.file))
            for spec in then.specs if then else ():
                before |= _loaded(commit.specs(Path(spec)), commit, ref)
    present: list[tuple[str, list[Path], Commit]] = []
    for spec in specs:
        path, trouble = Path(spec), None
        try:
            files = spec_files([spec])
        except FileNotFoundError as error:  # unless it has been deleted since
            files, trouble = [], error
        is_bundled = bool(files) and not path.exists()
        path = files[0] if is_bundled else path
        repository, top = repository_of(path.absolute())
        if top not in commits:
            commits[top] = Commit(repository, top, ref)
            if outer := repository.superproject:
                complain(f"{ref} is the submodule's own; for what it pins, run this in {outer}")
        was = commits[top].specs(path)
        if not was and (trouble or is_bundled):
            raise trouble or CannotError(f"the bundled flow {spec} is not in {ref}; give a path")
        before |= _loaded(was, commits[top], ref)
        present += [(spec, files, commits[top])] if files else []
    news = load_aloud([spec for spec, _, _ in present])
    for spec, files, commit in present:
        pairs = pair_off(filter(None, before.values()), news, *SAME_FLOW)
        names = set(map(str, files)) - {new.place.file for _, new in pairs}
        if strays := [flow for flow in news if flow.place.file in names]:
            before |= _loaded(_origins(Path(spec), strays, commit, ref, before), commit, ref)
    olds = [flow for flow in before.values() if flow]
    if not (olds or news):
        raise CannotError(f"there is no flow in {listed(specs)}; name one that includes it")
    return olds, news


def _loaded(files: list[Path], commit: Commit, ref: str) -> dict[str, Flow | None]:
    try:
        return {str(commit.find(file)): load_file(file, commit.read) for file in files}
    except SpecError as error:
        raise CannotError(f"as {ref} has them, the specs have problems:\n{error}") from None


def _origins(
    given: Path, strays: list[Flow], commit: Commit, ref: str, taken: Collection[str]
) -> list[Path]:
    """Where the commit has some flows that seem new. Raises CannotError if that is in doubt."""
    here = {os.path.realpath(flow.place.file) for flow in strays}
    gone: list[Flow] = []
    unsound = []
    for path in commit.all_specs:
        if str(path) not in taken and (not path.exists() or os.path.realpath(path) in here):
            try:
                gone += filter(None, [load_file(path, commit.read)])
            except (SpecError, OSError, CannotError):
                unsound.append(path)
    pairs = pair_off(gone, strays, *SAME_FLOW)
    found = [Path(old.place.file) for old, _ in pairs]
    is_new = not commit.specs(given)
    if is_new and found and given.is_dir():  # a spec may have been deleted as its folder moved
        folders, lost = {p.parent for p in found}, [*(Path(f.place.file) for f in gone), *unsound]
        found = [path for path in lost if path.parent in folders]
    for new in (flow for flow in strays if not any(flow is paired for _, paired in pairs)):
        rivals = [Path(old.place.file) for old in gone if any(same(old, new) for same in SAME_FLOW)]
        rivals += [path for path in unsound if module_name(path) == new.module]
        if is_new and not found and not rivals:
            rivals = [*(Path(old.place.file) for old in gone), *unsound, *commit.lost_submodules]
        if rivals := [path for path in rivals if path not in found]:
            raise CannotError(
                f"cannot tell which spec of {ref} became {new.place.file}, if any: "
                f"{_named(rivals, commit, 'or')} has gone since. Name that too, "
                "or compare two copies with diff OLD NEW"
            )
    if found:
        complain(f"{given} is compared with {_named(found, commit, 'and')} of {ref}")
    elif is_new:
        complain(f"{given}: warning: {ref} has no spec there, so nothing is compared with it")
    return found


def _named(paths: list[Path], commit: Commit, word: str) -> str:
    return listed((path.relative_to(commit.top).as_posix() for path in paths), word, 5)
