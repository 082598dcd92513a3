"""The small things: counts, literals, sets of characters, and names that must be distinct."""

import datetime
import math
import re
from collections.abc import Iterable
from itertools import chain, product
from typing import Any

from flowcodec.toolkit import Chars, Fault, Kind, Piece, Reading, listed, quote, suggestion

from ..expressions import Value
from ..problems import Place, Problems, where
from ..syntax import Node

LONGEST_FIELD = 1 << 20
_MOST_PATTERNS = 64


def whole_number(
    node: Node, what: str, problems: Problems, least: int = 0, most: int = 10**15
) -> int:
    """The number, or the nearest that is allowed."""
    if node.text.isdigit() and len(node.text) < 30 and least <= int(node.text) <= most:
        return int(node.text)
    problems.add(node.place, f"{what} must be a whole number from {least:,} to {most:,}")
    return least


def choice(node: Node, what: str, choices: Iterable[str], problems: Problems) -> str | None:
    if node.text in choices:
        return node.text
    hint = suggestion(node.text, choices)
    problems.add(node.place, f"{what} must be {listed(choices)}, not {node.text}{hint}")
    return None


def literal_text(node: Node) -> str:
    """The text of a `literal`, a `number` or a token."""
    return node.text or "".join(map(literal_text, node.children))


def is_literal(node: Node) -> bool:
    """Whether a term is a text, or a number with any minus."""
    return node.kind in ("STRING", "NUMBER") or (
        node.kind == "unary" and node.get("NUMBER") is not None
    )


def value_of(
    text: str, place: Place, name: str, kind: Kind[Any], problems: Problems
) -> Value | None:
    """A literal as a value of the field `name`, if the field could hold it."""
    # A bound that moves with the calendar says nothing of what a spec may name.
    plain, reading = kind.plain.unbounded(only_moving=True), Reading(datetime.date.min)
    try:
        if not text.strip(" "):
            raise Fault("missing", "is empty")
        value = plain.decode(text, reading)
        for remark in reading.remarks:
            if remark.code != "unlisted-code" and (
                remark.code != "lost-zero" or isinstance(value, str)
            ):
                raise remark
        kind.encode(value)  # its own spelling may be unable to
        return Value(value, plain.encode(value))
    except Fault as fault:
        hint = suggestion(text, kind.choices) if kind.code_list else ""
        problems.add(place, f"{name} can never be {quote(text)}: it {fault.problem}{hint}")
        return None


def character_set(node: Node, problems: Problems) -> Chars:
    """`[A-Z0-9 .\\-]`: single characters and ranges, with a backslash before `]`, `-` or itself."""
    body, ranges, others = node.text[1:-1], [], ""
    if body.startswith("^"):
        problems.add(
            node.place, r"a set lists what is allowed and cannot be negated; for a caret, write \^"
        )
    for low, high in re.findall(r"(\\.|.)(?:-(\\.|.))?", body, re.DOTALL):
        if any(len(end) == 2 and end[1].isalnum() for end in (low, high)):
            problems.add(
                node.place, r"a set has no shorthand such as \d; list the characters, as in [0-9]"
            )
        elif not high:
            others += low[-1]
        elif low[-1] > high[-1]:
            problems.add(node.place, f"the range {low}-{high} runs backwards")
        else:
            ranges.append(f"{low[-1]}-{high[-1]}")
    return Chars(tuple(ranges), others)


def patterns(node: Node, problems: Problems) -> list[tuple[Piece, ...]]:
    """Each alternative, with any that are in brackets spelt out."""
    whole: list[tuple[Piece, ...]] = []
    for pattern in node.children:
        steps = [_ways(child, problems) for child in pattern.children]
        if len(whole) + math.prod(map(len, steps)) > _MOST_PATTERNS:
            problems.add(pattern.place, f"this makes more than {_MOST_PATTERNS} alternatives")
            return whole or [()]
        whole += (tuple(chain(*way)) for way in product(*steps))
    return whole


def _ways(child: Node, problems: Problems) -> list[tuple[Piece, ...]]:
    if child.kind == "patterns":
        return patterns(child, problems)
    if child.kind == "STRING":
        return [(Piece(child.text),) if child.text else ()]
    counts = [1]
    if repeat := child.get("REPEAT"):
        counts = [int(count[:30]) for count in repeat.text[1:-1].split(",")]
        if not (counts[0] <= counts[-1] and 1 <= counts[-1] <= LONGEST_FIELD):
            problems.add(
                repeat.place,
                f"{repeat.text} must rise, to a number from 1 to {LONGEST_FIELD:,}",
            )
            counts = [1]
    return [(Piece(character_set(child.first, problems), counts[0], counts[-1]),)]


def by_name(nodes: Iterable[Node], problems: Problems) -> dict[str, Node]:
    """Definitions by the name that each starts with. A repeat is a problem, and is left out."""
    named: dict[str, Node] = {}
    for node in nodes:
        name = node.all("NAME")[0]
        first = named.setdefault(name.text, node)
        if first is not node:
            problems.add(
                name.place, f"{name.text} is already defined, {where(first.place, name.place)}"
            )
    return named


def at_most_one(nodes: list[Node], what: str, problems: Problems) -> Node | None:
    for repeat in nodes[1:]:
        problems.add(
            repeat.place, f"{what} is already given, {where(nodes[0].place, repeat.place)}"
        )
    return nodes[0] if nodes else None
