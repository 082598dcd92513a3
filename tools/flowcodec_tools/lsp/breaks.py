"""What the specs as they stand break against the last commit, on the lines that break it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from lsprotocol import types

from flowcodec.toolkit import Stretch, listed, printable
from flowcodec_gen import SpecError
from flowcodec_gen.analysis.loading import load_file
from flowcodec_gen.analysis.studies import Study, parsed_file
from flowcodec_gen.diffing import Change
from flowcodec_gen.diffing.comparison import Comparison
from flowcodec_gen.language.model import Flow
from flowcodec_gen.outputs.python.package import release_compiled

from ..errors import CannotError
from ..jobs.versions.git import Commit, repository_of
from .notices import INFORMATION, WARNING, Diagnostics, diagnostic
from .specs import Specs, real


def breaks(specs: Specs, paths: Iterable[Path]) -> Diagnostics:
    """Nothing is said of a spec that is unsound, or that the commit does not have."""
    found: Diagnostics = {}
    commit_for = cache(_last_commit)
    for path in paths:
        studied = specs.study(path)
        flow = studied.sound_flow if isinstance(studied, Study) else None
        if flow and (commit := commit_for(path.parent)):
            for file, told in _of_a_flow(specs, path, flow, commit):
                own = found.setdefault(specs.uri(file), [])
                own += [told] * (told not in own)
    release_compiled()
    return found


def _last_commit(folder: Path) -> Commit | None:
    with suppress(CannotError):
        return Commit(*repository_of(folder), "HEAD")
    return None


def _of_a_flow(
    specs: Specs, path: Path, flow: Flow, commit: Commit
) -> Iterator[tuple[Path, types.Diagnostic]]:
    try:
        was = load_file(path, commit.read) if commit.find(path) else None
        changes = Comparison([was], [flow], None, in_place=True).changes if was else []
    except (SpecError, CannotError, OSError) as error:
        why = printable(str(error).partition("\n")[0])
        message = f"this cannot be compared with the last commit: {why}"
        yield path, diagnostic(specs.units.range_of(flow.place), message, INFORMATION)
        return
    for change in changes:
        if (change.breaks or change.silent_misread) and change.accepted is None:
            is_there = real(change.file) in map(real, specs.study(path).files)
            file, line = (Path(change.file), change.line) if is_there else (path, flow.place.line)
            yield file, diagnostic(_line(specs, file, line), _words(change), WARNING, change.id)


def _line(specs: Specs, file: Path, number: int) -> types.Range:
    lines = parsed_file(file, specs.read).lines
    at = max(min(number, len(lines)) - 1, 0)
    text = lines[at].rstrip()
    return specs.units.range(text, Stretch(at, len(text) - len(text.lstrip()), len(text)))


def _words(change: Change) -> str:
    effects = ["is a silent misread"] * change.silent_misread
    effects += [f"breaks {listed(change.breaks, 'and')}"] * bool(change.breaks)
    return printable(f"against the last commit, this {', and '.join(effects)}: {change.message}")
