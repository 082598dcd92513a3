"""What names, comments and labels say of whether two things are the same."""

import re
from difflib import SequenceMatcher
from functools import lru_cache

ALIKE = 0.5
"""The `likeness` from which two comments may be of one thing."""
_RESPELT = 0.8
_FILLERS = frozenset(
    "a an and are as at by for in is it its of on or s that the this to record field".split()  # noqa: SIM905
)
_ENDING = re.compile("(?<=...)(?:ations?|ions?|ings?|ed|es|e|(?<!s)s)$")
_DENIALS = ("not", "non", "never", "without")
_PREFIXES = ("not", "non", "un", "in", "im", "de", "dis", "ex", "re")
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


@lru_cache(maxsize=4096)
def stems(text: str) -> tuple[str, ...]:
    """The words that tell, less their endings: INSTALLED_DATE has those of "install dates"."""
    return tuple(_ENDING.sub("", word) for word in words(text) if word not in _FILLERS)


def are_kin(a: str, b: str) -> bool:
    """READ_DATE and METER_READING_DATE, but not MAM_ID and MAP_ID."""
    ours, theirs = (set(stems(name) or words(name)) for name in (a, b))
    return ours <= theirs or theirs <= ours


def has_passed(was: str, now: str, others_was: str, others_now: str) -> bool:
    """Whether what one comment said is now said by that of another thing."""
    if likeness(was, others_now) > max(
        likeness(was, now), likeness(others_was, others_now), ALIKE - 0.01
    ):
        return True
    # If both are reworded too, the words that one has lost may be all that shows it.
    lost, gained = {*stems(was)} - {*stems(now)}, {*stems(others_now)} - {*stems(others_was)}
    has_changed = not {*stems(others_was)} <= {*stems(others_now)}
    return bool(now) and has_changed and 3 * len(lost & gained) >= max(len(lost), 1)


def likeness(a: str, b: str) -> float:
    """From 0 to 1. Nothing is like an empty text."""
    ours, theirs = stems(a), stems(b)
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
    starts_with_no = (words(a)[:1] == ("no",)) != (words(b)[:1] == ("no",))  # else it is "number"
    if not (ours | theirs).isdisjoint(_DENIALS) or (
        starts_with_no and "number" not in ours | theirs
    ):
        return True
    pairs = [(x, y) for x in ours for y in theirs]
    return any({x, y} in _OPPOSITES or _denies(x, y) or _denies(y, x) for x, y in pairs)


def _denies(word: str, other: str) -> bool:
    return word.endswith(other) and word.removesuffix(other) in _PREFIXES


def is_one_label(a: str, b: str, about: str) -> bool:
    """Whether one only respells the other, explains it in brackets, or adds what it is `about`."""
    if not (words(a) and words(b)) or are_the_same(a, b):
        return True
    own = stems(re.sub("(?<=[a-z])(?=[A-Z])", " ", about))
    bare = (
        re.sub(r"\(.*?\)", "", label) if "(" not in other else label
        for label, other in ((a, b), (b, a))
    )
    ours, theirs = ([stem for stem in stems(label) if stem not in own] for label in bare)
    pairs = zip(ours, theirs, strict=False)
    return (
        0 < len(ours) == len(theirs)
        and not are_opposed(a, b)
        and all(_is_respelt(*p) for p in pairs)
    )


def _may_agree(a: str, b: str) -> bool:
    """Whether two comments could be one, reworded: one says more, or is respelt."""
    ours, theirs = set(stems(a)), set(stems(b))
    if not (words(a) and words(b)) or are_the_same(a, b):
        return True
    if are_opposed(a, b) or not (ours and theirs):
        return False
    fewer, more = sorted((ours - theirs, theirs - ours), key=len)
    return all(any(_is_respelt(word, other) for other in more) for word in fewer)


def _is_respelt(a: str, b: str) -> bool:
    if re.findall("[0-9]+", a) != re.findall("[0-9]+", b):
        return False
    is_cut_short = min(len(a), len(b)) > 2 and (a.startswith(b) or b.startswith(a))
    return is_cut_short or SequenceMatcher(None, a, b).ratio() >= _RESPELT


def against_a_rename(old: tuple[str, str], new: tuple[str, str]) -> str:
    """What speaks against it, if anything. Each is a name with its comment."""
    (was, before), (now, after) = old, new
    if are_the_same(before, after):
        return ""
    if are_opposed(was, now):
        return "the names are opposites"
    is_related = are_kin(was, now) or _is_respelt(was, now)
    spoken = re.sub(re.escape(was.replace("_", " ")), now, before.replace("_", " "), flags=re.I)
    if _may_agree(before, after) or _may_agree(spoken, after):
        return ""
    if is_related and likeness(before, after) >= ALIKE and not are_opposed(before, after):
        return ""
    return "both the name and the comment differ"
