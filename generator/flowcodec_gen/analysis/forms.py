"""The texts that a kind admits, as an automaton."""

import string
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from flowcodec.toolkit import Chars, Kind, Wording, forbidden_character

_BUDGET = 20_000
"""States to visit before two patterns are given up on."""
_FAVOURITES = (
    string.ascii_uppercase + "1234567890" + string.ascii_lowercase + string.punctuation + "é "
)
_ANY = Chars(("\0-\U0010ffff",))
_States = frozenset[tuple[int, int]]
"""Each a step, and how many characters it has taken."""


class UndecidedError(Exception):
    """The patterns are too intricate to compare."""


class Run(NamedTuple):
    """So many characters in a row."""

    alphabet: Chars | str
    least: int
    most: int | None


_END = Run("", 1, 1)
"""Follows each pattern. No character can take it."""


class Form:
    """Exact for text and digits. For a number or a moment, it is only its characters."""

    def __init__(
        self, patterns: Iterable[Iterable[Run]], length: int, characters: Chars | None = None
    ) -> None:
        self.length, self._characters = length, characters or _ANY
        self._patterns = [list(runs) for runs in patterns]
        self._steps = [step for runs in self._patterns for step in (*runs, _END)]
        self.sets = [self._characters, *(step.alphabet for step in self._steps)]
        self._ends = [at for at, step in enumerate(self._steps) if step is _END]
        firsts = [0, *(end + 1 for end in self._ends[:-1])]
        self.start = frozenset(state for first in firsts for state in self._onward(first, 0))

    @classmethod
    def of(cls, kind: Kind[Any]) -> "Form":
        wording = kind.wording or Wording(kind.length + 2, Chars(("0-9",), ".-"))
        return cls(runs_of(wording) or [[Run(_ANY, 1, None)]], wording.length, wording.characters)

    def accepts(self, states: _States) -> bool:
        return any((end, 0) in states for end in self._ends)

    def advance(self, states: _States, character: str) -> _States:
        following: set[tuple[int, int]] = set()
        for at, count in states if character in self._characters else ():
            if character in (step := self._steps[at]).alphabet:
                if step.most is None:
                    following.update(self._onward(at, 1))
                elif count < step.most:
                    following.update(self._onward(at, count + 1))
        return frozenset(following)

    def admits_spaces(self) -> bool:
        return " " in self._characters and any(" " in step.alphabet for step in self._steps)

    def filled(self, length: int, variant: int = 0) -> str:
        """A text as near to `length` as the pattern allows. Each `variant` has other letters."""
        steps, text = self._patterns[variant % len(self._patterns)], ""
        spare = min(length, self.length) - sum(step.least for step in steps)
        for step in steps:
            if choices := [c for c in self._usable if c in step.alphabet]:
                more = max(spare if step.most is None else min(spare, step.most - step.least), 0)
                text += choices[variant % len(choices)] * (step.least + more)
                spare -= more
        return text

    @cached_property
    def _usable(self) -> list[str]:
        return [c for c in _letters(self) if c in self._characters]

    def _onward(self, at: int, count: int) -> Iterator[tuple[int, int]]:
        yield at, count
        while count >= self._steps[at].least:
            at, count = at + 1, 0
            yield at, count


def runs_of(wording: Wording) -> list[list[Run]]:
    """Of each of its patterns."""
    return [
        [
            Run(alphabet, piece.least, piece.most)
            for piece in pieces
            for alphabet in (piece.text if isinstance(piece.text, str) else [piece.text])
        ]
        for pieces in wording.patterns
    ]


def _letters(*forms: Form) -> list[str]:
    """Plain characters first, then those on either side of each edge of a set."""
    edges = set()
    for allowed in (allowed for form in forms for allowed in form.sets):
        ends = allowed.others + "".join(allowed.ranges) if isinstance(allowed, Chars) else allowed
        edges |= {ord(end) + step for end in ends for step in (-1, 0, 1)}
    others = (chr(point) for point in sorted(edges) if 0 <= point <= 0x10FFFF)
    return [c for c in dict.fromkeys([*_FAVOURITES, *others]) if not forbidden_character(c)]


def search(first: Form, second: Form, in_second: bool) -> Iterator[str]:
    """Texts of `first` that `second` admits too, or that it does not; the shortest first.

    The length of `second` plays no part. If there is such a text, one is yielded, or else
    UndecidedError is raised.
    """
    sets: list[Chars | str] = [*first.sets, *second.sets, " "]
    distinct: dict[tuple[bool, ...], str] = {}
    for character in _letters(first, second):
        distinct.setdefault(tuple(character in allowed for allowed in sets), character)
    queue = deque([("", first.start, second.start)])
    seen, spent = set(), 0
    while queue:
        text, ours, theirs = queue.popleft()
        for character in distinct.values() if len(text) < first.length else ():
            longer = text + character
            mine, other = first.advance(ours, character), second.advance(theirs, character)
            spent += len(mine) + len(other)
            if spent > _BUDGET:
                raise UndecidedError
            # A text of spaces alone is no value, so it must not stand for one that is.
            state = (mine, other, longer.isspace())
            if mine and state not in seen:
                seen.add(state)
                queue.append((longer, mine, other))
                if first.accepts(mine) and second.accepts(other) == in_second:
                    yield longer
