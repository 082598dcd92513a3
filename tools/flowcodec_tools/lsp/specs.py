"""Every spec and upgrade file at one moment: as the editor has it, or else as it was saved."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from lsprotocol import types
from pygls.uris import from_fs_path

from flowcodec_gen.analysis.mentions import Mention, mentioned_at
from flowcodec_gen.analysis.studies import Study, study
from flowcodec_gen.diffing.studies import UpgradeStudy, study_upgrade
from flowcodec_gen.language.includes import read_file
from flowcodec_gen.language.problems import Place
from flowcodec_gen.language.unfinished import Parsed, parse_unfinished
from flowcodec_gen.language.upgrades import UPGRADE

from ..files.folders import is_hidden
from ..files.spec_warnings import is_installed
from .documents import SPEC_SUFFIXES, Document, Units


def real(path: str | Path) -> Path:
    return Path(os.path.realpath(path))


class Specs:
    def __init__(
        self, documents: Iterable[Document], folders: Sequence[Path], units: Units
    ) -> None:
        """`folders` are the editor's, where other specs are sought."""
        self.open = {real(each.path): each for each in documents if each.path and each.is_spec}
        self.units = units
        self._folders = folders
        self._studies: dict[Path, Study | UpgradeStudy] = {}

    def read(self, path: Path) -> bytes:
        document = self.open.get(real(path))
        return document.text.encode(errors="surrogatepass") if document else read_file(path)

    def with_texts(self, texts: dict[Path, str]) -> "Specs":
        """As they would be after an edit."""
        blank = Document("", None, "", 0, self.units)
        edited = (replace(blank, path=path, text=text) for path, text in texts.items())
        return Specs([*self.open.values(), *edited], self._folders, self.units)

    def study(self, path: Path) -> Study | UpgradeStudy:
        """Raises OSError."""
        if path not in self._studies:
            make = study_upgrade if path.suffix == UPGRADE else study
            self._studies[path] = make(path, self.read)
        return self._studies[path]

    def parsed(self, document: Document) -> Parsed:
        return parse_unfinished(document.text, str(document.path))

    def uri(self, file: str | Path) -> str:
        """An open file's is the editor's own, which may spell it in its own way."""
        document = self.open.get(real(file))
        return document.uri if document else from_fs_path(os.path.abspath(file)) or ""

    def location(self, place: Place) -> types.Location:
        return types.Location(self.uri(place.file), self.units.range_of(place))

    def mentioned_at(self, document: Document, position: types.Position) -> list[Mention]:
        assert document.path is not None
        line, character = document.point(position)
        for path in self.judges_of(document.path):
            mentions = self.study(path).mentions
            if found := mentioned_at(mentions, str(document.path), line + 1, character + 1):
                return found
        return []

    def judges_of(self, path: Path) -> Iterable[Path]:
        """What a file with no flow names may be defined only in those that include it."""
        studied = self.study(path)
        is_shared = isinstance(studied, Study) and studied.spec.flow is None
        return self.reached_by(path) if is_shared else [path]

    def reached_by(self, path: Path) -> Iterator[Path]:
        """A file, and then each that includes it or is an upgrade of it, at any remove."""
        yield path
        reached, others = [path], {k: v for k, v in self._every.items() if k != real(path)}
        for named in reached:  # which grows
            # Only a file that has the name somewhere in its text is worth parsing.
            for key in [k for k, (_, text) in others.items() if named.stem.lower() in text]:
                other = others[key][0]
                if real(named) in map(real, self.study(other).files):
                    del others[key]
                    reached.append(other)
                    yield other

    @cached_property
    def _every(self) -> dict[Path, tuple[Path, str]]:
        """By its real path, each file with its text in lower case."""
        opened = [document.path for document in self.open.values() if document.path]
        beside = (file for folder in {path.parent for path in opened} for file in folder.glob("*"))
        every: dict[Path, tuple[Path, str]] = {}
        for path in (*opened, *beside, *self._in_folders()):
            if path.suffix in SPEC_SUFFIXES and real(path) not in every:
                with suppress(OSError):
                    every[real(path)] = path, self.read(path).decode(errors="replace").lower()
        return every

    def _in_folders(self) -> Iterator[Path]:
        for top in self._folders:
            for folder, below, names in os.walk(top):
                below[:] = sorted(n for n in below if not (is_hidden(n) or is_installed(n)))
                yield from (Path(folder, n) for n in sorted(names) if n.endswith(SPEC_SUFFIXES))
