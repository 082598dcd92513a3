"""A spec that is being typed: as much of it as can be parsed, and what may come next."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import lark

from .problems import Place, Problem, SpecError
from .syntax import Node, as_plain_word, lines_of, parse_partly, parser
from .syntax_errors import DEFINITION, bare

_MOST_ATTEMPTS = 10
_NAME = re.compile(r"\b[A-Za-z]\w*")


class Block(NamedTuple):
    """A pair of braces, by the line and column of each, from 1."""

    start: tuple[int, int]
    end: tuple[int, int]


@dataclass(frozen=True)
class Parsed:
    file: str
    lines: list[str]
    tree: Node
    problems: list[Problem]
    lost: frozenset[int]
    """The numbers of the lines that the tree lacks."""

    @cached_property
    def blocks(self) -> list[Block]:
        """In the order in which they open."""
        blocks, opened = [], []
        for number, line in enumerate(self.lines, 1):
            for brace in re.finditer("[{}]", bare(line) if "{" in line or "}" in line else ""):
                if brace[0] == "{":
                    opened.append((number, brace.start() + 1))
                elif opened:
                    blocks.append(Block(opened.pop(), (number, brace.start() + 1)))
        return sorted(blocks)

    @cached_property
    def damaged(self) -> list[Node]:
        """The definitions that have lost a line."""
        starts = {_definition_at(self.lines, number).start for number in self.lost}
        return [node for node in self.tree.children if node.place.line in starts]

    @cached_property
    def _unfit(self) -> list[Node]:
        """A damaged flow, whose lines bear on every record; and records that rest on the loss."""
        names = {node.first.text for node in self.damaged if node.kind == "record"}
        lost = _names_in(self.lines[number - 1] for number in self.lost)

        def rests_on_it(record: Node) -> bool:
            """A variant's fields go by position, and without its `when` a record is ambiguous."""
            own = {each.first.text for base in record.all("base") for each in (base, record)}
            asked = (node.text for when in record.all("when") for node in when.walk())
            return bool(names & own or lost.intersection(asked))

        flows = (node for node in self.damaged if node.kind == "flow")
        return [*flows, *filter(rests_on_it, self.tree.all("record"))]

    @cached_property
    def _lost_names(self) -> set[str]:
        unfit = (each.first.text for node in self._unfit for each in (node, *node.all("parameter")))
        return _names_in([*unfit, *(self.lines[number - 1] for number in self.lost)])

    @cached_property
    def _in_doubt(self) -> list[Place]:
        """What is said at these rests on every line of a damaged definition."""
        nodes = []
        for whole in self.damaged:
            positions = (node for node in whole.walk() if node.kind in ("at", "reserved"))
            nodes += [whole, *(first.first for first in whole.all("field")[:1]), *positions]
        return [node.place for node in nodes]

    def may_explain(self, problem: Problem) -> bool:
        """Whether a problem may be only for want of the lost lines, such as a name of theirs."""
        place = problem.place
        return bool(self._lost_names.intersection(_NAME.findall(place.text))) or any(
            (doubt.file, doubt.line) == (place.file, place.line)
            and 0 <= place.column - doubt.column < doubt.length
            for doubt in self._in_doubt
        )

    @property
    def dependable(self) -> Node:
        """The tree, less what would be misjudged without the lost lines."""
        kept = (node for node in self.tree.children if all(node is not u for u in self._unfit))
        return replace(self.tree, children=tuple(kept))


@lru_cache(maxsize=64)
def parse_unfinished(text: str, file: str) -> Parsed:
    """A faulty line is left out; or if it has a brace that matters, its whole definition."""
    # The mark is no part of the language, but an editor that sends it counts it.
    lines = lines_of(re.sub("^\ufeff", " ", text))
    lost, problems = set[int](), list[Problem]()
    for _ in range(_MOST_ATTEMPTS):
        try:
            tree, found = parse_partly(_without(lines, lost), file)
        except SpecError as error:
            problems += error.problems
            break
        # A line that is out of place only because the one before was taken away is no slip.
        spoilt = {_definition_at(lines, number).start for number in lost}
        problems += (p for p in found if _definition_at(lines, p.place.line).start not in spoilt)
        last = found[-1].place.line if found else 0
        is_stuck = tree is None and (last in lost or not _is_balanced(lines[last - 1]))
        lost |= {problem.place.line for problem in found}
        if tree is not None:
            return Parsed(file, lines, tree, problems, frozenset(lost))
        if is_stuck or DEFINITION.match(lines[last - 1]):
            lost.update(_definition_at(lines, last))
    return unparsed(file, lines, problems)


def unparsed(file: str, lines: list[str], problems: list[Problem]) -> Parsed:
    nothing = Node("start", Place(file, 1, 1, 0, lines[0]))
    return Parsed(file, lines, nothing, problems, frozenset(range(1, len(lines) + 1)))


def _names_in(texts: Iterable[str]) -> set[str]:
    return {name for text in texts for name in _NAME.findall(text)} - _keywords().keys()


def _without(lines: list[str], lost: set[int]) -> list[str]:
    return ["" if number in lost else line for number, line in enumerate(lines, 1)]


def _is_balanced(line: str) -> bool:
    code = bare(line)
    return code.count("{") == code.count("}")


def _definition_at(lines: list[str], number: int) -> range:
    """The lines from the start of the definition that has this one, up to that of the next."""

    def starts(numbers: range) -> Iterator[int]:
        return (n for n in numbers if DEFINITION.match(lines[n - 1]))

    below = range(number + 1, len(lines) + 1)
    return range(next(starts(range(number, 0, -1)), 1), next(starts(below), below.stop))


@lru_cache(maxsize=1)
def _keywords() -> dict[str, str]:
    """The name of each one's terminal."""
    words = ((terminal.pattern.value, terminal.name) for terminal in parser().terminals)
    return {word: name for word, name in words if word.isalpha()}


class Expected(NamedTuple):
    keywords: list[str]
    takes_a_name: bool
    takes_a_string: bool
    before: list[str]
    """The words and marks of the definition so far. Of a string, only its quotes are left."""


def expected_at(parsed: Parsed, line: int, column: int) -> Expected:
    """What the grammar allows there. Nothing, in a comment, a string or after a slip."""
    first = _definition_at(parsed.lines, line).start
    slips = {p.place.line for p in parsed.problems if _is_balanced(p.place.source)}
    above = _without(parsed.lines, slips)[first - 1 : line - 1]
    lines = [*above, parsed.lines[line - 1][: column - 1]]
    words = re.findall(r'\w+|" *"|\.\.|[!<>]=|\S', "\n".join(map(bare, lines)))
    before = [word.replace(" ", "") for word in words]
    text, accepted = "\n".join(lines), set[str]()
    try:
        parser().parse(text + "\0", on_error=as_plain_word)  # which no word can start with
    except lark.UnexpectedCharacters as stop:
        if stop.pos_in_stream == len(text):
            accepted = stop.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    except lark.UnexpectedInput:
        pass
    keywords = sorted(word for word, name in _keywords().items() if name in accepted)
    return Expected(keywords, "NAME" in accepted, "STRING" in accepted, before)
