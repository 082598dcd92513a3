"""All that is judged across records. The reader and the writer keep the same ledger."""

import math
from collections import Counter
from collections.abc import Collection

from ..findings import Finding, Severity, found
from ..framing.base import Framing
from ..records.decoded import Decoded
from ..records.file_names import FileName
from ..records.options import Settings
from ..records.scope import Scope
from ..schema import RecordType, Schema
from .derived import Totals, derivations
from .keys import Keys
from .layout import Cursor, Frame


class Ledger:
    """Takes a file's records in order, and adds to each what it breaks beyond its own fields."""

    def __init__(
        self,
        schema: Schema,
        settings: Settings,
        name: FileName | None,
        keys: Collection[Severity],
        skipping: bool = False,
    ) -> None:
        """Keys cost memory: only those whose repeat has a severity among `keys` are kept.

        After an unclosed quote the count is not judged, since the file has failed anyway. But
        for a job that is `skipping` such lines, it must be one that a line break could explain.
        """
        self._skipping = skipping
        self._schema = schema
        self._cursor = Cursor(schema.layout)
        self._root = self._cursor.frames[0]
        self.scope = Scope(schema, settings, name)
        self.keys = {
            record_type.name: [
                Keys(record_type, u) for u in record_type.unique if u.severity in keys
            ]
            for record_type in schema.details
        }
        self.totals = Totals(schema)
        self.trailer: Decoded | None = None
        self.quote_left_open = False
        self._header_name = schema.header.name if schema.header else ""
        self._begun = schema.header is None
        self._misshapen = 0
        self.takes_runs = _needs_only_counting(schema) and all(
            keys.is_an_integer and len(schema.details) == 1
            for of_a_type in self.keys.values()
            for keys in of_a_type
        )
        """Whether the pattern says all there is to say of a line, so that runs can go in bulk."""

    def admit(self, decoded: Decoded) -> None:
        """Take the next record."""
        record_type, findings = decoded.type, decoded.findings
        if self.trailer is not None:
            decoded.findings = [self._after_trailer(decoded.line, record_type.name)]
            return
        if record_type is self._schema.header:
            self._admit_header(decoded)
            return
        if not self._begun:
            findings += self._begin_without_header(decoded)
        if record_type is self._schema.trailer:
            self._admit_trailer(decoded)
            return
        self.totals.details += 1
        self.totals.by_type[record_type.name] += 1
        slot = self._cursor.place(decoded, findings)
        if self._cursor.closed:
            findings += self._judge_closed_groups()
        if record_type.rules:
            self._judge(decoded)
        if record_type.tallied:
            self._tally(decoded)
        if decoded.record is None:
            self._misshapen += 1
        else:
            for keys in self.keys[record_type.name]:
                findings += keys.add(decoded)
        if slot is not None and slot.children:
            self.scope.open[record_type.name] = decoded
        elif record_type.group_rules:  # it has children elsewhere in the layout, but none here
            findings += self._judge_counts(decoded, Counter())

    def admit_unknown(self, fault: Finding) -> Finding:
        """Take a line of unknown kind. Returns `fault`, or a finding that outranks it."""
        if self.trailer is not None:
            return self._after_trailer(fault.line, None)
        self.totals.details += 1
        self.totals.unknown += 1
        self._cursor.doubt()
        return fault

    def admit_run(self, framing: Framing, data: bytes, start: int) -> tuple[int, list[Finding]]:
        """Count clean lines and note their keys. Gives how many, or 0 if they must come singly."""
        record_type, counts = self._schema.details[0], self._root.counts
        if not (self.takes_runs and self._begun) or self.trailer is not None:
            return 0, []
        keyed = [
            (k, framing.integers(data, record_type.position(k.fields[0])))
            for k in self.keys[record_type.name]
        ]
        lines = len(keyed[0][1]) if keyed else data.count(b"\n")
        (step,) = self._root.level
        for slot in step:
            count = counts.get(slot.record.name, 0)
            if (len(step) > 1 and count < slot.least) or count + lines > (slot.most or math.inf):
                return 0, []
        self.totals.details += lines
        if len(step) == 1:
            self.totals.by_type[record_type.name] += lines
            counts[record_type.name] = counts.get(record_type.name, 0) + lines
        return lines, [f for keys, values in keyed for f in keys.add_many(values, start)]

    def due(self, record_type: RecordType) -> dict[str, object]:
        """The value of each derived field, by its name, were the record to come now."""
        return {field.name: each.due(self.totals) for field, each in derivations(record_type)}

    def finish(self, line: int | None, size: int) -> list[Finding]:
        """What is found at the end of a file of `size` bytes whose last line is `line`."""
        schema, findings = self._schema, []
        if schema.trailer is None:
            findings += self.close(line)
        elif self.trailer is None:
            findings.append(self.cut_off(line, mid_line=False))
        for actual, advised, unit in (
            (self.totals.details, schema.advised_records, "records"),
            (size, schema.advised_bytes, "bytes"),
        ):
            if advised is not None and actual > advised:
                message = (
                    f"the file has {actual:,} {unit}, and the format advises at most {advised:,}; "
                    "a larger one may need the recipient's agreement"
                )
                return [*findings, found("large-file", message)]
        return findings

    def cut_off(self, line: int | None, mid_line: bool) -> Finding:
        """The finding for a file that stops short."""
        trailer = self._schema.trailer
        signs = ["it stops in the middle of a line"] if mid_line else []
        if trailer is not None:
            signs.append(f"it has no {'whole ' if mid_line else ''}{trailer.name} trailer")
        message = f"the file looks cut off: {', and '.join(signs)}; fetch it again"
        return found("cut-off", message, line)

    def close(self, line: int | None) -> list[Finding]:
        """End every group, and the file's own."""
        findings = self._cursor.close(0, line)
        return findings + self._judge_closed_groups()

    def _after_trailer(self, line: int | None, name: str | None) -> Finding:
        message = (
            f"{name or 'a line'} follows the trailer on line {self.trailer and self.trailer.line}, "
            "which must come last"
        )
        return found("after-trailer", message, line, name)

    def _admit_header(self, decoded: Decoded) -> None:
        name = decoded.type.name
        if self._begun:
            self.totals.may_count += 1
            message = f"the header {name} is out of place: a file has one, as its first record"
            decoded.findings = [found("out-of-place", message, decoded.line, name)]
            return
        self._begun = True
        self._uncount_lines_above()
        self._judge(decoded)
        self.scope.open[name] = decoded

    def _uncount_lines_above(self) -> None:
        self.totals.may_count += self.totals.details
        self.totals.details = 0

    def _begin_without_header(self, decoded: Decoded) -> list[Finding]:
        self._begun = True
        if self.totals.unknown:  # most likely the header, damaged, and reported already
            self._uncount_lines_above()
            return []
        header = self._header_name
        message = f"the header is missing: the file starts with {decoded.type.name}, not {header}"
        return [found("no-header", message, decoded.line, header)]

    def _admit_trailer(self, decoded: Decoded) -> None:
        self.trailer = decoded
        decoded.findings += self.close(decoded.line)
        self._judge(decoded)
        if decoded.record is None or (self.quote_left_open and not self._skipping):
            return
        if self.quote_left_open:
            self.totals.fragments = self.totals.unknown + self._misshapen
        for field, derivation in derivations(record_type := decoded.type):
            said = getattr(decoded.record, field.attribute)
            if said is None or field.name in decoded.unsound:
                continue
            if fault := derivation.fault(said, self.totals):
                text = decoded.texts[record_type.position(field)]
                decoded.findings.append(field.finding(record_type.name, text, fault, decoded.line))

    def _judge(self, decoded: Decoded) -> None:
        record = decoded.record
        if record is not None and (broken := [*record._coder.broken_rules(record, self.scope)]):
            decoded.findings += self.scope.judge(decoded, broken)

    def _tally(self, decoded: Decoded) -> None:
        record, read = decoded.record, decoded.type.tallied_by
        sound = record is not None and not any(name in read for name in decoded.unsound)
        labels = list(record._coder.tallies(record)) if record and sound else None
        for frame in self._cursor.frames:
            if labels is None:
                frame.miscounted = True
            elif frame.parent is not decoded:
                for label in labels:
                    frame.tallies[label] += 1

    def _judge_closed_groups(self) -> list[Finding]:
        findings = []
        for frame in self._cursor.closed:
            for owner in () if frame.doubtful or frame.miscounted else self._owners(frame):
                findings += self._judge_counts(owner, frame.tallies)
            if frame.parent is not None:
                self.scope.open.pop(frame.parent.type.name, None)
        self._cursor.closed.clear()
        return findings

    def _judge_counts(self, owner: Decoded, counts: Counter[str]) -> list[Finding]:
        if owner.record is None:
            return []
        self.scope.counts = counts
        broken = owner.record._coder.broken_group_rules(owner.record, self.scope)
        return self.scope.judge(owner, broken)

    def _owners(self, frame: Frame) -> list[Decoded]:
        """The records whose rules may count what `frame` holds."""
        if frame.parent is not None:
            return [frame.parent]
        header = self.scope.open.get(self._header_name)
        return [owner for owner in (header, self.trailer) if owner is not None]


def _needs_only_counting(schema: Schema) -> bool:
    if len(schema.layout) != 1:
        return False
    slots = schema.layout[0]
    if len(slots) > 1:
        counts = {field.counts for field in (schema.trailer.fields if schema.trailer else ())}
        if counts - {None, "*"} or any(slot.most is not None for slot in slots):
            return False
    return not any(
        slot.children or slot.record.tallied or not all(rule.clean for rule in slot.record.rules)
        for slot in slots
    )
