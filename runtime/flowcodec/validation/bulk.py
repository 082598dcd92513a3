"""Taking many proved lines at once, with the same outcome as taking each in turn.

A run is made of records and whole groups that follow one another in an open group. So all that
the ledger need be told is their counts, their totals and the last of each. Whatever may have a
finding ends the run, and comes singly: then the run that follows may start inside its group.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from ..findings import Finding
from ..records.decoded import Decoded
from ..records.scope import Scope
from ..records.tallies import EVERY_RECORD
from ..schema import Schema
from .audit import Audit
from .duties import Duty, fields_read, must_be_sound
from .groups import Groups
from .layout import Frame
from .places import Places

MOST_TYPES = 255
"""Each has a byte to itself."""
MISFIT = 255
"""The byte that is left."""

_SHORT = 4
"""Lines in a run that was not worth the asking."""
_PATIENCE = 8
"""Such runs in a row, after which more and more lines come singly before it is tried again."""
_LONGEST_REST = 256
_WIDEST = 1 << 24


class Proved(Protocol):
    """Detail lines that have no finding in their fields."""

    @property
    def kinds(self) -> bytes:
        """For each, the position of its type among the schema's details."""
        ...

    @property
    def shapes(self) -> bytes:
        """As `kinds`, but MISFIT for a line whose cells do not fit. Then nothing is `read`."""
        ...

    def records(self) -> Sequence[Any]:
        """For each, a record with at least the fields that are `read`; or None if it has none."""
        ...

    def keys(self, kind: int, name: str) -> Sequence[Any]:
        """The values of a field of a key, in the lines of one of the `shapes`."""
        ...


class Bulk:
    def __init__(self, schema: Schema, scope: Scope, groups: Groups, filling: bool) -> None:
        duties = [Duty(schema, record_type) for record_type in schema.details]
        self._details = schema.details
        self._scope = scope
        self._groups = groups
        self._places = Places(schema, (duty.type for duty in duties if duty.comes_singly))
        self._audit = Audit(scope, duties, filling)
        self.read = fields_read(schema, duties)
        """Of the records of proved lines, by type."""
        self._standing = {duty.stands for duty in duties}
        self._needs = [use.partition(".")[::2] for use in must_be_sound(schema)]
        self._reach = _WIDEST
        self._misses = self._rest = 0

    def take(self, lines: Proved, start: int, line: int) -> tuple[int, list[Finding]]:
        """Where the run from `start` ends; and the findings of the groups that it brings to an end.

        `line` is the number of its first line.
        """
        if self._rest:
            self._rest -= 1
            return start, []
        taken = self._take(lines, start, line)
        self._misses = self._misses + 1 if taken[0] - start < _SHORT else 0
        self._rest = min(max(self._misses - _PATIENCE, 0) ** 2, _LONGEST_REST)
        return taken

    def _take(self, lines: Proved, start: int, line: int) -> tuple[int, list[Finding]]:
        kinds, cursor, places = lines.kinds, self._groups.cursor, self._places
        place = cursor.foresee(self._details[kinds[start]].name)
        if place is None:
            return start, []
        depth, step = place
        frame, frames = cursor.frames[depth], cursor.frames[: depth + 1]
        if not all(self._is_sound(owner, field, frames) for owner, field in self._needs):
            return start, []
        heads = {places.kinds[s.record.name]: s.record for s in places.heads(frame.level[step])}
        stop = places.whole_until(frame, step, kinds, start, min(start + self._reach, len(kinds)))
        if self.read:
            stop = self._sound_until(frame, lines, range(start, stop), list(heads))
        if stop == start:
            return start, []
        findings = self._groups.resume(depth, step, line)
        last: dict[str, int] = {}
        for kind, record_type in heads.items():
            if count := kinds.count(kind, start, stop):
                role = record_type.role
                frame.counts[role] = frame.counts.get(role, 0) + count
                last[role] = max(last.get(role, 0), kinds.rfind(kind, start, stop))
        for role in last.keys() & self._standing:
            record = lines.records()[last[role]]
            frame.latest[role] = Decoded(record._type, line + last[role] - start, (), record)
        if self.read:
            frame.tallies.absorb(self._audit.tallies)
        if self._groups.keeps_standing:
            frame.tallies.add(EVERY_RECORD, stop - start)
        return stop, findings

    def _is_sound(self, name: str, field: str, frames: list[Frame]) -> bool:
        """Whether a formula could trust it, throughout a run in the last of the `frames`."""
        if name == "this":
            return not frames[0 if field == "line" else -1].doubtful
        if name == "previous":
            owners = list(frames[-1].latest.values())
            return not frames[-1].doubtful and all(_has(owner, field) for owner in owners)
        if name not in self._places.slots:
            return name in self._scope.open and _has(self._scope.open[name], field)
        parents = (frame.parent for frame in frames if frame.parent)
        is_a_variant = self._places.slots[name].record.base  # which a parent in the run may not be
        return not is_a_variant and all(_has(p, field) for p in parents if p.type.role == name)

    def _sound_until(self, frame: Frame, lines: Proved, span: range, heads: list[int]) -> int:
        """The totals of the audit are then those of the lines up to there."""
        self._reach = min(self._reach * 4, _WIDEST)
        kinds, line = lines.kinds, self._groups.coming_line() or 0
        while span:
            doubt = self._audit.first_doubt(frame, kinds, lines.records(), span, line)
            if doubt is None:
                break
            span = range(span.start, max(kinds.rfind(k, span.start, doubt + 1) for k in heads))
            self._reach = 2 * (doubt - span.start + _SHORT)
        return span.stop


def _has(decoded: Decoded, field: str) -> bool:
    return decoded.record is not None and field not in decoded.unsound
