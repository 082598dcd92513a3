"""Terms: what rules compare, and what derived fields and the lengths of lists are."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import reduce

from flowcodec.toolkit import Integer, listed, suggestion

from ..expressions import (
    ANY_RECORD,
    THIS,
    Call,
    Condition,
    How,
    Reference,
    Tally,
    Term,
    Value,
    leaves,
    may_lack_a_value,
    unconverted,
)
from ..functions import CHECK_SUMS, DIVISIONS
from ..model import Field
from ..syntax import Node
from .names import Names
from .sorts import DATES, NUMBERS, Sort, Typed, alike, kind_for_literals, sort_of
from .values import is_literal, literal_text, value_of, whole_number

_MOST_TERMS = 100
_TOTALS: dict[str, How] = {"sum": "sum", "min": "lowest", "max": "highest"}
ARGUMENTS = {
    **dict.fromkeys(("abs", "ceil", "floor"), "one number"),
    "round": "a number, and perhaps how many decimal places to keep",
    "sum": "a field of other records, as `sum(P01.AMOUNT)`, or a list of numbers",
    **dict.fromkeys(("min", "max"), "a field of other records, a list, or several values"),
    "length": "a text or a list",
    **dict.fromkeys(("number", "luhn"), "one text or whole number"),
    **dict.fromkeys(("weighted", "weighted_from_right"), "a text or whole number, and weights"),
    **dict.fromkeys(("position", "line"), "nothing"),
}
_WITH_DAYS: dict[tuple[Sort, str, Sort], Sort] = {
    ("day", "+", "whole"): "day",
    ("whole", "+", "day"): "day",
    ("day", "-", "whole"): "day",
    ("day", "-", "day"): "whole",
}


def title(term: Term) -> str:
    """What a problem calls it."""
    own = unconverted(term)
    if isinstance(own, Tally) and own.how == "count":
        return f"count({own.record})"
    return own.field.name if isinstance(own, Reference) else own.words("")


class Terms:
    """As seen from one record. Each method gives None where there is a problem."""

    def __init__(
        self, record: str, names: Names, condition: Callable[[Node, str], Condition | None]
    ) -> None:
        self._record = record
        self._names = names
        self._problems = names.problems
        self._condition = condition

    def term(self, node: Node, may_be_text: bool = False) -> Typed | None:
        if is_literal(node):
            return self.literal(node, "text" if node.kind == "STRING" else "whole", "a value")
        if len(node.children) > 2 * _MOST_TERMS:
            return self._wrong(node, f"at most {_MOST_TERMS} terms may follow one another")
        if node.kind == "reference":
            found = self._names.reference(node, self._record, may_be_text)
            return Typed(found, sort_of(found.field.kind)) if found else None
        if node.kind == "any_of":
            inner = node.first.first
            if len(node.children) == len(node.first.children) == 1 and inner.kind == "given":
                return self.term(inner.first, may_be_text)
            return self._wrong(node, "this is true or false, where a value is needed")
        resolve: Callable[[Node], Typed | None] = getattr(self, f"_{node.kind}")
        return resolve(node)

    def literal(self, node: Node, sort: Sort, name: str) -> Typed | None:
        """As a value that goes with a term of this sort."""
        text, is_text = literal_text(node), node.kind == "STRING"
        if is_text and sort in ("text", "digits"):
            return Typed(Value(text, text), "text")
        sort = "whole" if sort == "digits" else "date" if sort == "day" else sort
        value = value_of(text, node.place, name, kind_for_literals(sort), self._problems)
        if value is None or not isinstance(number := value.value, Decimal):
            return Typed(value, sort) if value else None
        is_whole = "." not in text
        return Typed(
            Value(int(number) if is_whole else number, text), "whole" if is_whole else "decimal"
        )

    def together(self, nodes: Sequence[Node], in_order: bool = True) -> list[Typed] | None:
        """Converted to one sort, which any literals take from the others."""
        terms = {node: self.term(node, may_be_text=True) for node in nodes if not is_literal(node)}
        known = list(terms.values())
        if not all(known):
            return None
        first = known[0] if known else None
        if first and first.sort == "list":
            self._wrong(
                nodes[0], f"{title(first.term)} is a list; take its length, sum, min or max"
            )
            return None
        each = [
            terms.get(n)
            or (self.literal(n, first.sort, title(first.term)) if first else self.term(n))
            for n in nodes
        ]
        if len(sound := [typed for typed in each if typed]) < len(each):
            return None
        if (converted := alike(sound, in_order)) is None:
            titles = listed((title(typed.term) for typed in sound), "and")
            self._wrong(nodes[-1], f"{titles} are of different types")
        return converted

    def _wrong(self, node: Node, message: str) -> Typed | None:
        self._problems.add(node.place, message)
        return None

    def _number(self, node: Node, or_date: bool = False) -> Typed | None:
        typed = self.term(node)
        if typed is None or typed.sort in NUMBERS or (or_date and typed.sort in DATES):
            return typed and typed.countable()
        cure = "; number(…) gives the number that its digits make" * (typed.sort == "text")
        return self._wrong(node, f"{title(typed.term)} is no number{cure}")

    def _unary(self, node: Node) -> Typed | None:
        typed = self._number(node.children[1])
        return typed and typed.through("minus", typed.sort)

    def _sum(self, node: Node) -> Typed | None:
        left, *others = [self._number(child, or_date=True) for child in node.children[::2]]
        for sign, right in zip(node.children[1::2], others, strict=True):
            left = left and right and self._worked_out(left, sign, right, node)
        return left

    _product = _sum

    def _worked_out(self, left: Typed, sign: Node, right: Typed, node: Node) -> Typed | None:
        sort: Sort | None = "whole" if left.sort == right.sort == "whole" else "fraction"
        if "day" in (left.sort, right.sort):
            sort = _WITH_DAYS.get((left.sort, sign.text, right.sort))
        elif sign.text == "/":
            left, sort = left.as_fraction(), "fraction"
        if sort is None:
            return self._wrong(sign, "a date can only gain or lose whole days, or lose a date")
        if sign.text in DIVISIONS and getattr(unconverted(right.term), "value", 1) == 0:
            return self._wrong(sign, "nothing can be divided by 0")
        return Typed(Call(sign.text, (left.term, right.term), node.place), sort)

    def _fallback(self, node: Node) -> Typed | None:
        if (each := self.together(node.children, in_order=False)) is None:
            return None
        if may_lack_a_value(each[-1].term):
            return self._wrong(node.children[-1], "what follows the last `else` may have no value")
        terms = [typed.term for typed in reversed(each)]
        return Typed(reduce(lambda b, a: Call("else", (a, b), node.place), terms), each[0].sort)

    def _part(self, node: Node) -> Typed | None:
        whole, span = self.term(node.first), node.children[1]
        ends = re.fullmatch(r"\[([0-9]{1,7})(?:\.\.([0-9]{1,7}))?\]", span.text)
        if ends is None or not 1 <= (first := int(ends[1])) <= (last := int(ends[2] or first)):
            return self._wrong(span, "a part is its first and last characters, from 1, as [3..8]")
        if whole is None or not isinstance(whole.term, Reference):
            return None
        field = whole.term.field
        if (text := whole.as_text()) is None:
            return self._wrong(span, f"{field.name} is neither a text nor a whole number")
        if last > field.kind.length:
            return self._wrong(span, f"{field.name} has only {field.kind.length} characters")
        return text.through("part", text.sort, Value(first - 1, str(first)), Value(last, str(last)))

    def _where(self, node: Node, record: str) -> Iterator[Condition | None]:
        """Nothing, if it has a problem."""
        where = node.get("where")
        if where is None or (condition := self._condition(where.first, record)):
            yield condition if where else None

    def _tally(self, node: Node) -> Typed | None:
        tallies: list[Term] = [] if node.children else [Tally(ANY_RECORD, None, node.place)]
        for name in node.all("NAME"):
            own = self._names.owners.get(self._record, {}).get(name.text)
            if own and own.kind.lengths and name.text not in self._names.owners:
                return self._wrong(node, f"for the values of a list, write length({name.text})")
            if not (record := self._names.owner(name)):
                return None
            tallies += [Tally(record, where, node.place) for where in self._where(node, record)]
        if len(tallies) < len(node.all("NAME")):
            return None
        return Typed(reduce(lambda a, b: Call("+", (a, b), node.place), tallies), "whole")

    def _call(self, node: Node) -> Typed | None:
        name, arguments = node.first.text, [c for c in node.children[1:] if c.kind != "where"]
        if name not in ARGUMENTS:
            return self._wrong(
                node.first, f"there is no function {name}{suggestion(name, ARGUMENTS)}"
            )
        if owner := totalled(node):
            return self._total(node, owner)
        if name in _TOTALS and len(arguments) == 1 and (hint := self._whose(arguments[0])):
            return self._wrong(node, f"say whose field it is, as {name}({hint})")
        if where := node.get("where"):
            return self._wrong(where, "`where` picks the records of a count, a sum, a min or a max")
        before = len(self._problems)
        typed = self._function(name, arguments, node)
        is_explained = len(self._problems) > before or not all(map(self.term, arguments))
        return (
            typed if typed or is_explained else self._wrong(node, f"{name} takes {ARGUMENTS[name]}")
        )

    def _whose(self, node: Node) -> str | None:
        """In full, if `node` is the bare name of a field that only other records have."""
        name = node.first.text if node.kind == "reference" else ""
        owners = [owner for owner, fields in self._names.owners.items() if name in fields]
        return f"{owners[0]}.{name}" if owners and self._record not in owners else None

    def _total(self, node: Node, owner: Node) -> Typed | None:
        if not (record := self._names.owner(owner)):
            return None
        how = _TOTALS[node.first.text]
        typed = Terms(record, self._names, self._condition).term(node.children[1])
        if typed and typed.sort == "list":
            typed = _of_a_list(typed, how) or self._wrong(node, "the list is not one of numbers")
        if typed is None:
            return None
        if any(isinstance(leaf, Tally) for leaf in leaves(typed.term)):
            return self._wrong(node, "a total cannot be taken of other totals")
        if typed.sort == "text" or (how == "sum" and typed.sort not in NUMBERS):
            return self._wrong(node, f"{title(typed.term)} is no number")
        typed = typed.countable() if typed.sort == "digits" else typed
        for where in self._where(node, record):
            return Typed(Tally(record, where, node.place, how, typed.term), typed.sort)
        return None

    def _function(self, name: str, arguments: list[Node], node: Node) -> Typed | None:
        if ARGUMENTS[name] == "nothing":
            standing = Reference(THIS, Field(name, "M", Integer(18)), node.place)
            return None if arguments else Typed(standing, "whole")
        if name in ("min", "max") and arguments[1:]:
            each = self.together(arguments)
            if each is None or each[0].sort == "text":
                return None
            return Typed(Call(name, tuple(t.term for t in each), node.place), each[0].sort)
        extras = {"round": (0, 1), **dict.fromkeys(CHECK_SUMS[1:], (1, _MOST_TERMS))}.get(
            name, (0, 0)
        )
        if not extras[0] <= len(arguments) - 1 <= extras[1]:
            return None
        if any(extra.kind != "NUMBER" for extra in arguments[1:]):
            return None
        numbers = (
            whole_number(extra, "this", self._problems, most=10**6) for extra in arguments[1:]
        )
        more = [Value(number, str(number)) for number in numbers]
        if name in ("abs", "ceil", "floor", "round"):
            typed = self._number(arguments[0])
            sort: Sort = "fraction" if name == "round" else "whole"
            return typed and typed.through(name, typed.sort if name == "abs" else sort, *more)
        if (typed := self.term(arguments[0])) is None:
            return None
        if name in _TOTALS:
            return _of_a_list(typed, _TOTALS[name]) if typed.sort == "list" else None
        own = typed if (name, typed.sort) == ("length", "list") else typed.as_text()
        if own and name != "length":
            own = own.as_numeral()
        return own and own.through(name, "whole", *more)


def _of_a_list(typed: Typed, how: str) -> Typed | None:
    is_of_numbers = isinstance(typed.term, Reference) and typed.term.field.kind.single.is_number
    return typed.through(how, "fraction") if is_of_numbers else None


def totalled(call: Node) -> Node | None:
    """The record over which a call runs, if it is a total. Its terms are seen from there."""
    arguments = [child for child in call.children[1:] if child.kind != "where"]
    is_total = call.first.text in _TOTALS and len(arguments) == 1
    return next(_qualifiers(call), None) if is_total else None


def _qualifiers(node: Node) -> Iterator[Node]:
    """The records that a term names, in order."""
    if node.kind == "reference" and node.children[1:]:
        yield node.first
    for child in node.children:
        yield from _qualifiers(child) if child.kind != "where" else ()
