"""What the template needs, decided and spelt. The template only loops and branches."""

import re
from dataclasses import dataclass

from flowcodec.toolkit import child_attribute, slots

from ...analysis.names import Names
from ...language.expressions import FILENAME
from ...language.model import Enum, Field, Flow, Naming, Record, Slot, SlotPath
from . import kinds
from .coders import CoderView, coder_view
from .conditions import literal
from .schema import SchemaSource
from .source import Source, docstring


@dataclass(frozen=True)
class Attribute:
    """A declaration in a class, and the docstring after it."""

    declaration: str
    doc: str = ""


@dataclass(frozen=True)
class Class:
    name: str
    doc: str
    attributes: list[Attribute]


@dataclass(frozen=True)
class ModuleView:
    doc: str
    names: Names
    exports: list[str]
    enums: list[Class]
    records: list[Class]
    groups: list[Class]
    file_name: Class | None
    aliases: list[Attribute]
    header: str | None
    trailer: str | None
    tree: list[str]
    """The classes at the top of the tree; none for a flat layout."""
    writable: str
    constants: list[str]
    coders: list[CoderView]
    descriptions: dict[str, list[str]]
    """Of the parts of the file's name and of the parameters, by the class that holds them."""
    schema: str


class ViewBuilder:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._names = Names(flow)
        self._source = Source(self._names, flow.dialect.characters)

        self._needed = f"{self._names.dataclasses}.field()"
        """For a name that every class has, such as `mro`, which would pass for a default."""

    def module(self) -> ModuleView:
        flow, names = self._flow, self._names
        schema = SchemaSource(flow, names, self._source)
        header, trailer = (
            record.name if record else None for record in (flow.header, flow.trailer)
        )
        details = " | ".join(record.name for record in flow.details)
        aliases = {
            names.record: Attribute(f"{names.record} = {details}", '"""Any detail record."""')
        }
        for alias, name in (("Header", header), ("Trailer", trailer)):
            if name and alias not in names.classes:
                aliases[alias] = Attribute(f"{alias} = {name}")
        groups = {names.groups[path]: self._group(slot, path) for slot, path in self._parents()}
        file_name = self._file_name(flow.naming) if flow.naming else None
        parts = [*flow.naming.parts.values()] if flow.naming else []
        functions = ["check", "dumps", "iter_records", "loads", "read", "scan", "write"]
        classes = [*names.classes, *aliases, names.file, *([file_name.name] if file_name else [])]
        return ModuleView(
            doc=docstring("\n\n".join([f"{flow.name}, version {flow.version}.", flow.doc]), 0),
            names=names,
            exports=[*sorted(["CODEC", *classes], key=_export_order), *functions],
            enums=[self._enum(enum) for enum in flow.enums],
            records=[self._record(record) for record in flow.records],
            groups=list(groups.values()),
            file_name=file_name,
            aliases=list(aliases.values()),
            header=header,
            trailer=trailer,
            tree=[self._held(slot, ()) for slot in slots(flow.layout)] if groups else [],
            writable=" | ".join([names.record, *groups]),
            constants=schema.constants(),
            coders=[coder_view(flow, r, names, self._source) for r in flow.records],
            descriptions={
                names.holder(owner): [*map(schema.field, fields)]
                for owner, fields in ((FILENAME, parts), (None, flow.parameters))
                if fields
            },
            schema=schema.whole(),
        )

    def _file_name(self, naming: Naming) -> Class:
        doc = docstring(naming.doc or "The parts of a file's name.", 4)
        return Class(
            self._names.file_name, doc, [self._attribute(p) for p in naming.parts.values()]
        )

    def _enum(self, enum: Enum) -> Class:
        note = "The list is open: any other value is kept as a plain string." if enum.open else ""
        doc = "\n\n".join(filter(None, [enum.doc, note]))
        members = [Attribute(f"{m.name} = {m.code!r}", docstring(m.doc, 4)) for m in enum.members]
        return Class(enum.name, docstring(doc, 4), members)

    def _attribute(self, field: Field) -> Attribute:
        annotation, default = kinds.annotation(field, self._names), ""
        if field.constant is not None:
            annotation, default = f"ClassVar[{annotation}]", repr(field.constant)
        elif field.default is not None:
            default = literal(field, field.default, self._flow, self._source)
        elif not field.mandatory:
            default = "None"
        elif field.derivation:
            default = "0"
        elif hasattr(type, field.attribute):
            default = self._needed
        doc = field.doc or ("The writer fills this in." if field.derivation else "")
        return Attribute(
            f"{field.attribute}: {annotation}{default and ' = ' + default}", docstring(doc, 4)
        )

    def _record(self, record: Record) -> Class:
        doc = docstring(record.doc or f"The {record.name} record.", 4)
        return Class(record.name, doc, [self._attribute(field) for field in record.fields])

    def _parents(self) -> list[tuple[Slot, SlotPath]]:
        """Each slot that has children, the innermost first, since a class must precede its use."""
        found = [(slot, path) for path, slot in self._flow.paths.items() if slot.children]
        return sorted(found, key=lambda parent: _height(parent[0]))

    def _held(self, slot: Slot, above: SlotPath) -> str:
        """The class that stands for `slot` in a tree."""
        return self._names.groups.get((*above, slot.record.name), slot.record.name)

    def _group(self, slot: Slot, path: SlotPath) -> Class:
        names = self._names
        attributes = [Attribute(f"record: {slot.record.name}")]
        for child in slots(slot.children):
            held = self._held(child, path)
            if child.most == 1:
                declared = held if child.least else f"{held} | None = None"
            else:
                sequence = names.builtin("list")
                default = f" = {names.dataclasses}.field(default_factory={sequence})"
                declared = f"{sequence}[{held}]{'' if child.least else default}"
            attribute = child_attribute(child.record.name)
            if child.least and hasattr(type, attribute):
                declared += f" = {self._needed}"
            attributes.append(Attribute(f"{attribute}: {declared}"))
        doc = docstring(f"One {slot.record.name}, with the records below it.", 4)
        return Class(names.groups[path], doc, attributes)


def _height(slot: Slot) -> int:
    return 1 + max(map(_height, slots(slot.children)), default=0)


def _export_order(name: str) -> tuple[bool, list[str]]:
    """Constants, then classes, with numbers in their natural order: as ruff would have it."""
    return not name.isupper() or len(name) == 1, [
        p.zfill(20) if p.isdigit() else p for p in re.split("([0-9]+)", name)
    ]
