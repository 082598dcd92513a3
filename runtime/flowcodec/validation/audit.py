"""The rules, formulas and totals of many records, asked only whether all is well.

It runs the records' own code, as `Groups` does, but keeps no more than that code reads, changes
nothing in the ledger, and words no finding.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import compress, count
from typing import Any, TypeVar

from ..records import formulas
from ..records.scope import Scope
from ..records.tallies import EVERY_RECORD, Tallies
from ..schema import Field
from ..values.arithmetic import NoNumeralError
from .duties import Duty
from .layout import Frame

T = TypeVar("T")

_FEW = 4
"""Among fewer records than this, it is not worth looking for the like."""
_VARIED = 32
"""With so many likenesses, and one more for every four records, it is no quicker."""

_Standing = tuple[Any, int, int]
"""The previous record, the position and the line."""

_Group = tuple[Duty, int, _Standing, Tallies]
"""Its record's duty, index and standing, and the totals of the group around it."""


class _View(Scope):
    """A scope in which all is sound, and so is quick to ask."""

    def __init__(self, scope: Scope) -> None:
        vars(self).update(vars(scope))
        self.seen: dict[type, Any] = {}
        self.sums: dict[str, Any] = {}
        self.stands: _Standing = None, 0, 0
        vars(self)["record"] = self.seen.get

    def count(self, label: str) -> int:
        count: int = self.sums.get(label, 0)
        return count

    def previous(self, cls: type[T]) -> T | None:
        before: T | None = self.stands[0]
        return before

    @property
    def position(self) -> int:
        return self.stands[1]

    @property
    def line(self) -> int:
        return self.stands[2]


