"""Whether a sensitive value may have slipped into a field that would show it."""

from collections.abc import Sequence
from typing import Any

from ..schema import Field
from ..values.base import Reading


def may_have_shifted(
    fields: Sequence[Field[Any]], texts: Sequence[str], wrong: Sequence[int], reading: Reading
) -> bool:
    """Whether errors at these positions may be sensitive values in the wrong place.

    A stray separator and a lost one leave the number of fields right, and so does a
    spreadsheet. The signs are several errors at once, one beside a sensitive field, or one
    that would be no error there, with the rest of the line moved along too.
    """
    if len(wrong) != 1:
        return len(wrong) > 1
    (at,) = wrong
    homes = [home for home, field in enumerate(fields) if field.sensitive]
    if at - 1 in homes or at + 1 in homes:
        return True
    if fields[at].sensitive:
        return False  # its own value is masked
    if any(field.mandatory for field in fields[at + 1 :]):
        return False  # a later value is sound where it stands, so the line has not moved
    filled = [(offset, text) for offset, text in enumerate(texts[at:]) if text]
    return any(
        all(
            home + offset < len(fields) and fields[home + offset].fits(text, reading)
            for offset, text in filled
        )
        for home in homes
    )
