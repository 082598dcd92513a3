"""How lines are written: a flow's settings, and the words of a field that only a line needs."""

from typing import Any

from flowcodec.toolkit import Dialect, listed, quote, separator_name

from ..model import Field
from ..problems import Problems
from ..syntax import Node
from .context import Context
from .spellings import Cell
from .values import LONGEST_FIELD, at_most_one, character_set, choice, whole_number

_SEPARATORS = set("\t!#$%&'()*+,/:;<=>?@[\\]^`{|}~")
_QUOTED = {"text": "T", "numbers": "N", "dates": "D", "times": "M", "all": "TNDM"}
_NEWLINES = {"LF": "\n", "CRLF": "\r\n", "none": ""}
_ENCODINGS = {"utf-8": "UTF-8", "latin-1": "Latin-1", "windows-1252": "Windows-1252"}
RESERVED = "what is reserved"
"""The name of a cell that is."""

_SETTINGS = (
    *("quote", "separator", "headings", "characters"),
    *("fixed", "trim", "newline", "block", "encoding"),
)


def resolve_dialect(flow: Node, problems: Problems) -> Dialect:
    each = {word: at_most_one(flow.all(word), f"`{word}`", problems) for word in _SETTINGS}
    given = {word: node for word, node in each.items() if node}
    said: dict[str, Any] = {"headings": "headings" in given, "fixed": "fixed" in given}
    for word in ("quote", "separator", "headings") if "fixed" in given else ():
        if stray := given.pop(word, None):
            problems.add(stray.place, f"a flow that is `fixed` has no `{word}`")
    if node := given.get("quote"):
        said |= _quoting(node, problems)
    if node := given.get("separator"):
        for mark in (mark for mark in node.all("STRING") if mark.text not in _SEPARATORS):
            message = 'a separator is a tab, or one ASCII symbol other than " . - and _'
            problems.add(mark.place, message)
        first, *others = [mark.text for mark in node.all("STRING")]
        said |= {"separator": first, "other_separators": tuple(others)}
        said["closing_separator"] = bool(node.get("closing"))
    if node := given.get("characters"):
        said["characters"] = character_set(node.first, problems)
    if (node := given.get("fixed")) and node.children:
        said["length"] = whole_number(node.first, "the length", problems, 1, LONGEST_FIELD)
    if node := given.get("trim"):
        said["trim"] = "allowed" if node.children else "written"
    if node := given.get("newline"):
        said |= _line_ends(node, said, problems)
    if node := given.get("block"):
        said["block"] = whole_number(node.first, "a block", problems, 2, 100_000)
        said["filler"] = _fill(node.children[1], problems)
        if "length" not in said:
            problems.add(node.place, "a filler needs the length of a line, as `fixed 80`")
    if node := given.get("encoding"):
        name = node.first.text.lower().replace("iso-8859-1", "latin-1")
        said["encoding"] = _ENCODINGS.get(name, "UTF-8")
        if name not in _ENCODINGS:
            known = listed(map(quote, _ENCODINGS.values()))
            cure = "; for ASCII, write `characters [ -~]`" * ("ascii" in name)
            problems.add(node.first.place, f"the encoding must be {known}{cure}")
    return Dialect(**said)


def _quoting(node: Node, problems: Problems) -> dict[str, Any]:
    names, is_optional = node.all("NAME"), bool(node.get("optional"))
    known = (*_QUOTED, "minimal", "never") if len(names) == 1 else tuple(_QUOTED)
    words = [choice(name, "quote", known, problems) or "text" for name in names]
    if words[0] not in _QUOTED:
        if is_optional:
            problems.add(node.place, f"`quote {words[0]}` demands no quotes, so none are optional")
        return {"quote": words[0]}
    kinds = "".join(kind for kind in "TNDM" if any(kind in _QUOTED[word] for word in words))
    style = "text" if kinds == "T" else "by kind"
    return {"quote": style, "quoted_kinds": kinds, "quotes_optional": is_optional}


