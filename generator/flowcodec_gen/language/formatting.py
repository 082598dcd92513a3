"""Spec text, laid out in columns. Only the space between words ever changes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TypeAlias

import lark

from .bundled import GRAMMAR
from .problems import Problem, SpecError
from .syntax import as_plain_word, parse

WIDTH = 100
INDENT = 4

_Tree: TypeAlias = "lark.Tree[lark.Token]"
_Item: TypeAlias = "_Tree | lark.Token"

_NO_SPACE_BEFORE = {")", ",", ".", ".."}
_NO_SPACE_AFTER = {"(", ".", ".."}
_MAY_START_A_LINE = {"and", "or", "when", "ruling", "by", "where", "+", "because"}
_MAY_END_A_LINE = {"and", "or", ",", "+"}
_SIZED = ("field", "reserved", "type")
_TIGHT = ("call", "tally", "part", "unary", "number")
"""Where no space follows the first part."""


def format_spec(text: str, file: str) -> str:
    """`text` in the one layout, with the line ends of its first line.

    Raises SpecError if it cannot be parsed. It need not pass the checks.
    """
    meaning = parse(text, file)
    formatted = _Page(re.sub(r"\r\n?", "\n", text)).text()
    # A spec is someone's work: a slip here must never reach their file.
    if parse(formatted, file) != meaning or _ink(formatted) != _ink(text):
        raise SpecError([Problem(meaning.place, "laying this spec out would change its meaning")])
    return formatted.replace("\n", "\r\n") if re.match(r"[^\r\n]*\r\n", text) else formatted


def _ink(text: str) -> str:
    return re.sub(r"[ \t\r\n]+", "", text)


@cache
def _parser() -> lark.Lark:
    return lark.Lark(GRAMMAR.read_text("utf-8"), parser="lalr", keep_all_tokens=True)


def _tokens(item: _Item) -> Iterator[lark.Token]:
    if isinstance(item, lark.Token):
        yield item
    else:
        for child in item.children:
            yield from _tokens(child)


def _subtrees(tree: _Tree, *kinds: str) -> list[_Tree]:
    return [c for c in tree.children if isinstance(c, lark.Tree) and (not kinds or c.data in kinds)]


@dataclass(slots=True)
class _Word:
    """A token, with what stood before it and how it is to be placed."""

    text: str
    gap: list[str]
    """The lines between the word before and this one, each a comment or empty."""
    depth: int = 0
    """Its indentation, should it start a line."""
    starts_line: bool = False
    spaces: int = 1
    column: int = 0
    """How far from the indentation it is aligned."""
    blank_above: bool | None = None
    """None leaves it to the author."""

    @property
    def was_first(self) -> bool:
        return len(self.gap) > 1

    def lines_above(self) -> list[str]:
        """Comments, and single blank lines."""
        closes = self.text == "}"
        above = self.gap[1:-1]
        if self.blank_above is not None:
            while above and not above[0]:
                del above[0]
            above = [""] * self.blank_above + above
        while above and not above[-1] and (closes or not self.text):
            del above[-1]
        indent = " " * INDENT * (self.depth + closes)
        return [line and indent + line for last, line in pairwise(["#", *above]) if last or line]


def _width(words: list[_Word]) -> int:
    return sum(word.spaces + len(word.text) for word in words) - words[0].spaces if words else 0


class _Page:
    """Decides the place of each word, and then prints them."""

    def __init__(self, text: str) -> None:
        # With a line before it and one after, no comment at either end is a special case.
        text = f"\n{text}\n"
        tree = _parser().parse(text, on_error=as_plain_word)
        self._words: dict[int | None, _Word] = {}
        end = 0
        for token in (*_tokens(tree), lark.Token("END", "", len(text))):
            gap = [line.strip(" \t") for line in text[end : token.start_pos].split("\n")]
            self._words[token.start_pos] = _Word(str(token), gap)
            end = (token.start_pos or 0) + len(token)
        self._words[len(text)].starts_line = True
        self._definitions(_subtrees(tree))
        next(iter(self._words.values())).blank_above = False

    def text(self) -> str:
        lines = [""]
        margin = 0
        for word in self._words.values():
            if word.gap[0]:
                lines[-1] += f"  {word.gap[0]}"
            if word.starts_line or any(word.gap):
                margin = INDENT * word.depth
                lines += [*word.lines_above(), " " * margin + word.text]
            else:
                lines[-1] = (lines[-1] + " " * word.spaces).ljust(margin + word.column) + word.text
        return "\n".join(lines[1:])

    def _of(self, *items: _Item) -> list[_Word]:
        return [self._words[token.start_pos] for item in items for token in _tokens(item)]

    def _definitions(self, definitions: list[_Tree]) -> None:
        for definition in definitions:
            self._statement(definition, 0)
        for pair in pairwise(definitions):
            # Includes, or code lists of one line each, may stand together.
            both = [self._of(definition) for definition in pair]
            is_long = any(word.starts_line for words in both for word in words[1:])
            if is_long or pair[0].data != pair[1].data:
                both[1][0].blank_above = True

    def _statement(self, tree: _Tree, depth: int) -> None:
        """What starts a line, with any braces that follow it."""
        items = list(tree.children)
        if _subtrees(tree, "level"):
            items[-1:] = _subtrees(tree, "level")[0].children
        brace = next((at for at, item in enumerate(items) if item == "{"), len(items))
        self._phrase(items[: brace + 1], depth)
        if body := items[brace + 1 :]:
            closing = self._of(body.pop())[0]
            closing.depth, closing.starts_line = depth, True
            self._body(body, depth + 1)
            (self._of(*body[:1]) or [closing])[0].blank_above = False
            if tree.data == "enum":
                self._code_list(tree)
        if tree.data in _SIZED:
            self._set_apart([child for child in _subtrees(tree) if child.data != "run"])
        elif tree.data == "member":
            self._member(tree)

    def _body(self, items: list[_Item], depth: int) -> None:
        for item in items:
            if isinstance(item, lark.Tree):
                self._statement(item, depth)
            else:
                comma = self._of(item)[0]
                comma.depth, comma.spaces, comma.blank_above = depth, 0, False
        trees = [item for item in items if isinstance(item, lark.Tree)]
        self._align([self._field_cells(t) for t in trees if t.data in _SIZED], 2)
        slots = [(t.children, 1 + len(_subtrees(t, "headless"))) for t in trees if t.data == "slot"]
        self._align([[self._of(*items[:n]), self._of(items[n])] for items, n in slots], 1)

    def _phrase(self, items: list[_Item], depth: int) -> None:
        """Words that run on. The author's line ends are kept where a clause starts."""
        words = self._of(*items)
        words[0].depth, words[0].starts_line = depth, True
        for before, word in pairwise(words):
            word.depth, word.blank_above = depth + 1, False
            is_repeat = word.text[0] == "{" and word.text != "{"
            is_tight = word.text in _NO_SPACE_BEFORE or before.text in _NO_SPACE_AFTER
            if is_tight or is_repeat:
                word.spaces = 0
            elif word.text == "ruling":
                word.spaces = 2
            goes_on = before.text in _MAY_END_A_LINE or before.text[0] == word.text[0] == '"'
            word.starts_line = word.was_first and (goes_on or word.text in _MAY_START_A_LINE)
        for tree in (
            t for item in items if isinstance(item, lark.Tree) for t in item.iter_subtrees()
        ):
            if tree.data in _TIGHT and tree.children[1:]:
                self._of(tree.children[1])[0].spaces = 0

    def _set_apart(self, trees: list[_Tree]) -> None:
        for tree in trees:
            word = self._of(tree)[0]
            word.spaces, word.starts_line = 2, word.was_first

    def _member(self, member: _Tree) -> None:
        self._set_apart(_subtrees(member, "also"))
        # A label below its code is a fault that lint must still find: it may be another code.
        for label in self._of(*_subtrees(member, "label")):
            label.starts_line = label.was_first

    def _field_cells(self, field: _Tree) -> list[list[_Word]]:
        runs = _subtrees(field, "run")
        sizes = [child for child in field.children[1:] if isinstance(child, lark.Token)]
        attributes = _subtrees(field)[len(runs) :]
        return [self._of(field.children[0], *runs), self._of(*sizes), self._of(*attributes)]

    def _code_list(self, enum: _Tree) -> None:
        """It stays on one line if it was written so and fits; else each code has a line."""
        words, members = self._of(enum), _subtrees(enum, "member")
        if not any(word.was_first for word in words[1:]):
            for before, word in pairwise(words):
                if word.starts_line and before.text not in ("{", ",") and word.text != "}":
                    word.spaces = 2
            if _width(words) <= WIDTH:
                for word in words[1:]:
                    word.starts_line = False
                return
        names = [self._of(name) for m in members for name in _subtrees(m, "member_name")]
        widest = max((len(name.text) for name, _ in names), default=0)
        for name, equals in names:
            equals.spaces += widest - len(name.text)
        parts = (("member_name", "code"), ("label",), ("also",))
        self._align([[self._of(*_subtrees(m, *kinds)) for kinds in parts] for m in members], 1)

    def _align(self, rows: list[list[list[_Word]]], spaces: int) -> None:
        """Start each cell of some rows below the same cell of the others."""
        column = 0
        for cells, following in pairwise(zip(*rows, strict=True)):
            gap = max([spaces, *(cell[0].spaces for cell in following if cell)])
            column += max(map(_width, cells)) + gap
            for cell in filter(None, following):
                cell[0].column = column
