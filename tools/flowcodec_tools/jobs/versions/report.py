"""The changes between two versions: for a person, a program, a change notice and a pull request."""

import os
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from flowcodec.toolkit import counted, listed, printable
from flowcodec_gen.diffing import Change
from flowcodec_gen.language.model import Flow
from flowcodec_gen.outputs.reference.pages import as_text

from ...console.json_output import json_of
from ...console.terminal import styled
from .witnesses import Paths

BREAKS = {
    "backward": "the new version refuses or misreads some files of the old",
    "forward": "the old version refuses or misreads some files of the new",
    "api": "a program written for the old codec may need changing",
}
_SILENT = "the file is read without an error, and means something else"


@dataclass(frozen=True)
class Report:
    """Each form is its lines, safe to print."""

    olds: Sequence[Flow]
    news: Sequence[Flow]
    changes: Sequence[Change]
    fail_on: Collection[str]
    paths: Paths

    def fails(self, change: Change) -> bool:
        return any(kind in self.fail_on for kind in change.breaks)

    def text(self) -> Iterator[str]:
        yield styled(f"{self._title}: {self._totals}", bold=True)
        for at, change in enumerate(self.changes):
            colour = "red" if self.fails(change) else "yellow" if change.breaks else "green"
            alarm = (
                styled("SILENT MISREAD", "red", bold=True) + ", " if change.silent_misread else ""
            )
            yield ""
            yield f"{alarm}{styled(_verdict(change), colour)}  {styled(f'[{change.id}]', dim=True)}"
            yield f"  {styled(change.message)}"
            for witness in change.witnesses:
                if path := self.paths.get((at, witness)):
                    yield f"  {styled(str(path), 'cyan')}: {styled(witness.effect)}"

    def json(self) -> Iterator[str]:
        changes = [self._entry(at, change) for at, change in enumerate(self.changes)]
        yield json_of({"changes": changes})

    def _entry(self, at: int, change: Change) -> dict[str, object]:
        keys = ("id", "record", "field", "message", "breaks", "silent_misread", "may")
        witnesses = [
            {
                "direction": witness.direction,
                "flow": witness.flow,
                "misread": witness.misread,
                "effect": witness.effect,
                "path": str(self.paths[at, witness]) if self.paths else None,
            }
            for witness in change.witnesses
        ]
        entry = {key: getattr(change, key) for key in (*keys, "flows", "reaches", "file", "line")}
        return entry | {"witnesses": witnesses}

    def markdown(self) -> Iterator[str]:
        yield from (f"## {as_text(self._title)}", "", f"{self._totals.capitalize()}.")
        if self.changes:
            yield from ("", "| # | Change | Backward | Forward | API |", "|---|---|---|---|---|")
        for number, change in enumerate(self.changes, 1):
            alarm = "**Silent misread.** " if change.silent_misread else ""
            verdicts = (
                (
                    "may break"
                    if kind in change.may
                    else "**breaks**" if kind in change.breaks else "no"
                )
                for kind in BREAKS
            )
            sentence = as_text(change.message[0].upper() + change.message[1:])
            yield f"| {number} | {alarm}{sentence}. | {' | '.join(verdicts)} |"
        if any(change.breaks for change in self.changes):
            yield ""
            yield from (f"- **{_HEADINGS[kind]}**: {words}." for kind, words in BREAKS.items())
        if any(change.silent_misread for change in self.changes):
            yield f"- **Silent misread**: {_SILENT}."

    def github(self) -> Iterator[str]:
        """Workflow commands, which annotate the lines of the new specs."""
        for change in self.changes:
            level = "error" if self.fails(change) else "warning" if change.breaks else "notice"
            title = f"{'Silent misread, ' * change.silent_misread}{_verdict(change)} [{change.id}]"
            place = f"file={_property(_from_here(change.file))},line={change.line}"
            yield f"::{level} {place},title={_property(title)}::{_data(change.message)}"

    @property
    def _title(self) -> str:
        if len(self.olds) != 1 or len(self.news) != 1:
            return counted(max(len(self.olds), len(self.news)), "flow")
        old, new = (f"{flow.name} {flow.version}" for flow in (*self.olds, *self.news))
        return old if old == new else f"{old} to {new}"

    @property
    def _totals(self) -> str:
        if not self.changes:
            return "no changes"
        counts = {kind: sum(kind in change.breaks for change in self.changes) for kind in BREAKS}
        broken = listed((f"{count:,} {kind}" for kind, count in counts.items() if count), "and")
        silent = sum(change.silent_misread for change in self.changes)
        totals = [counted(len(self.changes), "change"), f"breaks: {broken or 'none'}"]
        return "; ".join([*totals, *([counted(silent, "silent misread")] if silent else [])])


_HEADINGS = {"backward": "Backward", "forward": "Forward", "api": "API"}


def _verdict(change: Change) -> str:
    certain = listed((kind for kind in change.breaks if kind not in change.may), "and")
    parts = (
        certain and f"breaks {certain}",
        change.may and f"may break {listed(change.may, 'and')}",
    )
    return "; ".join(part for part in parts if part) or "breaks nothing"


def _from_here(file: str) -> str:
    """GitHub knows a file only by its path from the top of the checkout."""
    return os.path.abspath(file).removeprefix(os.getcwd() + os.sep).replace(os.sep, "/")


def _data(text: str) -> str:
    return printable(text).replace("%", "%25")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
