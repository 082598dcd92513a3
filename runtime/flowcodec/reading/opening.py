"""What stands at the top of a file: titles, headings, and the first sign of its framing."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from ..findings import Finding, found
from ..findings.wording import listed, with_article
from ..framing.base import Framing
from ..framing.choosing import framing_of
from ..framing.headings import is_headings, unpadded
from ..framing.identifiers import Identifier, identify, like_some_record, shaped_like_identifier
from ..framing.lines import LONGEST_LINE, Lines, RawLine, binary_file
from ..schema import Schema
from ..values.base import Reading

MOST_TITLES = 10
_BUDGET = 16 << 20
"""Bytes held while looking for the first record, however many lines are blank."""

_Row = dict[Framing, list[str]]
"""One line, as each variant of the framing splits it."""


class Opening(NamedTuple):
    """What the first lines say of the rest."""

    lines: list[RawLine]
    """Those that were taken, and are still to be scanned."""
    framing: Framing
    start: int = 0
    """The line of the header or headings. Any above it are titles."""
    headings: bool = False
    fault: Finding | None = None
    """Why nothing can be read."""


def looks_like_data(
    schema: Schema, texts: list[str], columns: Sequence[int] | None, reading: Reading
) -> bool:
    """Whether a line above the first record or the headings may be a record, and so no title.

    Under a header it cannot be one of the flow's own, or the header would be out of place.
    """
    if schema.table is None and like_some_record(schema, texts):
        return True
    for record_type in () if schema.header else schema.details:
        if not len(unpadded(texts)) <= len(record_type.fields) <= len(texts) or is_headings(
            record_type, texts
        ):
            continue
        cells = [texts[column] for column in columns] if columns else texts
        own = [
            (f, t.strip(" "))
            for f, t in zip(record_type.fields, cells, strict=False)
            if not f.constant
        ]
        filled = [(field, text) for field, text in own if text]
        lone_text = len(unpadded(texts)) == 1 and record_type.fields[0].kind.is_free_text
        if (
            not lone_text
            and all(text for field, text in own if field.mandatory)
            and 2 * sum(field.fits(text, reading) for field, text in filled) > len(filled)
        ):
            return True
    return False


def find_opening(schema: Schema, lines: Lines) -> Opening:
    """Take lines until the header or headings are found, or are not going to be."""
    prescribed = framing_of(schema.dialect)
    variants = prescribed.variants()
    void = ' "\x1a' + "".join(variant.joints[0] for variant in variants)
    taken: list[RawLine] = []
    filled: list[_Row] = []
    budget = _BUDGET
    while len(filled) <= MOST_TITLES and budget > 0 and lines.more():
        raw = lines.take()
        taken.append(raw)
        budget -= len(raw.data) + 200
        if raw.number == 1 and b"\0" in raw.data[:LONGEST_LINE]:
            return Opening(taken, prescribed, fault=binary_file("binary data"))
        if len(raw.data) > LONGEST_LINE:
            return Opening(taken, prescribed, start=raw.number)
        text = raw.data.decode(errors="replace")
        if not text.strip(void):
            continue
        filled.append(_row(text, variants))
        if schema.is_marked:
            for variant in variants:
                if Identifier(schema, variant, Reading(datetime.date.today())).of(
                    variant.split(text)
                ):
                    return Opening(taken, variant)  # a line above it is in fault, and no title
            continue
        if schema.table and len(schema.table.fields) == 1:
            # One cell shows no separator, and a title could not be told from a row.
            headed = schema.dialect.headings and is_headings(schema.table, [text.strip('"')])
            return Opening(taken, prescribed, raw.number if headed else 0, headed)
        if opening := _recognise(schema, filled[-1], taken):
            if all(len(texts) == 1 for texts in filled[-1].values()) and lines.more():
                taken.append(lines.take())  # a lone identifier shows no separator
                row = _row(taken[-1].data[:LONGEST_LINE].decode(errors="replace"), variants)
                known = (variant for variant in row if identify(schema, row[variant][0]))
                return opening._replace(framing=next(known, prescribed))
            return opening
    if schema.table and filled:
        width = len(schema.table.fields)
        fitting = (each for row in filled for each, texts in row.items() if len(texts) == width)
        return Opening(taken, next(fitting, _widest(filled[0])))
    if not filled and not lines.more():
        return Opening(taken, prescribed)
    message = _unrecognised(schema, prescribed, filled[0][prescribed][0] if filled else "")
    return Opening(taken, prescribed, fault=found("no-header", message, 1))


def _row(text: str, variants: Sequence[Framing]) -> _Row:
    return {variant: variant.split(text).texts for variant in variants}


def _widest(row: _Row) -> Framing:
    return max(row, key=lambda variant: len(row[variant]))


def _unrecognised(schema: Schema, framing: Framing, cell: str) -> str:
    known = dict.fromkeys(each.identifier or each.name for each in schema.records.values())
    identifier = max(filter(cell.startswith, known), key=len, default="")
    if identifier and not schema.is_marked:
        return framing.why_unrecognised(identifier, cell[len(identifier) :])
    return (
        f"no {listed(known)} record is in sight, so this does not look like "
        f"{with_article(schema.name)} file; it must start with "
        f"{(schema.header or schema.details[0]).name}"
    ) + f", under at most {MOST_TITLES} title lines" * (not schema.is_marked)


def _recognise(schema: Schema, row: _Row, taken: list[RawLine]) -> Opening | None:
    number = taken[-1].number
    if schema.table:
        # Split at the wrong separator, a row of data would be one cell.
        texts = row[widest := _widest(row)]
        is_headed = len(unpadded(texts)) > 1 and is_headings(schema.table, texts)
        return Opening(taken, widest, number, headings=True) if is_headed else None
    for variant, texts in row.items():
        if record_type := identify(schema, texts[0]):
            # Above a record that cannot come first, a line is more likely the header, damaged.
            return Opening(taken, variant, number if schema.header in (None, record_type) else 0)
    for variant, texts in row.items():
        if shaped_like_identifier(schema, texts[0].lstrip('"').partition(variant.joints[0])[0]):
            return Opening(taken, variant)
    return None
