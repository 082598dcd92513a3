"""What is said of a name under the pointer. The facts are those of the reference pages."""

from collections.abc import Iterable, Iterator

from lsprotocol import types

from flowcodec.toolkit import listed
from flowcodec_gen.analysis.mentions import Scope, Symbol
from flowcodec_gen.language.model import Enum, Field, Flow, Member, Record, Slot
from flowcodec_gen.language.syntax import Node
from flowcodec_gen.outputs.reference.pages import as_text
from flowcodec_gen.outputs.reference.view import RecordView, meaning, paragraphs, parts_of

_MOST_CODES = 20


def hover(parts: Iterable[str], where: types.Range) -> types.Hover:
    text = "\n\n".join(filter(None, parts))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), where)


def described(symbol: Symbol, scope: Scope) -> Iterator[str]:
    """In paragraphs of Markdown, where a spec's own words stay plain text."""
    match symbol.part:
        case Field():
            yield from _field(symbol, scope)
        case Record() as record:
            yield f"**{as_text(record.name)}**: a record"
            yield from map(as_text, paragraphs(record.doc))
            if scope.spec.flow and record.name in scope.spec.flow.by_name:
                yield as_text(_view(record.name, scope).place)
        case Enum() as enum:
            yield f"**{as_text(enum.name)}**: {'an open' if enum.open else 'a'} list of codes"
            yield from map(as_text, paragraphs(enum.doc))
            yield _codes(enum)
        case Member() as member:
            yield code_and_label(member)
            yield f"`{symbol.owner}.{member.name}`"
        case Node() as definition:
            yield f"**{as_text(symbol.name)}**: a type"
            yield as_text(definition.place.text)
            yield from map(as_text, paragraphs(definition.doc))
        case None:
            yield as_text(symbol.place.file)


def code_and_label(member: Member) -> str:
    return ": ".join(filter(None, [f"**{as_text(member.code)}**", as_text(meaning(member))]))


def _codes(enum: Enum) -> str:
    codes = (f"{member.code} {member.label}".strip() for member in enum.members)
    return as_text(f"Codes: {listed(codes, most=_MOST_CODES)}.")


def _field(symbol: Symbol, scope: Scope) -> Iterator[str]:
    field = next(each for each in _view(symbol.owner, scope).fields if each.name == symbol.name)
    flow, title = scope.spec.flow, ".".join(filter(None, [symbol.owner, field.name]))
    # A shared record has columns or positions as the flow that includes it decides.
    unit = "column" if flow and flow.dialect.fixed else "position"
    is_placed = flow and symbol.owner in flow.by_name
    place = [f"{unit}{'s' * ('-' in field.position)} {field.position}"] if is_placed else []
    yield f"**{as_text(title)}**: {', '.join([*place, field.optionality, field.sizes])}"
    yield f"```python\n{field.attribute}: {field.annotation}\n```"
    yield as_text(field.doc)
    yield _codes(field.codes) if field.codes else as_text(f"Allowed: {field.allowed}.")
    yield as_text(" ".join(field.notes))
    rules = (f"{r.text}. Ruling: {r.ruling}" if r.ruling else r.text for r in field.rules)
    yield "\n".join(f"- {as_text(rule)}" for rule in rules)
    yield as_text(f"Ruling: {field.ruling}") if field.ruling else ""
    yield as_text(f"Rejection code: {field.rejection}") if field.rejection else ""


def _view(owner: str | None, scope: Scope) -> RecordView:
    spec, flow = scope.spec, scope.spec.flow
    if flow is None or (owner in scope.records and owner not in flow.by_name):
        # What is in no layout is still worth describing, so it is given one.
        layout = tuple((Slot(record, 0, None),) for record in spec.records if record.fields)
        flow = (flow or Flow("", "", "", ())).replace(
            layout=layout, header=None, trailer=None, naming=spec.naming, enums=spec.enums
        )
    records, *others = parts_of(flow)
    every = filter(None, [*records, *others])
    return next(each for each in every if each.name == (owner or "parameters"))
