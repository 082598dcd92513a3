"""Where each detail record stands in the layout. Pure: fed with records, it returns faults."""

from ..findings import Finding, found
from ..findings.finding import naming_a_line
from ..findings.wording import listed
from ..records.decoded import Decoded
from ..records.scope import Standing
from ..records.tallies import Tallies
from ..schema import RecordType, Slot
from ..schema.formats import Level, walk, without_headless


class Frame:
    """An open group: a parent record, or the file itself, and what it holds so far."""

    __slots__ = (
        "counts",
        "doubtful",
        "latest",
        "level",
        "miscounted",
        "outer",
        "parent",
        "standing",
        "step",
        "tallies",
    )

    def __init__(self, level: Level, parent: Decoded | None, outer: "Frame | None") -> None:
        self.level = level
        self.parent = parent
        """For a headless group it has no fields, and the line of the first record."""
        self.outer = outer
        self.standing: Standing | None = None
        """That of its parent."""
        self.latest: dict[str, Decoded] = {}
        self.step = 0
        self.counts: dict[str, int] = {}
        self.tallies = Tallies()
        self.doubtful = False
        """Whether a line of unknown kind lies within, so that no count is certain."""
        self.miscounted = False
        """Whether a fault already reported makes the tallies unreliable."""

    def find(self, name: str) -> tuple[int, Slot] | None:
        """The step and slot for this record, at or after the current step."""
        for step in range(self.step, len(self.level)):
            for slot in self.level[step]:
                if slot.record.name == name or (slot.headless and slot.starts_with(name)):
                    return step, slot
        return None

    def has_room(self, slot: Slot) -> bool:
        return slot.most is None or self.counts.get(slot.record.role, 0) < slot.most

    def breach(self, code: str, words: str, line: int | None, name: str) -> Finding:
        """A finding on how many of a record it has."""
        if self.parent is None:
            return found(code, f"the file {words}", line, name)
        if self.parent.line is None:
            return found(code, f"each {self.parent.type.name} {words}", line, name)
        finding = found(code, f"the {self.parent.type.name}", line, name)
        return naming_a_line(finding, self.parent.line, f" {words}")

    def lacks(self, step: int) -> list[Slot]:
        """Those before `step` of which it is known to have too few."""
        return [
            slot
            for passed in self.level[self.step : step]
            for slot in passed
            if self.counts.get(slot.record.role, 0) < slot.least
            and not (self.doubtful or slot.record.base)
        ]

    def move_to(self, step: int, line: int | None) -> list[Finding]:
        """Leave the steps before `step`, with a finding for each record that they lack."""
        findings = []
        for slot in self.lacks(step):
            name, count = slot.record.name, self.counts.get(slot.record.role, 0)
            words = f"must have at least {slot.least:,} {name}, but has {count:,}"
            at = line if self.parent is None else self.parent.line
            findings.append(self.breach("too-few-records", words, at, name))
            self.miscounted = True
        self.step = step
        return findings


