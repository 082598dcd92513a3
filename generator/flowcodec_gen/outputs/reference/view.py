"""All that there is to say of a flow, in plain text. Whoever shows it must keep it text."""

from collections.abc import Iterator
from dataclasses import dataclass

from flowcodec import Severity
from flowcodec.toolkit import counted, listed

from ...analysis.names import Names
from ...language.expressions import FILENAME, references
from ...language.model import Enum, Field, Flow, Member, Record, Unique
from ..python.kinds import annotation
from .drawing import drawing, occurrences

_OPTIONS = {"M": "mandatory", "O": "optional", "C": "conditional"}


@dataclass(frozen=True)
class RuleView:
    record: str
    severity: Severity
    text: str
    doc: str
    ruling: str
    reads: frozenset[str]
    """Each as `RECORD.FIELD`, `filename.PART` or a parameter's name."""


@dataclass(frozen=True)
class FieldView:
    name: str
    attribute: str
    annotation: str
    option: str
    domain: str
    length: int
    places: int
    doc: str
    allowed: str
    codes: Enum | None
    notes: tuple[str, ...]
    headings: tuple[str, ...]
    rejection: str | None
    ruling: str
    rules: tuple[RuleView, ...]
    """Those that read it, whichever record has them."""

    @property
    def sizes(self) -> str:
        """`M N 9 6`, as a spec has it."""
        return f"{self.option} {self.domain} {self.length} {self.places or ''}".rstrip()

    @property
    def optionality(self) -> str:
        return _OPTIONS[self.option]


@dataclass(frozen=True)
class RecordView:
    """A record, the parts of the file's name, or the parameters."""

    name: str
    identifier: str | None
    paragraphs: tuple[str, ...]
    place: str
    """Where and how often it comes; for the file's name, its form."""
    fields: tuple[FieldView, ...]
    rules: tuple[RuleView, ...] = ()


@dataclass(frozen=True)
class FlowView:
    name: str
    version: str
    module: str
    paragraphs: tuple[str, ...]
    facts: tuple[tuple[str, str], ...]
    layout: tuple[str, ...]
    rulings: tuple[str, ...]
    records: tuple[RecordView, ...]
    file_name: RecordView | None
    parameters: RecordView | None
    enums: tuple[Enum, ...]


def paragraphs(doc: str) -> tuple[str, ...]:
    return tuple(" ".join(part.split()) for part in doc.split("\n\n") if part.strip())


def meaning(member: Member) -> str:
    """All that is said of a code."""
    notes = list(paragraphs(member.doc))
    if member.spellings:
        others = listed((f'"{other}"' for other in member.spellings), most=len(member.spellings))
        notes.append(f"Also read from {others}, with a warning.")
    label = f"{member.label.removesuffix('.')}." if member.label and notes else member.label
    return " ".join([label, *notes]).strip()


def view_of(flow: Flow) -> FlowView:
    names = Names(flow)
    rules = [rule for record in flow.records for rule in _rules(record)]

    def fields(owner: str | None, own: list[Field]) -> tuple[FieldView, ...]:
        return tuple(_field(flow, names, owner, field, rules) for field in own)

    records = tuple(
        RecordView(
            record.name,
            record.identifier,
            paragraphs(record.doc),
            _place(flow, record),
            fields(record.name, [*record.fields, *record.ignored]),
            tuple(rule for rule in rules if rule.record == record.name),
        )
        for record in flow.records
    )
    file_name = parameters = None
    if naming := flow.naming:
        parts = fields(FILENAME, [*naming.parts.values()])
        file_name = RecordView(FILENAME, None, paragraphs(naming.doc), str(naming), parts)
    if flow.parameters:
        how = "Given by the caller, with --param or params=."
        parameters = RecordView("parameters", None, (), how, fields(None, [*flow.parameters]))
    return FlowView(
        flow.name,
        flow.version,
        flow.module,
        paragraphs(flow.doc),
        tuple(_facts(flow)),
        tuple(drawing(flow)),
        flow.rulings,
        records,
        file_name,
        parameters,
        flow.enums,
    )


