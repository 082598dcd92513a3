"""What a field's description says of its values: a constant, some codes or a range."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from .document import DASHES, cited, unwrapped
from .sizes import Doubt

_CUE = re.compile(
    r"""\b(?:
        (?:(?P<open>anticipated|suggested|typical|expected|common|known|recommended)
          |(?P<closed>allowable|allowed|valid|permitted|permissible|possible|acceptable|accepted)
          |(?P<never>default|example|sample|null|initial|dummy|max(?:imum)?|min(?:imum)?)
        )\s+)?
        (?:values?|value\(s\)|(?(closed)codes|(?!)))
        (?:\s*[:=]-?
          |\s+(?P<some>includes?)\b\s*:?
          |\s+(?:are|is|can\ be|may\ be)\s*:
          |(?(closed)(?:\s+(?:are|is)\b|\s*-\s|(?-i:(?=\s+[^a-z\s])))|(?!))
          |(?-i:(?:(?<=V....)|(?<=V.....))\s+(?:[-\u2013]\s+)?(?=["']?[A-Z0-9]+["']?(?:\s*[-\u2013=,]\s|\s*$)))
        )
      |\bbe\s+one\s+of\b(?:\s+the\s+following(?:\s+values)?)?\s*:?
      |\bone\s+of\s*:
      |\b(?P<range>range)\b\s*:?(?=\s*[-.0-9])
    """,
    re.IGNORECASE | re.VERBOSE,
)
_FIXED = re.compile(
    r"""(?i:\b(?:always|fixed(?:\ value)?|constant|set\ to|must\ be|will\ be|value)(?:\ of|\ is)?)
    [:\s]+(?:["']([^"'\n]+)["']|([A-Z0-9]+)\b)""",
    re.VERBOSE,
)
_NEXT_TOPIC = re.compile(
    r"\b(?:context|conditionality|conditional|condition|format|notes?|nb|definition|description"
    r"|default(?: value)?|validation|examples?|comments?)\s*[:=]|\bfor example\b",
    re.IGNORECASE,
)
_EXAMPLE = re.compile(r"\b(?:examples?|e\.?g\b|such as|for instance|i\.e\b)", re.IGNORECASE)
_CONDITIONAL = re.compile(r"\b(?:if|when|where|unless|otherwise|then)\b", re.IGNORECASE)
_UNFINISHED = re.compile(r"[\s,;]*+(?:\betc\b\.?|\.\.\.|…)", re.IGNORECASE)
_SENTENCE_END = re.compile(r"(?<!\be\.g)(?<!\bi\.e)\.(?=\s+[A-Z(]|\s*$|\n)")

_QUOTED = r"""(?:"[^"\n]{1,40}"|'[^'\n]{1,40}')"""
_CODE = rf"(?:{_QUOTED}|[A-Z0-9][A-Z0-9_+/.]{{0,39}}|(?i:blank|null|space))"
_START = r"(?<![^\s,;(])"
_NUMBER = r"-?(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]*\.[0-9]+|[0-9]+)"
_YEAR = r"(?:the\s+)?(?:current|this)\s+year(?:\s*[-+]\s*[0-9]+)?"
_RANGE = re.compile(
    rf"(?:between\s+|from\s+)?({_NUMBER})\s*(?:to|and|\.\.|[{DASHES}])\s*({_NUMBER}|{_YEAR})"
    r"(?:\s+inclusive)?\s*(?:\.(?![0-9])|$|\n)",
    re.IGNORECASE,
)
# The ways to put a label after its code. The first code shows which one a list follows.
_CODE_FIRST = [
    re.compile(rf"{_START}({_CODE})(?:{joint})")
    for joint in (
        rf"\s?=\s?|\s[{DASHES}]\s?|[{DASHES}]\s|[{DASHES[1:]}]",
        "-(?=[A-Za-z])",
        " ?: ?",
        r" ?(?=\()",
        " for ",
    )
] + [re.compile(rf"(?:^|(?<=\n)|(?<=[,;] ))({_CODE}) (?=[A-Z][a-z])")]
_AFTER_A_COMMA = re.compile(r"(?:(?<=\n)|(?<=[,;] ))([A-Z0-9]+)-(?=[A-Z][a-z])")
_LABEL_FIRST = re.compile(
    rf"([A-Za-z][^=()\n,;]{{0,80}}?) ?"
    rf"(?:(?:=| [{DASHES}]) ?({_CODE})(?![\w-])|\(({_CODE})\))[\s,;.]*"
)


@dataclass
class Values:
    """Either codes with their labels, or a range."""

    codes: list[tuple[str, str]] = field(default_factory=list)
    bounds: tuple[str, str] | None = None
    is_open: bool = False
    as_one: str = ""
    """Where only spaces part the codes, the one value that they might be instead."""


def identifier_in(description: str) -> str | None:
    """The constant of a record's first field, where no `VALUE:` brings it in."""
    text = unwrapped(description)
    if fixed := _FIXED.search(text):
        return fixed[1] or fixed[2]
    alone = re.match(rf"({_QUOTED}|[A-Z0-9]+(?=\.?$| [{DASHES}] |\n))", text)
    return alone and _unquoted(alone[1])


def values_in(description: str, doubt: Doubt) -> Values | None:
    text = unwrapped(description)
    cues = [cue for cue in _CUE.finditer(text) if not (cue["never"] or _is_example(text, cue))]
    if not cues:
        return _unannounced(text, doubt)
    cue, *others = cues
    body = _NEXT_TOPIC.split(text[cue.end() :], maxsplit=1)[0].strip()
    if any(other.start() > cue.end() + 1 for other in others):
        doubt(f"values are given more than once, so none is taken: {cited(text[cue.start() :])}")
        return None
    if cue[0].startswith("value") and _CONDITIONAL.search(text[: cue.start()].rpartition(".")[2]):
        doubt(f"these values may hold only at times, so none is taken: {cited(text)}")
        return None
    if bounds := _RANGE.match(body):
        return Values(bounds=(_bound(bounds[1]), _bound(bounds[2])))
    body, *unfinished = _UNFINISHED.split(body, maxsplit=1)
    body = re.sub(r"(?m)^[-*·o] |• ?", "", body)
    codes = None if cue["range"] else _labelled(body, doubt) or _reversed(body) or _bare(body)
    if not codes or (len(codes) == 1 and _is_no_constant(*codes[0])):
        doubt(f"the values cannot be read for certain: {cited(text[cue.start() :])}")
        return None
    if unfinished:
        doubt("the list of values trails off, so it is left open")
    as_one = " ".join(code for code, _ in codes)
    is_open = bool(cue["open"] or cue["some"] or unfinished)
    return Values(codes, None, is_open, as_one if len(codes) > 1 and as_one in body else "")


def _is_no_constant(code: str, label: str) -> bool:
    """Whether a lone code is more likely a blank to fill in, or the start of something else."""
    is_article = code == "A" and bool(label)
    return (
        is_article or code in ("TBC", "TBA", "TBD", "N/A") or bool(re.match("[0-9]|.*[,;=]", label))
    )


def _is_example(text: str, cue: re.Match[str]) -> bool:
    before = text[max(cue.start() - 16, 0) : cue.start()]
    return bool(re.search(rf"{_EXAMPLE.pattern}[\s.,:]*$", before, re.IGNORECASE))


def _unannounced(text: str, doubt: Doubt) -> Values | None:
    """Codes with labels, though nothing says that they are the values."""
    if re.search(r"(?:^|[(.] ?)Y(?: or | ?/ ?)N(?:\)|\.?$)", text):
        return Values([("Y", ""), ("N", "")])
    first = _CODE_FIRST[0].search(text)
    if first is None or _EXAMPLE.search(text[: first.start()]):
        return None
    body = _NEXT_TOPIC.split(text[first.start() :], maxsplit=1)[0]
    codes = _labelled(body, lambda _: None)
    if len(codes) < 2 or not all(label[:1].isalpha() for _, label in codes):
        return None
    doubt("nothing says that these codes are the only values; they are taken as a closed list")
    return Values(codes)


def _bound(text: str) -> str:
    return re.sub(r"^[a-z\s]+year", "year", text.lower()).replace(",", "")


def _unquoted(code: str) -> str:
    return code[1:-1] if re.fullmatch(_QUOTED, code) else code


def _labelled(body: str, doubt: Doubt) -> list[tuple[str, str]]:
    """`A - Active; B - Blocked`, and the like."""
    style = next((style for style in _CODE_FIRST if style.match(body)), None)
    styles = (style, _CODE_FIRST[0], _AFTER_A_COMMA) if style else ()
    found = {start.start(): start for each in styles for start in each.finditer(body)}
    starts = [found[at] for at in sorted(found)]
    codes = []
    for start, following in pairwise([*starts, None]):
        assert start is not None
        words = body[start.end() : following.start() if following else None]
        label, *rest = _SENTENCE_END.split(words.strip(), maxsplit=1)
        if not following and "\n" in label:
            label, _, stray = label.partition("\n")
            doubt(f"these words after the last value are not taken as one: {cited(stray)}")
        label = re.sub(r"(?:[\s,;.(]|\bor\b|\band\b)+$", "", " ".join(label.split())[:200])
        label = label[1:-1] if re.fullmatch(r"\([^()]*\)", label) else label
        label = label.removesuffix(")") if "(" not in label else label
        codes.append((_unquoted(start[1]), _unquoted(label)))
        if following and "".join(rest).strip() and words.rstrip(" ")[-1] not in ".,;\n":
            doubt(f"the values are taken to end before {cited(body[following.start() :])}")
            break
        if hidden := re.search(rf"[,;] ({_CODE})(?:[,;]| or | and |$)", label):
            doubt(f"{cited(hidden[1])} is taken as part of a label, not as a code")
    return codes


def _reversed(body: str) -> list[tuple[str, str]]:
    """`Domestic = D Industrial = I`, or `Domestic (D), Industrial (I)`."""
    codes, at = [], 0
    while pair := _LABEL_FIRST.match(body, at):
        codes.append((_unquoted(pair[2] or pair[3]), re.sub("^(or|and) ", "", pair[1])))
        at = pair.end()
    is_whole = at == len(body) or body[:at].rstrip().endswith(".")
    return codes if is_whole and len(codes) > 1 else []


def _bare(body: str) -> list[tuple[str, str]]:
    """`A, B or C`. Words are taken only where something other than a space parts them."""
    text = _SENTENCE_END.split(body, maxsplit=1)[0].strip(" \n,;")
    text = text[1:-1] if re.fullmatch(r"\(.*\)|\[.*\]", text) else text
    if re.fullmatch(rf"{_QUOTED}(?:(?:[\s,;/]|or|and)++{_QUOTED})*+", text):
        return [(_unquoted(code), "") for code in re.findall(_QUOTED, text)]
    items = re.split(r" *+(?:[,;|\n]\s*+(?:or |and )?|\bor\b|\band\b)\s*+", text)
    if len(items) == 1:
        items = re.split(r" ?/ ?" if "/" in text and text != "N/A" else " ", text)
        is_sure = len(items) == 1 or "/" in text or not re.search("[a-z]", text)
        if not is_sure or not all(re.fullmatch(r"[\w.+/-]+", item) for item in items):
            return []
    is_coded = [bool(re.fullmatch(rf"{_CODE}|{_NUMBER}", item)) for item in items]
    is_worded = all(re.fullmatch(r"[A-Z][\w/+-]*(?: [\w/+-]+){0,2}", item) for item in items)
    if all(is_coded) or (is_worded and not (is_coded[0] and "\n" in text)):
        return [(_unquoted(item), "") for item in items]
    # A constant may have a remark on the next line.
    return (
        [(_unquoted(items[0]), "")] if is_coded[0] and sum(is_coded) == 1 and "\n" in text else []
    )
