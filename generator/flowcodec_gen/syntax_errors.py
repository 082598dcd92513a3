"""What the parser's complaints mean to the author of a spec."""

import re
from itertools import takewhile

import lark

from flowcodec.wording import clip, listed, suggestion

from .problems import Place, Problem

_WORDS = {
    "NAME": "a name",
    "LOWER_NAME": "a name",
    "NUMBER": "a number",
    "CODE": "a code",
    "STRING": "text in quotes",
    "CLASS": "a set of characters such as [A-Z]",
    "REPEAT": "a count such as {3}",
    "$END": "the end of the file",
}


def explain(
    error: lark.UnexpectedInput,
    parser: lark.Lark,
    file: str,
    lines: list[str],
    remaining: list[str],
) -> tuple[Problem, int]:
    """The problem, and the index of the line to blame. Lines blamed before are not `remaining`."""
    problem = _Explainer(parser, file, lines, remaining).problem(error)
    at = problem.place.line - 1
    if isinstance(error, lark.UnexpectedToken) and error.token.type == "$END":
        remaining[at] = ""  # there is nothing further to judge
    return problem, at


class _Explainer:
    def __init__(
        self, parser: lark.Lark, file: str, lines: list[str], remaining: list[str]
    ) -> None:
        self._file = file
        self._lines = lines
        self._remaining = remaining
        self._texts = {terminal.name: terminal.pattern.value for terminal in parser.terminals}
        self._keywords = {t for t in self._texts.values() if t.isalpha()} | {"text", "minimal"}

    def problem(self, error: lark.UnexpectedInput) -> Problem:
        line, column = max(error.line, 1), max(error.column, 1)
        source = self._lines[line - 1]
        if not isinstance(error, lark.UnexpectedToken):
            character = source[column - 1 : column]
            message = f"{character!r} has no meaning here"
            if character in ('"', "["):
                message = f"this {character} is not closed on its line"
            return self._at(line, column, 1, message)
        if error.token.type == "$END":
            opened = "}" if "RBRACE" in error.expected else self._listed(error.expected)
            message = f"the spec ends where {opened} is expected"
            return self._at(line, len(source.rstrip()) + 1, 1, message)
        if stray := self._taken_for_a_field(error):
            return stray
        word, expected = str(error.token), set(error.accepts or error.expected)
        above = next((n for n in range(line - 1, 0, -1) if _code(self._remaining[n - 1])), None)
        if above and not source[: column - 1].strip() and not expected & {"RBRACE", "$END"}:
            unfinished = _code(self._lines[above - 1])
            message = f"the line ends where {self._listed(expected)} is expected"
            ends = self._at(above, len(unfinished) + 1, 1, message)
            return self._misspelt(above, unfinished) or ends
        message = f"found {clip(word, 40)} where {self._listed(expected)} is expected"
        found = self._at(line, column, len(word), message)
        return self._misspelt(line, source[: column - 1] + word) or found

    def _at(self, line: int, column: int, length: int, message: str) -> Problem:
        return Problem(Place(self._file, line, column, length, self._lines[line - 1]), message)

    def _no_keyword(self, line: int, column: int, word: str) -> Problem:
        message = f"{clip(word, 40)} is no keyword{suggestion(word, self._keywords)}"
        return self._at(line, column, len(word), message)

    def _taken_for_a_field(self, error: lark.UnexpectedToken) -> Problem | None:
        """A stray word that ends a line starts a new field, which fails on the line below."""
        stack = reversed(error.state.value_stack) if error.state else ()
        names = list(takewhile(lambda t: isinstance(t, lark.Token) and t.type == "NAME", stack))
        if not names or (first := names[-1]).line == error.line:
            return None
        before = self._lines[first.line - 1][: first.column - 1]
        if not re.search("[0-9]", before) or before.rstrip().endswith("{"):
            return None
        return self._no_keyword(first.line, first.column, str(first))

    def _misspelt(self, line: int, code: str) -> Problem | None:
        """The last word in lower case that is no keyword, but is close to one."""
        bare = re.sub(r'"(?:\\.|[^"\\])*+"', lambda string: " " * len(string[0]), code[:1000])
        for word in reversed(list(re.finditer(r"(?<![\w\[-])[a-z]{2,}\b", bare))):
            if word[0] not in self._keywords and suggestion(word[0], self._keywords):
                return self._no_keyword(line, word.start() + 1, word[0])
        return None

    def _listed(self, names: set[str]) -> str:
        return listed(sorted({_WORDS.get(n) or f"`{self._texts[n]}`" for n in names}), most=30)


def _code(line: str) -> str:
    """`line` without its comment."""
    match = re.match(r'(?:"(?:\\.|[^"\\])*+"|\[(?:\\.|[^\]\\])*+\]|[^#])*', line)
    return match[0].rstrip() if match else line
