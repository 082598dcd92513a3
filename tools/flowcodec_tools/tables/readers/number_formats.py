"""What a cell's format makes of its value: which section applies, and what that shows."""

import operator
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<=>]) *([-+]?[0-9]*\.?[0-9]+(?:E[-+]?[0-9]{1,3})?) *\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_COLOUR = re.compile(r"\[(black|blue|cyan|green|magenta|red|white|yellow|colou?r *[0-9]+)\]")
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")

# Literal text is moved to a private plane, so that nothing in it is taken for a mark.
_HIDE = {code: 0xF0000 + code for code in range(128)}
_REVEAL = {hidden: code for code, hidden in _HIDE.items()}
_UNKNOWN = "X"
"""Stands in a pattern for what depends on the program, or on the column's width."""

_MARK = re.compile("[0#?]")
_NOT_PLAIN = re.compile(r"[A-Za-z%/]|(?<![0#?,]),|\..*[.,]|@.*[0#?.@]|[0#?.].*@")
_SCALED = re.compile(r"%|[0#?]\.?,+(?![0#?,])")
_OTHER_NUMBER = re.compile(r"(?<![A-Za-z])[1-9]|\0.*0|\.\0|,\0{1,2}(?![\0,])")
"""Literal text that reads as part of the number, which is NUL here. The 3 of m3 does not."""


class Look(NamedTuple):
    """One section of a format."""

    pattern: str = ""
    """Its marks and its literal text. General is @."""
    condition: tuple[str, Decimal] | None = None
    coloured: bool = False

    def has(self, marks: str) -> bool:
        return not set(marks).isdisjoint(self.pattern)

    @property
    def is_moment(self) -> bool:
        return self.has("ymdhs")

    @property
    def is_duration(self) -> bool:
        return self.has("[")

    @property
    def pads(self) -> bool:
        return "0" in self.pattern.partition(".")[0][:-1]

    @property
    def scaled(self) -> bool:
        """Whether it shows another number: a percentage, or thousands."""
        return bool(_SCALED.search(self.pattern))

    @property
    def exponent(self) -> bool:
        return "e+" in self.pattern or "e-" in self.pattern

    def shown(self, value: Decimal) -> str | None:
        """Without separators of thousands. None if it is rounded, or cannot be known."""
        whole, _, fraction = (digits := f"{value.copy_abs():f}").partition(".")
        if self.pattern == "@":
            return digits
        if _NOT_PLAIN.search(self.pattern) or self.scaled:
            return None
        if not self.has("0#?"):
            return self.pattern.replace("@", digits).translate(_REVEAL).strip()
        left, _, right = self.pattern.replace(",", "").partition(".")
        whole, fraction = whole.lstrip("0"), fraction.rstrip("0")
        mark = _MARK.search(left)
        if len(fraction) > len(_MARK.findall(right)) or (left and not mark):
            return None
        # Digits for which there is no mark stand at the first one.
        first = mark.start() if mark else 0
        spare = whole[: max(len(whole) - len(_MARK.findall(left)), 0)]
        text = left[:first] + spare + _filled(left[first:][::-1], reversed(whole))[::-1]
        text += "." * bool(fraction or "0" in right) + _filled(right, fraction)
        return text.translate(_REVEAL).strip()

    def number(self, value: Decimal) -> str | None:
        """All of `value`, with the zeros that are shown after it. None if it looks like another."""
        if value > 0 and self.pattern in ("@", "0"):  # most numbers, and there may be millions
            return f"{value:f}"
        if not self._looks_like(value):
            return None
        places = "" if self.exponent else "".join(_MARK.findall(self.pattern.partition(".")[2]))
        whole, _, fraction = f"{value.copy_abs():f}".partition(".")
        fraction = fraction.ljust(len(places.rstrip("#?")), "0")
        return "-" * (value < 0) + whole + (fraction and f".{fraction}")

    def _looks_like(self, value: Decimal) -> bool:
        zero = None if value else self.shown(value)
        if zero is not None and not re.search("[1-9]", zero):
            return bool(re.search(r"0|^\W*$", zero))
        around = re.sub(r"\.?[0#?@][.,]*(?:e[-+])?", "\0", self.pattern).translate(_REVEAL)
        if "\0" not in around or _OTHER_NUMBER.search(around):
            return False
        if value < 0:
            return self.coloured or bool(around.strip("\0 "))
        return not around.startswith("-")


def _filled(pattern: str, digits: Iterable[str]) -> str:
    """A 0 shows even where there is no digit for it, and a ? leaves a space."""
    rest = iter(digits)
    return _MARK.sub(lambda mark: next(rest, {"0": "0", "?": " "}.get(mark[0], "")), pattern)


def _piece(token: str) -> str:
    """What a token adds to a pattern."""
    lower = token.lower()
    if token[0] in '"\\':
        return (token[1:] if token[0] == "\\" else token.strip('"')).translate(_HIDE)
    if token.startswith("[$"):  # a currency, then a locale
        return token[2:-1].partition("-")[0].translate(_HIDE)
    if token[0] == "_" or token == "* ":
        return ""
    if lower == "general":
        return "@"
    is_mark = len(token) == 1 or _ELAPSED.fullmatch(lower)
    return (lower if token.isascii() else token) if is_mark else _UNKNOWN


@lru_cache(256)
def _sections(number_format: str) -> tuple[list[Look], Look]:
    """Those for numbers, and the one for text."""
    looks = [Look()]
    for token in _TOKEN.findall(number_format.strip()):
        if token == ";":
            looks.append(Look())
        elif condition := _CONDITION.fullmatch(token):
            looks[-1] = looks[-1]._replace(condition=(condition[1], Decimal(condition[2])))
        elif _COLOUR.fullmatch(token.lower()):
            looks[-1] = looks[-1]._replace(coloured=True)
        else:
            looks[-1] = looks[-1]._replace(pattern=looks[-1].pattern + _piece(token))
    last = number_format.rpartition(";")[2].lower()
    is_for_text = len(looks) > 3 or (looks[-1].has("@") and "general" not in last)
    text = looks.pop() if is_for_text else Look("@")
    return looks or [Look("@")], text


def look_of(number_format: str, value: Decimal | float) -> Look:
    """The section that shows `value`, with the minus sign if the program adds one."""
    looks, _ = _sections(number_format)
    if len(looks) == 1 and value >= 0 and not looks[0].condition:
        return looks[0]
    usual = [[], [(">=", 0)], [(">", 0), ("<", 0)]][min(len(looks), 3) - 1]
    for look, otherwise in zip(looks, [*usual, None], strict=False):
        condition = look.condition or otherwise
        if condition is None or _TESTS[condition[0]](value, condition[1]):
            break
    else:
        look = Look(_UNKNOWN + "@")
    is_conditional = any(each.condition for each in looks)
    if is_conditional and (value < 0 or not looks[0].condition):
        sign = _UNKNOWN  # programs differ on the sign, and on a condition that is left unsaid
    elif value < 0 and len(looks) == 1:
        sign = "-" if look.has("0#?@") else _UNKNOWN
    else:
        return look
    return look._replace(pattern=sign + look.pattern)


def text_shown(number_format: str, text: str) -> str | None:
    """None if the format hides the text. Spaces and fills around it are only layout."""
    pattern = _sections(number_format)[1].pattern.replace(_UNKNOWN, "")
    pieces = pattern.strip(" " + " ".translate(_HIDE)).split("@")
    return text.join(piece.translate(_REVEAL) for piece in pieces) if pieces[1:] else None
