"""All that is judged across records. The reader and the writer keep the same ledger."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import compress
from operator import attrgetter

from ..findings import Finding, Severity, found
from ..records.decoded import Decoded
from ..records.file_names import FileName
from ..records.options import Settings
from ..records.scope import Scope
from ..schema import RecordType, Schema
from .bulk import MISFIT, Bulk, Proved
from .derived import Filler, OnChange, Totals, Verifier
from .groups import Groups
from .keys import DictMemory, Keys, NewMemory


class Ledger:
    """Takes a file's records in order, and adds to each what it breaks beyond its own fields."""

    def __init__(
        self,
        schema: Schema,
        settings: Settings,
        name: FileName | None,
        keys: Collection[Severity],
        skipping: bool = False,
        filling: OnChange | None = None,
        memory: NewMemory = DictMemory,
    ) -> None:
        """Keys cost memory: only those whose repeat has a severity among `keys` are kept.

        After an unclosed quote the count is not judged, since the file has failed anyway. But
        for a job that is `skipping` such lines, it must be one that a line break could explain.

        For `filling`, derived fields are worked out and put in, and are not verified.
        """
        self._skipping = skipping
        self._schema = schema
        self.name = name
        self.scope = Scope(schema, settings, name)
        self.keys = {
            record_type.name: [
                Keys(record_type, u, memory) for u in record_type.unique if u.severity in keys
            ]
            for record_type in schema.details
        }
        self.totals = Totals(schema)
        self._deriver = (
            Filler(self.scope, self.totals, settings.reading(), filling)
            if filling
            else Verifier(self.scope, self.totals, skipping)
        )
        self._groups = Groups(schema, self.scope, self.totals, self._deriver)
        self.awaits = self._groups.awaits
        self.trailer: Decoded | None = None
        self.quote_left_open = False
        self._header_name = schema.header.name if schema.header else ""
        self._begun = schema.header is None
        self._misshapen = 0
        self.owes = [record_type for record_type in schema.details if record_type.is_owed]

    @cached_property
    def bulk(self) -> Bulk:
        return Bulk(self._schema, self.scope, self._groups, isinstance(self._deriver, Filler))

    @property
    def records(self) -> int:
        """So far, with the header and the trailer."""
        has_header = self._header_name in self.scope.open
        return self.totals.details + has_header + (self.trailer is not None)

    def admit(self, decoded: Decoded) -> None:
        """Take the next record."""
        record_type = decoded.type
        if record_type.formulas or record_type is self._schema.trailer:
            self._deriver.prepare(decoded)
        if self.trailer is not None:
            decoded.findings = [self._after_trailer(decoded.line, record_type.name)]
            return
        if record_type is self._schema.header:
            self._admit_header(decoded)
            return
        if not self._begun:
            decoded.findings += self._begin_without_header(decoded)
        if record_type is self._schema.trailer:
            self._admit_trailer(decoded)
            return
        self._groups.detail(decoded)
        self.totals.details += 1
        self.totals.by_type[record_type.name] += 1
        if decoded.record is None:
            self._misshapen += 1
        else:
            for keys in self.keys[record_type.name]:
                decoded.findings += keys.add(decoded)

    def admit_unknown(self, fault: Finding) -> Finding:
        """Take a line of unknown kind. Returns `fault`, or a finding that outranks it."""
        if self.trailer is not None:
            return self._after_trailer(fault.line, None)
        self.totals.details += 1
        self.totals.unknown += 1
        self._groups.unknown()
        return fault

    def admit_run(self, lines: Proved, start: int, line: int) -> tuple[int, list[Finding]]:
        """Take what can go in bulk of the `lines` from `start`, the first of which is `line`.

        Gives where that ends, which is at `start` if the next must come singly; and the findings.
        """
        if not self._begun or self.trailer is not None:
            return start, []
        stop, findings = self.bulk.take(lines, start, line)
        shapes, repeats = lines.shapes, []
        for kind, record_type in enumerate(self._schema.details if stop > start else ()):
            self.totals.by_type[record_type.name] += lines.kinds.count(kind, start, stop)
            for keys in self.keys[record_type.name]:
                if not (count := shapes.count(kind, start, stop)):
                    break
                numbers: Sequence[int] = range(line, line + stop - start)
                if count < len(numbers):
                    own = shapes[start:stop].translate(bytes(kind) + b"\1" + bytes(255 - kind))
                    numbers = list(compress(numbers, own))
                first = shapes.count(kind, 0, start)
                columns = [lines.keys(kind, f.name)[first : first + count] for f in keys.fields]
                repeats += keys.add_many(columns, numbers)
        self._misshapen += shapes.count(MISFIT, start, stop)
        self.totals.details += stop - start
        return stop, findings + sorted(repeats, key=attrgetter("line"))

    def owed(self, coming: RecordType | None) -> RecordType | None:
        """A record of totals that must come first, and that a writer can make. None is the end."""
        if not self.owes or self.trailer is not None:
            return None
        lacking = self._groups.cursor.lacking(coming.name if coming else None)
        return lacking if lacking in self.owes else None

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
        return self._groups.close(line)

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
        self._groups.header(decoded)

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
        counts = [field for field in decoded.type.fields if field.counts and decoded.record]
        if self.quote_left_open:
            self.totals.fragments = self.totals.unknown + self._misshapen
        is_judged = self._skipping or not self.quote_left_open
        wrong = self._deriver.settle(decoded, counts if is_judged else ())
        decoded.findings += self._groups.close(decoded.line, decoded) + wrong
