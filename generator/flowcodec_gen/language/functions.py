"""What a term may do to values: how that is worked out, written in Python, and put in words."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from flowcodec.toolkit import arithmetic

LOOSEST, ADDING, MULTIPLYING, NEGATING, TIGHTEST = range(5)
"""How tightly each binds, which is the same in a spec and in Python."""


class Function(NamedTuple):
    """In `python` and `words`, `{0}` is its first argument and `{all}` is all of them."""

    apply: Callable[..., Any]
    python: str
    words: str
    rank: int = TIGHTEST


def _own(name: str, words: str = "") -> Function:
    """One of the runtime's, so that a codec and the generator run the same code."""
    return Function(getattr(arithmetic, name), f"v2.{name}({{all}})", words or f"{name}({{all}})")


def _between(sign: str, apply: Callable[..., Any], rank: int, python: str = "") -> Function:
    return Function(apply, f"{{0}} {python or sign} {{1}}", f"{{0}} {sign} {{1}}", rank)


UNSPOKEN = "{0}"
"""The words of a conversion, which a spec does not write."""

FUNCTIONS = {
    "else": Function(lambda a, b: b if a is None else a, "", "{0} else {1}", LOOSEST),
    "+": _between("+", operator.add, ADDING),
    "-": _between("-", operator.sub, ADDING),
    "*": _between("*", operator.mul, MULTIPLYING),
    "/": _between("/", operator.truediv, MULTIPLYING),
    "mod": _between("mod", operator.mod, MULTIPLYING, "%"),
    "minus": Function(operator.neg, "-{0}", "-{0}", NEGATING),
    "abs": Function(abs, "abs({0})", "abs({0})"),
    "min": Function(min, "min({all})", "min({all})"),
    "max": Function(max, "max({all})", "max({all})"),
    "length": Function(len, "len({0})", "the length of {0}"),
    "part": Function(lambda text, start, end: text[start:end], "{0}[{1}:{2}]", "{0}[{1}..{2}]"),
    "round": _own("rounded", "round({all})"),
    "sum": _own("added", "the sum of {0}"),
    "lowest": _own("lowest", "the lowest of {0}"),
    "highest": _own("highest", "the highest of {0}"),
    **{name: _own(name) for name in ("ceil", "floor", "number", "luhn")},
    **{name: _own(name) for name in ("weighted", "weighted_from_right")},
    "as numeral": _own("numeral", UNSPOKEN),
    "as number": _own("number", UNSPOKEN),
    "as fraction": _own("exact", UNSPOKEN),
    "as day": _own("day_number", UNSPOKEN),
    "as digits": Function(lambda n, width: str(n).zfill(width), "str({0}).zfill({1})", UNSPOKEN),
}
CHECK_SUMS = ("luhn", "weighted", "weighted_from_right")
DIVISIONS = ("/", "mod")
OF_A_LIST = ("lowest", "highest")
"""These have no value where the list has none."""


def applied(name: str, arguments: list[tuple[str, int]], template: str) -> str:
    """`template` with arguments, each of which has a rank, in brackets where they need them."""
    rank, texts = FUNCTIONS[name].rank, []
    for at, (text, own) in enumerate(arguments):
        is_loose = rank < TIGHTEST and (own < rank or (own == rank and at > 0))
        texts.append(f"({text})" if is_loose else text)
    return template.format(*texts, all=", ".join(texts))
