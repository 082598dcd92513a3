"""Telling which record a line is."""

import re

from ..schema import RecordType, Schema
from ..values.code_lists import slip
from .headings import is_headings


def identify(schema: Schema, text: str) -> RecordType | None:
    """The record whose identifier `text` is, give or take spaces, case and leading zeros."""
    text = text.strip(" ")
    exact = [
        record_type for record_type in schema.records.values() if record_type.identifier == text
    ]
    near = [
        record_type
        for record_type in schema.records.values()
        if slip(text, record_type.identifier or "\n")
    ]
    return next(iter(exact or (near if len(near) == 1 else [])), None)


def _outline(text: str) -> str:
    return re.sub("[0-9]", "9", re.sub("[A-Za-z]", "A", text))


def shaped_like_identifier(schema: Schema, text: str) -> bool:
    """Whether `text` has letters and digits where some identifier has them."""
    outline = _outline(text.strip(" "))
    return any(
        _outline(record_type.identifier or "\n") == outline
        for record_type in schema.records.values()
    )


def like_some_record(schema: Schema, texts: list[str]) -> bool:
    """Whether a code leads values, as in a record of another version or flow.

    A title may start with a code too, but has at most one more cell; and headings have no digits.
    """
    first, *others = [text.strip(" ") for text in texts]
    filled, is_code = list(filter(None, others)), first.isupper() or re.search("[0-9]", first)
    if not (others and is_code and re.fullmatch("[A-Za-z0-9_]+", first)):
        return False
    record_types = schema.records.values()
    if first.upper() == schema.name.upper() or any(
        is_headings(record_type, texts) for record_type in record_types
    ):
        return False
    lengths = {len(record_type.identifier or "") for record_type in record_types}
    if len(filled) > 1:
        return len(first) <= max(lengths) or bool(re.search("[0-9]", "".join(texts)))
    if any(" " in text for text in filled):
        return False
    if re.search("[0-9]", first):
        return len(first) in lengths or (bool(filled) and len(first) <= max(*lengths, 4) + 2)
    return len(first) in lengths and bool(filled)
