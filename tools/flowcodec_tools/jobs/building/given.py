"""The header, the trailer and the file's name: from `--set`, else the input, else defaults."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence

from flowcodec import FileName, FlowError, Schema, Severity
from flowcodec.toolkit import (
    ERRORS,
    Cells,
    Decoded,
    Field,
    Naming,
    Settings,
    listed,
    name_texts,
    suggestion,
)

from ...errors import CannotError
from ...tables.envelope import is_dated_by_default, name_defaults, name_parts
from ...tables.names import NAME_PARTS
from ...tables.readers.problems import Problems
from ...tables.readers.table import Cell, Place, Table, is_blank
from .headings import Vocabulary
from .judge import Judge
from .source import Source
from .spool import Entry

HEADER, TRAILER, NAME = -1, -2, -3
"""The numbers that they have among the rows."""

_SET = Place("--set")


class Given:
    def __init__(
        self,
        schema: Schema,
        values: Mapping[str, str],
        entries: Mapping[str, Entry],
        problems: Problems,
        source: Source,
    ) -> None:
        """`values` are those of `--set`, and `entries` the input's. Raises CannotError."""
        self._schema = schema
        self._entries = entries
        self._source = source
        self._problems = problems
        record_types = {HEADER: schema.header, TRAILER: schema.trailer, NAME: name_parts(schema)}
        self._types = {
            number: record_type for number, record_type in record_types.items() if record_type
        }
        self._set: dict[tuple[int, str], str] = {}
        for name, text in values.items():
            for target in self._targets(name):
                if self._set.setdefault(target, text) != text:
                    raise CannotError(f"--set gives {target[1]} two values")

    def number(self, holders: Iterable[str], number: int) -> None:
        """Puts the file's number in these fields, whatever the input has there."""
        for reference in holders:
            self._set |= dict.fromkeys(self._targets(reference), str(number))

    def sets(self, reference: str) -> bool:
        return any(target in self._set for target in self._targets(reference))

    def _targets(self, name: str) -> list[tuple[int, str]]:
        owner, _, bare = name.rpartition(".")
        targets = [
            (number, field.name)
            for number, record_type in self._types.items()
            if owner.lower() in ("", "filename" if number == NAME else record_type.name.lower())
            and (field := record_type.field(Vocabulary(record_type).meaning(bare) or ""))
            and not field.is_derived
        ]
        if not targets:
            fields = (field for record_type in self._types.values() for field in record_type.values)
            names = list(dict.fromkeys(field.name for field in fields if not field.is_derived))
            hint = suggestion(bare, names) or f"; it takes {listed(names) or 'none here'}"
            raise CannotError(
                f"--set {name}: the header and the file's name have no such field{hint}"
            )
        return targets

    def place(self, number: int, name: str | None) -> Place:
        record_type = self._types[number]
        if (number, name) in self._set:
            return _SET
        entry = self._entries.get(record_type.name)
        if entry:
            return entry.place(name)
        return Place(
            {HEADER: "the header", TRAILER: "the trailer", NAME: "the file's name"}[number]
        )

    def cells(self, number: int) -> tuple[dict[str, Cell], Table]:
        """Those that are given, by their fields' names."""
        record_type = self._types[number]
        entry = self._entries.get(record_type.name)
        own = zip(record_type.fields, entry.cells or (), strict=False) if entry else ()
        cells = {field.name: cell for field, cell in own if cell != ""}
        cells |= {name: text for (of, name), text in self._set.items() if of == number}
        return cells, entry.origin.table if entry else Table("", "")

    def header(self, judge: Judge, today: datetime.date) -> Decoded | None:
        record_type = self._schema.header
        if record_type is None:
            return None
        cells, table = self.cells(HEADER)
        now = datetime.datetime.combine(today, datetime.datetime.now().time())
        for field in filter(is_dated_by_default, record_type.values):
            if is_blank(cells.get(field.name, "")) and not self._source.is_mended:
                cells[field.name] = text = _present(field, now)
                self._problems.notes.append(
                    f"{field.name} is not given, so it is the present: {text}"
                )
        for part, name in self._schema.naming.from_header if self._schema.naming else ():
            if name not in cells and (cell := self.cells(NAME)[0].get(part)):
                cells[name] = cell
        return self._decode(HEADER, cells, table, judge)

    def trailer(self, judge: Judge) -> Decoded | None:
        if self._schema.trailer is None:
            return None
        return self._decode(TRAILER, *self.cells(TRAILER), judge)

    def _decode(
        self, number: int, cells: Mapping[str, Cell], table: Table, judge: Judge
    ) -> Decoded:
        record_type = self._types[number]
        entry = self._entries.get(record_type.name)
        if entry and entry.cells is None:
            return judge.decode(record_type, None, table, number)
        decoded = judge.decode(
            record_type, [cells.get(f.name, "") for f in record_type.fields], table, number
        )
        for finding in decoded.findings:
            field = record_type.field(finding.field or "")
            if finding.code == "missing" and not (field and field.is_derived):
                finding.message = _lacking(finding.field or "", entry)
        return decoded

    @property
    def sets_only_the_name(self) -> list[str]:
        return [name for of, name in self._set if of == NAME and (HEADER, name) not in self._set]

    def name(
        self,
        naming: Naming,
        judge: Judge,
        settings: Settings,
        header: Decoded | None,
        known: Sequence[FileName],
        converted: bool,
    ) -> str | None:
        """The file's name, or None if that has faults.

        `known` are names that it may have had. If it was `converted`, it certainly had one.
        """
        if NAME not in self._types:
            return str(naming)
        record_type = self._types[NAME]
        given, table = self.cells(NAME)
        cells = {**self._inherited(naming, header, next(iter(known), None)), **given}
        self._weigh_defaults(naming, given, known, converted)
        texts, faults = judge.texts(
            record_type, [cells.get(f.name, "") for f in record_type.fields], table, NAME
        )
        reader = Cells(len(texts), settings.reading())
        reader.texts = texts
        values = {
            part.attribute: (reader.mandatory if part.mandatory else reader.optional)(at, part)
            for at, part in enumerate(record_type.fields)
        }
        wrong = {at: fault for at, fault in [*reader.faults, *faults] if fault.code in ERRORS}
        excused = {p for p, f in naming.from_header if header and f in header.unsound}
        for at, fault in wrong.items():
            part = record_type.fields[at]
            finding = part.finding(NAME_PARTS, texts[at], fault, NAME)
            if fault.code == "missing":
                lacking = _lacking(part.name, self._entries.get(NAME_PARTS))
                finding.message = f"to name the file {naming}, {lacking}"
                finding.message += ", or give --out the file's own path"
            judge.report([] if part.name in excused else [finding])
        try:
            return None if wrong else str(naming.cls(**values))
        except FlowError as error:
            for finding in error.findings:
                finding.line = NAME
            judge.report(error.findings)
            return None

    def _weigh_defaults(
        self, naming: Naming, given: Collection[str], known: Sequence[FileName], converted: bool
    ) -> None:
        """A default may make a live file of a test, so none stands in for a part that was lost."""
        settled = {*given, *dict(naming.from_header)}
        defaults = {
            name: naming.parts[name].text_of(value)
            for name, value in name_defaults(naming).items()
            if name not in settled
        }
        if known:
            doubted = [p for p in defaults if len({dict(name_texts(n)).get(p) for n in known}) > 1]
            cause = f"it was {known[0]}, but the input is named after {known[-1]}"
        elif converted:
            doubted = list(defaults)
            cause = "the input has lost the name of the file that it came from"
        else:
            if taken := [f"{name}={text}" for name, text in defaults.items() if text]:
                note = f"the name has {listed(taken, 'and')} by default; --set gives another"
                self._problems.notes.append(note)
            return
        for name in doubted:
            part = naming.parts[name]
            takes = part.kind.describe() + ("" if part.mandatory else ", or nothing")
            problem = f"{name} is not known, since {cause}; add --set {name}=VALUE ({takes})"
            self._problems.error(self.place(NAME, name), problem)

    def _inherited(
        self, naming: Naming, header: Decoded | None, earlier: FileName | None
    ) -> dict[str, Cell]:
        """The header outranks an earlier name only where the two must agree, or on `--set`."""
        texts: dict[str, Cell] = {
            name: naming.parts[name].text_of(value) for name, value in name_defaults(naming).items()
        }
        if earlier:
            texts = dict.fromkeys(naming.parts, "")
            texts.update(name_texts(earlier))
        for part, name in naming.from_header:
            field = header.type.field(name) if header else None
            if header is None or header.record is None or field is None or name in header.unsound:
                continue
            rules = (rule for rule in header.type.rules if f"filename.{part}" in rule.uses)
            binding = any(rule.severity is Severity.ERROR for rule in rules)
            # In a file that is being mended, nobody has said which of the two is wrong.
            binding &= not self._source.is_mended
            if binding or not earlier or (HEADER, name) in self._set:
                value = getattr(header.record, field.attribute)
                texts[part] = (
                    field.text_of(value)
                    if isinstance(value, str)
                    else naming.parts[part].text_of(value)
                )
        return texts


def _present(field: Field[object], now: datetime.datetime) -> str:
    kind, scale = field.kind, field.kind.unbounded().scale(now.date())
    assert scale is not None
    return kind.encode(scale.at(scale.floor(now)))


def _lacking(name: str, entry: Entry | None) -> str:
    fill = "fill it in, or " if entry else ""
    return f"{name} is mandatory, but is not given; {fill}add --set {name}=VALUE"
