"""A text field as runs of so few characters that its texts can be numbered."""

import itertools
import string
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from flowcodec.toolkit import Chars, Wording, forbidden_character

from ..analysis import forms
from .texts import Texts, either, joined, run

PLAIN = string.ascii_uppercase + string.digits
_ORDER = PLAIN + string.ascii_lowercase + string.punctuation + "éŵ£€ "
_MOST_OF_A_RANGE = 128
_MOST_SHAPES = 64


class Run(NamedTuple):
    alphabet: str
    """The plainest characters come first."""
    least: int
    most: int


class Stencil(NamedTuple):
    runs: tuple[Run, ...]
    length: int

    @classmethod
    def each_of(cls, wording: Wording) -> list["Stencil"]:
        """One for each of its patterns."""
        patterns = [
            [
                Run(_alphabet(each, wording.characters), least, most or 0)
                for each, least, most in runs
            ]
            for runs in forms.runs_of(wording)
        ] or [[Run(_alphabet(wording.characters), 1, wording.length)]]
        return [
            cls(tuple(r for r in runs if r.alphabet or r.least), wording.length)
            for runs in patterns
        ]

    @classmethod
    def exactly(cls, text: str) -> "Stencil":
        return cls(tuple(Run(character, 1, 1) for character in text), len(text))

    def then_anything(self, like: "Stencil") -> "Stencil":
        """This form as the start of a text of another."""
        alphabet = "".join(dict.fromkeys("".join(r.alphabet for r in like.runs)))
        return Stencil((*self.runs, Run(alphabet, 0, like.length)), like.length)

    def only(self, characters: str) -> "Stencil":
        """With each run narrowed to these characters, if it has any of them."""
        narrowed = (
            r._replace(alphabet="".join(c for c in r.alphabet if c in characters) or r.alphabet)
            for r in self.runs
        )
        return Stencil(tuple(narrowed), self.length)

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

    def shared_with(self, other: "Stencil") -> Iterator[str]:
        """The shortest text that has both forms, if there is one."""
        length = min(self.length, other.length)
        ours, theirs = (
            forms.Form([(forms.Run(*r) for r in f.runs)], length) for f in (self, other)
        )
        with suppress(forms.UndecidedError):
            yield from itertools.islice(filter(str.strip, forms.search(ours, theirs, True)), 1)


def _some_of(span: str) -> str:
    """The first characters of a range such as `A-Z`, and its last."""
    first, last = span[0], span[2]
    return "".join(map(chr, range(ord(first), ord(last))[:_MOST_OF_A_RANGE])) + last


def _alphabet(*sets: Chars | str | None) -> str:
    """The characters that are in all the sets: those in common use, then others they name."""
    given = [Chars((), chars) if isinstance(chars, str) else chars for chars in sets if chars]
    named = "".join(c.others + "".join(map(_some_of, c.ranges)) for c in given)
    return "".join(
        character
        for character in dict.fromkeys(_ORDER + named)
        if all(character in chars for chars in given) and not forbidden_character(character)
    )
