"""What a document says in prose that a spec should enforce. It is pointed out, never translated."""

import re
from collections.abc import Iterator
from itertools import takewhile

from .document import MARK, Note, Paragraph, cited, sentences_of
from .draft import Field
from .names import code_in, words_of

_WHEN = re.compile(r"\b(?:if|when|whenever|where|unless|until|only|depend(?:s|ing))\b", re.I)
_DEMAND = re.compile(
    r"\b(?:mandatory|required|optional|must|should|populated|blank|null|empty|omitted"
    r"|be (?:present|provided|supplied|given|sent|set|completed)|use the value|applicable)\b",
    re.I,
)
_CONDITION = re.compile(r"\bconditional(?:ity)?\b|\b(?:mandatory|required) (?:for|on|from)\b", re.I)
_ELSEWHERE = re.compile(
    r"\b(?:values?|codes?|list)\b.{0,80}\b(?:appendix|annex|table|MDD)\b"
    r"|\b(?:see|refer to) (?:the )?(?:appendix|annex|table)",
    re.I,
)
_REPEATS = re.compile(r"\b(?:repeat(?:s|ed)?|occurs)\b[^.]{0,30}\b[0-9]+ times", re.I)


def _is_condition(sentence: str) -> bool:
    return bool(
        _CONDITION.search(sentence) or (_WHEN.search(sentence) and _DEMAND.search(sentence))
    )


def conditions_in(description: str) -> list[str]:
    """A doubt that cites them all, if there are any."""
    sentences = sentences_of(description)
    found = [*filter(_CONDITION.search, sentences)] or [*filter(_is_condition, sentences)]
    return [f"a condition in prose needs a rule: {cited(' '.join(found))}"] if found else []


def remarks_on(field: Field, cells: str, after: list[Paragraph]) -> Iterator[str]:
    """`cells` are the field's name and sizes as printed, and `after` the prose below its table."""
    sentences = sentences_of(field.description)
    marks = dict.fromkeys(MARK.findall(cells))
    if conditions := conditions_in(field.description):
        yield from conditions
    elif field.opt == "C" and not marks:
        yield "it is conditional, and needs a rule that says when it is required"
    for mark in marks:
        texts = (p.text for p in after if (found := MARK.match(p.text)) and found[0] == mark)
        footnote = next(texts, None)
        yield f"it has a footnote: {cited(footnote)}" if footnote else f"it is marked {mark}"
    if re.search("[0-9]_TO_[0-9]+$", field.name) or _REPEATS.search(field.description):
        yield "it may stand for several fields; if so, write them as a run, such as NOTE_1..15"
    is_free = field.constant is None and not (field.codes or field.words)
    if is_free and (elsewhere := next(filter(_ELSEWHERE.search, sentences), None)):
        yield f"its values are given elsewhere: {cited(elsewhere)}"
    if (
        is_free
        and field.sizes.dom == "N"
        and "signed" not in field.sizes.words
        and re.search(r"(?i)\b(negative|signed)\b", field.description)
    ):
        yield "its description speaks of a sign; add `signed` if it may be negative"


def conditions_below(fields: list[Field], after: list[Paragraph]) -> Iterator[Note]:
    """Conditions in the prose below a table that name one of its fields."""
    for paragraph in takewhile(lambda p: not (p.is_heading and code_in(p.text)), after):
        sentences = [] if MARK.match(paragraph.text) else sentences_of(paragraph.text)
        for sentence in filter(_is_condition, sentences):
            words = f"_{'_'.join(words_of(sentence))}_"
            if any(f"_{field.name}_" in words for field in fields):
                yield from (Note(paragraph.place, doubt) for doubt in conditions_in(sentence))
