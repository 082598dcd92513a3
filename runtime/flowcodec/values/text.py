"""Free text, and digits that are kept as text."""

import datetime
import math
import re
from functools import cached_property
from typing import ClassVar

from ..findings.wording import counted, quote
from . import regex
from .base import Fault, Kind, Reading, wrong_type
from .characters import Chars, Piece, Wording
from .number_spellings import plain_digits

# Controls, line separators, the byte-order mark, and halves of a character.
_FORBIDDEN = frozenset(map(chr, [*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029, 0xFEFF]))
_EXPONENT = r" *[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+ *"
_MOST_WAYS = 256
"""Past this many ways to share a text among its runs, each run takes all that it can."""


def forbidden_character(text: str) -> str | None:
    """The first character of `text` that no value may hold."""
    return next((c for c in text if c in _FORBIDDEN or "\ud800" <= c <= "\udfff"), None)


class Text(Kind[str]):
    """Text, kept exactly."""

    characters: Chars | None = None
    """The flow's character set, if it has one."""
    like: tuple[Piece, ...] = ()
    or_like: tuple[tuple[Piece, ...], ...] = ()

    is_free_text: ClassVar[bool] = True

    @property
    def domain(self) -> str:
        return "T"

    @property
    def wording(self) -> Wording:
        patterns = (self.like, *self.or_like) if self.like else ()
        return Wording(self.length, self.characters, patterns)

    def placeholder(self) -> str:
        return ""

    def decode(self, text: str, reading: Reading) -> str:
        if not text.isprintable() and (forbidden := forbidden_character(text)):
            problem = "holds a line break or control character"
            raise Fault("bad-character", problem, f"U+{ord(forbidden):04X}")
        if len(text) > self.length:
            raise Fault("too-long", self._too_long, f"it has {len(text):,}")
        if self.characters and not self.characters.ascii.issuperset(text):
            for character in text:
                if character not in self.characters:
                    problem = f"has a character outside this flow's set, {self.characters}"
                    raise Fault("bad-character", problem, quote(character))
        if self.like and not self.wording.has_the_form(text):
            raise Fault("bad-pattern", f"does not have the form {self.wording}")
        if "+" in text and re.fullmatch(_EXPONENT, text):
            problem = "looks like a long number that a spreadsheet has turned into an exponent"
            reading.remark("exponent-text", f"{problem}; if so, its last digits are lost")
        return text

    def encode(self, value: object) -> str:
        if not isinstance(value, str):
            raise wrong_type(value, "a str")
        return str.__str__(value)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        if self.characters:
            alphabet = alphabet.only(self.characters.ascii)
        if self.like:
            return regex.either(self._like_pattern(p, alphabet) for p in self.wording.patterns)
        # Refusing a leading space and a later plus rules out blanks and exponents.
        rest = regex.repeat(alphabet.character(without="+"), 0, self.length - 1)
        return alphabet.character(without=" ") + rest

    def _like_pattern(self, like: tuple[Piece, ...], alphabet: regex.Alphabet) -> str:
        """Shortens the runs until the whole fits the field, and keeps its start solid."""
        spare = self.length - sum(piece.lengths[0] for piece in like)
        parts: list[str] = []
        for piece in like:
            least, most = piece.lengths
            most = min(most, least + spare)
            spare -= most - least
            allowed = alphabet.only(alphabet.ascii - ({"+"} if parts else set()))
            if isinstance(piece.text, str):
                blank = not parts and piece.text.startswith(" ")
                exponent = "+" in piece.text[1:]
                parts.append(regex.NEVER if blank or exponent else allowed.words([piece.text]))
            elif parts:
                parts.append(regex.repeat(allowed.only(piece.text.ascii).character(), least, most))
            elif most:
                members = allowed.only(piece.text.ascii)
                rest = regex.repeat(members.character("+"), max(least - 1, 0), most - 1)
                parts.append(members.character(" ") + rest)
        ways = math.prod(piece.most - piece.least + 1 for piece in like)
        if alphabet.backtracks and ways > _MOST_WAYS:
            parts = [f"(?>{part})" for part in parts]
        return "".join(parts) if parts and spare >= 0 else regex.NEVER

    @cached_property
    def _too_long(self) -> str:
        return f"is longer than its limit of {counted(self.length, 'character')}"

    def describe(self) -> str:
        form = f", like {self.wording}" if self.like else ""
        return f"text of up to {counted(self.length, 'character')}{form}"


class Digits(Kind[str]):
    """Digits whose leading zeros matter, such as a reading or a telephone number."""

    width: int = 0
    """The fewest that there may be."""

    @property
    def domain(self) -> str:
        return "N"

    @property
    def wording(self) -> Wording:
        digits = Chars(("0-9",))
        patterns = ((Piece(digits, self.width, self.length),),) if self.width else ()
        return Wording(self.length, digits, patterns)

    @property
    def zero_padding(self) -> tuple[int, bool]:
        return self.width, False

    def placeholder(self) -> str:
        return ""

    def decode(self, text: str, reading: Reading) -> str:
        digits = plain_digits(text, self.length, 0, False, reading)
        if len(digits) < self.width:
            reading.remark("lost-zero", f"must have leading zeros up to {self.width} digits")
        return digits.zfill(self.width)

    def encode(self, value: object) -> str:
        if not isinstance(value, str):
            raise wrong_type(value, "a str of digits")
        return str.__str__(value)

    def pattern(self, alphabet: regex.Alphabet, today: datetime.date) -> str:
        return regex.digits(max(self.width, 1), self.length)

    def describe(self) -> str:
        least = f"{self.width} to " if self.width else "up to "
        most = counted(self.length, "digit")
        return f"{least * (self.width < self.length)}{most}, kept with any leading zeros"
