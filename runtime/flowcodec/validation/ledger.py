"""All that is judged across records. The reader and the writer keep the same ledger."""

from collections import Counter
from collections.abc import Collection

from ..findings.codes import Severity
from ..findings.finding import Finding, found
from ..findings.wording import counted
from ..records.cells import field_finding
from ..records.decoder import Decoded
from ..records.file_names import FileName
from ..records.options import Settings
from ..records.scope import Scope
from ..schema.formats import Schema
from ..values import Fault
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
            kind.name: [Keys(kind, u) for u in kind.unique if u.severity in keys]
            for kind in schema.details
        }
        self.details = 0
        """The records between header and trailer, sound or not."""
        self.by_kind = dict.fromkeys(schema.records, 0)
        self.trailer: Decoded | None = None
        self.quote_left_open = False
        self._header_name = schema.header.name if schema.header else ""
        self._begun = schema.header is None
        self._unknown = 0
        self._misshapen = 0
        self._may_count = 0
        """Lines in fault that the sender may or may not have counted."""

    def admit(self, decoded: Decoded) -> None:
        """Take the next record."""
        kind, findings = decoded.kind, decoded.findings
        if self.trailer is not None:
            decoded.findings = [self._after_trailer(decoded.line, kind.name)]
            return
        if kind is self._schema.header:
            self._admit_header(decoded)
            return
        if not self._begun:
            findings += self._begin_without_header(decoded)
        if kind is self._schema.trailer:
            self._admit_trailer(decoded)
            return
        self.details += 1
        self.by_kind[kind.name] += 1
        slot = self._cursor.place(decoded, findings)
        if self._cursor.closed:
            findings += self._judge_closed_groups()
        if kind.rules:
            self._judge(decoded)
        if kind.tallied:
            self._tally(decoded)
        if decoded.record is None:
            self._misshapen += 1
        else:
            for keys in self.keys[kind.name]:
                findings += keys.add(decoded)
        if slot is not None and slot.children:
            self.scope.open[kind.name] = decoded
        elif kind.group_rules:  # it has children elsewhere in the layout, but none here
            findings += self._judge_counts(decoded, Counter())

    def admit_unknown(self, fault: Finding) -> Finding:
        """Take a line of unknown kind. Returns `fault`, or a finding that outranks it."""
        if self.trailer is not None:
            return self._after_trailer(fault.line, None)
        self.details += 1
        self._unknown += 1
        self._cursor.doubt()
        return fault

    def room_for_run(self, lines: int) -> bool:
        """Whether so many clean lines of a flat layout need only be counted."""
        root = self._root
        if not self._begun or self.trailer is not None:
            return False
        (slots,) = root.level
        if len(slots) > 1:
            return all(root.counts.get(slot.record.name, 0) >= slot.least for slot in slots)
        return all(
            slot.most is None or root.counts.get(slot.record.name, 0) + lines <= slot.most
            for slot in slots
        )

    def admit_run(self, lines: int) -> None:
        """Take clean lines for which there is room."""
        self.details += lines
        if len(self._schema.details) == 1:
            name = self._schema.details[0].name
            self.by_kind[name] += lines
            self._root.counts[name] = self._root.counts.get(name, 0) + lines

    def finish(self, line: int | None, size: int) -> list[Finding]:
        """What is found at the end of a file of `size` bytes whose last line is `line`."""
        schema, findings = self._schema, []
        if schema.trailer is None:
            findings += self.close(line)
        elif self.trailer is None:
            findings.append(self.cut_off(line, mid_line=False))
        for actual, advised, unit in (
            (self.details, schema.advised_records, "records"),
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
        name = decoded.kind.name
        if self._begun:
            self._may_count += 1
            message = f"the header {name} is out of place: a file has one, as its first record"
            decoded.findings = [found("out-of-place", message, decoded.line, name)]
            return
        self._begun = True
        self._uncount_lines_above()
        self._judge(decoded)
        self.scope.open[name] = decoded

    def _uncount_lines_above(self) -> None:
        self._may_count += self.details
        self.details = 0

    def _begin_without_header(self, decoded: Decoded) -> list[Finding]:
        self._begun = True
        if self._unknown:  # most likely the header, damaged, and reported already
            self._uncount_lines_above()
            return []
        header = self._header_name
        message = f"the header is missing: the file starts with {decoded.kind.name}, not {header}"
        return [found("no-header", message, decoded.line, header)]

    def _admit_trailer(self, decoded: Decoded) -> None:
        self.trailer = decoded
        decoded.findings += self.close(decoded.line)
        self._judge(decoded)
        if decoded.record is None or (self.quote_left_open and not self._skipping):
            return
        fragments = self._unknown + self._misshapen if self.quote_left_open else 0
        for field, text in zip(decoded.kind.fields, decoded.texts, strict=True):
            said = getattr(decoded.record, field.attribute) if field.counts else None
            if said is None or field.name in decoded.unsound:
                continue
            if field.counts == "*":
                actual, slack, noun = self.details, self._may_count, "record"
            else:
                actual, slack, noun = (
                    self.by_kind[field.counts or ""],
                    self._unknown,
                    f"{field.counts} record",
                )
            if not actual - fragments <= said <= actual + slack:
                cause = "some may have been lost" if said > actual else "some may have been added"
                fault = Fault(
                    "wrong-count",
                    f"is wrong: the file has {counted(actual, noun)}, so {cause}",
                )
                decoded.findings.append(
                    field_finding(decoded.kind.name, field, text, fault, decoded.line, False)
                )

    def _judge(self, decoded: Decoded) -> None:
        record = decoded.record
        if record is not None and (broken := [*record._broken_rules(self.scope)]):
            decoded.findings += self.scope.judge(decoded, decoded.kind.rules, broken)

    def _tally(self, decoded: Decoded) -> None:
        record, read = decoded.record, decoded.kind.tallied_by
        sound = record is not None and not any(name in read for name in decoded.unsound)
        labels = list(record._tallies()) if record and sound else None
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
                self.scope.open.pop(frame.parent.kind.name, None)
        self._cursor.closed.clear()
        return findings

    def _judge_counts(self, owner: Decoded, counts: Counter[str]) -> list[Finding]:
        if owner.record is None:
            return []
        self.scope.counts = counts
        broken = owner.record._broken_group_rules(self.scope)
        return self.scope.judge(owner, owner.kind.group_rules, broken)

    def _owners(self, frame: Frame) -> list[Decoded]:
        """The records whose rules may count what `frame` holds."""
        if frame.parent is not None:
            return [frame.parent]
        header = self.scope.open.get(self._header_name)
        return [owner for owner in (header, self.trailer) if owner is not None]
