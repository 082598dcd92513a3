"""What is said of each kind of thing, and how it is printed."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flowcodec.toolkit import CATALOGUE, printable
from flowcodec_gen.language.model import Enum, Member, NamedType
from flowcodec_gen.outputs.reference.view import (
    FieldView,
    FlowView,
    RecordView,
    RuleView,
    meaning,
    paragraphs,
)

from ...console.terminal import say, styled

_WIDTH = 100


class Section(NamedTuple):
    """Rows of labels and, last in each, a text that may be wrapped."""

    heading: str
    rows: tuple[tuple[str, ...], ...]
    wraps: bool = True


Answer = tuple[Section, ...]


def _prose(texts: Iterable[str]) -> Section:
    return Section("", tuple((text,) for text in texts if text))


def _facts(facts: Iterable[tuple[str, str | None]]) -> Section:
    return Section("", tuple((label, text) for label, text in facts if text))


def _rules(rules: Iterable[RuleView], with_record: bool) -> Section:
    rows: list[tuple[str, ...]] = []
    for rule in rules:
        rows.append((rule.severity, f"in {rule.record}, {rule.text}" if with_record else rule.text))
        rows += [
            ("", note) for note in (rule.doc, rule.ruling and f"Ruling: {rule.ruling}") if note
        ]
    return Section("Rules", tuple(rows))


def _codes(enum: Enum | None) -> Section:
    members = enum.members if enum else ()
    return Section("Codes", tuple((member.code, meaning(member)) for member in members))


def of_flows(flows: Iterable[FlowView]) -> Answer:
    rows = ((f.module, f"{f.name} {f.version}", " ".join(f.paragraphs[:1])) for f in flows)
    return (Section("", tuple(rows)),)


def of_flow(flow: FlowView) -> Answer:
    parameters = flow.parameters.fields if flow.parameters else ()
    facts = [
        ("Version", flow.version),
        *flow.facts,
        ("File name", flow.file_name.place if flow.file_name else None),
        *(("Parameter", f"{p.name}: {p.allowed}. {p.doc}") for p in parameters),
    ]
    return (
        _prose(flow.paragraphs),
        _facts(facts),
        Section("Layout", tuple((line,) for line in flow.layout), wraps=False),
        Section("Rulings", tuple(("-", ruling) for ruling in flow.rulings)),
    )


def of_record(record: RecordView) -> Answer:
    width = max(len(field.position) for field in record.fields)
    fields = (
        (field.position.rjust(width), field.name, field.sizes, field.allowed)
        for field in record.fields
    )
    return (
        _prose([*record.paragraphs, record.place]),
        Section("Fields", tuple(fields)),
        _rules(record.rules, with_record=False),
        Section("Rulings", tuple((f.name, f.ruling) for f in record.fields if f.ruling)),
    )


def of_field(field: FieldView) -> Answer:
    facts = [
        ("Sizes", f"{field.sizes} ({field.optionality})"),
        ("Type", field.named_type.name if field.named_type else None),
        ("Holds", field.allowed),
        ("Python", f"{field.attribute}: {field.annotation}"),
        ("Rejection", field.rejection),
        *(("Note", note) for note in field.notes),
        ("Ruling", field.ruling),
    ]
    rules = _rules(field.rules, with_record=True)
    return (_prose([field.doc]), _facts(facts), _codes(field.codes), rules)


def of_type(named: NamedType, fields: Iterable[tuple[str, FieldView]]) -> Answer:
    """`fields` are those that have it, each with its record."""
    rows = ((f"{record}.{field.name}", field.sizes, field.allowed) for record, field in fields)
    return (
        _prose(paragraphs(named.doc)),
        _facts([("Sizes", named.sizes)]),
        Section("Fields", tuple(rows)),
    )


def of_list(enum: Enum) -> Answer:
    other = "kept, with a warning" if enum.open else "an error"
    return (_prose([*paragraphs(enum.doc), f"Any other value is {other}."]), _codes(enum))


def of_code(enum: Enum, member: Member) -> Answer:
    return (_facts([("Means", meaning(member)), ("Python", f"{enum.name}.{member.name}")]),)


def of_rejection(field: FieldView) -> Answer:
    return (_facts([("Rejects", f"a fault in {field.name}"), ("Which holds", field.allowed)]),)


def of_finding(code: str) -> Answer:
    entry = CATALOGUE[code]
    return (_facts([("Finding", entry.summary.format("NAME")), ("Severity", entry.severity)]),)


def say_answer(titles: Sequence[str], answer: Answer) -> None:
    for title in titles:
        say(styled(title, bold=True))
    for at, section in enumerate(section for section in answer if section.rows):
        if at:
            say()
        if section.heading:
            say("  ", styled(section.heading, bold=True))
        _say_rows(section, "    " if section.heading else "  ")


def _say_rows(section: Section, indent: str) -> None:
    rows = [[printable(cell) for cell in row] for row in section.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    columns = min(shutil.get_terminal_size().columns, _WIDTH) if sys.stdout.isatty() else _WIDTH
    for *labels, text in rows:
        start = indent + "".join(f"{c:{width}}  " for c, width in zip(labels, widths, strict=True))
        room = max(columns - len(start), 30)
        lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
        first, *rest = lines if section.wraps and lines else [text]
        say(styled(start if first else start.rstrip(), "cyan"), first)
        for line in rest:
            say(" " * len(start), line)
