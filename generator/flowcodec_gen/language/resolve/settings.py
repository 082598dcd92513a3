"""What a flow says of its files: their dialect, names, numbering and size."""

from typing import Any

from flowcodec.toolkit import Dialect, Numbering, suggestion

from ..expressions import FILENAME
from ..model import Field, Naming, Record, stand_in
from ..problems import Problems
from ..syntax import Node
from .fields import resolve_fields
from .kinds import Context
from .rules import Names
from .values import at_most_one, character_set, choice, whole_number

_SEPARATORS = set("\t!#$%&'()*+,/:;<=>?@[\\]^`{|}~")


def resolve_dialect(flow: Node, problems: Problems) -> Dialect:
    quote, separator, headings, characters = (
        at_most_one(flow.all(word), f"`{word}`", problems)
        for word in ("quote", "separator", "headings", "characters")
    )
    quoting: Any = quote and choice(quote.first, "quote", ("text", "minimal"), problems)
    marks = separator.all("STRING") if separator else []
    for mark in marks:
        if mark.text not in _SEPARATORS:
            message = 'a separator is a tab, or one ASCII symbol other than " . - and _'
            problems.add(mark.place, message)
    first, *others = [mark.text for mark in marks] or [","]
    return Dialect(
        quote=quoting or "minimal",
        separator=first,
        other_separators=tuple(others),
        closing_separator=bool(separator and separator.get("closing")),
        headings=bool(headings),
        characters=character_set(characters.first, problems) if characters else None,
    )


def resolve_advice(flow: Node, problems: Problems) -> tuple[int | None, int | None]:
    """The most records and the most bytes that the format advises."""
    sizes = {}
    for node in flow.all("advise"):
        choice(node.children[1], "the unit", ("records", "MB"), problems)
    for unit, scale in (("records", 1), ("MB", 1_000_000)):
        given = [node for node in flow.all("advise") if node.children[1].text == unit]
        if advice := at_most_one(given, f"a size in {unit}", problems):
            sizes[unit] = whole_number(advice.first, "a size", problems, 1) * scale
    return sizes.get("records"), sizes.get("MB")


def resolve_naming(node: Node, context: Context) -> Naming:
    problems = context.problems
    unrestricted = Context(context.flow, None, context.enums, problems)
    parts = {
        part.name: part for part in resolve_fields(node.all("field"), unrestricted, in_name=True)
    }
    unused = dict(parts)
    pieces: list[str | Field] = []
    for piece in node.all("NAME", "STRING"):
        if piece.kind == "STRING":
            if "/" in piece.text or "\\" in piece.text or not piece.text.isprintable():
                problems.add(
                    piece.place, "a file's name cannot hold a slash or a control character"
                )
            pieces.append(piece.text)
        elif piece.text in unused:
            pieces.append(unused.pop(piece.text))
        elif piece.text in parts:
            problems.add(piece.place, f"{piece.text} is in the name twice")
        else:
            problems.add(
                piece.place, f"the name has no part {piece.text}{suggestion(piece.text, unused)}"
            )
            unused.clear()
    for part in unused.values():
        problems.add(part.place, f"{part.name} is not in the name, on the line of `filename`")
    return Naming(stand_in("FileName"), tuple(pieces), doc=node.doc, place=node.place)


def tied_to(header: Record, naming: Naming) -> Naming:
    """With each part that a rule holds equal to a field of the header."""
    pairs = ({side.owner: side.field.name for side in rule.equated or ()} for rule in header.rules)
    tied = {p[FILENAME]: p[header.name] for p in pairs if p.keys() == {FILENAME, header.name}}
    return naming.replace(from_header=tuple(tied.items()))


def resolve_numbering(flow: Node, names: Names) -> Numbering | None:
    problems = names.problems
    node = at_most_one(flow.all("numbering"), "`numbering`", problems)
    if node is None:
        return None
    number, *by = (names.reference(reference, None) for reference in node.all("reference"))
    order: Any = choice(node.all("NAME")[0], "numbering", ("rising", "consecutive"), problems)
    if number and number.field.kind.python is not int:
        problems.add(number.place, f"{number.field.name} is not a whole number")
    first = node.get("first")
    start = whole_number(first.first, "the first number", problems) if first else None
    return Numbering(str(number), order, tuple(map(str, by)), start)
