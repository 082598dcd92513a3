"""All that can be said of an upgrade file that is being edited."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..analysis.mentions import Mention, Scope
from ..analysis.studies import NOTHING, Study, parsed_file, study
from ..analysis.upgrade_mentions import mentions_in_upgrade
from ..language.includes import Opener
from ..language.problems import Problem, SpecError, in_order
from ..language.syntax import Node
from ..language.unfinished import Parsed
from ..language.upgrades import upgrade_of
from ..versions.upgrades import spec_of
from .linting import problems_of


@dataclass(frozen=True)
class UpgradeStudy:
    parsed: Parsed
    versions: list[tuple[Node, Study]]
    """Each spec that it names and that there is, with the string that names it."""

    @cached_property
    def files(self) -> dict[str, Parsed]:
        """Its own, and then those of its versions."""
        theirs = {k: v for _, version in self.versions for k, v in version.files.items()}
        return {self.parsed.file: self.parsed} | theirs

    @cached_property
    def _judged(self) -> list[Problem]:
        """Only against sound versions, since those on disk may be out of date."""
        if unsound := [name for name, version in self.versions if version.problems]:
            words = "has problems, and until they are mended this file cannot be checked"
            return [Problem(name.place, f"{name.text} {words}") for name in unsound]
        flows = [version.spec.flow for _, version in self.versions if version.spec.flow]
        try:
            found = [*problems_of(upgrade_of(self.parsed.tree), flows)]
        except SpecError as error:
            found = [] if self.parsed.lost else error.problems
        return [problem for problem in found if not self.parsed.may_explain(problem)]

    @cached_property
    def problems(self) -> list[Problem]:
        return in_order([*self.parsed.problems, *(p for p in self._judged if not p.is_warning)])

    @property
    def warnings(self) -> list[Problem]:
        return [] if self.parsed.lost else [p for p in self._judged if p.is_warning]

    @cached_property
    def scopes(self) -> tuple[Scope, Scope]:
        """The old and the new. One that is not at hand has no names."""
        scopes = {id(name): version.scope for name, version in self.versions}
        blocks = self.parsed.tree.all("upgrade")
        old, new = (
            scopes.get(id(blocks[0].children[at]) if blocks else 0, Scope(NOTHING, []))
            for at in (0, 1)
        )
        return old, new

    @cached_property
    def mentions(self) -> list[Mention]:
        files = (m for name, v in self.versions for m in v.scope.file_at(name, str(spec_of(name))))
        return [*files, *mentions_in_upgrade(self.parsed.tree, *self.scopes)]


def study_upgrade(path: Path, opener: Opener) -> UpgradeStudy:
    """Where all can be parsed, its problems are those of `lint`. Raises OSError."""
    parsed, versions = parsed_file(path, opener), []
    for name in (name for block in parsed.tree.all("upgrade")[:1] for name in block.all("STRING")):
        with suppress(SpecError):  # which `problems` reports
            versions.append((name, study(spec_of(name), opener)))
    return UpgradeStudy(parsed, versions)
