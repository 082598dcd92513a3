"""Fields, whether of a record or of the file's name, and parameters."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from flowcodec.toolkit import Kind, Repeated, Text, suggestion

from ..model import Field, NamedType
from ..problems import Place, Problems, where
from ..syntax import Node
from .context import Context
from .framing import RESERVED, cell_of, framed
from .kinds import KindResolver
from .values import (
    LONGEST_FIELD,
    at_most_one,
    choice,
    is_literal,
    literal_text,
    value_of,
    whole_number,
)

_MOST_FIELDS = 2000
UNKNOWN: Kind[Any] = Text(0)
"""The kind of a field that has a problem. Nothing that refers to it is judged."""

_APPLIES_TO = {
    "like": "text",
    "codes": "text or a whole number",
    "among": "a number; text takes an enum",
    "range": "a number or a date",
    "spelt": "a date or a time",
    "signed": "a number",
    "digits": "a whole number",
    "padded": "a number",
    "padding_optional": "a time, or a number that is padded",
    "implied": "a number with DEC",
    "plus": "a number whose sign has no field of its own",
    "trailing": "a number that is `signed`, and whose sign has no field of its own",
    "default": "a part of the file's name",
    **dict.fromkeys(("left", "right", "fill"), "text or a number, in a flow that is `fixed`"),
    **dict.fromkeys(("quoted", "unquoted"), "a flow that has quotes"),
}
_NOT_IN_A_NAME = (
    *("constant", "formula", "ignored", "sensitive", "key", "volatile", "also", "reject", "at"),
    *("times", "sign", "none", "may_be_absent", "quoted", "unquoted", "plus", "trailing"),
)
_LATER: tuple[str, ...] = ("formula", "times", "sign", "at")
_EXCLUDES = {
    "times": ("constant", "formula", "key", "ignored", "sign"),
    "sign": ("constant", "formula", "key", "ignored", "none", "codes", "like"),
    "constant": ("none", "may_be_absent"),
    "ignored": ("formula", "none"),
    "left": ("right",),
    "quoted": ("unquoted",),
}


class Entry(NamedTuple):
    """One line of a record, with what can be resolved only beside the others."""

    field: Field
    later: dict[str, Node]
    """Its `formula`, `times`, `sign` and `at`; or `reserved`, if it is no field."""

    run: int = 1
    """How many entries its `at` covers."""


def resolve_entries(
    nodes: Collection[Node], context: Context, in_name: bool = False
) -> list[Entry]:
    """Runs are spelt out, and a repeated name is left out."""
    entries: list[Entry] = []
    places: dict[str, Place] = {}
    apart = {sign.first.text for node in nodes if (sign := node.get("sign"))}
    for node in nodes:
        if node.kind == "reserved":
            entries += _reserved(node, context)
            continue
        field, later, _ = _entry(node, context, in_name, node.first.text in apart)
        for name in (names := _names(node, context.problems)):
            if name in places:
                message = f"{name} is already a field, {where(places[name], field.place)}"
                context.problems.add(field.place, message)
            else:
                places[name] = field.place
                entries.append(Entry(field.replace(name=name), later, len(names)))
            later = {word: each for word, each in later.items() if word != "at"}
        if len(entries) > _MOST_FIELDS:
            context.problems.add(node.place, f"a record may have at most {_MOST_FIELDS:,} fields")
            break
    return entries


def resolve_parameter(node: Node, context: Context) -> Field:
    name, domain = node.all("NAME")
    kind = KindResolver(name.text, {}, context).resolve(domain, node.all("NUMBER"))
    return Field(name.text, "O", kind or UNKNOWN, node.doc, place=name.place)


def _reserved(node: Node, context: Context) -> list[Entry]:
    """So many characters of a fixed width, or so many fields of another flow."""
    words, is_fixed = _words(node, context.problems), context.dialect.fixed or not context.flow
    most = LONGEST_FIELD if is_fixed else _MOST_FIELDS
    size = whole_number(node.first, "what is reserved", context.problems, 1, most)
    field = Field(RESERVED, "O", Text(size if is_fixed else 1), place=node.place)
    field = framed(field, size, words, context)
    later = {"reserved": node} | {word: words.pop(word) for word in ("at",) if word in words}
    _refuse(words, context.problems)
    if is_fixed:
        return [Entry(field, later)]
    field = field.replace(quoted=False)
    return [Entry(field, later, size), *[Entry(field, {"reserved": node})] * (size - 1)]


def _names(node: Node, problems: Problems) -> list[str]:
    """`NOTE_1..3` is NOTE_1, NOTE_2 and NOTE_3."""
    name, run = node.first.text, node.get("run")
    if run is None:
        return [name]
    match = re.fullmatch(r"(.*?)([0-9]{1,9})", name)
    if match is None:
        problems.add(run.place, f"a run starts from a name that ends in a number, as {name}_1..5")
        return [name]
    first = int(match[2])
    last = whole_number(run.first, "the end of the run", problems, first, first + _MOST_FIELDS)
    return [f"{match[1]}{number:0{len(match[2])}}" for number in range(first, last + 1)]


def _words(node: Node, problems: Problems) -> dict[str, Node]:
    """What follows the sizes, by keyword."""
    grouped: dict[str, list[Node]] = {}
    for child in node.children:
        word = child.first.text if child.kind == "flag" else child.kind
        if word == "equals":
            is_constant = is_literal(child.first) or child.first.kind == "this_flow"
            word = "constant" if is_constant else "formula"
        if child.kind not in ("NAME", "NUMBER", "run"):
            grouped.setdefault(word, []).append(child)
    for nodes in [*grouped.values(), node.all("equals")]:
        at_most_one(nodes, "this", problems)
    return {word: nodes[0] for word, nodes in grouped.items()}


def _refuse(words: dict[str, Node], problems: Problems) -> None:
    for word, stray in words.items():
        problems.add(stray.place, f"this applies only to {_APPLIES_TO[word]}")


def _typed(node: Node, context: Context) -> tuple[Node, list[Node], dict[str, Node], str] | None:
    """Its DOM, sizes, words and doc, with those of any type under its own."""
    problems, domain, sizes = context.problems, node.all("NAME")[2], node.all("NUMBER")
    words = _words(node, problems)
    if (named := context.types.get(domain.text)) is not None:
        theirs = named.all("NUMBER")
        sizes += theirs[len(sizes) :]
        return named.all("NAME")[1], sizes, _words(named, problems) | words, node.doc or named.doc
    hint = suggestion(domain.text, context.types)
    if joined := re.fullmatch("([TNDM])([0-9]+)", domain.text):
        problems.add(domain.place, f"a space parts DOM from LNG: write {joined[1]} {joined[2]}")
    elif hint or not sizes:
        problems.add(domain.place, f"there is no type {domain.text}{hint}")
    else:
        return domain, sizes, words, node.doc
    return None


def _named_type(node: Node | None) -> NamedType | None:
    if node is None:
        return None
    name, *sizes = (child.text for child in node.all("NAME", "NUMBER"))
    return NamedType(name, " ".join(sizes), node.doc)


def _entry(node: Node, context: Context, in_name: bool, sign_apart: bool) -> Entry:
    problems, (name, option, _) = context.problems, node.all("NAME")
    letter: Any = choice(option, "OPT", ("M", "O", "C"), problems) or "M"
    if (typed := _typed(node, context)) is None:
        return Entry(Field(name.text, letter, UNKNOWN, place=name.place), {})
    domain, sizes, words, doc = typed
    for word in _NOT_IN_A_NAME if in_name else ():
        if stray := words.pop(word, None):
            problems.add(stray.place, "this does not apply to a part of the file's name")
    for word, others in _EXCLUDES.items():
        for stray in (words.pop(other) for other in others if word in words and other in words):
            problems.add(stray.place, f"this cannot go with `{_text(words[word])}`")
    cell = cell_of(domain.text, words, context)._replace(sign_apart=sign_apart)
    kind = KindResolver(name.text, words, context, cell).resolve(domain, sizes)
    said = {w: words.pop(w).sentence for w in ("printed", "ruling", "reject") if w in words}
    later = {word: words.pop(word) for word in _LATER if word in words}
    also = words.pop("also", None)
    field = Field(
        name.text,
        letter,
        kind or UNKNOWN,
        doc,
        key=bool(words.pop("key", None)),
        volatile=bool(words.pop("volatile", None)),
        sensitive=bool(words.pop("sensitive", None)),
        ignored=bool(words.pop("ignored", None)),
        rejection=said.get("reject"),
        headings=tuple(string.text for string in also.children) if also else (),
        printed=said.get("printed", ""),
        ruling=said.get("ruling", ""),
        place=name.place,
        named_type=_named_type(context.types.get(node.all("NAME")[2].text)),
    )
    if kind is None:
        return Entry(field, {})
    if in_name:
        field = _as_part_of_a_name(field, words, context)
    else:
        field = framed(field, int(sizes[0].text), words, context)
    _refuse(words, problems)
    if field.constant is not None and not field.mandatory:
        problems.add(option.place, f"{name.text} is a constant, so its OPT must be M")
    if field.printed and not field.ruling:
        problems.add(name.place, "`printed` needs a `ruling` that gives the reason")
    return Entry(_repeated(field, later, problems), later)


def _text(node: Node) -> str:
    return node.place.source[node.place.column - 1 :][: node.place.length]


def _as_part_of_a_name(field: Field, words: dict[str, Node], context: Context) -> Field:
    problems, kind = context.problems, field.kind
    if kind.moves:
        problems.add(field.place, "a name is the same on any day, so its bounds cannot move")
    if kind.is_moment and "/" in str(kind.form):
        problems.add(field.place, "a file's name cannot hold a slash")
    if default := words.pop("default", None):
        text = context.flow if default.first.kind == "this_flow" else literal_text(default.first)
        if text and (value := value_of(text, default.first.place, field.name, kind, problems)):
            return field.replace(default=value.value)
    return field


def _repeated(field: Field, later: dict[str, Node], problems: Problems) -> Field:
    """`times` is left in `later` only if other fields tell it."""
    if (times := later.get("times")) is None:
        return field
    least, most = 0, None
    if times.first.kind == "NUMBER":
        del later["times"]
        least = whole_number(
            times.first, "the length", problems, int(not times.children[1:]), LONGEST_FIELD
        )
        if not times.get("STAR"):
            most = whole_number(
                times.children[-1], "the length", problems, max(least, 1), LONGEST_FIELD
            )
    elif times.children[1:]:
        problems.add(times.place, "a range of lengths starts with a number, as `times 1..12`")
    is_optional = not field.mandatory
    return field.replace(kind=Repeated(field.kind.length, field.kind, is_optional, least, most))
