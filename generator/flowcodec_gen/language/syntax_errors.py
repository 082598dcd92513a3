"""What the parser's complaints mean to the author of a spec.

The parser stops where it cannot go on, which is often past the slip. So the line to blame is
found first, then the construct that it holds, and last the words for it.
"""

import re
from itertools import takewhile

import lark

from flowcodec.toolkit import clip, listed, suggestion

from .problems import Place, Problem
from .slips import FORMS, known_slip, pasted

_WORDS = {
    "NAME": "a name",
    "LOWER_NAME": "a name",
    "TYPED_OPT": "a name",
    "NUMBER": "a number",
    "CODE": "a code",
    "CHANGE": "the id of a change",
    "STRING": "text in quotes",
    "CLASS": "a set of characters such as [A-Z]",
    "REPEAT": "a count such as {3}",
    "$END": "the end of the file",
}
_MOST_EXPECTED = 2
_LONGEST_LINE = 1000
_TEXT = r'"(?:\\.|[^"\\])*+"|\[(?:\\.|[^\]\\])*+\]'
_HOLDS = {
    "flow": "setting",
    "layout": "slot",
    "record": "field",
    "filename": "field",
    "enum": "member",
    "upgrade": "statement",
    "downgrade": "statement",
}
"""What each kind of block is made of."""
DEFINITION = re.compile(
    r"\s*((record|(open\s+)?enum)\s+\w+\s*(\{|$|(is|when|otherwise)\b)|flow\s+\w+\s+version\b"
    r"|filename\s.*\{|(shared\s+)?include\s*\"|type\s+\w\w+\s+[TNDM]\s+[0-9]"
    r"|downgrade\s*\{)"
)
_SETTING = re.compile(
    r"\s*(quote|separator|headings|characters|advise|parameter|numbering|ruling|fixed|trim"
    r"|newline|block|encoding|dates|times|timestamps|none|applies)\b"
)
_AFTER_SIZES = ("=", "in", "like", "as", "at", "times", "fill", "sign", "none", "reserved")
_FIELD = re.compile(r"\s*\w+\s+[MOC]\s+[TNDM]\s+[0-9]")