class Audit:
    """Of whole groups that follow one another in one frame."""

    def __init__(self, scope: Scope, duties: Sequence[Duty], filling: bool) -> None:
        self._scope = scope
        self._view = _View(scope)
        self._duties = duties
        self._filling = filling
        self._classes = {duty.type.name: duty.type.cls for duty in duties}
        # A group that collects must be told of the record that ends it.
        deepest = max((duty.depth for duty in duties if duty.collects), default=-1)
        self._busy = bytes(not d.is_idle or d.depth <= deepest for d in duties).ljust(256, b"\0")
        self._alone = bytes(kind for kind, d in enumerate(duties) if d.is_idle or d.likeness)
        """The kinds that may be judged by their likeness, until they prove too varied."""
        self._at = 0
        self.tallies = Tallies()
        """Of the records last passed."""
        self._latest: dict[str, tuple[Any, int]] = {}
        """By role: the last under its parent, and its position."""

    def first_doubt(
        self, frame: Frame, kinds: bytes, records: Sequence[Any], span: range, line: int
    ) -> int | None:
        """The index of a record that may have a finding. `line` is the `line()` of the first."""
        with suppress(NoNumeralError):
            if len(span) >= _FEW and self._passes_by_likeness(frame, kinds, records, span):
                return None
        try:
            return self._first_doubt(frame, kinds, records, span, line)
        except NoNumeralError:
            return self._at

    def _passes_by_likeness(
        self, frame: Frame, kinds: bytes, records: Sequence[Any], span: range
    ) -> bool:
        """Where no record bears on another, one of each likeness is judged and tallied for all."""
        kinds = kinds[span.start : span.stop]
        if kinds.translate(None, self._alone):
            return False
        view, records = self._begin(frame), records[span.start : span.stop]
        for kind in self._alone:
            duty = self._duties[kind]
            if duty.is_idle or duty.likeness is None or kind not in kinds:
                continue
            is_all = kinds.count(kind) == len(kinds)
            own = records if is_all else list(compress(records, map(kind.__eq__, kinds)))
            first_like = dict[Hashable, int]().setdefault
            counts = Counter(map(first_like, map(duty.likeness, own), count()))
            if len(counts) > _VARIED + len(own) // 4:
                self._alone = self._alone.replace(bytes([kind]), b"")
                return False
            for at, times in counts.items():
                if not self._agree(record := own[at], duty.formulas):
                    return False
                if duty.rules and not self._scope.said.issuperset(duty.rules(record, view)):
                    return False
                if duty.tally:
                    duty.tally(record, view, share := Tallies())
                    self.tallies.absorb(share, times)
        return True

    def _first_doubt(
        self, frame: Frame, kinds: bytes, records: Sequence[Any], span: range, line: int
    ) -> int | None:
        view, duties, said = self._begin(frame), self._duties, self._scope.said
        seen, latest, tallies = view.seen, self._latest, self.tallies
        groups: list[_Group] = []
        depth, line = -1, line - span.start
        for at in compress(span, kinds[span.start : span.stop].translate(self._busy)):
            duty, record, self._at = duties[kinds[at]], records[at], at
            while duty.depth <= depth:
                if not self._closes(group := groups.pop(), records, at, tallies):
                    return group[1]
                depth, tallies = groups[-1][0].depth if groups else -1, group[3]
            if duty.stands:
                before, position = latest.get(duty.stands, (None, 0))
                view.stands = before, position + 1, line + at
                latest[duty.stands] = record, position + 1
            if duty.lists and not _have_their_lengths(duty, record):
                return at
            if duty.formulas and not self._agree(record, duty.formulas):
                return at
            if duty.rules:
                for rule in duty.rules(record, view):
                    if rule not in said:
                        return at
            if duty.sums_up and not self._adds_up(duty, record, at - groups[-1][1] - 1, tallies):
                return at
            if duty.tally:
                duty.tally(record, view, tallies)
            if duty.opens:
                for cls in duty.seen_as:
                    seen[cls] = record
                for cls in duty.unseen:
                    seen[cls] = None
                for role in duty.resets:
                    latest.pop(role, None)
                if duty.collects:
                    groups.append((duty, at, view.stands, tallies))
                    depth, tallies = duty.depth, Tallies()
        for group in reversed(groups):
            if not self._closes(group, records, span.stop, tallies):
                return group[1]
            tallies = group[3]
        return None

    def _begin(self, frame: Frame) -> _View:
        seen = self._view.seen
        seen.clear()
        for name, parent in self._scope.open.items():
            seen[self._classes.get(name, parent.type.cls)] = parent.record
        self.tallies = Tallies()
        self._latest = {
            role: (frame.latest[role].record if role in frame.latest else None, count)
            for role, count in frame.counts.items()
        }
        return self._view

    def _closes(self, group: _Group, records: Sequence[Any], end: int, tallies: Tallies) -> bool:
        duty, at, self._view.stands, outer = group
        is_well = self._adds_up(duty, records[at], end - at - 1, tallies)
        if tallies.sums or tallies.lows or tallies.highs:
            outer.absorb(tallies)
        return is_well

    def _adds_up(self, duty: Duty, record: Any, count: int, tallies: Tallies) -> bool:
        view, record_type = self._view, duty.type
        view.tallies, view.sums, tallies.sums[EVERY_RECORD] = tallies, tallies.sums, count
        is_well = self._agree(record, duty.totals)
        if record_type.group_rules:
            is_well &= self._scope.said.issuperset(record._coder.broken_group_rules(record, view))
        del tallies.sums[EVERY_RECORD]
        return is_well

    def _agree(self, record: Any, fields: Iterable[Field[Any]]) -> bool:
        """A reader passes over a field that is left empty, but a writer would fill it."""
        for field in fields:
            said = getattr(record, field.attribute)
            due = getattr(record._coder, f"due_{field.attribute}")(record, self._view)
            if said == due or (said is None and not self._filling):
                continue
            if not formulas.agree(said, formulas.as_own(field, due)):
                return False
        return True


def _have_their_lengths(duty: Duty, record: Any) -> bool:
    for attribute, least, most in duty.lists:
        length = len(getattr(record, attribute))
        if length < least or (most is not None and length > most):
            return False
    return True
