"""Pieces of the patterns that vouch for clean lines.

They are written in the syntax that RE2 and `re` share, to be matched against bytes, and
have no capturing group. A pattern may match less than is valid, but never more.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from ..frozen import Frozen

NEVER = r"[^\x00-\xff]"
LONGEST_REPEAT = 1000
"""RE2 refuses a larger count."""

PRINTABLE_ASCII = frozenset(map(chr, range(0x20, 0x7F)))

# Well-formed UTF-8 from U+00A0 to U+EFFF, less the line and paragraph separators and a few
# rare ranges. Spelt out because RE2's negated classes pass some invalid UTF-8.
_BEYOND_ASCII = (
    r"\xc2[\xa0-\xbf]",
    r"[\xc3-\xdf][\x80-\xbf]",
    r"[\xe1\xe3-\xec\xee][\x80-\xbf][\x80-\xbf]",
    r"\xe2(?:\x80[\x80-\xa7\xaa-\xbf]|[\x81-\xbf][\x80-\xbf])",
)


class Alphabet(Frozen):
    """The characters that a cell may hold, given how it is enclosed."""

    ascii: frozenset[str]
    beyond_ascii: bool
    doubled_quotes: bool = False
    backtracks: bool = False
    """Whether the pattern is for `re`, which tries each way to match in turn."""

    def character(self, without: str = "") -> str:
        """Any one character."""
        return either(
            [
                one_of(self.ascii - set(without)),
                *(['""'] if self.doubled_quotes else []),
                *(_BEYOND_ASCII if self.beyond_ascii else []),
            ]
        )

    def only(self, allowed: frozenset[str]) -> "Alphabet":
        """This alphabet, narrowed to some ASCII characters."""
        quotes = self.doubled_quotes and '"' in allowed
        return Alphabet(self.ascii & allowed, False, quotes, self.backtracks)

    def words(self, texts: Iterable[str]) -> str:
        """Any one of `texts`, leaving out those that such a cell cannot hold as they are."""
        return either(literal(text) for text in texts if self.ascii.issuperset(text))


def literal(text: str) -> str:
    """Exactly `text`."""
    return "".join(chr(b) if bytes([b]).isalnum() else rf"\x{b:02x}" for b in text.encode())


def one_of(characters: Iterable[str]) -> str:
    """Any one of some ASCII characters."""
    return _one_of(frozenset(characters))


@lru_cache(maxsize=256)
def _one_of(characters: frozenset[str]) -> str:
    numbered = enumerate(sorted(characters))
    runs = [[c for _, c in run] for _, run in groupby(numbered, lambda p: ord(p[1]) - p[0])]
    spans = [literal(r[0]) if len(r) == 1 else f"{literal(r[0])}-{literal(r[-1])}" for r in runs]
    return f"[{''.join(spans)}]" if spans else NEVER


def either(options: Iterable[str]) -> str:
    """Any one of `options`, as a unit that can be repeated."""
    possible = list(dict.fromkeys(option for option in options if option != NEVER))
    return f"(?:{'|'.join(possible)})" if possible else NEVER


def repeat(unit: str, least: int, most: int) -> str:
    """`unit`, from `least` to `most` times."""
    if least > LONGEST_REPEAT:
        return NEVER
    most = min(most, LONGEST_REPEAT)
    if most == 0:
        return ""
    if least == most:
        return unit if most == 1 else f"{unit}{{{most}}}"
    return f"{unit}{{{least},{most}}}"


def digits(least: int, most: int) -> str:
    """From `least` to `most` digits."""
    return repeat("[0-9]", least, most)


@lru_cache(maxsize=1024)
def between(low: int, high: int, width: int) -> str:
    """Exactly `width` digits, leading zeros included, with a value from `low` to `high`."""
    low, high = max(low, 0), min(high, 10**width - 1)
    if low > high:
        return NEVER
    if high - low + 1 == 10**width:
        return digits(width, width)
    unit = 10 ** (width - 1)
    first, last = -(-low // unit), (high + 1) // unit - 1
    options = []
    if first <= last:
        options.append(f"[{first}-{last}]{digits(width - 1, width - 1)}")
    for lead in dict.fromkeys([low // unit, high // unit]):
        if not first <= lead <= last:
            options.append(f"{lead}{between(low - lead * unit, high - lead * unit, width - 1)}")
    return either(options)


def up_to_width(low: int, high: int, least: int, most: int) -> str:
    """From `least` to `most` digits with a value from `low` to `high`."""
    if low <= 0 and high >= 10**most - 1:
        return digits(least, most)
    return either(between(low, high, width) for width in range(most, least - 1, -1))
