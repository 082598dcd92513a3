"""What names, comments and labels say of whether two things are the same."""

import re
from difflib import SequenceMatcher
from functools import lru_cache

ALIKE = 0.5
"""The `likeness` from which two comments may be of one thing."""
_RESPELT = 0.8
_FILLERS = frozenset(
    "a an and are as at by for in is it its of on or s that the this to".split()  # noqa: SIM905
)
_DENIALS = ("not", "non", "no", "un", "in", "im", "de", "dis", "ex", "re", "never", "without")
_OPPOSITES = [
    set(pair.split("/"))
    for pair in (  # noqa: SIM905
        "start/end begin/end first/last from/to min/max minimum/maximum old/new previous/next "
        "previous/current opening/closing open/close debit/credit debtor/creditor gross/net "
        "in/out import/export sender/receiver sender/recipient payer/payee buyer/seller "
        "sent/received owed/paid actual/estimated before/after high/low upper/lower day/night "
        "incoming/outgoing source/target origin/destination latitude/longitude"
    ).split()
]


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Without their capitals, and what stands between them. Signs such as < count as words."""
    return tuple(re.findall(r"[^\W_]+|[<>=+%]", text.casefold()))


def _telling(text: str) -> list[str]:
    return [word for word in words(text) if word not in _FILLERS]


def likeness(a: str, b: str) -> float:
    """From 0 to 1. Nothing is like an empty text."""
    ours, theirs = _telling(a), _telling(b)
    if set(ours).isdisjoint(theirs):
        return 0
    return SequenceMatcher(None, ours, theirs, autojunk=False).ratio()


def are_the_same(a: str, b: str) -> bool:
    return "".join(words(a)) == "".join(words(b)) != ""


def are_opposed(a: str, b: str) -> bool:
    """START_DATE and END_DATE; Capped and Uncapped; Domestic and Non-domestic."""
    if are_the_same(a, b):
        return False
    ours, theirs = ({*words(x)} - {*words(y)} for x, y in ((a, b), (b, a)))
    if any(word in _DENIALS[:3] + _DENIALS[-2:] for word in ours | theirs):
        return True
    pairs = [(x, y) for x in ours for y in theirs]
    return any({x, y} in _OPPOSITES or _denies(x, y) or _denies(y, x) for x, y in pairs)


def _denies(word: str, other: str) -> bool:
    return word.endswith(other) and word.removesuffix(other) in _DENIALS


def may_agree(a: str, b: str) -> bool:
    """Whether two labels or comments could be one, reworded: one says more, or is respelt."""
    ours, theirs = set(_telling(a)), set(_telling(b))
    if not (words(a) and words(b)) or are_the_same(a, b):
        return True
    if are_opposed(a, b) or not (ours and theirs):
        return False
    fewer, more = sorted((ours - theirs, theirs - ours), key=len)
    return all(any(_is_respelt(word, other) for other in more) for word in fewer)


def _is_respelt(a: str, b: str) -> bool:
    if re.findall("[0-9]+", a) != re.findall("[0-9]+", b):
        return False
    return SequenceMatcher(None, a, b).ratio() >= _RESPELT


def against_a_rename(old: tuple[str, str], new: tuple[str, str]) -> str:
    """What speaks against it, if anything. Each is a name with its comment."""
    (was, before), (now, after) = old, new
    if are_the_same(before, after):
        return ""
    if are_opposed(was, now):
        return "the names are opposites"
    ours, theirs = set(words(was)), set(words(now))
    is_related = ours <= theirs or theirs <= ours or _is_respelt(was, now)
    spoken = re.sub(re.escape(was.replace("_", " ")), now, before.replace("_", " "), flags=re.I)
    if may_agree(before, after) or may_agree(spoken, after):
        return ""
    if is_related and likeness(before, after) >= ALIKE and not are_opposed(before, after):
        return ""
    return "both the name and the comment differ"
