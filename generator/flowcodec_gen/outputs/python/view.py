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
    home: str = ""
    """The shared module that has it, or its base."""
    labels: str = ""
    """Of a code list: an expression for its labels, by code."""


@dataclass(frozen=True)
class ModuleView:
    doc: str
    names: Names
    exports: list[str]
    shared: list[str]
    """The statements that import what flows share."""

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
        functions = sorted([*functions, "write_split", *["iter_groups"] * bool(groups)])
        classes = [*names.classes, *aliases, names.file, *([file_name.name] if file_name else [])]
        return ModuleView(
            doc=docstring("\n\n".join([f"{flow.name}, version {flow.version}.", flow.doc]), 0),
            names=names,
            exports=[*sorted(["CODEC", *classes], key=export_order), *functions],
            shared=shared_imports(flow),
            enums=[self.enum(enum) for enum in flow.enums if not enum.home],
            records=[self._record(record) for record in flow.records],
            groups=list(groups.values()),
            file_name=file_name,
            aliases=list(aliases.values()),
            header=header,
            trailer=trailer,
            tree=(
                [self._held(s, ()) for s in slots(flow.layout) if not s.record.base]
                if groups
                else []
            ),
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

    def enum(self, enum: Enum) -> Class:
        note = "The list is open: any other value is kept as a plain string." if enum.open else ""
        doc = "\n\n".join(filter(None, [enum.doc, note]))
        members = [Attribute(f"{m.name} = {m.code!r}", docstring(m.doc, 4)) for m in enum.members]
        # A shared module has no descriptions of its lists; and a member may have taken the name.
        own = self._names.constant(enum.name, "_LABELS" if enum.home else "_CODES")
        own += ".labels" * (not enum.home)
        has_room = all(member.name != "label" for member in enum.members)
        return Class(enum.name, docstring(doc, 4), members, labels=own * has_room)

    def _attribute(self, field: Field) -> Attribute:
        annotation, default = kinds.annotation(field, self._names), ""
        if field.constant is not None:
            annotation, default = f"ClassVar[{annotation}]", repr(field.constant)
        elif field.default is not None:
            default = literal(field, field.default, self._flow, self._source)
        elif field.kind.lengths:
            sequence = self._names.builtin("list")
            default = f"{self._names.dataclasses}.field(default_factory={sequence})"
        elif not field.mandatory:
            default = "None"
        elif field.is_derived:
            default = literal(field, field.kind.placeholder(), self._flow, self._source)
        elif hasattr(type, field.attribute):
            default = self._needed
        doc = field.doc or ("The writer fills this in." if field.counts else "")
        doc += f"\n\nThe writer fills this in: {field.derivation}." * bool(field.formula)
        return Attribute(
            f"{field.attribute}: {annotation}{default and ' = ' + default}", docstring(doc, 4)
        )

    def _record(self, record: Record) -> Class:
        doc = docstring(record.doc or f"The {record.name} record.", 4)
        return Class(record.name, doc, [*map(self._attribute, record.fields)], record.home)

    def _parents(self) -> list[tuple[Slot, SlotPath]]:
        """Each slot that has children, the innermost first, since a class must precede its use."""
        found = [(slot, path) for path, slot in self._flow.paths.items() if slot.children]
        found = [(slot, path) for slot, path in found if not slot.record.base]
        return sorted(found, key=lambda parent: _height(parent[0]))

    def _held(self, slot: Slot, above: SlotPath) -> str:
        """The class that stands for `slot` in a tree."""
        return self._names.groups.get((*above, slot.record.name)) or self._kinds(slot)

    def _kinds(self, slot: Slot) -> str:
        return " | ".join(record.name for record in self._flow.kinds_of(slot.record.name))

    def _group(self, slot: Slot, path: SlotPath) -> Class:
        names = self._names
        attributes = [] if slot.headless else [Attribute(f"record: {self._kinds(slot)}")]
        for child in (child for child in slots(slot.children) if not child.record.base):
            held = self._held(child, path)
            if child.least == child.most == 1 and child.record.is_owed:
                declared = (
                    f"{held} = {names.dataclasses}.field(default_factory={child.record.name})"
                )
            elif child.most == 1:
                declared = held if child.least else f"{held} | None = None"
            else:
                sequence = names.builtin("list")
                default = f" = {names.dataclasses}.field(default_factory={sequence})"
                declared = f"{sequence}[{held}]{'' if child.least else default}"
            attribute = child_attribute(child.record.name)
            if "=" not in declared and hasattr(type, attribute):
                declared += f" = {self._needed}"
            attributes.append(Attribute(f"{attribute}: {declared}"))
        words = "The records of one {}." if slot.headless else "One {}, with the records below it."
        doc = docstring(words.format(slot.record.name), 4)
        return Class(names.groups[path], doc, attributes)


def shared_imports(flow: Flow) -> list[str]:
    bases = {record.home for record in flow.records} - {"", flow.module}
    lines = [f"from . import {home} as _{home}" for home in sorted(bases)]
    for home in sorted({enum.home for enum in flow.enums} - {"", flow.module}):
        names = sorted((enum.name for enum in flow.enums if enum.home == home), key=export_order)
        lines.append(f"from .{home} import {', '.join(names)}")
    return lines


def _height(slot: Slot) -> int:
    return 1 + max(map(_height, slots(slot.children)), default=0)


def export_order(name: str) -> tuple[bool, list[str]]:
    """Constants, then classes, with numbers in their natural order: as ruff would have it."""
    return not name.isupper() or len(name) == 1, [
        p.zfill(20) if p.isdigit() else p for p in re.split("([0-9]+)", name)
    ]