class Explanation:
    """Of one complaint. Lines that were blamed before are blank among those `remaining`."""

    def __init__(
        self,
        error: lark.UnexpectedInput,
        parser: lark.Lark,
        file: str,
        lines: list[str],
        remaining: list[str],
    ) -> None:
        self._error, self._file, self._lines, self._remaining = error, file, lines, remaining
        self._texts = {terminal.name: terminal.pattern.value for terminal in parser.terminals}
        self._keywords = {t for t in self._texts.values() if t.isalpha()}
        self._stack = error.state.value_stack if error.state else []
        self._open = self._open_blocks()
        self.is_local = bool(self._open)
        """Whether the rest can be judged without the line that is blamed."""
        self.problem = self._problem()

    def _open_blocks(self) -> list[lark.Token]:
        """For each brace that is open, the keyword of the block that it starts or stands in."""
        blocks, keyword = [], None
        for token in (each for each in self._stack if isinstance(each, lark.Token)):
            if token.type.lower() in _HOLDS:
                keyword = token
            elif token.type == "LBRACE" and keyword:
                blocks.append(keyword)
            elif token.type == "RBRACE":
                blocks.pop()
        return blocks

    def _problem(self) -> Problem:
        error = self._error
        line, column = max(error.line, 1), max(error.column, 1)
        source = self._lines[line - 1]
        if not isinstance(error, lark.UnexpectedToken):
            return self._character(line, column, source[column - 1 : column])
        word, expected = str(error.token), set(error.accepts or error.expected)
        if error.token.type == "$END":
            if self._open:
                return self._unclosed(self._open[0], "at the end of the spec")
            return self._cut_short(line, expected)
        if self._open and line > (self._open[0].line or 0) and DEFINITION.match(source):
            return self._unclosed(self._open[0], f"above line {line}")
        if self._open[-1:] == ["layout"] and _SETTING.match(source):
            return self._unclosed(self._open[-1], f"above line {line}")
        if not self._open and word == "}":
            return self._at(line, column, "this } closes nothing; there is one too many")
        if expected & {"RBRACE", "$END"}:
            return self._slip(line, column, word, expected)
        # Line ends mean nothing to the parser, so what a line leaves unfinished fails below it.
        starts_line, first = not source[: column - 1].strip(), self._first_name()
        if first and self._open and first.line < line:
            if re.search(r'[\w")\]] +$', first.source[: first.column - 1]):
                return self._slip(first.line, first.column, first.text, set(), first)
            return self._cut_short(first.line, expected if starts_line else set(), first)
        above = next((n for n in range(line - 1, 0, -1) if _code(self._remaining[n - 1])), None)
        field = _FIELD.match(source) if self._open[-1:] in (["record"], ["filename"]) else None
        if above and (starts_line or (field and column <= field.end())):
            return self._cut_short(above, expected if starts_line else set())
        return self._slip(line, column, word, expected, first)

    def _at(self, line: int, column: int, message: str, length: int = 1) -> Problem:
        return Problem(Place(self._file, line, column, length, self._lines[line - 1]), message)

    def _character(self, line: int, column: int, character: str) -> Problem:
        if character in ('"', "["):
            curly = re.search("[\u201c\u201d]", self._lines[line - 1][column:])
            if not curly:
                return self._at(line, column, f"this {character} is not closed on its line")
            column, character = column + curly.end(), curly[0]
        if not (character.isascii() and character.isprintable()):
            return self._at(line, column, pasted(character))
        return self._slip(line, column, character, set())

    def _unclosed(self, keyword: lark.Token, where: str) -> Problem:
        self.is_local, place = False, self._place(keyword)
        title = re.split(r' *(?:[{"#]|version\b|$)', place.source[place.column - 1 :])[0]
        inner = {"flow": "a brace of ", "layout": "a brace of the "}.get(keyword, "")
        message = f"{inner}{clip(title, 60)} is not closed: a }} is missing {where}"
        return self._at(place.line, place.column, message, len(title))

    def _place(self, token: lark.Token) -> Place:
        return self._at(token.line or 1, token.column or 1, "", len(token)).place

    def _first_name(self) -> Place | None:
        """A word that is no keyword is taken to start a field: the first of such words, if any."""
        names = list(takewhile(lambda t: getattr(t, "type", "") == "NAME", reversed(self._stack)))
        return self._place(names[-1]) if names else None

    def _cut_short(self, line: int, expected: set[str], first: Place | None = None) -> Problem:
        return self._slip(line, len(_code(self._lines[line - 1])) + 1, "", expected, first)

    def _slip(
        self, line: int, column: int, word: str, expected: set[str], first: Place | None = None
    ) -> Problem:
        """`word` is what stands at the column; it is empty at the end of the line."""
        code = bare(self._lines[line - 1])
        before = code[max(column - _LONGEST_LINE, 0) : column - 1]
        construct = self._construct(before, word)
        self.is_local &= construct != "layout"
        if message := known_slip(construct, before, code[column - 1 : column + _LONGEST_LINE]):
            return self._at(line, column, message, len(word))
        here = self._at(line, column, "", len(word)).place
        wanted = self._keywords.intersection(map(self._texts.get, expected))
        if misspelt := _misspelt(here, wanted) or (first and _misspelt(first, self._keywords)):
            return misspelt
        names = sorted({_WORDS.get(name) or f"`{self._texts[name]}`" for name in expected})
        if 0 < len(names) <= _MOST_EXPECTED:
            found = f"found `{clip(word, 40)}`" if word else "the line ends"
            message = f"{found} where {listed(names)} is expected"
        else:
            message = f"`{clip(word, 40)}` cannot come here" if word else "the line ends too soon"
        return Problem(here, f"{message}; {FORMS[construct]}")

    def _construct(self, before: str, word: str) -> str:
        """What was being written: the key of its form."""
        holds = _HOLDS[self._open[-1]] if self._open else "spec"
        words = re.findall(r"\w+|=", re.split(r"\{(?![0-9])", before)[-1] + word)
        if holds in ("spec", "setting", "statement"):
            return next((w for w in words if w in FORMS and w in self._keywords), holds)
        if holds != "field":
            return holds
        if {"require", "expect", "when", "and", "or"}.intersection(words):
            return "unique" if "unique" in words else "rule"
        return next((w for w in reversed(words) if w in _AFTER_SIZES), holds)


def _misspelt(place: Place, keywords: set[str]) -> Problem | None:
    """Unless the word there is a keyword, is like none of them, or is the name of a field."""
    word, rest = place.text, place.source[place.column - 1 + place.length :]
    is_like = word not in keywords and (word.islower() or word.lower() in keywords)
    hint = is_like and not re.match(r" +[MOCTND]\b", rest) and suggestion(word, keywords)
    return Problem(place, f"{clip(word, 40)} is no keyword{hint}") if hint else None


def _code(line: str) -> str:
    """`line` without its comment."""
    match = re.match(rf"(?:{_TEXT}|[^#])*", line)
    return match[0].rstrip() if match else line


def _blanked(code: str) -> str:
    """With nothing within its strings and sets."""
    return re.sub(_TEXT, lambda text: text[0][0] + " " * (len(text[0]) - 2) + text[0][-1], code)


def bare(line: str) -> str:
    """Its words and marks alone, each in its own column."""
    return _blanked(_code(line).replace("\t", " "))
