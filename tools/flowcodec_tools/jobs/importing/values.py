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
          |(?P<never>defaults?(?:ed)?(?:\ to(?:\ the|\ a)?)?
            |example|sample|null|initial|dummy|max(?:imum)?|min(?:imum)?
            |invalid|excluded|prohibited|not\ \w+)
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
_BEFORE_A_CONSTANT = re.compile(r"(?:^|[^a-z ]|\b(?:fixed|constant|the|with|has|always)) *$", re.I)
_STATED = re.compile(
    r"(?:^|(?<=\. )|(?<=\n))(?:(?P<only>Always|Must be|Fixed(?: as| to)?"
    r"|Constant(?: value)?(?: of| is|:)?)|Set to|Can be|Either)"
    r"(?: set to| either)? (?=[\"'A-Z0-9])"
)
_PLACEHOLDER = re.compile(r"TB[CAD]|N/A|X{3,}|N{3,}|(?:YY|CC|MM|DD|HH|SS){2,}")
_EXAMPLE = re.compile(r"\b(?:examples?|e\.?g\b|such as|for instance|i\.e\b)", re.IGNORECASE)
_CONDITIONAL = re.compile(r"\b(?:if|when|where|unless|otherwise|then)\b", re.IGNORECASE)
_UNFINISHED = re.compile(r"[\s,;]*+(?:\betc\b\.?|\.\.\.|…|\bor any\b)", re.IGNORECASE)
_MAY_GROW = re.compile(r"\bnot (?:an? )?exhaustive|\b(?:codes|values) may be added", re.IGNORECASE)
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
    if cue[0].startswith("value:") and not _BEFORE_A_CONSTANT.search(text[: cue.start()][-20:]):
        doubt(f"this may be no constant, and is not taken: {cited(text)}")
        return None
    if bounds := _RANGE.match(body):
        return Values(bounds=(_bound(bounds[1]), _bound(bounds[2])))
    body, *unfinished = _UNFINISHED.split(body, maxsplit=1)
    body = re.sub(r"(?m)^[-*·o] |• ?", "", body)
    codes = None if cue["range"] else _labelled(body, doubt) or _reversed(body) or _bare(body)
    if codes and len(codes) == 1:
        codes = _parted_by_spaces(*codes[0], doubt)
    is_plural = "values" in cue[0].lower()
    if not codes or (len(codes) == 1 and _is_no_constant(*codes[0], is_plural)):
        doubt(f"the values cannot be read for certain: {cited(text[cue.start() :])}")
        return None
    if unfinished:
        doubt("the list of values trails off, so it is left open")
    is_open = bool(cue["open"] or cue["some"] or unfinished or _MAY_GROW.search(text))
    return Values(codes, None, is_open, _as_one(codes, body))


def _as_one(codes: list[tuple[str, str]], text: str) -> str:
    joined = " ".join(code for code, _ in codes)
    return joined if len(codes) > 1 and joined in text else ""


def _parted_by_spaces(code: str, label: str, doubt: Doubt) -> list[tuple[str, str]]:
    """`01 Credit 02 Prepay`, where what seemed one label holds more codes like the first."""
    first, *rest = re.split(rf" ([A-Z0-9]{{{len(code)}}}) (?=[A-Z][a-z])", label)
    if rest:
        doubt("only spaces part its codes from their labels; check the list")
    return [(code, first), *zip(rest[::2], rest[1::2], strict=True)]


def _is_no_constant(code: str, label: str, is_plural: bool) -> bool:
    """Whether a lone code is more likely a blank to fill in, or the start of something else."""
    if label and (is_plural or code == "A" or re.match("[0-9]|.*[,;=]", label)):
        return True
    return bool(_PLACEHOLDER.fullmatch(code))


def _is_example(text: str, cue: re.Match[str]) -> bool:
    before = text[max(cue.start() - 16, 0) : cue.start()]
    return bool(re.search(rf"{_EXAMPLE.pattern}[\s.,:]*$", before, re.IGNORECASE))


def _unannounced(text: str, doubt: Doubt) -> Values | None:
    """Codes that no `Values:` brings in."""
    if re.search(r"(?:^|[(.] ?)Y(?: or | ?/ ?)N(?:\)|\.?$)", text):
        return Values([("Y", ""), ("N", "")])
    stated = None if _CONDITIONAL.search(text) else _STATED.search(text)
    codes = _bare(text[stated.end() :]) if stated else []
    if stated and codes and all(_is_code(c, text) for c, _ in codes) and not _as_one(codes, text):
        if stated["only"]:
            return Values(codes)
    else:
        codes = _with_labels(text)
    if len(codes) < 2:
        return None
    doubt("nothing says that these codes are the only values; they are taken as a closed list")
    return Values(codes)


def _is_code(word: str, text: str) -> bool:
    """A longer word, as in `Must be UNIQUE`, is a code only in quotes."""
    is_marked = re.fullmatch("[A-Z0-9]{1,3}|[0-9]+", word) or f'"{word}"' in text.replace("'", '"')
    return bool(is_marked) and not _PLACEHOLDER.fullmatch(word)


def _with_labels(text: str) -> list[tuple[str, str]]:
    first = _CODE_FIRST[0].search(text)
    if first is None or _EXAMPLE.search(text[: first.start()]):
        return []
    codes = _labelled(_NEXT_TOPIC.split(text[first.start() :], maxsplit=1)[0], lambda _: None)
    return codes if all(label[:1].isalpha() for _, label in codes) else []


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
    if re.search(r", |; |\n| or |,0[0-9]{2}\b", text):  # so that other commas mark thousands
        text = re.sub(r"\b[1-9][0-9]{0,2}(?:,[0-9]{3})+\b", lambda n: n[0].replace(",", ""), text)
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
