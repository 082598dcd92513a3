"""From the names that a document prints to names that a spec may have."""

import re
import unicodedata
from collections.abc import Callable

from .document import MARK, WRAP, cited, one_line
from .sizes import Doubt

_CODE = "(?=[A-Z]*[0-9])[A-Z0-9]{2,4}"
_PREFIXED = re.compile(rf"\b(?:HD|RT|TR)[_ ]([A-Z0-9]{{3}}|{_CODE})(?:[_ ]|$)")
_LOOSE = re.compile(r"(?<![A-Za-z0-9])([A-Z][A-Z0-9][0-9]|[A-Z][0-9][A-Z])(?![A-Za-z0-9])")
_IDENTIFYING = re.compile(
    "(TRANSACTION|TRANS|TXN|RECORD|REC|GROUP|LINE)_?(TYPE|IDENTIFIER|ID|INDICATOR)(_?(CODE|ID))?"
    "|RECORD_CODE|TYPE_OF_RECORD"
)
_FILLER = re.compile(
    "(FILLER|RESERVED|BLANKS?|SPACES?|SPARE|UNUSED|NOT_USED|PADDING|(FOR_)?FUTURE_USE)"
    "(_?[0-9]+|_FIELD|_FILL(ER|ED)?|_FOR_[A-Z_]+)?"
)
_IN_A_TITLE = re.compile(
    r"""\b(?i:type|record)[ :]+["']?([A-Z0-9]{1,3})\b(?![.-][0-9])|\(["']?([0-9]{1,3})["']?\)"""
    r"|^([A-Z0-9]{1,5})(?:[,:] |$)"
)


def words_of(text: str) -> list[str]:
    """In capitals, with no accents, marks or punctuation."""
    plain = unicodedata.normalize("NFKD", MARK.sub(" ", text).replace("'", ""))
    unaccented = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall("[A-Z0-9]+", unaccented.upper())


def _joined(printed: str) -> str:
    """A line is only broken inside a word if it has no space to be broken at."""
    name, *rest = re.split(f"([\n{WRAP}])", MARK.sub("", printed).strip())
    line = name
    for end, following in zip(rest[::2], rest[1::2], strict=True):
        is_one_word = "_" in name or (end == WRAP and (printed.isupper() or "_" in printed))
        name += following if is_one_word and " " not in line else f" {following}"
        line = following
    return name


def plain_name(printed: str) -> str:
    return "_".join(words_of(_joined(printed)))


def field_name(printed: str, position: int, doubt: Doubt) -> str:
    name, joined = plain_name(printed), _joined(printed)
    if not name[:1].isalpha():
        doubt(f"a name must start with a letter, and this is printed as {cited(printed)}")
        return f"FIELD_{name or position}"
    if re.search(r"[^\w ]|_[A-Z0-9]+ \w+_", joined, re.ASCII):
        doubt(f"the name is printed as {cited(joined)}")
    elif re.search("[^_]\n[^_]" if "_" in printed else WRAP, printed):
        doubt(f"the name is broken over lines, as {cited(printed)}")
    return joined if re.fullmatch("[A-Z][A-Z0-9_]*", joined) else name


def identifies(printed: str) -> bool:
    """Whether a field of this name usually says which record a line is."""
    return bool(_IDENTIFYING.fullmatch(plain_name(printed)))


def is_filler(printed: str) -> bool:
    return bool(_FILLER.fullmatch(plain_name(printed)))


def is_record_title(text: str) -> bool:
    """Whether `text` is no more than a record's name, such as RT_S15_METER_READ."""
    line = re.sub(r"^(?:[0-9.]+ |(?i:record(?: name| type)?) ?[:-] ?)", "", one_line(text[:200]))
    is_named = _PREFIXED.match(line) or re.match(r"[A-Z][0-9]{2}(_[A-Z]|\s+\W\s|$)", line)
    return bool(is_named) and len(line) < 120 and not line.endswith(".")


def code_in(title: str) -> str | None:
    """The identifier that a record's title holds, if it holds just one."""
    if prefixed := _PREFIXED.search(one_line(title)):
        return prefixed[1]
    codes = set(_LOOSE.findall(title))
    return codes.pop() if len(codes) == 1 else None


def identifier_in_title(title: str) -> str | None:
    """Its code, or a plainer one: `Record type 1`, `Header (01)` or `100, header`."""
    found = _IN_A_TITLE.search(title)
    return code_in(title) or (found and (found[1] or found[2] or found[3]))


def numbered(name: str, is_free: Callable[[str], bool], joint: str = "_") -> str:
    """`name`, or else the first of name_2, name_3 and so on that is free."""
    candidate, number = name, 1
    while not is_free(candidate):
        number += 1
        candidate = f"{name}{joint}{number}"
    return candidate
