"""Telling which record a line is."""

import re

from ..schema import RecordType, Schema
from ..values.code_lists import slip
from .headings import is_headings


def identify(schema: Schema, text: str) -> RecordType | None:
    """The record whose identifier `text` is, give or take spaces, case and leading zeros."""
    text = text.strip(" ")
    exact = [kind for kind in schema.records.values() if kind.identifier == text]
    near = [kind for kind in schema.records.values() if slip(text, kind.identifier or "\n")]
    return next(iter(exact or (near if len(near) == 1 else [])), None)


def _outline(text: str) -> str:
    return re.sub("[0-9]", "9", re.sub("[A-Za-z]", "A", text))


def shaped_like_identifier(schema: Schema, text: str) -> bool:
    """Whether `text` has letters and digits where some identifier has them."""
    outline = _outline(text.strip(" "))
    return any(_outline(kind.identifier or "\n") == outline for kind in schema.records.values())


def like_some_record(schema: Schema, texts: list[str]) -> bool:
    """Whether a short code leads, as in a record of another version or flow.

    Words in capitals may be headings, so those need a digit or an identifier's length to go on.
    """
    first, *others = [text.strip(" ") for text in texts]
    lengths = {len(kind.identifier or "") for kind in schema.records.values()}
    if not (others and re.fullmatch("[A-Za-z0-9_]+", first)) or len(first) > max(*lengths, 4) + 2:
        return False
    if first.upper() == schema.name.upper() or any(
        is_headings(kind, texts) for kind in schema.records.values()
    ):
        return False
    if re.search("[0-9]", first):
        return any(others) or len(first) in lengths
    telling = len(first) in lengths or any(re.fullmatch("[-0-9.]+", text) for text in others)
    return first.isupper() and any(others) and telling
