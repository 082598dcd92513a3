"""A whole spec."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flowcodec.toolkit import Dialect

from ..expressions import FILENAME
from ..model import Enum, Field, Flow, Naming, Record, stand_in
from ..problems import Problems
from ..syntax import Node
from .enums import resolve_enum
from .fields import resolve_fields, resolve_parameter
from .kinds import Context
from .layout import envelope, resolve_level
from .rules import Names, resolve_rule, resolve_unique
from .settings import resolve_advice, resolve_dialect, resolve_naming, resolve_numbering, tied_to
from .values import at_most_one, by_name


@dataclass(frozen=True)
class Spec:
    """All that a spec file and its includes define, in use or not."""

    flow: Flow | None
    """None in a file that only holds what others share."""
    enums: tuple[Enum, ...]
    records: tuple[Record, ...]
    naming: Naming | None


def resolve(tree: Node, definitions: list[Node], module: str, problems: Problems) -> Spec:
    """The model, as far as it can be made. It is only sound if no problem was added."""
    flow = at_most_one(tree.all("flow"), "the flow of this file", problems)
    dialect = resolve_dialect(flow, problems) if flow else Dialect()
    named = by_name((node for node in definitions if node.kind != "filename"), problems)
    enums = {n: resolve_enum(node, problems) for n, node in named.items() if node.kind == "enum"}
    context = Context(flow.first.text if flow else "", dialect.characters, enums, problems)

    nodes = {name: node for name, node in named.items() if node.kind == "record"}
    fields = {name: resolve_fields(node.all("field"), context) for name, node in nodes.items()}
    conventions = tree.all("filename") or [node for node in definitions if node.kind == "filename"]
    convention = at_most_one(conventions, "`filename`", problems)
    naming = resolve_naming(convention, context) if convention else None
    declared = by_name(flow.all("parameter") if flow else [], problems)
    parameters = tuple(resolve_parameter(node, context) for node in declared.values())
    owners = fields | ({FILENAME: [*naming.parts.values()]} if naming else {})
    names = Names(owners, parameters, problems, whole=flow is not None)
    records = {name: _record(node, fields[name], names) for name, node in nodes.items()}
    spec = Spec(None, tuple(enums.values()), tuple(records.values()), naming)
    if flow is None:
        return spec

    layout = at_most_one(flow.all("layout"), "`layout`", problems)
    if layout is None:
        problems.add(flow.first.place, f"{flow.first.text} has no layout")
    header, details, trailer = envelope(
        resolve_level(layout.first, records, problems) if layout else ()
    )
    advised_records, advised_bytes = resolve_advice(flow, problems)
    model = Flow(
        name=flow.first.text,
        version=flow.children[1].text,
        module=module,
        dialect=dialect,
        header=header,
        layout=details,
        trailer=trailer,
        naming=tied_to(header, naming) if header and naming else naming,
        numbering=resolve_numbering(flow, names),
        parameters=parameters,
        advised_records=advised_records,
        advised_bytes=advised_bytes,
        rulings=tuple(ruling.sentence for ruling in flow.all("ruling")),
        notes=tuple(_notes(flow)),
        doc=flow.doc,
        place=flow.first.place,
    )
    in_use = {field.enum for field in model.fields}
    model = model.replace(enums=tuple(enum for enum in spec.enums if enum.name in in_use))
    return replace(spec, flow=model)


def _notes(node: Node) -> Iterator[tuple[str, str]]:
    for child in node.children:
        if child.doc and child.kind != "parameter":
            subject = child.first.text if child.kind == "slot" else child.kind.replace("_", " ")
            yield subject, child.doc
        yield from _notes(child)


def _record(node: Node, fields: list[Field], names: Names) -> Record:
    name, problems = node.first.text, names.problems
    kept = [field for field in fields if not field.ignored]
    if not kept:
        problems.add(node.first.place, f"{name} has no fields")
    for field in fields[: len(kept)]:
        if field.ignored:
            problems.add(
                field.place, f"{field.name} is ignored, so no field that is kept may follow it"
            )
    return Record(
        cls=stand_in(name),
        fields=tuple(kept),
        ignored=tuple(field for field in fields if field.ignored),
        rules=tuple(
            rule for child in node.all("rule") for rule in resolve_rule(child, name, names)
        ),
        unique=tuple(u for child in node.all("unique") for u in resolve_unique(child, name, names)),
        doc=node.doc,
        place=node.first.place,
    )
