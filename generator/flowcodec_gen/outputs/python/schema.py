"""The source of a module's `CODEC.schema`."""

from collections.abc import Iterable

from flowcodec import Schema, Severity, toolkit
from flowcodec.toolkit import RecordType

from ...analysis.clean_cases import clean_cases
from ...analysis.names import Names, rule_names
from ...language.expressions import FILENAME, Rule, Tally, references
from ...language.model import Field, Flow, Level, Naming, Record, Slot, SlotPath
from ...language.resolve.enums import code_list
from .source import Expression, Source


def tallies_of(flow: Flow, record: Record) -> list[Tally]:
    """The counts that some rule takes of this record."""
    rules = (rule for owner in flow.records for rule in owner.rules)
    return list(dict.fromkeys(t for rule in rules for t in rule.tallies if t.record == record.name))


def rule_groups(record: Record) -> dict[str, dict[str, Rule]]:
    """The rules tested at the record, and those tested when its group ends, each by its name.

    Errors come first, since a field gets the finding of only the first rule that it breaks.
    """
    rules = sorted(record.rules, key=lambda rule: rule.severity is not Severity.ERROR)
    named = dict(zip(rule_names(rules, record.name), rules, strict=True))
    return {
        group: {name: rule for name, rule in named.items() if bool(rule.tallies) == counts}
        for group, counts in (("rules", False), ("group_rules", True))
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
            if any(field.enum == enum.name for record in flow.records for field in record.fields):
                lines.append(f"{names.constant(enum.name)}: Final = {codes}.by_text")
        return lines

    def field(self, field: Field) -> str:
        return f"{field.attribute.upper()} = {self._source.constructor(field, 3, toolkit.Field)}"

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
        every, tallies = f"v2.members({self._names.holder(record.name)})", tallies_of(
            self._flow, record
        )
        description = self._source.constructor(
            record,
            2,
            RecordType,
            fields=Expression(f"{every}[:-{len(record.ignored)}]" if record.ignored else every),
            ignored=self._described(record.name, record.ignored),
            unique=tuple(self._source.constructor(u, 0, toolkit.Unique) for u in record.unique),
            tallied=bool(tallies),
            tallied_by=tuple(each.field.name for each in references(*(t.where for t in tallies))),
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
        record, children = self._type(slot.record), self._level(slot.children, path)
        group = Expression(self._names.groups[path]) if children else None
        return self._source.constructor(
            slot, 3, toolkit.Slot, record=record, children=children, group=group
        )

    def _naming(self, naming: Naming) -> Expression:
        cls, pieces = Expression(self._names.file_name), self._described(FILENAME, naming.pieces)
        return self._source.constructor(naming, 2, toolkit.Naming, cls=cls, pieces=pieces)
