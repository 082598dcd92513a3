"""What the template needs for a record's machinery, decided and spelt."""

from dataclasses import dataclass
from itertools import starmap

from flowcodec.toolkit import attribute_name, framing_of, is_hasty

from ...analysis.names import Names
from ...language.expressions import Tally, Term, leaves
from ...language.model import Field, Flow, Record
from ...language.rules import Rule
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
    """Some statements, each of which is run if its test is true or empty."""

    name: str
    result: str
    bindings: list[str]
    branches: list[tuple[str, str]]
    parameters: str = ""
    """Beyond the record and the scope."""


@dataclass(frozen=True)
class CoderView:
    record: str
    descriptions: list[str]
    rules: list[str]
    fields: list[FieldView]
    is_hasty: bool
    """Whether the fast path may meet it."""

    methods: list[Method]
    record_type: str


def coder_view(flow: Flow, record: Record, names: Names, source: Source) -> CoderView:
    schema, name = SchemaSource(flow, names, source), record.name
    conditions, groups = Conditions(flow, record, names, source), rule_groups(record)
    framing, hasty = framing_of(flow.dialect), is_hasty(flow, record)

    def field_view(position: int, field: Field) -> FieldView:
        return FieldView(
            names.described(name, field),
            field.attribute if field.constant is None else None,
            "repeated" if field.kind.lengths else "mandatory" if field.mandatory else "optional",
            kinds.decode_clean(name, field, position, names) if hasty else "",
            kinds.encode_clean(name, field, names, framing) if hasty else "",
        )

    def validator(group: str, rules: dict[str, Rule]) -> Method:
        branches = [
            (conditions.certainly(rule.breach), f"yield _{name}Rules.{own}")
            for own, rule in rules.items()
        ]
        bindings = conditions.bindings(each for rule in rules.values() for each in rule.operands)
        return Method(f"broken_{group}", "Iterator[v2.Rule]", bindings, branches)

    def formula(prefix: str, field: str, term: Term) -> Method:
        test = conditions.has_a_value(term)
        branches = [(test, f"return {conditions.value(term)}"), *[("", "return None")] * bool(test)]
        method = f"{prefix}_{attribute_name(field)}"
        return Method(method, "object", conditions.bindings(leaves(term)), branches)

    def share(tally: Tally) -> tuple[str, str]:
        tests = [conditions.certainly(tally.where, may_raise=True)] if tally.where else []
        tests += [conditions.has_a_value(tally.of)] if tally.of else []
        arguments = [string(str(tally)), *([conditions.value(tally.of)] if tally.of else [])]
        method = {"lowest": "low", "highest": "high"}.get(tally.how, "add")
        return " and ".join(filter(None, tests)), f"tallies.{method}({', '.join(arguments)})"

    tallies = sorted(tallies_of(flow, record), key=lambda tally: not tally.numerals)
    read = conditions.bindings(each for tally in tallies for each in tally.references)
    methods = [
        *(formula("times", *each) for each in record.repeats),
        *(formula("due", *each) for each in record.derived),
        *starmap(validator, groups.items()),
        Method("tally", "None", read, [*map(share, tallies)], ", tallies: v2.Tallies"),
    ]
    return CoderView(
        name,
        [*map(schema.field, (*record.fields, *record.ignored))],
        [f"{n} = {schema.rule(r, record)}" for rules in groups.values() for n, r in rules.items()],
        [*starmap(field_view, enumerate(record.fields))],
        hasty,
        [method for method in methods if method.branches],
        schema.record_type(record),
    )
