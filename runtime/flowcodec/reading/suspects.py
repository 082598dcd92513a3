"""The findings of a run whose lines are proved but for some suspect fields.

A file that is wrong throughout has far more findings than a report keeps. Past those, each
distinct text is judged once for all the fields of its kind, and the rest are only counted.
"""

from collections import Counter
from functools import partial
from typing import Any

from ..engines.converter import Converter
from ..findings import Finding
from ..findings.report import Collector
from ..records.decoder import Suspect
from ..schema import RecordType, Schema
from ..values.cache import Cache
from .scanner import Scanner
from .vouching import Voucher

_Verdicts = Cache[str | None, tuple[int, ...]]
"""By text: the number of each of its findings' likes."""

_Examples = Cache[str | None, str | None]
"""By text: the first that had like findings."""


class Suspects:
    def __init__(self, schema: Schema, scanner: Scanner, voucher: Voucher) -> None:
        self._schema = schema
        self._scanner = scanner
        self._voucher = voucher
        self._known: tuple[Any, tuple[list[int], Converter]] | None = None
        self._verdicts: dict[tuple[str, int], tuple[_Examples, _Verdicts]] = {}
        """By type and position."""
        self._examples: list[tuple[object, _Examples]] = []
        """Fields that admit the same share them."""
        self._likes: list[Finding] = []
        self._numbers: dict[object, int] = {}

    def findings(self, data: bytes, numbers: list[int], counter: Collector | None) -> list[Finding]:
        """Less any that the `counter` is told of. `numbers` are those of the lines."""
        suspects, details = self._voucher.suspects, self._schema.details
        kinds, converter = self._converter()
        columns, counts = converter.columns(data), Counter[int]()
        faulty: dict[int, set[int]] = {}
        judged = [
            (kind, texts, *self._verdicts_on(details[kind], suspect))
            for kind, own in zip(kinds, columns, strict=True)
            for suspect, texts in zip(suspects[details[kind].name], own, strict=True)
        ]
        if counter is not None and not self._may_hold_headings(data):
            for _, texts, examples, verdicts in judged:
                for example, count in Counter(map(examples.__getitem__, texts)).items():
                    for like in verdicts[example]:
                        counts[like] += count
            if all(counter.has_enough_like(self._likes[like]) for like in counts):
                for like, count in counts.items():
                    counter.count_like(self._likes[like], count)
                return []
        for kind, texts, examples, verdicts in judged:
            own = (at for at, text in enumerate(texts) if verdicts[examples[text]])
            faulty.setdefault(kind, set()).update(own)
        return self._worded(data, numbers, converter.kinds(data), faulty)

    def _worded(
        self, data: bytes, numbers: list[int], kinds: bytes, faulty: dict[int, set[int]]
    ) -> list[Finding]:
        """`faulty` has, by kind, the positions of some lines among those of that kind."""
        chosen = []
        for kind, positions in faulty.items():
            own = [at for at, each in enumerate(kinds) if each == kind]
            chosen += [own[position] for position in positions]
        lines, chosen = data.splitlines(keepends=True), sorted(chosen)
        rows = self._voucher.converters.framing.rows(b"".join(lines[at] for at in chosen))
        numbered = zip((numbers[at] for at in chosen), rows, strict=True)
        return self._scanner.judge_suspects(numbered, self._voucher.suspects)

    def _may_hold_headings(self, data: bytes) -> bool:
        """A row of them has one finding in place of those of its fields."""
        if (table := self._schema.table) is None:
            return False
        last = self._voucher.converters.framing.cells(data, [len(table.fields) - 1])
        return any(table.field(text) for (text,) in set(last))

    def _converter(self) -> tuple[list[int], Converter]:
        """With the kind of each of its plans."""
        converters, suspects = self._voucher.converters, self._voucher.suspects
        if self._known is None or self._known[0] != (converters, suspects):
            wanted = {name: [each.field for each in own] for name, own in suspects.items() if own}
            kinds = [plan.kind for plan in converters.plans(wanted)]
            self._known = (converters, suspects), (kinds, converters.of(wanted, as_text=True))
        return self._known[1]

    def _verdicts_on(
        self, record_type: RecordType, suspect: Suspect
    ) -> tuple[_Examples, _Verdicts]:
        key = record_type.name, suspect.position
        if key not in self._verdicts:
            judge = partial(self._judge, record_type, suspect)
            admits = suspect.field.kind, suspect.field.mandatory
            examples = next((each for own, each in self._examples if own == admits), None)
            if examples is None:
                first = dict[object, str | None]().setdefault
                self._examples.append((admits, examples := Cache(lambda t: first(judge(t), t))))
            self._verdicts[key] = examples, Cache(judge)
        return self._verdicts[key]

    def _judge(
        self, record_type: RecordType, suspect: Suspect, text: str | None
    ) -> tuple[int, ...]:
        texts = [""] * len(record_type.fields)
        texts[suspect.position] = text or ""
        findings = self._scanner.decoder.judge_suspects(record_type, texts, 0, [suspect]).findings
        return tuple(map(self._number, findings))

    def _number(self, finding: Finding) -> int:
        like = finding.severity, finding.record, finding.summary
        if like not in self._numbers:
            self._numbers[like] = len(self._likes)
            self._likes.append(finding)
        return self._numbers[like]