def _line_ends(node: Node, said: dict[str, Any], problems: Problems) -> dict[str, Any]:
    words = [choice(name, "a line end", _NEWLINES, problems) or "LF" for name in node.all("NAME")]
    if "none" in words and "length" not in said:
        problems.add(node.place, "with no line ends, every line needs one length, as `fixed 80`")
    elif words[0] == "none" and said.get("trim") == "written":
        problems.add(node.place, "with no line ends, a line cannot be trimmed")
    closing = not node.get("between")
    return {"newline": _NEWLINES[words[0]], "unbroken": "none" in words, "closing_newline": closing}


def _fill(node: Node, problems: Problems) -> str:
    if len(text := node.first.text) == 1 and " " <= text <= "~":
        return text
    problems.add(node.first.place, "a fill is one ASCII character")
    return " "


def cell_of(domain: str, words: dict[str, Node], context: Context) -> Cell:
    """In a fixed width, a number is filled with zeros unless it says otherwise."""
    fill = words["fill"].first.text if "fill" in words else " " if "left" in words else "0"
    return Cell(context.dialect.fixed, context.dialect.fixed and domain == "N" and fill == "0")


def framed(field: Field, width: int, words: dict[str, Node], context: Context) -> Field:
    """Takes from `words` those that it uses."""
    dialect, problems = context.dialect, context.problems
    field = field.replace(may_be_absent=bool(words.pop("may_be_absent", None)))
    if dialect.fixed or not context.flow:
        field = _aligned(field, width, words, context)
    if not dialect.fixed:
        field = _enclosed(field.replace(width=0), words, context)
    usual = None if field.option == "M" or field.ignored or field.name == RESERVED else context.none
    if (node := words.pop("none", usual)) is None:
        return field
    text = node.first.text
    if not text or text != text.strip(" ") or not text.isprintable():
        problems.add(node.first.place, "a marker is some text, with no spaces around it")
    elif dialect.fixed and len(text) > width:
        problems.add(node.first.place, f"the marker is longer than {field.name}")
    elif not dialect.fixed and (dialect.separator in text or '"' in text):
        problems.add(node.first.place, "a marker cannot hold a quote or the separator")
    elif dialect.fixed and field.kind.domain == "T" and field.fill in (text[0], text[-1]):
        problems.add(node.first.place, "the fill stands for no value already")
    elif dialect.fixed and field.kind.domain != "T" and field.align == "right":
        text = text.rjust(width, field.fill).lstrip(" ")
    return field.replace(none=text)


def _aligned(field: Field, width: int, words: dict[str, Node], context: Context) -> Field:
    if field.kind.domain in "DM":
        return field.replace(width=width, align="right")
    is_number, is_left = field.kind.domain == "N", "left" in words
    fill = "0" if is_number and not is_left else " "
    if node := words.pop("fill", None):
        fill = _fill(node, context.problems)
        if is_number and fill not in (" " if is_left else " 0"):
            message = "a number is filled with spaces, or with zeros on its left"
            context.problems.add(node.place, message)
    is_right = not words.pop("left", None) and (bool(words.pop("right", None)) or is_number)
    if getattr(field.kind.form, "trailing", False):
        if is_right and fill == " ":
            message = "a sign at the end needs zeros for a fill, or the number set to the `left`"
            context.problems.add(field.place, message)
        is_right = False
    return field.replace(width=width, align="right" if is_right else "left", fill=fill)


def _enclosed(field: Field, words: dict[str, Node], context: Context) -> Field:
    dialect, quoted = context.dialect, None
    for word in ("quoted", "unquoted") if dialect.quote != "never" else ():
        quoted = word == "quoted" if words.pop(word, None) else quoted
    kind = field.kind
    if dialect.separator in (kind.constant or (str(kind.form) if kind.is_moment else "")):
        if dialect.quote == "never" or quoted is False:
            mark = separator_name(dialect.separator)
            context.problems.add(field.place, f"{field.name} holds a {mark}, and so needs quotes")
        elif dialect.quote != "minimal" and kind.domain not in dialect.quoted_kinds:
            quoted = True
    return field.replace(quoted=quoted)
