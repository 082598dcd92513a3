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
from .impact import Archive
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
    strict: bool = False
    """Whether what is merely assumed fails too."""
    upgrades: Sequence[str] = ()
    archive: Archive | None = None

    def fails(self, change: Change) -> bool:
        is_refused = change.accepted is None and any(k in self.fail_on for k in change.breaks)
        return is_refused or (self.strict and change.assumed)

    def text(self) -> Iterator[str]:
        yield styled(f"{self._title}: {self._totals}", bold=True)
        yield from map(styled, self._circumstances)
        for at, change in enumerate(self.changes):
            if change.accepted is not None and (not at or self.changes[at - 1].accepted is None):
                yield from ("", styled("Accepted:", bold=True))
            colour = "red" if self.fails(change) else "yellow" if change.breaks else "green"
            alarm = (
                styled("SILENT MISREAD", "red", bold=True) + ", " if change.silent_misread else ""
            )
            yield ""
            yield f"{alarm}{styled(_verdict(change), colour)}  {styled(f'[{change.id}]', dim=True)}"
            yield f"  {styled(_sentence(change))}"
            if change.accepted is not None:
                yield f"  {styled(f'Because: {change.accepted}')}"
            if self.archive:
                yield f"  {styled(_capitalised(self._impact(at)), 'cyan')}"
            for witness in change.witnesses:
                if path := self.paths.get((at, witness)):
                    yield f"  {styled(str(path), 'cyan')}: {styled(witness.effect)}"

    def json(self) -> Iterator[str]:
        changes = [self._entry(at, change) for at, change in enumerate(self.changes)]
        whole: dict[str, object] = {"changes": changes}
        whole |= {"upgrades": self.upgrades} if self.upgrades else {}
        if archive := self.archive:
            others = [{"path": path, "reason": reason} for path, reason in archive.passed_over]
            whole["archive"] = {
                "files": archive.files,
                "records": archive.records,
                "passed_over": others,
            }
        yield json_of(whole)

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
        entry |= {"witnesses": witnesses, "assumed": change.assumed, "accepted": change.accepted}
        if self.archive:
            own = self.archive.impacts[at]
            impact = {
                k: getattr(own, k)
                for k in ("files", "records", "unit", "touched", "among", "holding")
            }
            first = own.first and {"path": own.first[0], "line": own.first[1]}
            entry["impact"] = impact | {"first": first}
        return entry

    def _impact(self, at: int) -> str:
        assert self.archive is not None
        own = self.archive.impacts[at]
        among = f" of {counted(own.among, own.unit)}" if own.among else ""
        if own.first is None:
            return f"touches none{among or ' of the files'}"
        touched = f"{own.touched:,}{among}" if among else counted(own.touched, own.unit)
        path, line = own.first
        holding = "" if own.holding is None else f" ({own.holding:,} with a value)"
        files = f"{own.files:,} of {counted(self.archive.files, 'file')}"
        return f"touches {touched}{holding}, in {files}; first at {path} line {line}"

    @property
    def _circumstances(self) -> Iterator[str]:
        yield from (f"With {upgrade}" for upgrade in self.upgrades)
        if archive := self.archive:
            files, records = counted(archive.files, "file"), counted(archive.records, "record")
            yield f"Counted in {files}, with {records}"
            yield from (
                f"Not counted: {path}, since {reason}" for path, reason in archive.passed_over
            )

    def markdown(self) -> Iterator[str]:
        yield from (f"## {as_text(self._title)}", "", f"{self._totals.capitalize()}.")
        for line in self._circumstances:
            yield from ("", f"{as_text(line)}.")
        for number, change in enumerate(self.changes, 1):
            is_accepted = change.accepted is not None
            if number == 1 or is_accepted != (self.changes[number - 2].accepted is not None):
                heads = ["#", "Accepted change" if is_accepted else "Change", *_HEADINGS.values()]
                heads += ["Files"] * bool(self.archive) + ["Reason"] * is_accepted
                yield from ("", f"| {' | '.join(heads)} |", "|---" * len(heads) + "|")
            alarm = "**Silent misread.** " if change.silent_misread else ""
            verdicts = (
                (
                    "may break"
                    if kind in change.may
                    else "**breaks**" if kind in change.breaks else "no"
                )
                for kind in BREAKS
            )
            sentence = as_text(_capitalised(_sentence(change)))
            more = [self._impact(number - 1)] if self.archive else []
            more = [as_text(_capitalised(cell)) for cell in (*more, change.accepted) if cell]
            yield f"| {number} | {alarm}{sentence}. | {' | '.join([*verdicts, *more])} |"
        if any(change.breaks for change in self.changes):
            yield ""
            yield from (f"- **{_HEADINGS[kind]}**: {words}." for kind, words in BREAKS.items())
        if any(change.silent_misread for change in self.changes):
            yield f"- **Silent misread**: {_SILENT}."

    def github(self) -> Iterator[str]:
        """Workflow commands, which annotate the lines of the new specs."""
        for at, change in enumerate(self.changes):
            is_open = change.breaks and change.accepted is None
            level = "error" if self.fails(change) else "warning" if is_open else "notice"
            notes = [_sentence(change), *([self._impact(at)] if self.archive else [])]
            notes += [f"accepted: {change.accepted}"] * (change.accepted is not None)
            title = f"{'Silent misread, ' * change.silent_misread}{_verdict(change)} [{change.id}]"
            place = f"file={_property(_from_here(change.file))},line={change.line}"
            yield f"::{level} {place},title={_property(title)}::{_data('; '.join(notes))}"

    @property
    def _title(self) -> str:
        if len(self.olds) != 1 or len(self.news) != 1:
            return counted(max(len(self.olds), len(self.news)), "flow")
        old, new = (flow.title for flow in (*self.olds, *self.news))
        return old if old == new else f"{old} to {new}"

    @property
    def _totals(self) -> str:
        if not self.changes:
            return "no changes"
        open_ = [change for change in self.changes if change.accepted is None]
        counts = {kind: sum(kind in change.breaks for change in open_) for kind in BREAKS}
        broken = listed((f"{count:,} {kind}" for kind, count in counts.items() if count), "and")
        silent = sum(change.silent_misread for change in open_)
        totals = [counted(len(self.changes), "change"), f"breaks: {broken or 'none'}"]
        if accepted := len(self.changes) - len(open_):
            totals.insert(1, f"{accepted:,} accepted")
            totals[-1] = f"other {totals[-1]}"
        assumed = sum(change.assumed for change in self.changes)
        totals += [counted(silent, "silent misread")] * bool(silent)
        return "; ".join([*totals, *[f"{assumed:,} assumed"] * bool(assumed)])


_HEADINGS = {"backward": "Backward", "forward": "Forward", "api": "API"}


def _sentence(change: Change) -> str:
    is_marked = change.assumed and change.id != "meaning-in-doubt"
    return change.message + " (assumed)" * is_marked


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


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
