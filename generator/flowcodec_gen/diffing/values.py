"""How the values of one kind fare under another.

Each answer is None where there is provably nothing, and otherwise a list of examples, which
is empty where none was found and none can be ruled out.
"""

import datetime
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from flowcodec.toolkit import Kind

from ..analysis.edges import edge_texts, limits, read, valid
from ..analysis.forms import Form, UndecidedError, search

_FAR_OFF = datetime.date(9000, 1, 1)
_ENOUGH = 8


class Clash(NamedTuple):
    """A text that is valid for one kind, and refused or misread by another."""

    text: str
    misread: bool


def clash(source: Kind[Any], reader: Kind[Any], text: str, today: datetime.date) -> Clash | None:
    meant, got = read(source, text, today), read(reader, text, today)
    if meant is None or not meant.valid:
        return None
    # A constant is no value of its record, so it cannot be misread.
    fixed = source.constant is not None or reader.constant is not None
    misread = got is not None and got.value != meant.value and not fixed
    return Clash(text, misread) if misread or not (got and got.valid) else None


def clashes(source: Kind[Any], reader: Kind[Any], today: datetime.date) -> list[Clash] | None:
    """What is valid for `source`, and is not read the same by `reader`."""
    if source == reader:
        return None
    if found := _at_the_edges(source, reader, today):
        return found
    if source.lengths or reader.lengths:
        return None if _holds_list(reader, source, today) else []
    if source.is_finite:
        return None
    if source.python is not str:
        # A bound that moves with the calendar may yet overtake one that does not.
        return [] if _at_the_edges(source, reader, _FAR_OFF) else None
    if reader.is_finite or reader.python is not str:
        return []
    form, decided = Form.of(source), False
    texts: list[str] = []
    with suppress(UndecidedError):
        texts += islice(search(form, Form.of(reader), in_second=False), _ENOUGH)
        decided = True
    texts.sort(key=str.isspace)
    strays = source.is_free_text and not reader.is_free_text and form.admits_spaces()
    if decided and not (texts or strays or len(form.filled(form.length)) > reader.length):
        return None
    return [each for text in texts if (each := clash(source, reader, text, today))]


def _holds_list(reader: Kind[Any], source: Kind[Any], today: datetime.date) -> bool:
    """Given that no list at the edges of their lengths shows otherwise."""
    if not (source.lengths and reader.lengths):
        return False
    (least, most), (fewest, longest) = source.lengths, reader.lengths
    is_within = fewest <= least and (longest is None or (most is not None and most <= longest))
    return is_within and clashes(source.single, reader.single, today) is None


def _at_the_edges(source: Kind[Any], reader: Kind[Any], today: datetime.date) -> list[Clash]:
    texts = [*edge_texts(source, today, limits(reader, today)), *edge_texts(reader, today)]
    found = (clash(source, reader, text, today) for text in dict.fromkeys(texts) if text)
    return sorted(filter(None, found), key=lambda each: not each.misread)


@lru_cache(maxsize=4096)  # each change to a wide record asks of all its columns
def shared(source: Kind[Any], reader: Kind[Any], today: datetime.date) -> list[str] | None:
    """Texts, not empty, that are valid for `source` and no error to `reader`; the best first."""
    texts = [*edge_texts(source, today, limits(reader, today)), *edge_texts(reader, today)]
    patterned = any(kind.wording and kind.wording.patterns for kind in (source, reader))
    if reader.is_finite:
        texts += [text.lower() for text in edge_texts(reader, today)]
    possible = patterned and not source.is_finite and not reader.is_finite
    if possible:
        with suppress(UndecidedError):
            both = list(islice(search(Form.of(source), Form.of(reader), in_second=True), _ENOUGH))
            texts += both
            possible = any(len(text) <= reader.length + 2 for text in both)
    outcomes = {text: read(reader, text, today) for text in valid(source, texts, today)}
    clean = {text: got.valid for text, got in outcomes.items() if got and text.strip(" ")}
    return sorted(clean, key=lambda text: not clean[text]) if clean or possible else None
