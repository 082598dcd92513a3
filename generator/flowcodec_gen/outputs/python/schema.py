"""The source of a module's `CODEC.schema`."""

from collections.abc import Iterable

from flowcodec import Schema, Severity, toolkit
from flowcodec.toolkit import RecordType, is_hasty

from ...analysis.clean_cases import clean_cases
from ...analysis.names import Names, rule_names
from ...language.expressions import FILENAME, Tally
from ...language.model import Field, Flow, Level, Naming, Record, Slot, SlotPath
from ...language.resolve.enums import code_list
from ...language.rules import Rule
from .kinds import item_annotation
from .source import Expression, Source


def tallies_of(flow: Flow, record: Record) -> list[Tally]:
    """The counts and totals that take this record in."""
    every = (tally for owner in flow.records for tally in owner.tallies)
    return list({str(t): t for t in every if t.record in (record.name, record.base)}.values())


def rule_groups(record: Record) -> dict[str, dict[str, Rule]]:
    """The rules tested at the record, and those tested when its group ends, each by its name.

    Errors come first, since a field gets the finding of only the first rule that it breaks.
    """
    rules = sorted(record.rules, key=lambda rule: rule.severity is not Severity.ERROR)
    named = dict(zip(rule_names(rules, record.name), rules, strict=True))
    return {
        group: {n: r for n, r in named.items() if any(map(record.waits_for, r.operands)) == waits}
        for group, waits in (("rules", False), ("group_rules", True))
    }


class SchemaSource:
    def __init__(self, flow: Flow, names: Names, source: Source) -> None:
        self._flow = flow
        self._names = names
        self._source = source

    def constants(self) -> list[str]:
        """The character set, and for each code list its description and its codes by text."""
        flow, names, source = self._flow, self._names, self._source
        lines = []
        if flow.dialect.characters is not None:
            lines.append(f"_CHARACTERS: Final = {source.constructor(flow.dialect.characters)}")
        for enum in flow.enums:
            members = {m.code: Expression(f"{enum.name}.{m.name}") for m in enum.members}
            listed = code_list(enum)
            others = listed.replace(spellings=tuple((s, members[c]) for s, c in listed.spellings))
            description = source.call(
                f"CodeList[{enum.name}{' | str' * enum.open}]",
                enum.name,
                {members[code]: label for code, label in listed.labels.items()},
                **dict(list(others.arguments().items())[2:]),
            )
            codes = names.constant(enum.name, "_CODES")
            lines.append(f"{codes}: Final = {description}")
            if any(
                f.enum == enum.name for r in flow.records if is_hasty(flow, r) for f in r.fields
            ):
                lines.append(f"{names.constant(enum.name)}: Final = {codes}.by_text")
        return lines

    def field(self, field: Field) -> str:
        kind: object = field.kind
        if field.kind.lengths:
            named = dict(list(field.kind.arguments().items())[1:])
            name = f"Repeated[{item_annotation(field, self._names)}]"
            kind = self._source.call(name, field.kind.length, **named)
        described = self._source.constructor(field, 3, toolkit.Field, kind=kind)
        return f"{field.attribute.upper()} = {described}"

    def rule(self, rule: Rule, record: Record) -> str:
        described = toolkit.Rule(
            code="required" if rule.asks_for_a_value else "rule",
            severity=rule.severity,
            field=rule.subject_field(record.name),
            text=rule.words(record.name),
            uses=tuple(map(str, rule.operands)),
            ruling=rule.ruling,
            clean=clean_cases(rule, record.name) if record in self._flow.details else (),
        )
        return self._source.value(described)

    def record_type(self, record: Record) -> str:
        every = f"v2.members({self._names.holder(record.name)})"
        tallies, own = tallies_of(self._flow, record), (record.name, record.role)
        read = (each for tally in tallies for each in tally.references)
        tallied_by = dict.fromkeys(r.field.name if r.owner in own else str(r) for r in read)
        description = self._source.constructor(
            record,
            2,
            RecordType,
            fields=Expression(f"{every}[:-{len(record.ignored)}]" if record.ignored else every),
            ignored=self._described(record.name, record.ignored),
            unique=tuple(self._source.constructor(u, 0, toolkit.Unique) for u in record.unique),
            tallied=bool(tallies),
            tallied_by=tuple(tallied_by),
            spare=tuple(
                spare.replace(cell=self._source.constructor(spare.cell, 3, toolkit.Field))
                for spare in record.spare
            ),
            **{
                group: tuple(Expression(f"_{record.name}Rules.{name}") for name in rules)
                for group, rules in rule_groups(record).items()
            },
        )
        return f"{self._type(record)}: Final = {description}"

    def whole(self) -> str:
        flow = self._flow
        return self._source.constructor(
            flow,
            of=Schema,
            layout=self._level(flow.layout, ()),
            header=flow.header and self._type(flow.header),
            trailer=flow.trailer and self._type(flow.trailer),
            naming=flow.naming and self._naming(flow.naming),
            parameters=self._described(None, flow.parameters),
        )

    def _type(self, record: Record) -> Expression:
        return Expression(self._names.constant(record.name, "_TYPE"))

    def _described(self, owner: str | None, fields: Iterable[str | Field]) -> tuple[str, ...]:
        described = self._names.described
        return tuple(f if isinstance(f, str) else Expression(described(owner, f)) for f in fields)

    def _level(self, level: Level, above: SlotPath) -> tuple[tuple[Expression, ...], ...]:
        return tuple(
            tuple(self._slot(slot, (*above, slot.record.name)) for slot in step) for step in level
        )

    def _slot(self, slot: Slot, path: SlotPath) -> Expression:
        name, children = slot.record.name, self._level(slot.children, path)
        record = self._source.call("headless", name) if slot.headless else self._type(slot.record)
        group = Expression(self._names.groups[path]) if children else None
        return self._source.constructor(
            slot, 3, toolkit.Slot, record=record, children=children, group=group
        )

    def _naming(self, naming: Naming) -> Expression:
        cls, pieces = Expression(self._names.file_name), self._described(FILENAME, naming.pieces)
        return self._source.constructor(naming, 2, toolkit.Naming, cls=cls, pieces=pieces)