def _facts(flow: Flow) -> Iterator[tuple[str, str]]:
    dialect = flow.dialect
    separator, *others = (
        "a tab" if mark == "\t" else f'"{mark}"'
        for mark in (dialect.separator, *dialect.other_separators)
    )
    separator += ", after the last field too" if dialect.closing_separator else ""
    yield "Separator", separator + (f"; also read with {listed(others)}" if others else "")
    yield "Quotes", "around all text" if dialect.quote == "text" else "only where needed"
    if dialect.characters:
        yield "Characters", f"only {dialect.characters}"
    if dialect.headings:
        yield "Headings", "a row of field names is written first, and is optional on reading"
    if numbering := flow.numbering:
        text = f"{numbering.number} rises" + (
            " by one with each file" if numbering.order == "consecutive" else ", and may skip"
        )
        text += "" if numbering.start is None else f", from {numbering.start}"
        by = listed(numbering.by, "and", len(numbering.by))
        yield "Numbering", text + (by and f"; there is a sequence for each {by}")
    sizes = [counted(flow.advised_records, "record")] if flow.advised_records else []
    sizes += [f"{flow.advised_bytes // 1_000_000:,} MB"] if flow.advised_bytes else []
    if sizes:
        yield "Size", f"a file of over {listed(sizes)} gets a warning"
    for subject, doc in flow.notes:
        yield f"Note on {subject}", " ".join(paragraphs(doc))


def _place(flow: Flow, record: Record) -> str:
    if record is flow.header or record is flow.trailer:
        return f"Comes once, {'first' if record is flow.header else 'last'}."
    places = (
        f"{occurrences(slot)} "
        + (
            f"under each {' of '.join(p.record.name for p in parents[::-1])}"
            if parents
            else "in a file"
        )
        for *parents, slot in flow.places_of(record)
    )
    return f"Occurrences: {'; '.join(places)}."


def _rules(record: Record) -> Iterator[RuleView]:
    for rule in record.rules:
        reads = frozenset(map(str, rule.references + references(*(t.where for t in rule.tallies))))
        text, doc = rule.words(record.name), " ".join(paragraphs(rule.doc))
        yield RuleView(record.name, rule.severity, text, doc, rule.ruling, reads)
    for unique in record.unique:
        reads = frozenset(f"{record.name}.{name}" for name in unique.fields)
        text, doc = _unique_text(unique), " ".join(paragraphs(unique.doc))
        yield RuleView(record.name, unique.severity, text, doc, "", reads)


def _unique_text(unique: Unique) -> str:
    fields = listed(unique.fields, "with", len(unique.fields))
    return (
        f"{fields} {'must' if unique.severity is Severity.ERROR else 'should'} be unique in a file"
    )


def _field(
    flow: Flow, names: Names, owner: str | None, field: Field, rules: list[RuleView]
) -> FieldView:
    kind, address = field.kind, f"{owner}.{field.name}" if owner else field.name
    codes = next((enum for enum in flow.enums if enum.name == field.enum), None)
    allowed = field.derivation or kind.outline()
    if field.ignored:
        allowed += "; ignored with a warning, and never written"
    printed = field.printed and f"The document prints {field.printed}. "
    return FieldView(
        field.name,
        field.attribute,
        annotation(field, names),
        field.option,
        kind.domain,
        kind.length,
        kind.places,
        " ".join(paragraphs(field.doc)),
        allowed,
        codes,
        tuple(_notes(field)),
        field.headings,
        field.rejection,
        printed + field.ruling,
        tuple(rule for rule in rules if address in rule.reads),
    )


def _notes(field: Field) -> Iterator[str]:
    if field.key:
        yield "Key: it identifies its record."
    if field.volatile:
        yield "Volatile: it changes with every extract."
    if field.sensitive:
        yield "Sensitive: it is never shown in a finding or a report."
    if getattr(field.kind, "padding_optional", False):
        yield "It is also read without its leading zeros."
    if field.default is not None:
        yield f"The default is {field.kind.encode(field.default)}."
    if field.headings:
        yield f"Its heading may also be {listed(field.headings, most=len(field.headings))}."