class Cursor:
    """Follows a file's detail records through the layout."""

    def __init__(self, layout: Level) -> None:
        self.frames = [Frame(layout, None, None)]
        self.closed: list[Frame] = []
        """Groups that have ended, for the caller to take away."""
        self._last_leaf: Slot | None = None
        """Where the last record went, if it opened no group. The next most likely goes there."""

    def place(self, decoded: Decoded, findings: list[Finding]) -> Slot | None:
        """Move on to a record, adding any faults to `findings`. None if it has no place."""
        name, full = decoded.type.name, None
        if (again := self._last_leaf) is not None and again.record is decoded.type:
            frame = self.frames[-1]
            if frame.has_room(again):
                frame.counts[again.record.role] += 1
                return again
        for depth in range(len(self.frames) - 1, -1, -1):
            if place := self.frames[depth].find(name):
                if self.frames[depth].has_room(place[1]):
                    return self._enter(depth, *place, decoded, findings)
                full = full or (depth, *place)
        if full:
            frame, slot = self.frames[full[0]], full[2]
            if frame.counts[role := slot.record.role] == slot.most and not frame.doubtful:
                words = f"may have at most {slot.most:,} {role}, and this is one more"
                findings.append(frame.breach("too-many-records", words, decoded.line, name))
            return self._enter(*full, decoded, findings)
        if self._open_missing_parents(decoded, findings):
            return self.place(decoded, findings)
        possible = self.expected()
        hint = f"; only {listed(possible)} may come here" if possible else ""
        findings.append(found("out-of-place", f"{name} is out of place{hint}", decoded.line, name))
        return None

    def foresee(self, name: str) -> tuple[int, int] | None:
        """The depth and the step to which a record would go, if it would pass nothing by there."""
        for depth in range(len(self.frames) - 1, -1, -1):
            frame = self.frames[depth]
            if (place := frame.find(name)) and frame.has_room(place[1]):
                return None if frame.lacks(place[0]) else (depth, place[0])
        return None

    def expected(self) -> list[str]:
        """The detail records that may still come."""
        names = (
            each.record.role
            for frame in reversed(self.frames)
            for step in frame.level[frame.step :]
            for slot in filter(frame.has_room, step)
            for each in without_headless([[slot]])[0]
            if slot.starts_with(each.record.name)
        )
        return list(dict.fromkeys(names))

    def lacking(self, name: str | None) -> RecordType | None:
        """The first mandatory record that would be passed by if this one came next, or the end."""
        for frame in reversed(self.frames):
            place = frame.find(name) if name else None
            stop = place[0] if place and frame.has_room(place[1]) else None
            for step in frame.level[frame.step : stop]:
                for slot in step:
                    if frame.counts.get(slot.record.role, 0) < slot.least:
                        return None if slot.children or len(step) > 1 else slot.record
            if stop is not None:
                break
        return None

    def doubt(self) -> None:
        """Take note of a line that may have been any record."""
        for frame in self.frames:
            frame.doubtful = True
            frame.latest.clear()

    def close(self, depth: int, line: int | None) -> list[Finding]:
        """End every group from `depth` inward."""
        findings, self._last_leaf = [], None
        while len(self.frames) > depth:
            frame = self.frames.pop()
            findings += frame.move_to(len(frame.level), line)
            self.closed.append(frame)
        return findings

    def _enter(
        self, depth: int, step: int, slot: Slot, decoded: Decoded, findings: list[Finding]
    ) -> Slot | None:
        frame, name = self.frames[depth], slot.record.role
        if depth + 1 < len(self.frames):
            findings += self.close(depth + 1, decoded.line)
        if step != frame.step:
            findings += frame.move_to(step, decoded.line)
        frame.counts[name] = frame.counts.get(name, 0) + 1
        self._last_leaf = None if slot.children else slot
        if slot.headless:
            self._stand_in(slot, decoded.line)
            return self.place(decoded, findings)
        if slot.children:
            self.frames.append(Frame(slot.children, decoded, frame))
        return slot

    def _stand_in(self, slot: Slot, line: int | None) -> None:
        parent = Decoded(slot.record, line, (), None)
        self.frames.append(Frame(slot.children, parent, self.frames[-1]))

    def _open_missing_parents(self, decoded: Decoded, findings: list[Finding]) -> bool:
        """Stand in for a lost parent, so that it is one fault however many children follow."""
        name = decoded.type.name
        for depth, frame in reversed(list(enumerate(self.frames))):
            coming = (slot for step in frame.level[frame.step :] for slot in step)
            for slot in filter(frame.has_room, coming):
                if any(below.record.name == name for below in walk(slot.children)):
                    if slot.headless and not self._is_open(slot):  # which says what it lacks
                        self.close(depth + 1, decoded.line)
                        frame.counts[slot.record.role] = frame.counts.get(slot.record.role, 0) + 1
                        self._stand_in(slot, decoded.line)
                        return True
                    if self._is_open(slot):
                        continue  # the record only comes too late
                    if not self.frames[-1].doubtful:
                        parent = slot.record.name
                        message = f"{name} has no {parent} above it"
                        findings.append(found("too-few-records", message, decoded.line, parent))
                    self.doubt()
                    self.close(depth + 1, decoded.line)
                    self._stand_in(slot, decoded.line)
                    self.doubt()
                    return True
        return False

    def _is_open(self, slot: Slot) -> bool:
        return any(f.parent and f.parent.type.role == slot.record.role for f in self.frames)
