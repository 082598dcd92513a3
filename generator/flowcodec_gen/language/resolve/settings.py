"""What a flow says of its files: their spellings, names, numbering and size."""

import datetime
from typing import Any

from flowcodec.toolkit import Applies, Date, Numbering, Picture, suggestion

from ..expressions import FILENAME
from ..model import Field, Naming, Record, stand_in
from ..problems import Problems
from ..syntax import Node
from .context import Context
from .fields import resolve_entries
from .names import Names
from .spellings import picture_of
from .values import at_most_one, choice, literal_text, value_of, whole_number

_SPELT = {
    "dates": (datetime.date, "a date"),
    "times_of_day": (datetime.time, "a time of day"),
    "timestamps": (datetime.datetime, "a date and a time"),
}


def resolve_pictures(flow: Node, problems: Problems) -> dict[type, Picture]:
    """How the flow spells its moments, by their types."""
    pictures: dict[type, Picture] = {}
    for word, (python, what) in _SPELT.items():
        node = at_most_one(flow.all(word), "this", problems)
        if node and (picture := picture_of(node.first, problems)):
            pictures[python] = picture
            if picture.python is not python:
                problems.add(node.first.place, f"this must be the picture of {what}")
    return pictures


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
    entries = resolve_entries(node.all("field"), context.outside_records(), in_name=True)
    parts = {entry.field.name: entry.field for entry in entries}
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


def resolve_applies(flow: Node, header: Record | None, names: Names) -> Applies | None:
    problems = names.problems
    node = at_most_one(flow.all("applies"), "`applies`", problems)
    known = node and names.reference(node.all("reference")[0], None)
    if not (node and known):
        return None
    field, first = known.field, node.get("first")
    if known.owner not in (FILENAME, header.name if header else FILENAME) or field.kind.lengths:
        message = "a file's version is known by a field of its header, or a part of its name"
        problems.add(known.place, message)
    if first is None:
        literals = ((literal_text(each), each.place) for each in node.all("literal"))
        values = (value_of(*each, field.name, field.kind, problems) for each in literals)
        return Applies(str(known), tuple(value.text for value in values if value))
    if not issubclass(field.kind.python, datetime.date):
        problems.add(
            known.place, f"{field.name} is no date; for other values, write `applies when`"
        )
    day = value_of(first.first.text, first.first.place, "the day", Date(8), problems)
    return Applies(str(known), since=day.value if day else None)
