"""What a record's rules and formulas need of those around it: its parents, totals and standing."""

from ..findings import Finding
from ..records.decoded import Decoded
from ..records.formulas import uncountable
from ..records.scope import Scope, Standing
from ..records.tallies import EVERY_RECORD, Tallies
from ..schema import Schema, Slot
from ..values.arithmetic import NoNumeralError
from .derived import Totals, Verifier
from .layout import Cursor, Frame


class Groups:
    """Keeps a scope in step with a cursor, and judges each record when all that it needs is known.

    That is as it comes, unless it counts the records below it: then it is when they end.
    """

    def __init__(self, schema: Schema, scope: Scope, totals: Totals, deriver: Verifier) -> None:
        self.cursor = Cursor(schema.layout)
        self.root = self.cursor.frames[0]
        self._scope = scope
        self._totals = totals
        self._deriver = deriver
        self._header: Decoded | None = None
        types = schema.records.values()
        rules = (rule for each in types for rule in (*each.rules, *each.group_rules))
        self.keeps_standing = any(each.formulas for each in types) or any(
            use.startswith(("previous.", "this.", EVERY_RECORD)) for r in rules for use in r.uses
        )
        self._is_tallied = self.keeps_standing or any(each.tallied for each in types)

    def awaits(self, decoded: Decoded) -> bool:
        """Whether its group is still open."""
        frames = self.cursor.frames
        return any(f.parent is decoded for f in frames) or bool(frames and decoded is self._header)

    def header(self, decoded: Decoded) -> None:
        self._header = self._scope.open[decoded.type.name] = decoded
        self._scope.standing = self.root.standing = Standing(None, 1, 1)
        self._judge(decoded)

    def detail(self, decoded: Decoded) -> None:
        record_type, cursor = decoded.type, self.cursor
        slot = cursor.place(decoded, decoded.findings)
        if cursor.closed:
            decoded.findings += self._judge_closed()
        opens = slot is not None and bool(slot.children)
        frame = cursor.frames[-2 if opens else -1]
        if self.keeps_standing:
            self._stand(decoded, slot, frame)
        if record_type.sums_up:
            decoded.findings += self._sum_up(decoded, frame, judge_all=True)
        elif record_type.rules or record_type.formulas:
            self._judge(decoded)
        if opens:
            self._scope.open[record_type.name] = self._scope.open[record_type.role] = decoded
        elif not record_type.sums_up and (record_type.group_rules or record_type.waits):
            # It has children elsewhere in the layout, but none here.
            decoded.findings += self._sum_up(decoded, Frame((), decoded, frame))
        if self.keeps_standing:
            frame.tallies.add(EVERY_RECORD)
        if record_type.tallied and not (opens and record_type.waits):
            decoded.findings += self._tally(decoded, frame.tallies)

    def resume(self, depth: int, step: int, line: int) -> list[Finding]:
        """End the groups inside one, whose next records are to be taken in bulk."""
        findings = self.cursor.close(depth + 1, line)
        return findings + self.cursor.frames[depth].move_to(step, line) + self._judge_closed()

    def unknown(self) -> None:
        """Take note of a line that may have been any record."""
        self.cursor.doubt()
        self.cursor.frames[-1].tallies.add(EVERY_RECORD)

    def close(self, line: int | None, trailer: Decoded | None = None) -> list[Finding]:
        """End every group, and the file's own."""
        if not self.cursor.frames:
            return []
        findings = self.cursor.close(0, line) + self._judge_closed()
        if trailer is not None:
            self._scope.standing = Standing(None, 1, self.coming_line())
            findings += self._sum_up(trailer, self.root, judge_all=True)
        return findings

    def coming_line(self) -> int | None:
        """That of the record which is coming, and is not yet counted."""
        return None if self.root.doubtful else self._totals.details + bool(self._header) + 1

    def _stand(self, decoded: Decoded, slot: Slot | None, frame: Frame) -> None:
        role, standing = decoded.type.role, None
        if slot is not None:
            unknown = Decoded(decoded.type, None, (), None) if frame.doubtful else None
            position = None if frame.doubtful else frame.counts[role]
            standing = Standing(frame.latest.get(role, unknown), position, self.coming_line())
            frame.latest[role] = decoded
            if slot.children:
                self.cursor.frames[-1].standing = standing
        self._scope.standing = standing

    def _judge(self, decoded: Decoded) -> None:
        """By its formulas and rules that need no total."""
        if (record := decoded.record) is None:
            return
        if fields := decoded.type.formulas:
            at_once = (field for field in fields if not (field.formula and field.formula.waits))
            decoded.findings += self._deriver.settle(decoded, at_once)
        if broken := [*record._coder.broken_rules(record, self._scope)]:
            decoded.findings += self._scope.judge(decoded, broken)

    def _sum_up(self, owner: Decoded, frame: Frame, judge_all: bool = False) -> list[Finding]:
        """Judge a record by what `frame` holds; and if it has only just come, by all else."""
        scope, record = self._scope, owner.record
        if record is None:
            return []
        if frame is self.root:
            frame.tallies.sums[EVERY_RECORD] = self._totals.details
        scope.tallies = frame.tallies
        fields = [f for f in owner.type.formulas if judge_all or (f.formula and f.formula.waits)]
        findings = self._deriver.settle(owner, fields, frame.doubtful)
        if not (frame.doubtful or frame.miscounted or frame.tallies.unsure):
            findings += scope.judge(owner, record._coder.broken_group_rules(record, scope))
        if judge_all:
            findings += scope.judge(owner, record._coder.broken_rules(record, scope))
        return findings

    def _tally(self, decoded: Decoded, tallies: Tallies) -> list[Finding]:
        record, record_type, findings = decoded.record, decoded.type, []
        if record is not None and all(self._is_sound(n, decoded) for n in record_type.tallied_by):
            try:
                record._coder.tally(record, self._scope, tallies)
                return []
            except NoNumeralError as error:
                findings.append(uncountable(decoded, error.name))
        tallies.unsure = True
        for name in {record_type.name, record_type.role}:
            tallies.add(f"count of {name}")
        return findings

    def _is_sound(self, name: str, decoded: Decoded) -> bool:
        """`name` is that of a field of its own, or PARENT.FIELD."""
        return self._scope.knows([name], decoded) if "." in name else name not in decoded.unsound

    def _judge_closed(self) -> list[Finding]:
        findings, scope = [], self._scope
        for frame in self.cursor.closed:
            owner = frame.parent or self._header
            if owner is not None and (owner.type.group_rules or owner.type.waits):
                scope.standing = frame.standing
                findings += self._sum_up(owner, frame)
            if frame.parent is not None and frame.outer is not None:
                if self._is_tallied:
                    frame.outer.tallies.absorb(frame.tallies)
                if frame.parent.type.tallied and frame.parent.type.waits:
                    findings += self._tally(frame.parent, frame.outer.tallies)
                scope.open.pop(frame.parent.type.name, None)
                scope.open.pop(frame.parent.type.role, None)
        self.cursor.closed.clear()
        return findings
