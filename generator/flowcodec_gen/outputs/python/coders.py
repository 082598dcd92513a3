"""What the template needs for a record's machinery, decided and spelt."""

from dataclasses import dataclass
from itertools import starmap

from flowcodec.toolkit import framing_of

from ...analysis.names import Names
from ...language.expressions import Rule
from ...language.model import Field, Flow, Record
from . import kinds
from .conditions import Conditions
from .schema import SchemaSource, rule_groups, tallies_of
from .source import Source, string


@dataclass(frozen=True)
class FieldView:
    description: str
    """The expression for its `Field`."""
    attribute: str | None
    """None for a constant."""
    decoder: str
    decode_clean: str
    encode_clean: str


@dataclass(frozen=True)
class Method:
    """A generator, which yields each result whose test is true or empty."""

    name: str
    parameters: str
    yields: str
    bindings: list[str]
    branches: list[tuple[str, str]]


@dataclass(frozen=True)
class CoderView:
    record: str
    descriptions: list[str]
    rules: list[str]
    fields: list[FieldView]
    methods: list[Method]
    record_type: str


def coder_view(flow: Flow, record: Record, names: Names, source: Source) -> CoderView:
    schema, name = SchemaSource(flow, names, source), record.name
    conditions, groups = Conditions(flow, name, names, source), rule_groups(record)

    def field_view(position: int, field: Field) -> FieldView:
        return FieldView(
            names.described(name, field),
            field.attribute if field.constant is None else None,
            "mandatory" if field.mandatory else "optional",
            kinds.decode_clean(name, field, position, names),
            kinds.encode_clean(name, field, names, framing_of(flow.dialect)),
        )

    def validator(group: str, rules: dict[str, Rule]) -> Method:
        branches = [(conditions.certainly(r.breach), f"_{name}Rules.{n}") for n, r in rules.items()]
        bindings = conditions.bindings(rules.values())
        return Method(f"broken_{group}", ", scope: v2.Scope", "v2.Rule", bindings, branches)

    counted = [
        (conditions.certainly(tally.where) if tally.where else "", string(str(tally)))
        for tally in tallies_of(flow, record)
    ]
    methods = [*starmap(validator, groups.items()), Method("tallies", "", "str", [], counted)]
    return CoderView(
        name,
        [*map(schema.field, (*record.fields, *record.ignored))],
        [f"{n} = {schema.rule(r, record)}" for rules in groups.values() for n, r in rules.items()],
        [*starmap(field_view, enumerate(record.fields))],
        [method for method in methods if method.branches],
        schema.record_type(record),
    )
