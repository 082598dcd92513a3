"""Records: their formulas, the lengths of their lists, and their rules."""

import graphlib
from typing import Any

from flowcodec.toolkit import Formula, Spare

from ..expressions import (
    THIS,
    Call,
    Reference,
    Tally,
    Term,
    Test,
    Value,
    leaves,
    may_lack_a_value,
    subterms,
)
from ..functions import CHECK_SUMS
from ..model import Field, Record, stand_in
from ..problems import Problems
from ..rules import Rule
from ..syntax import Node
from .fields import Entry
from .names import Names
from .rules import resolve_condition, resolve_rule, resolve_unique, terms_of
from .sorts import NUMBERS
from .terms import title


def resolve_record(
    nodes: list[Node], entries: list[Entry], spares: list[Spare], names: Names
) -> Record:
    """`nodes` are its own, after that of any record of which it is a variant."""
    node, problems = nodes[-1], names.problems
    name, when = node.first.text, node.get("when")
    derived = {e.field.name: t for e in entries if (t := _derived(e, name, names)) is not None}
    repeats = {e.field.name: t for e in entries if (t := _times(e, name, names)) is not None}
    formulas = _formulas(derived, name, problems)
    fields = [
        field.replace(
            formula=formulas.get(field.name),
            times=_formula(repeats[field.name], name) if field.name in repeats else None,
        )
        for field, _, _ in entries
    ]
    kept = [field for field in fields if not field.ignored]
    if not kept:
        problems.add(node.first.place, f"{name} has no fields")
    for field in fields[: len(kept)]:
        if field.ignored:
            message = f"{field.name} is ignored, so no field that is kept may follow it"
            problems.add(field.place, message)
    lengths = [_length_rule(name, f, repeats[f.name]) for f in kept if f.name in repeats]
    statements = [child for each in nodes for child in each.children]
    rules = (
        r for each in statements if each.kind == "rule" for r in resolve_rule(each, name, names)
    )
    keys = (u for s in statements if s.kind == "unique" for u in resolve_unique(s, name, names))
    return Record(
        cls=stand_in(name),
        fields=tuple(kept),
        ignored=tuple(field for field in fields if field.ignored),
        rules=(*lengths, *rules),
        unique=tuple(keys),
        doc=node.doc,
        base=names.bases.get(name, ""),
        spare=tuple(spares),
        place=node.first.place,
        derived=tuple(derived.items()),
        repeats=tuple(repeats.items()),
        when=resolve_condition(when.first, name, names) if when else None,
    )


def _derived(entry: Entry, record: str, names: Names) -> Term | None:
    node, field = entry.later.get("formula"), entry.field
    typed = node and terms_of(record, names).term(node.first, may_be_text=True)
    if not (node and typed):
        return None
    if any(isinstance(t, Call) and t.function in CHECK_SUMS for t in subterms(typed.term)):
        message = (
            "a check digit is never worked out afresh, which would make a mistyped number look "
            f"sound; verify it with a rule: `require {field.name} = …`"
        )
    elif (term := typed.fit_for(field.kind)) is None:
        is_count = isinstance(typed.term, Tally) and typed.term.how == "count"
        message = f"{field.name} and {title(typed.term)} are of different types"
        message = "a count must be a whole number" if is_count else message
    else:
        return term
    names.problems.add(node.place, message)
    return None


def _times(entry: Entry, record: str, names: Names) -> Term | None:
    node = entry.later.get("times")
    typed = node and terms_of(record, names).term(node.first)
    if not (node and typed):
        return None
    if typed.sort not in NUMBERS:
        names.problems.add(node.place, f"{title(typed.term)} is no number")
        return None
    term = typed.countable().term
    is_optional = may_lack_a_value(term) and any(map(may_lack_a_value, leaves(term)))
    return Call("else", (term, Value(0, "0")), node.place) if is_optional else term


def _length_rule(record: str, field: Field, times: Term) -> Rule:
    length = Call("length", (Reference(record, field, field.place),), field.place)
    return Rule(Test(length, "=", other=times), place=field.place)


def _formula(term: Term, record: str, **more: Any) -> Formula:
    return Formula(term.words(record), tuple(dict.fromkeys(map(str, leaves(term)))), **more)


def _formulas(derived: dict[str, Term], record: str, problems: Problems) -> dict[str, Formula]:
    """Each comes after any that it reads, and takes on their need to wait."""

    def needs(term: Term) -> list[str]:
        own = (
            leaf for leaf in leaves(term) if isinstance(leaf, Reference) and leaf.owner == record
        )
        return [leaf.field.name for leaf in own if leaf.field.name in derived]

    try:
        graph = {name: needs(term) for name, term in derived.items()}
        order = list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1]
        message = f"{circle[0]} would be worked out from itself: {' from '.join(circle[::-1])}"
        problems.add(leaves(derived[circle[0]])[0].place, message)
        return {}
    formulas: dict[str, Formula] = {}
    for turn, name in enumerate(order):
        term, earlier = derived[name], [formulas[each] for each in needs(derived[name])]
        codes = {formula.code for formula in earlier} | {
            _code(leaf, record) for leaf in leaves(term)
        }
        code = next((c for c in ("wrong-total", "wrong-count") if c in codes), "wrong-result")
        waits = any(isinstance(leaf, Tally) for leaf in leaves(term)) or any(
            f.waits for f in earlier
        )
        formulas[name] = _formula(term, record, code=code, turn=turn, waits=waits)
    return formulas


def _code(leaf: Reference | Tally, record: str) -> str:
    """What disagrees with other records is a fault of the file, since one may have been lost."""
    if isinstance(leaf, Tally):
        return "wrong-count" if leaf.how == "count" else "wrong-total"
    return {record: "wrong-result", THIS: "wrong-count"}.get(leaf.owner or "", "wrong-total")
