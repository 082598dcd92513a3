"""Codes from a list, and constants."""

from __future__ import annotations

import datetime
from collections.abc import Collection
from functools import cached_property
from typing import TypeVar

from ..findings.wording import listed, quote, with_article
from . import regex
from .base import Fault, Kind, Reading, wrong_type
from .characters import Chars, Piece, Wording
from .code_lists import CodeList, slip
from .text import Digits, Text

C = TypeVar("C", bound=str)

_SLIPS = {
    "respelt-code": "is another spelling of a code",
    "wrong-case": "is a code in the wrong case",
    "lost-zero": "is a code that has lost its leading zero",
}


class Code(Kind[C]):
    """A code from a list. Where the list is open, `C` includes `str`."""

    codes: CodeList[C]
    numeric: bool = False
    """Whether DOM is N, so that the code is never quoted."""
    characters: Chars | None = None
    like: tuple[Piece, ...] = ()
    or_like: tuple[tuple[Piece, ...], ...] = ()

    @property
    def domain(self) -> str:
        return "N" if self.numeric else "T"

    @property
    def code_list(self) -> CodeList[C]:
        return self.codes

    @property
    def choices(self) -> Collection[str]:
        return self.codes.by_text

    @property
    def is_finite(self) -> bool:
        return not self.codes.open

    @property
    def wording(self) -> Wording | None:
        return self.unlisted.wording

    @cached_property
    def unlisted(self) -> Kind[str]:
        """What any value must be, listed or not."""
        if self.numeric:
            return Digits(self.length)
        return Text(self.length, self.characters, self.like, self.or_like)

    def placeholder(self) -> C:
        return next(iter(self.codes.labels))

    def decode(self, text: str, reading: Reading) -> C:
        if text in self.codes.by_text:
            return self.codes.by_text[text]
        if respelt := self.codes.respelt(text):
            code, slipped = respelt
            reading.remark(
                "respelt-code" if self.codes.open else slipped, _SLIPS[slipped], f"read as {code}"
            )
            return code
        if self.numeric and (same := self._by_number(text, reading)) is not None:
            return same
        if not self.codes.open:
            raise Fault("bad-code", f"is not one of {self._choices}")
        kept: C = self.unlisted.decode(text, reading)  # type: ignore[assignment]
        reading.remark(
            "unlisted-code", f"is not one of {self._choices}; the list is open, so it is kept"
        )
        return kept

    def _by_number(self, text: str, reading: Reading) -> C | None:
        """The one code that is the same number as `text`: `01` or `1.0` for `1`."""
        trial = Reading(reading.today)
        try:
            same = self.codes.numbered(self.unlisted.decode(text, trial))
        except Fault:
            return None
        if len(same) != 1:
            return None
        reading.remarks += trial.remarks
        return next(iter(same))

    def encode(self, value: object) -> str:
        if not isinstance(value, str):
            raise wrong_type(value, f"a {self.codes.name}")
        text = str.__str__(value)
        if text not in self.codes.by_text and (respelt := self.codes.respelt(text)):
            problem = f"{_SLIPS[respelt[1]]}, and values are never re-coded"
            raise Fault("bad-code", problem, f"write {respelt[0]}")
        return text

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return alphabet.words(self.codes.by_text)

    @cached_property
    def _choices(self) -> str:
        return listed(self.codes.by_text)

    def describe(self) -> str:
        other = f", or other {self.unlisted.describe()}" if self.codes.open else ""
        return f"one of {listed(self.codes.by_text, most=len(self.codes.labels))}{other}"

    def outline(self) -> str:
        other = f", or with a warning other {self.unlisted.describe()}" if self.codes.open else ""
        return f"a code of {self.codes.name}{other}"


class Constant(Kind[str]):
    """A field that always holds the same text."""

    text: str
    numeric: bool = False
    names_flow: bool = False
    """Whether it says which flow a file is, so that another value means another flow."""

    @property
    def domain(self) -> str:
        return "N" if self.numeric else "T"

    @property
    def constant(self) -> str:
        return self.text

    @property
    def choices(self) -> Collection[str]:
        return (self.text,)

    @property
    def is_finite(self) -> bool:
        return True

    def placeholder(self) -> str:
        return self.text

    def decode(self, text: str, reading: Reading) -> str:
        if text == self.text:
            return text
        problem = f"must be {quote(self.text)}"
        if code := slip(text, self.text):
            reading.remark(code, problem)
            return self.text
        if self.names_flow and len(text) == len(self.text) and text.isalnum():
            cause = f"this is {with_article(text)} file, not {with_article(self.text)}"
            raise Fault("wrong-flow", problem, cause)
        raise Fault("bad-constant", problem)

    def encode(self, value: object) -> str:
        return str(value)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return alphabet.words([self.text])

    def describe(self) -> str:
        return f"always {quote(self.text)}"
