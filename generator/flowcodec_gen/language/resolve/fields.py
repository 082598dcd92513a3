"""Fields, whether of a record or of the file's name, and parameters."""

import re
from collections.abc import Iterable
from typing import Any

from flowcodec.toolkit import Kind, Text

from ..model import Field
from ..problems import Problems, where
from ..syntax import Node
from .kinds import Context, KindResolver
from .values import at_most_one, choice, literal_text, value_of, whole_number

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
    "padded": "a whole number",
    "padding_optional": "a time, or a number that is padded",
    "default": "a part of the file's name",
}
_NOT_IN_A_NAME = ("constant", "count", "ignored", "sensitive", "key", "volatile", "also", "reject")


def resolve_fields(nodes: Iterable[Node], context: Context, in_name: bool = False) -> list[Field]:
    """Runs are spelt out, and a repeated name is left out."""
    fields: dict[str, Field] = {}
    for node in nodes:
        field = _field(node, context, in_name)
        for name in _names(node, context.problems):
            if name in fields:
                message = f"{name} is already a field, {where(fields[name].place, field.place)}"
                context.problems.add(field.place, message)
            else:
                fields[name] = field.replace(name=name)
        if len(fields) > _MOST_FIELDS:
            context.problems.add(node.place, f"a record may have at most {_MOST_FIELDS:,} fields")
            break
    return list(fields.values())


def resolve_parameter(node: Node, context: Context) -> Field:
    name, domain = node.all("NAME")
    kind = KindResolver(name.text, {}, context).resolve(domain, node.all("NUMBER"))
    return Field(name.text, "O", kind or UNKNOWN, node.doc, place=name.place)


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
        if child.kind not in ("NAME", "NUMBER", "run"):
            grouped.setdefault(child.first.text if child.kind == "flag" else child.kind, []).append(
                child
            )
    for nodes in grouped.values():
        at_most_one(nodes, "this", problems)
    return {word: nodes[0] for word, nodes in grouped.items()}


def _field(node: Node, context: Context, in_name: bool) -> Field:
    problems = context.problems
    name, option, domain = node.all("NAME")
    words = _words(node, problems)
    for word in _NOT_IN_A_NAME if in_name else ():
        if stray := words.pop(word, None):
            problems.add(stray.place, "this does not apply to a part of the file's name")
    letter: Any = choice(option, "OPT", ("M", "O", "C"), problems) or "M"
    kind = KindResolver(name.text, words, context).resolve(domain, node.all("NUMBER"))
    said = {w: words.pop(w).sentence for w in ("printed", "ruling", "reject") if w in words}
    also, count = words.pop("also", None), words.pop("count", None)
    field = Field(
        name.text,
        letter,
        kind or UNKNOWN,
        node.doc,
        key=bool(words.pop("key", None)),
        volatile=bool(words.pop("volatile", None)),
        sensitive=bool(words.pop("sensitive", None)),
        ignored=bool(words.pop("ignored", None)),
        counts=(count.first.text if count.children else "*") if count else None,
        rejection=said.get("reject"),
        headings=tuple(string.text for string in also.children) if also else (),
        printed=said.get("printed", ""),
        ruling=said.get("ruling", ""),
        place=name.place,
    )
    if kind is None:
        return field
    if in_name and kind.moves:
        problems.add(name.place, "a name is the same on any day, so its bounds cannot move")
    if in_name and (default := words.pop("default", None)):
        text = context.flow if default.first.kind == "this_flow" else literal_text(default.first)
        if text and (value := value_of(text, default.first.place, name.text, kind, problems)):
            field = field.replace(default=value.value)
    for word, stray in words.items():
        problems.add(stray.place, f"this applies only to {_APPLIES_TO[word]}")
    if count and kind.python is not int:
        problems.add(count.place, "a count must be a whole number")
    if field.constant is not None and not field.mandatory:
        problems.add(option.place, f"{name.text} is a constant, so its OPT must be M")
    if field.printed and not field.ruling:
        problems.add(name.place, "`printed` needs a `ruling` that gives the reason")
    return field
