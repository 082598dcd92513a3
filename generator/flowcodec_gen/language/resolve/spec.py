"""A whole spec."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from os.path import realpath

from flowcodec.toolkit import Spare, suggestion, walk

from ..expressions import ANY_RECORD, FILENAME, Tally
from ..model import Enum, Flow, Level, Naming, Record
from ..problems import Problems
from ..syntax import Node
from .cells import positioned, varied, without_spares
from .context import Context
from .enums import resolve_enum
from .fields import Entry, resolve_entries, resolve_parameter
from .framing import resolve_dialect
from .layout import envelope, resolve_level, with_variants
from .marks import resolve_marks
from .names import Names
from .records import resolve_record
from .sensitivity import with_sensitivity
from .settings import (
    resolve_advice,
    resolve_applies,
    resolve_naming,
    resolve_numbering,
    resolve_pictures,
    tied_to,
)
from .values import at_most_one, by_name


@dataclass(frozen=True)
class Spec:
    """All that a spec file and its includes define, in use or not."""

    flow: Flow | None
    """None in a file that only holds what others share."""
    enums: tuple[Enum, ...]
    records: tuple[Record, ...]
    naming: Naming | None


def resolve(
    tree: Node, definitions: list[Node], module: str, homes: Mapping[str, str], problems: Problems
) -> Spec:
    """The model, as far as it can be made. It is only sound if no problem was added.

    `homes` are the modules of shared files, by their real paths.
    """
    flow = at_most_one(tree.all("flow"), "the flow of this file", problems)
    named = by_name((node for node in definitions if node.kind != "filename"), problems)

    def of(kind: str) -> dict[str, Node]:
        return {name: node for name, node in named.items() if node.kind == kind}

    def home(node: Node) -> str:
        return homes.get(realpath(node.place.file), "") if homes else ""

    enums = {n: replace(resolve_enum(e, problems), home=home(e)) for n, e in of("enum").items()}
    context, nodes = _context(flow, enums, of("type"), problems), of("record")
    bases = _bases(nodes, problems)
    cells = _cells(nodes, bases, context)
    conventions = tree.all("filename") or [node for node in definitions if node.kind == "filename"]
    convention = at_most_one(conventions, "`filename`", problems)
    naming = resolve_naming(convention, context) if convention else None
    declared = by_name(flow.all("parameter") if flow else [], problems)
    parameters = tuple(resolve_parameter(n, context.outside_records()) for n in declared.values())
    owners = {name: [entry.field for entry in entries] for name, (entries, _) in cells.items()}
    owners |= {FILENAME: [*naming.parts.values()]} if naming else {}
    names = Names(owners, bases, parameters, problems, whole=flow is not None)
    records = {
        name: resolve_record(
            [nodes[each] for each in (bases.get(name), name) if each], *cells[name], names
        ).replace(home=home(node))
        for name, node in nodes.items()
    }
    records = with_sensitivity(records)
    spec = Spec(None, tuple(enums.values()), tuple(records.values()), naming)
    if flow is None:
        return spec
    layout = at_most_one(flow.all("layout"), "`layout`", problems)
    if layout is None:
        problems.add(flow.first.place, f"{flow.first.text} has no layout")
    level = resolve_level(layout.first, records, problems) if layout else ()
    unmarked = [name for name, node in nodes.items() if node.get("otherwise")]
    header, details, trailer = _placed(level, records, unmarked, context)
    advised_records, advised_bytes = resolve_advice(flow, problems)
    model = Flow(
        name=flow.first.text,
        version=flow.children[1].text,
        module=module,
        dialect=context.dialect,
        header=header,
        layout=details,
        trailer=trailer,
        naming=tied_to(header, naming) if header and naming else naming,
        numbering=resolve_numbering(flow, names),
        applies=resolve_applies(flow, header, names),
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
            is_slot = child.kind == "slot"
            subject = child.all("NAME")[0].text if is_slot else child.kind.replace("_", " ")
            yield subject, child.doc
        yield from _notes(child)


def _context(
    flow: Node | None, enums: Mapping[str, Enum], types: Mapping[str, Node], problems: Problems
) -> Context:
    for name, node in types.items():
        if not re.match("[A-Z].", name):
            problems.add(
                node.first.place, "a type's name is a capital letter, and at least one more"
            )
    if flow is None:
        return Context("", enums, types, problems)
    none = at_most_one(flow.all("none"), "`none`", problems)
    dialect, pictures = resolve_dialect(flow, problems), resolve_pictures(flow, problems)
    return Context(flow.first.text, enums, types, problems, dialect, pictures, none)


def _bases(nodes: Mapping[str, Node], problems: Problems) -> dict[str, str]:
    """Of each variant."""
    bases = {}
    for name, base in ((name, each.first) for name, n in nodes.items() for each in n.all("base")):
        if base.text not in nodes:
            problems.add(
                base.place, f"there is no record {base.text}{suggestion(base.text, nodes)}"
            )
        elif nodes[base.text].get("base"):
            problems.add(base.place, f"{base.text} is a variant itself, and so can have none")
        else:
            bases[name] = base.text
    return bases


def _cells(
    nodes: Mapping[str, Node], bases: Mapping[str, str], context: Context
) -> dict[str, tuple[list[Entry], list[Spare]]]:
    own = {name: resolve_entries(n.all("field", "reserved"), context) for name, n in nodes.items()}
    whole = own | {n: varied(own[b], own[n], b, context.problems) for n, b in bases.items()}
    return {n: without_spares(positioned(e, context), context.problems) for n, e in whole.items()}


def _placed(
    level: Level, records: Mapping[str, Record], unmarked: list[str], context: Context
) -> tuple[Record | None, Level, Record | None]:
    """Header, details and trailer, with what each record's place makes of it."""
    header, details, trailer = envelope(level)
    slots = [slot for slot in walk(with_variants(details, records)) if not slot.headless]
    used = {r.name: r for r in (header, *(slot.record for slot in slots), trailer) if r}
    marks = resolve_marks([*used.values()], unmarked, context.dialect, context.problems)
    for name, record in used.items():
        places = [slot for slot in slots if slot.record.name == name]
        is_leaf = record is not header and not any(slot.children for slot in places)
        record = _with_counts(record, records) if record is trailer else record
        is_single = bool(record.derived) and all(slot.most == 1 for slot in places)
        sums_up = is_leaf and bool(is_single or record.tallies)
        used[name] = record.replace(marks=marks.get(name), sums_up=sums_up)
    for variant in records.values():
        if variant.base in (each.name for each in (header, trailer) if each):
            context.problems.add(variant.place, "the header and the trailer can have no variants")
    first, last = (used[each.name] if each else None for each in (header, trailer))
    return first, with_variants(details, used), last


def _with_counts(trailer: Record, records: Mapping[str, Record]) -> Record:
    """A plain count needs no formula, and lets the records before it go in bulk."""
    bases, counts = {record.base for record in records.values()}, {}
    for name, term in trailer.derived:
        field = trailer.field(name)
        if not (isinstance(term, Tally) and field and field.kind.python is int):
            continue
        if term.how == "count" and not term.where and term.record not in bases:
            counts[name] = "*" if term.record == ANY_RECORD else term.record
    fields = (
        f.replace(counts=counts[f.name], formula=None) if f.name in counts else f
        for f in trailer.fields
    )
    derived = tuple((name, term) for name, term in trailer.derived if name not in counts)
    return trailer.replace(fields=tuple(fields), derived=derived)
