"""Gathering files into series, and judging each by its flow's rule."""

import datetime
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, Unpack

from flowcodec.toolkit import Numbering, Options

from ..errors import CannotError
from ..files.flows import Flows
from ..files.walking import FileNote, Paths, each_file, fingerprint
from .files import NumberedFile, UnnumberedError, place_of, shown


@dataclass(frozen=True)
class Break:
    """One breach of a numbering rule."""

    kind: Literal["repeat", "gap", "disorder"]
    first: int
    last: int
    """The numbers concerned, which differ only for a gap."""
    paths: Sequence[str]
    """The files concerned; for a gap, those on either side."""
    message: str


@dataclass(frozen=True)
class Series:
    """Files that share one run of numbers."""

    flow: str
    by: Mapping[str, str | None]
    """The values that they have in common, by field."""
    order: Literal["rising", "consecutive"]
    files: Sequence[NumberedFile]
    """By number."""
    breaks: Sequence[Break]


@dataclass(frozen=True)
class Sequences:
    """What `sequence` found."""

    series: Sequence[Series]
    unnumbered: Sequence[FileNote]
    """Files that should or may have a place in a series, but whose place cannot be told."""
    skipped: Sequence[FileNote]
    """Files that are plainly of no flow, or of one with no numbering."""

    @property
    def ok(self) -> bool:
        return not (self.unnumbered or any(series.breaks for series in self.series))


def sequence(
    paths: Paths,
    *,
    flow: str | None = None,
    specs: Sequence[str | os.PathLike[str]] = (),
    **options: Unpack[Options],
) -> Sequences:
    """Judge the numbers of files and folders. `flow` and `specs` are `--flow` and `--spec`."""
    return sequence_with(Flows(flow, [os.fspath(spec) for spec in specs], options), paths)


def sequence_with(flows: Flows, paths: Paths) -> Sequences:
    unnumbered: list[FileNote] = []
    skipped: list[FileNote] = []
    gathered: dict[object, tuple[str, dict[str, str | None], Numbering, list[NumberedFile]]] = {}
    for file in each_file(paths, flows, skipped.append, unnumbered.append):
        schema = file.codec.schema
        if (rule := schema.numbering) is None:
            skipped.append(FileNote(file.path, f"{schema.name} files are not numbered"))
            continue
        try:
            numbered, values = place_of(file, rule, flows.options(file.codec))
        except UnnumberedError as error:
            unnumbered.append(FileNote(file.path, str(error)))
            continue
        by = {name: shown(schema, name, value) for name, value in values.items()}
        # By the flow's name, not its module: numbers run on when a sender changes version.
        key = (schema.name, rule, *values.values())
        gathered.setdefault(key, (schema.name, by, rule, []))[-1].append(numbered)
    if not (gathered or unnumbered):
        why = f"; {skipped[0].path}: {skipped[0].reason}" if skipped else ""
        raise CannotError(f"there is no numbered file among these{why}")
    series = [_series(*each) for each in gathered.values()]
    series.sort(key=lambda each: (each.flow, [value or "" for value in each.by.values()]))
    return Sequences(series, unnumbered, skipped)


def _series(
    flow: str, by: dict[str, str | None], rule: Numbering, files: list[NumberedFile]
) -> Series:
    files.sort(key=lambda file: (file.number, file.path))
    breaks = [*_repeats(files), *_gaps(files, rule), *_disorder(files, rule)]
    return Series(flow, by, rule.order, files, sorted(breaks, key=lambda each: each.first))


def _repeats(files: list[NumberedFile]) -> Iterator[Break]:
    for number, same in groupby(files, lambda file: file.number):
        paths = [file.path for file in same]
        if len(paths) > 1:
            copies = len(set(map(fingerprint, paths))) == 1
            content = "the same content" if copies else "different content"
            message = f"{number} is the number of {len(paths):,} files, with {content}"
            yield Break("repeat", number, number, paths, message)


def _gaps(files: list[NumberedFile], rule: Numbering) -> Iterator[Break]:
    if rule.order != "consecutive":
        return
    expected = files[0].number if rule.start is None else rule.start
    before: list[str] = []
    for file in files:
        if (last := file.number - 1) >= expected:
            missing = f"{last} is" if last == expected else f"{expected} to {last} are"
            yield Break("gap", expected, last, [*before, file.path], f"{missing} missing")
        expected, before = max(expected, file.number + 1), [file.path]


def _disorder(files: list[NumberedFile], rule: Numbering) -> Iterator[Break]:
    """Only each step down is reported, so that one stray number does not fault all after it."""
    for file in files:
        if rule.start is not None and file.number < rule.start:
            message = f"{file.number} is below the first number, {rule.start}"
            yield Break("disorder", file.number, file.number, [file.path], message)
    for high, low in pairwise(_as_made(files)):
        if low.number < high.number:
            message = f"{low.number} is dated {low.made}, after {high.number}, dated {high.made}"
            yield Break("disorder", low.number, low.number, [high.path, low.path], message)


def _as_made(files: list[NumberedFile]) -> list[NumberedFile]:
    """The dated files, oldest first. What dates cannot tell apart stays in order of number."""
    untimed = {file.made for file in files if not isinstance(file.made, datetime.datetime)}

    def when(file: NumberedFile) -> tuple[datetime.date | None, datetime.time]:
        if not isinstance(file.made, datetime.datetime):
            return file.made, datetime.time.min
        day = file.made.date()
        return day, datetime.time.min if day in untimed else file.made.time()

    return sorted((file for file in files if file.made), key=when)
