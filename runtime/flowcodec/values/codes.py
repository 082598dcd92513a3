"""Codes from a list, and constants."""

import datetime
from collections.abc import Mapping
from functools import cached_property
from typing import Generic, TypeVar

from ..findings.wording import listed, quote, with_article
from ..frozen import Frozen
from . import regex
from .base import Fault, Kind, Reading, wrong_type
from .characters import Chars, Piece
from .numbers import Digits
from .text import Text

C = TypeVar("C", bound=str)


def folded(text: str) -> str:
    """`text` in one case. Only ASCII is folded: a Kelvin sign is not a K."""
    return text.upper() if text.isascii() else text


def lost_zeros(text: str, code: str) -> bool:
    """Whether `text` is what a spreadsheet makes of the all-digit `code`."""
    return (
        code.isdigit()
        and text.isdigit()
        and len(text) < len(code)
        and (text.zfill(len(code)) == code)
    )


class CodeList(Frozen, Generic[C]):
    """The codes that a field may hold."""

    name: str
    labels: Mapping[C, str]
    """Each code, in the spec's order, with its label or an empty string."""
    open: bool = False
    """Whether other values are kept, with a warning."""
    spellings: tuple[tuple[str, C], ...] = ()
    """Other ways to write a code."""

    def __hash__(self) -> int:
        return hash((self.name, len(self.labels)))

    @cached_property
    def by_text(self) -> dict[str, C]:
        """Each code by its exact text."""
        return {str(code): code for code in self.labels}

    def label(self, text: str) -> str:
        """The label of the code `text`; empty if it has none, or is no code."""
        return self.labels[self.by_text[text]] if text in self.by_text else ""

    @cached_property
    def _index(self) -> dict[tuple[str, str], set[C]]:
        """The codes that a text may mean, by the kind of slip and what the slip leaves alone."""
        index: dict[tuple[str, str], set[C]] = {}
        for other, code in self.spellings:
            index.setdefault(("respelt-code", folded(other)), set()).add(code)
        for code in self.labels:
            index.setdefault(("wrong-case", folded(code)), set()).add(code)
            index.setdefault(("lost-zero", code.lstrip("0")), set()).add(code)
        return index

    def numbered(self, digits: str) -> set[C]:
        """The codes that are the same number as `digits`."""
        return self._index.get(("lost-zero", digits.lstrip("0")), set())

    def respelt(self, text: str) -> tuple[C, str] | None:
        """The one code that `text` certainly means, and the kind of slip that it is."""
        for slip in ("respelt-code", "wrong-case"):
            if len(codes := self._index.get((slip, folded(text)), ())) == 1:
                return next(iter(codes)), slip
        longer = [code for code in self.numbered(text) if lost_zeros(text, code)]
        return (longer[0], "lost-zero") if len(longer) == 1 else None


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

    @property
    def domain(self) -> str:
        return "N" if self.numeric else "T"

    @cached_property
    def unlisted(self) -> Kind[str]:
        """What any value must be, listed or not."""
        return (
            Digits(self.length) if self.numeric else Text(self.length, self.characters, self.like)
        )

    def placeholder(self) -> C:
        return next(iter(self.codes.labels))

    def decode(self, text: str, reading: Reading) -> C:
        if text in self.codes.by_text:
            return self.codes.by_text[text]
        if respelt := self.codes.respelt(text):
            code, slip = respelt
            reading.remark(
                "respelt-code" if self.codes.open else slip, _SLIPS[slip], f"read as {code}"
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


class Constant(Kind[str]):
    """A field that always holds the same text."""

    text: str
    numeric: bool = False
    names_flow: bool = False
    """Whether it says which flow a file is, so that another value means another flow."""

    @property
    def domain(self) -> str:
        return "N" if self.numeric else "T"

    def placeholder(self) -> str:
        return self.text

    def slip(self, text: str) -> str | None:
        """The kind of slip by which `text` is this constant, if it is."""
        if folded(text) == folded(self.text):
            return "wrong-case"
        return "lost-zero" if lost_zeros(text, self.text) else None

    def decode(self, text: str, reading: Reading) -> str:
        if text == self.text:
            return text
        problem = f"must be {quote(self.text)}"
        if slip := self.slip(text):
            reading.remark(slip, problem)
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
