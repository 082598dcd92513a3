"""The faulty lines that a page shows, gathered while the file is checked."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flowcodec import Finding, Line, Schema, Severity
from flowcodec.toolkit import Field, Run, clip

ROOM_FOR_A_FINDING = 500
"""Characters of page for each finding that `--max-findings` allows."""
_ALWAYS_KEPT = 30
"""Examples of each kind of finding, however many other findings came before."""
_LONGEST_CELL = 80
_MOST_SURPLUS = 20
_ABOUT_THE_WHOLE_LINE = ("unknown-record", "undecodable", "after-trailer", "title")

_Like = tuple[Severity, str | None, str]


@dataclass(frozen=True)
class Example:
    """A finding, with what may be shown of its line."""

    finding: Finding
    cells: Sequence[str | None]
    """None for a value that is masked. Empty where the finding is not about a line's cells."""
    marks: Mapping[int, Severity]
    """The cells that have findings, this one or another."""
    lined_up: bool
    concealed: bool

    @property
    def size(self) -> int:
        """Roughly what it adds to the page."""
        return 150 + len(self.finding.message) + sum(14 + len(cell or "") for cell in self.cells)


class Evidence:
    """Watches a check, in bounded memory. No value that must be masked is ever kept."""

    def __init__(self, schema: Schema, max_findings: int) -> None:
        self._schema = schema
        self._most = max_findings
        self._examples: dict[_Like, list[Example]] = defaultdict(list)
        self._sizes: Counter[Severity] = Counter()
        self._latest: dict[str | None, Line] = {}

    def __call__(self, event: Line | Run) -> None:
        rows: list[list[str]] = []
        for finding in event.findings:
            examples = self._examples[_like(finding)]
            if not self._has_room(finding.severity, len(examples)):
                continue
            if isinstance(event, Run):
                rows = rows or list(event.rows())
                line: Line | None = self._line_of_run(finding, rows, event.start)
            else:
                line = self._line_meant(finding, event)
            examples.append(self._example(finding, line))
            self._sizes[finding.severity] += examples[-1].size
        if isinstance(event, Line):
            self._latest[event.kind] = event

    def like(self, finding: Finding) -> list[Example]:
        """The first examples of the group that `finding` belongs to."""
        return self._examples[_like(finding)]

    def _has_room(self, severity: Severity, examples: int) -> bool:
        # Each severity has room of its own, so that early warnings leave some for errors.
        return examples < self._most and (
            examples < _ALWAYS_KEPT or self._sizes[severity] < self._most * ROOM_FOR_A_FINDING
        )

    def _line_of_run(self, finding: Finding, rows: list[list[str]], start: int) -> Line:
        number, width = finding.line or start, len(self._fields(finding.record))
        cells = rows[number - start][:width]
        return Line(number, finding.record, cells, None, [finding], lined_up=True)

    def _line_meant(self, finding: Finding, line: Line) -> Line | None:
        """A finding on a group is met after its parent's line."""
        for each in (line, self._latest.get(finding.record)):
            if each and each.number == finding.line and each.kind == finding.record:
                return each if each.kind or finding.code in _ABOUT_THE_WHOLE_LINE else None
        return None

    def _fields(self, kind: str | None) -> Sequence[Field[Any]]:
        return self._schema.records[kind].fields if kind else ()

    def _example(self, finding: Finding, line: Line | None) -> Example:
        if line is None or (line.concealed and not line.lined_up):
            return Example(finding, (), {}, lined_up=False, concealed=line is not None)
        fields = self._fields(line.kind)
        positions = {field.name: at for at, field in enumerate(fields)}
        marks: dict[int, Severity] = {}
        for each in (finding, *line.findings):
            if each.field in positions and (each.line, each.record) == (line.number, line.kind):
                marks.setdefault(positions[each.field], each.severity)
        cells: list[str | None] = []
        for at, text in enumerate(line.fields[: len(fields) + _MOST_SURPLUS]):
            hidden = line.concealed or (at < len(fields) and fields[at].sensitive)
            # That a sensitive field is filled in can tell as much as its value.
            cells.append(
                None if hidden and (text or at not in marks) else clip(text, _LONGEST_CELL)
            )
        if len(line.fields) > len(cells):
            cells[-1] = f"… and {len(line.fields) - len(cells) + 1:,} more"
        return Example(finding, cells, marks, line.lined_up, line.concealed)


def _like(finding: Finding) -> _Like:
    return finding.severity, finding.record, finding.summary
