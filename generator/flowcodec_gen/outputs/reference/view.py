"""All that there is to say of a flow, in plain text. Whoever shows it must keep it text."""

from collections.abc import Iterator
from dataclasses import dataclass

from flowcodec import Severity
from flowcodec.toolkit import counted, lineages, listed, quote

from ...analysis.names import Names
from ...language.expressions import FILENAME
from ...language.model import Enum, Field, Flow, Member, NamedType, Record, Unique
from ...language.resolve.cells import cells_of, span_of
from ..python.kinds import annotation
from .dialects import facts
from .drawing import drawing, occurrences

_OPTIONS = {"M": "mandatory", "O": "optional", "C": "conditional"}
_USUAL_FILL = {
    "T": [("left", " ")],
    "N": [("right", "0"), ("left", "0")],
    "D": [("right", " ")],
    "M": [("right", " ")],
}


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
    position: str
    """Its number, or in a fixed width its columns."""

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
    named_type: NamedType | None = None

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


def parts_of(flow: Flow) -> tuple[tuple[RecordView, ...], RecordView | None, RecordView | None]:
    """Its records, its file's name and its parameters."""
    names = Names(flow)
    rules = [rule for record in flow.records for rule in _rules(record)]

    def fields(owner: str | None, own: list[Field]) -> tuple[FieldView, ...]:
        places = _positions(flow.by_name.get(owner or ""), own)
        return tuple(_field(flow, names, owner, f, places[f.name], rules) for f in own)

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
    return records, file_name, parameters


def view_of(flow: Flow) -> FlowView:
    return FlowView(
        flow.name,
        flow.version,
        flow.module,
        paragraphs(flow.doc),
        tuple(_facts(flow)),
        tuple(drawing(flow)),
        flow.rulings,
        *parts_of(flow),
        flow.enums,
    )


def _facts(flow: Flow) -> Iterator[tuple[str, str]]:
    yield from facts(flow.dialect)
    if flow.applies:
        yield "Applies", f"to a file whose {flow.applies}"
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
        for *parents, slot in lineages(flow.layout)
        if slot.record.name == record.name
    )
    words = f"Occurrences: {'; '.join(places)}."
    if record.base:
        words = f"A variant of {record.base}, which it may stand in place of."
    if record.is_owed and any(s.least for s in flow.paths.values() if s.record is record):
        words += " A writer puts it in where it is left out."
    if record.marks is not None:
        words += (
            f" It is {f'a line where {record.known_by}' if record.marks else 'any other line'}."
        )
    return words


def _rules(record: Record) -> Iterator[RuleView]:
    for rule in record.rules:
        reads = frozenset(
            map(str, [*rule.references, *(r for t in rule.tallies for r in t.references)])
        )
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
    flow: Flow, names: Names, owner: str | None, field: Field, position: str, rules: list[RuleView]
) -> FieldView:
    kind, address = field.kind, f"{owner}.{field.name}" if owner else field.name
    codes = next((enum for enum in flow.enums if enum.name == field.enum), None)
    allowed = field.derivation or kind.outline()
    if field.ignored:
        allowed += "; ignored with a warning, and never written"
    printed = field.printed and f"The document prints {field.printed}. "
    return FieldView(
        field.name,
        position,
        field.attribute,
        annotation(field, names),
        field.option,
        kind.domain,
        field.width or kind.length,
        kind.single.places,
        " ".join(paragraphs(field.doc)),
        allowed,
        codes,
        (*_notes(field), *_signs(flow.by_name.get(owner or ""), field)),
        field.headings,
        field.rejection,
        printed + field.ruling,
        tuple(rule for rule in rules if address in rule.reads),
        field.named_type,
    )


def _positions(record: Record | None, fields: list[Field]) -> dict[str, str]:
    """After a list whose length varies, they are counted from its end."""
    positions, start, mark = {}, 1, ""
    for cell in [*cells_of(record), *record.ignored] if record else fields:
        span = span_of(cell) if record else 1
        last = "…" if span is None else f"-{start + span - 1}" * (span > 1)
        positions[cell.name] = f"{mark}{start}{last}"
        start, mark = (1, "+") if span is None else (start + span, mark)
    return positions


def _signs(record: Record | None, field: Field) -> Iterator[str]:
    for spare in record.spare if record else ():
        if spare.sign_of == field.name:
            plus, minus = (quote(sign) if sign else "empty" for sign in spare.signs)
            where = f"{spare.cell.name}{spare.cell.columns()[1]}"
            yield f"Its sign stands in {where}: {plus}, or {minus} if it is negative."


def _notes(field: Field) -> Iterator[str]:
    if field.key:
        yield "Key: it identifies its record."
    if field.volatile:
        yield "Volatile: it changes with every extract."
    if field.sensitive:
        yield "Sensitive: it is never shown in a finding or a report."
    if field.kind.zero_padding[1]:
        yield "It is also read without its leading zeros."
    if field.formula:
        yield f"It is {field.kind.outline()}."
    if field.times:
        yield f"The number of its values is {field.times.text}."
    if field.width and (field.align, field.fill) not in _USUAL_FILL[field.kind.domain]:
        yield f"It is set to the {field.align}, and filled with {quote(field.fill)}."
    if field.none is not None:
        yield f"{quote(field.none)} stands for no value."
    if field.may_be_absent:
        yield "A line may end before it."
    if field.quoted is not None:
        yield f"It is {'always' if field.quoted else 'never'} in quotes."
    if field.default is not None:
        yield f"The default is {field.kind.encode(field.default)}."
    if field.headings:
        yield f"Its heading may also be {listed(field.headings, most=len(field.headings))}."
