"""A pattern of `regex`, taken apart by the length of what it matches.

A cell of fixed width is a value and just enough fill, and RE2 cannot look ahead to see to that.
"""

import re
from collections import defaultdict, deque

from . import regex

_TOKEN = re.compile(r"\(\?[:>]|\[[^]]*\]|\\x..|\\.|\{[0-9,]+\}|.")
_LONGEST = 20_000
"""A pattern that would be longer is left out, and its texts take the exact path."""

ByLength = dict[int, str]


def by_length(pattern: str, most: int) -> ByLength:
    """For each length up to `most`, a pattern for the texts of just so many bytes."""
    return _alternatives(deque([*_TOKEN.findall(pattern), ")"]), most)


def _alternatives(tokens: deque[str], most: int) -> ByLength:
    """Up to the bracket that closes them."""
    options = [{0: ""}]
    while (token := tokens.popleft()) != ")":
        if token == "|":
            options.append({0: ""})
            continue
        if token.startswith("("):
            unit = _alternatives(tokens, most)
        else:
            unit = {} if token == regex.NEVER else {1: token}
        if tokens[0].startswith(("?", "{")):
            counts = tokens.popleft().replace("?", "0,1").strip("{}").split(",")
            unit = _repeated(unit, int(counts[0]), int(counts[-1]), most)
        options[-1] = _joined(options[-1], unit, most)
    return _either([pair for option in options for pair in option.items()])


def _repeated(unit: ByLength, least: int, greatest: int, most: int) -> ByLength:
    if unit.keys() == {1}:
        return {n: regex.repeat(unit[1], n, n) for n in range(least, min(greatest, most) + 1)}
    runs = [{0: ""}]
    for _ in range(greatest):
        runs.append(_joined(runs[-1], unit, most))
    return _either([pair for run in runs[least:] for pair in run.items()])


def _joined(first: ByLength, second: ByLength, most: int) -> ByLength:
    pairs = [(m + n, a + b) for m, a in first.items() for n, b in second.items() if m + n <= most]
    return dict(pairs) if len(first) == 1 or len(second) == 1 else _either(pairs)


def _either(pairs: list[tuple[int, str]]) -> ByLength:
    options = defaultdict(list)
    for length, pattern in pairs:
        options[length].append(pattern)
    return {n: whole for n, own in options.items() if len(whole := regex.either(own)) <= _LONGEST}
