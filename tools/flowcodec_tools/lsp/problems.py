"""What `lint` says of specs and upgrade files, with "did you mean" as a quick fix."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from lsprotocol import types

from flowcodec.toolkit import counted, printable
from flowcodec_gen.analysis.doubts import doubts
from flowcodec_gen.analysis.studies import Study
from flowcodec_gen.language.problems import Problem, in_order

from .documents import Document
from .notices import ERROR, WARNING, Diagnostics, diagnostic, quick_fix, touches
from .specs import Specs, real


def own_problems(specs: Specs, path: Path) -> list[types.Diagnostic]:
    """Those that one file has, which can be told without looking at any that include it."""
    studied = specs.study(path)
    every = in_order([*_problems(specs, path), *studied.warnings])
    return [_diagnostic(specs, each) for each in every if real(each.place.file) == real(path)]


def all_problems(specs: Specs, paths: Iterable[Path]) -> Diagnostics:
    """As one run of `lint` on them all gives them."""
    problems, sound = list[Problem](), []
    for path in paths:
        studied = specs.study(path)
        problems += _problems(specs, path)
        if not isinstance(studied, Study):
            problems += studied.warnings
        elif not studied.problems:
            sound.append(studied.spec)
    found: Diagnostics = {}
    for problem in in_order([*problems, *doubts(sound)]):
        own, told = found.setdefault(specs.uri(problem.place.file), []), _diagnostic(specs, problem)
        own += [told] * (told not in own)
    return found


def _problems(specs: Specs, path: Path) -> Iterator[Problem]:
    """An `include` is marked if it brings problems, lest a spec that cannot be used look clean."""
    studied = specs.study(path)
    yield from studied.problems
    counts = Counter(real(problem.place.file) for problem in studied.problems)
    if not counts.keys() - {real(path)}:
        return
    names = [node.children[-1] for node in studied.files[str(path)].tree.all("include")]
    for name in (name for name in names if name.text.isprintable()):
        included = Path(os.path.normpath(path.parent / name.text))
        brought = [str(included), *specs.study(included).files] if included.is_file() else []
        if count := sum(counts[file] for file in set(map(real, brought)) - {real(path)}):
            yield Problem(name.place, f"{name.text} has {counted(count, 'problem')}")


def _diagnostic(specs: Specs, problem: Problem) -> types.Diagnostic:
    severity = WARNING if problem.is_warning else ERROR
    return diagnostic(specs.units.range_of(problem.place), printable(problem.message), severity)


def corrections(specs: Specs, document: Document, asked: types.Range) -> list[types.CodeAction]:
    assert document.path is not None
    problems = (p for path in specs.judges_of(document.path) for p in specs.study(path).problems)
    actions = []
    for problem in in_order(p for p in problems if real(p.place.file) == real(document.path)):
        told = _diagnostic(specs, problem)
        if touches(told.range, asked) and (correction := problem.correction):
            slip, meant = correction
            edit = types.TextEdit(specs.units.range_of(slip), meant)
            actions.append(quick_fix(f"Change {slip.text} to {meant}", document, [edit], [told]))
    return actions
