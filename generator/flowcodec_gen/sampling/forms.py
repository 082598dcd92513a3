"""The form of a text field, as runs of characters, and the texts that have it."""

import itertools
import string
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from flowcodec.toolkit import Chars, Text, forbidden_character

from .texts import Texts, either, joined, run

PLAIN = string.ascii_uppercase + string.digits
_ORDER = PLAIN + string.ascii_lowercase + string.punctuation + "éŵ£€ "
_MOST_OF_A_RANGE = 128
_MOST_SHAPES = 64
_MOST_STATES = 20_000


class Run(NamedTuple):
    alphabet: str
    """The plainest characters come first."""
    least: int
    most: int


State = tuple[int, int]
"""A run, and how many of its characters have been taken."""


class Form(NamedTuple):
    runs: tuple[Run, ...]
    length: int

    @classmethod
    def of(cls, kind: Text) -> "Form":
        runs = [] if kind.like else [Run(_alphabet(kind.characters), 1, kind.length)]
        for piece in kind.like:
            if isinstance(piece.text, str):
                runs += cls.exactly(piece.text).runs
            else:
                runs.append(Run(_alphabet(piece.text, kind.characters), piece.least, piece.most))
        return cls(tuple(r for r in runs if r.alphabet or r.least), kind.length)

    @classmethod
    def exactly(cls, text: str) -> "Form":
        return cls(tuple(Run(character, 1, 1) for character in text), len(text))

    def then_anything(self, like: "Form") -> "Form":
        """This form as the start of a text of another."""
        alphabet = "".join(dict.fromkeys("".join(r.alphabet for r in like.runs)))
        return Form((*self.runs, Run(alphabet, 0, like.length)), like.length)

    def only(self, characters: str) -> "Form":
        """With each run narrowed to these characters, if it has any of them."""
        narrowed = (
            r._replace(alphabet="".join(c for c in r.alphabet if c in characters) or r.alphabet)
            for r in self.runs
        )
        return Form(tuple(narrowed), self.length)

    def sized(self, length: int) -> Texts:
        """Texts as near to `length` as the form allows."""
        spare = min(length, self.length) - sum(r.least for r in self.runs)
        parts = []
        for alphabet, least, most in self.runs:
            extra = max(min(most - least, spare), 0)
            spare -= extra
            parts.append(run(alphabet, least + extra))
        return joined(*parts)

    def every(self) -> Texts:
        """Texts of many lengths, the shortest first."""
        ranges = (range(r.least, min(r.most, r.least + _MOST_SHAPES) + 1) for r in self.runs)
        shapes = itertools.islice(itertools.product(*ranges), _MOST_SHAPES)
        return either(
            joined(*(run(r.alphabet, count) for r, count in zip(self.runs, shape, strict=True)))
            for shape in shapes
            if 0 < sum(shape) <= self.length
        )

    def shared_with(self, other: "Form") -> Iterator[str]:
        """The shortest text that has both forms, if there is one."""
        start = ((0, 0), (0, 0))
        queue, seen = deque([(start, "")]), {start}
        while queue and len(seen) < _MOST_STATES:
            (mine, theirs), text = queue.popleft()
            if text.strip(" ") and self._may_end(mine) and other._may_end(theirs):
                yield text
                return
            if len(text) == min(self.length, other.length):
                continue
            for (a, here), (b, there) in itertools.product(self._steps(mine), other._steps(theirs)):
                character = next((c for c in a if c in b), None)
                if character and (here, there) not in seen:
                    seen.add((here, there))
                    queue.append(((here, there), text + character))

    def _steps(self, state: State) -> Iterator[tuple[str, State]]:
        at, taken = state
        for position, (alphabet, least, most) in enumerate(self.runs[at:], at):
            if taken < most:
                yield alphabet, (position, taken + 1)
            if taken < least:
                return
            taken = 0

    def _may_end(self, state: State) -> bool:
        at, taken = state
        return taken >= self.runs[at].least and not any(r.least for r in self.runs[at + 1 :])


def _some_of(span: str) -> str:
    """The first characters of a range such as `A-Z`, and its last."""
    first, last = span[0], span[2]
    return "".join(map(chr, range(ord(first), ord(last))[:_MOST_OF_A_RANGE])) + last


def _alphabet(*sets: Chars | None) -> str:
    """The characters that are in all the sets: those in common use, then others they name."""
    given = [chars for chars in sets if chars is not None]
    named = "".join(c.others + "".join(map(_some_of, c.ranges)) for c in given)
    return "".join(
        character
        for character in dict.fromkeys(_ORDER + named)
        if all(character in chars for chars in given) and not forbidden_character(character)
    )
