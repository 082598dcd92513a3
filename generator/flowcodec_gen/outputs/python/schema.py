"""The source of a module's `CODEC.schema`."""

from collections.abc import Sequence

from flowcodec import Severity, schema

from ...analysis.clean_cases import clean_cases
from ...analysis.names import Names, SlotPath, described
from ...language.model import (
    FILENAME,
    Comparison,
    Field,
    Flow,
    Level,
    Record,
    Reference,
    Rule,
    Slot,
    Tally,
    operands,
)
from ...language.words import asks_for_a_value, rule_text, subject_field, tally_label
from .source import Expression, Source


def split_rules(record: Record) -> tuple[list[Rule], list[Rule]]:
    """The rules tested at the record, and those tested when its group ends.

    Errors come first, since a field gets the finding of only the first rule that it breaks.
    """
    rules = sorted(record.rules, key=lambda rule: rule.severity is not Severity.ERROR)
    return [rule for rule in rules if not rule.tallies], [rule for rule in rules if rule.tallies]


def tallies_of(flow: Flow, record: Record) -> list[Tally]:
    """The counts that some rule takes of this record."""
    tallies = (t for owner in flow.records for rule in owner.rules for t in rule.tallies)
    return list(dict.fromkeys(tally for tally in tallies if tally.record == record.name))


def _present(**arguments: object) -> dict[str, object]:
    return {name: value for name, value in arguments.items() if value}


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
            members = {member: Expression(f"{enum.name}.{member.name}") for member in enum.members}
            spellings = tuple(
                (s, code) for member, code in members.items() for s in member.spellings
            )
            description = source.call(
                f"CodeList[{enum.name}{' | str' * enum.open}]",
                enum.name,
                {code: member.label for member, code in members.items()},
                **_present(open=enum.open, spellings=spellings),
            )
            codes = names.constant(enum.name, "_CODES")
            lines.append(f"{codes}: Final = {description}")
            if any(field.enum == enum.name for record in flow.records for field in record.fields):
                lines.append(f"{names.constant(enum.name)}: Final = {codes}.by_text")
        return lines

    def described(self) -> dict[str, Sequence[Field]]:
        """The classes that hold the description of each field, by name."""
        flow, holder = self._flow, self._names.fields
        classes: dict[str, Sequence[Field]] = {
            holder(r.name): (*r.fields, *r.ignored) for r in flow.records
        }
        classes["_NameParts"] = flow.naming.parts if flow.naming else ()
        classes["_Parameters"] = flow.parameters
        return {name: fields for name, fields in classes.items() if fields}

    def field(self, field: Field) -> str:
        arguments = {k: v for k, v in field.arguments().items() if k not in ("default", "place")}
        return self._source.constructor(schema.Field(**arguments), positional=3)  # type: ignore[arg-type]

    def record_type(self, record: Record) -> str:
        holder = self._names.fields(record.name)
        on_record, on_group = split_rules(record)
        tallies = tallies_of(self._flow, record)
        tested = operands(*(tally.where for tally in tallies))
        description = self._source.call(
            "RecordType",
            Expression(record.name),
            _members(holder, record.fields),
            **_present(
                ignored=_members(holder, record.ignored),
                rules=tuple(self._rule(rule, record) for rule in on_record),
                group_rules=tuple(self._rule(rule, record) for rule in on_group),
                unique=tuple(schema.Unique(u.fields, u.severity) for u in record.unique),
                tallied=bool(tallies),
                tallied_by=tuple(o.field.name for o in tested if isinstance(o, Reference)),
                doc=record.doc,
            ),
        )
        return f"{self._type(record)}: Final = {description}"

    def whole(self) -> str:
        flow = self._flow
        return self._source.call(
            "Schema",
            name=flow.name,
            version=flow.version,
            module=flow.module,
            layout=self._level(flow.layout, ()),
            **_present(
                header=flow.header and self._type(flow.header),
                trailer=flow.trailer and self._type(flow.trailer),
                dialect=flow.dialect if flow.dialect.arguments() else None,
                naming=self._naming(),
                numbering=flow.numbering,
                parameters=_members("_Parameters", flow.parameters),
                advised_records=flow.advised_records,
                advised_bytes=flow.advised_bytes,
                doc=flow.doc,
            ),
        )

    def _type(self, record: Record) -> Expression:
        return Expression(self._names.constant(record.name, "_TYPE"))

    def _rule(self, rule: Rule, record: Record) -> schema.Rule:
        return schema.Rule(
            code="required" if asks_for_a_value(rule) else "rule",
            severity=rule.severity,
            field=subject_field(rule, record.name),
            text=rule_text(rule, record.name),
            uses=tuple(tally_label(o) if isinstance(o, Tally) else str(o) for o in rule.operands),
            ruling=rule.ruling,
            clean=clean_cases(rule, record.name) if record in self._flow.details else (),
        )

    def _level(self, level: Level, above: SlotPath) -> tuple[tuple[Expression, ...], ...]:
        return tuple(
            tuple(self._slot(slot, (*above, slot.record.name)) for slot in step) for step in level
        )

    def _slot(self, slot: Slot, path: SlotPath) -> Expression:
        nested = _present(
            children=self._level(slot.children, path),
            group=Expression(self._names.groups.get(path, "")),
        )
        return self._source.call("Slot", self._type(slot.record), slot.least, slot.most, **nested)

    def _naming(self) -> Expression | None:
        naming, header = self._flow.naming, self._flow.header
        if naming is None:
            return None
        tied = {}
        for rule in header.rules if header else ():
            test = rule.requirement
            if isinstance(test, Comparison) and test.operator == "=" and rule.when is None:
                sides = {s.owner: s.field.name for s in rule.operands if isinstance(s, Reference)}
                if header and sides.keys() == {FILENAME, header.name}:
                    tied[sides[FILENAME]] = sides[header.name]
        pieces = tuple(
            p if isinstance(p, str) else _members("_NameParts", [p])[0] for p in naming.pieces
        )
        cls = Expression(self._names.file_name)
        return self._source.call("Naming", cls, pieces, **_present(from_header=tuple(tied.items())))


def _members(holder: str, fields: Sequence[Field]) -> tuple[Expression, ...]:
    return tuple(Expression(f"{holder}.{described(field)}") for field in fields)
