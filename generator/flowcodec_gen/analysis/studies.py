"""All that can be said of a spec that is being edited, however unsound it is."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..garbage import seldom_collected
from ..language.includes import Includes, Opener, decode
from ..language.model import Flow
from ..language.problems import Problem, Problems, SpecError, in_order
from ..language.resolve.spec import Spec
from ..language.syntax import Node
from ..language.unfinished import Parsed, parse_unfinished, unparsed
from .doubts import doubts
from .loading import examine
from .mentions import Mention, Scope

NOTHING = Spec(None, (), (), None)


@dataclass(frozen=True)
class Study:
    files: dict[str, Parsed]
    """Its own, and then those that it includes."""
    spec: Spec
    problems: list[Problem]

    @property
    def sound_flow(self) -> Flow | None:
        return None if self.problems else self.spec.flow

    @property
    def warnings(self) -> list[Problem]:
        return [] if self.problems else doubts([self.spec])

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.spec, [parsed.tree for parsed in self.files.values()])

    @cached_property
    def mentions(self) -> list[Mention]:
        return [*self.scope.mentions()]


def parsed_file(path: Path, opener: Opener) -> Parsed:
    """Raises OSError."""
    try:
        return parse_unfinished(decode(opener(path), str(path)), str(path))
    except SpecError as error:
        return unparsed(str(path), [""], error.problems)


def study(path: Path, opener: Opener) -> Study:
    """Where all can be parsed, its problems are those of `load`. Raises OSError."""
    files: dict[str, Parsed] = {}

    def parse(text: str, file: str) -> Node:
        files[file] = parse_unfinished(text, file)
        return files[file].dependable

    found, spec = Problems(), NOTHING
    try:
        with seldom_collected():
            spec = examine(path, Includes(opener, found, set(), parse), found)
    except SpecError as error:
        found += error.problems
    slips = [problem for parsed in files.values() for problem in parsed.problems]
    certain = (p for p in found if not any(parsed.may_explain(p) for parsed in files.values()))
    return Study(files, spec, in_order([*slips, *certain]))
