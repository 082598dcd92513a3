"""Spec text to a tree of nodes that know their place."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import lark

from ..cache import Entry
from .bundled import GRAMMAR
from .problems import Place, Problem, SpecError
from .syntax_errors import Explanation

DEEPEST = 32
_GRAMMAR = GRAMMAR.read_text("utf-8")
_MOST_SYNTAX_ERRORS = 20
_DOCUMENTED = {
    *("flow", "filename", "enum", "member", "record", "field", "rule", "unique"),
    *("quote", "separator", "headings", "characters", "advise", "parameter", "numbering"),
    *("ruling", "layout", "any_order", "slot", "type", "fixed", "trim", "newline", "block"),
    *("encoding", "dates", "times_of_day", "timestamps", "none", "applies", "upgrade"),
}


@dataclass(frozen=True, slots=True)
class Node:
    """A rule of the grammar with its children, or a token with its text."""

    kind: str
    place: Place
    children: tuple["Node", ...] = ()
    text: str = ""
    """For a STRING, without its quotes and escapes."""
    doc: str = ""

    def all(self, *kinds: str) -> list["Node"]:
        return [child for child in self.children if child.kind in kinds]

    def get(self, *kinds: str) -> "Node | None":
        return next(iter(self.all(*kinds)), None)

    def walk(self) -> Iterator["Node"]:
        """Itself, and all below it."""
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def first(self) -> "Node":
        return self.children[0]

    @property
    def sentence(self) -> str:
        """Its strings, joined: a long sentence may be written as several."""
        return " ".join(string.text for string in self.all("STRING"))


_Outline = tuple[str, int, int, int, str, str, list["_Outline"]]
"""A node as JSON can hold it, in no file: kind, line, column, length, text, doc and children."""


@cache
def parser() -> lark.Lark:
    """Lark's own cache is a pickle, which could run code, so its tables are kept as JSON."""
    tables = Entry("parser", lark.__version__, _GRAMMAR).text(_tables)
    return lark.Lark.load(json.loads(tables, object_hook=_with_numeric_keys))


def _tables() -> str:
    """As lark writes them into a stand-alone parser."""
    built = lark.Lark(_GRAMMAR, parser="lalr", propagate_positions=True)
    data, memo = built.memo_serialize([lark.lexer.TerminalDef, lark.grammar.Rule])
    return json.dumps({"data": data, "memo": memo})


def _with_numeric_keys(table: dict[str, object]) -> dict[str | int, object]:
    return {int(key) if key.isdigit() else key: value for key, value in table.items()}


@lru_cache(maxsize=128)  # for what many specs include, or a commit has just as it is now
def parse(text: str, file: str) -> Node:
    """Raises SpecError, with a problem for each line that cannot be parsed."""
    lines = lines_of(text)
    entry = Entry("parsed", lark.__version__, _GRAMMAR, text)
    return _node(json.loads(entry.text(lambda: json.dumps(_outline(lines, file)))), file, lines)


def parse_partly(lines: list[str], file: str) -> tuple[Node | None, list[Problem]]:
    """Without the lines that have a problem; None if that is not enough. Nothing is kept."""
    tree, problems = _tree(lines, file)
    if tree is None:
        return None, problems
    return _node(_Outliner(file, lines).outline(tree, 0), file, lines), problems


def lines_of(text: str) -> list[str]:
    return re.split(r"\r\n?|\n", text)


def _node(outline: _Outline, file: str, lines: list[str]) -> Node:
    kind, line, column, length, text, doc, children = outline
    place = Place(file, line, column, length, lines[line - 1])
    return Node(kind, place, tuple([_node(child, file, lines) for child in children]), text, doc)


def _outline(lines: list[str], file: str) -> _Outline:
    """`file` is only for the problems."""
    tree, problems = _tree(lines, file)
    if problems or tree is None:
        raise SpecError(problems)
    return _Outliner(file, lines).outline(tree, 0)


def _tree(lines: list[str], file: str) -> "tuple[lark.Tree[lark.Token] | None, list[Problem]]":
    remaining, problems = list(lines), list[Problem]()
    while True:
        try:
            return parser().parse("\n".join(remaining), on_error=as_plain_word), problems
        except lark.UnexpectedInput as error:
            said = Explanation(error, parser(), file, lines, remaining)
            problems.append(said.problem)
            culprit = said.problem.place.line - 1
            # Without the line, what follows can be judged, unless it opened or closed a block.
            dropped, remaining[culprit] = remaining[culprit], ""
            balanced = said.is_local and dropped.count("{") == dropped.count("}")
            if not (dropped.strip() and balanced and len(problems) < _MOST_SYNTAX_ERRORS):
                return None, problems


def as_plain_word(error: lark.UnexpectedInput) -> bool:
    """What looked like the start of a field, where none can be, is a keyword or a name after all.

    The lexer cannot know: a code and a field may both end in `also`, and it sees no further back.
    """
    if not isinstance(error, lark.UnexpectedToken) or error.token.type != "LOWER_NAME":
        return False
    word, resumed = error.token, error.interactive_parser
    keywords = (t.name for t in parser().terminals if t.pattern.value == word.value)
    kind = next((each for each in (*keywords, "NAME") if each in error.expected), None)
    if kind is not None:
        resumed.feed_token(word.update(kind))
    return kind is not None


def _unescaped(text: str) -> str:
    return re.sub(r'\\(["\\t])', lambda match: "\t" if match[1] == "t" else match[1], text[1:-1])


class _Outliner:
    def __init__(self, file: str, lines: list[str]) -> None:
        self._file = file
        self._lines = lines

    def outline(self, item: "lark.Tree[lark.Token] | lark.Token", depth: int) -> _Outline:
        if isinstance(item, lark.Token):
            text = _unescaped(item) if item.type == "STRING" else str(item)
            kind = "NAME" if item.type in ("LOWER_NAME", "TYPED_OPT") else item.type
            return kind, item.line or 1, item.column or 1, len(item), text, "", []
        meta, kind = item.meta, str(item.data)
        if meta.empty:
            return kind, 1, 1, 0, "", "", []
        source = self._lines[meta.line - 1]
        end = meta.end_column if meta.end_line == meta.line else len(source) + 1
        place = Place(self._file, meta.line, meta.column, end - meta.column, source)
        depth += kind in ("level", "any_of", "call", "patterns")
        if depth > DEEPEST:
            raise SpecError([Problem(place, f"this is nested more than {DEEPEST} deep")])
        children = [self.outline(child, depth) for child in item.children]
        doc = self._doc(place) if kind in _DOCUMENTED else ""
        return kind, place.line, place.column, place.length, "", doc, children

    def _doc(self, place: Place) -> str:
        """The `##` lines above, as paragraphs. A bare `##` parts two."""
        if place.source[: place.column - 1].strip():
            return ""
        text = "\n".join(reversed(list(self._doc_lines(place.line - 1))))
        return "\n\n".join(" ".join(part.split("\n")) for part in text.strip().split("\n\n"))

    def _doc_lines(self, below: int) -> Iterator[str]:
        for at in range(below - 1, -1, -1):
            line = self._lines[at].strip(" \t")
            if line and not line.startswith("#"):
                return
            if line.startswith("##") and not line.startswith("###"):
                yield line[2:].strip(" \t")
