"""Why a line's cells do not line up with its record's fields."""

from collections.abc import Sequence
from typing import Any

from ..findings import Facts, Finding, found
from ..findings.wording import counted, printable
from ..schema import Field
from ..values.base import Reading
from .base import Split

MISFITS = frozenset(["too-few-fields", "too-many-fields", "short-line", "long-line"])
_REMEMBERED = 1 << 14
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}


def separator_name(separator: str) -> str:
    return _SEPARATORS.get(separator, f'"{printable(separator)}"')


def broken_quote(
    kind: str | None, fields: Sequence[Field[Any]], split: Split, line: int | None
) -> Finding:
    """The finding for a line whose last cell has a broken quote."""
    position = len(split.texts) - 1
    name = fields[position].name if position < len(fields) else None
    where = name or f"field {position + 1}"
    if split.broken == "unclosed-quote":
        message = (
            f"the quote that opens {where} is never closed; a value cannot span lines, so "
            "close the quote, or take out the line break that the value held"
        )
        return found("unclosed-quote", message, line, kind, name)
    message = (
        f"text follows the closing quote of {where}; a quote inside quotes is written "
        'twice (""), so either that or a closing quote is missing'
    )
    return found("text-after-quote", message, line, kind, name)


def too_few(kind: str, fields: Sequence[Field[Any]], count: int, line: int | None) -> Finding:
    message = (
        f"{kind} has {counted(count, 'field')}, not {len(fields)}; an empty field keeps its "
        f"separator, even at the end. If it stops short, the first lost is {fields[count].name}"
    )
    return found("too-few-fields", message, line, kind, facts=Facts((fields[count].name,)))


def too_many(
    kind: str,
    fields: Sequence[Field[Any]],
    texts: Sequence[str],
    separator: str,
    has_quotes: bool,
    reading: Reading,
    line: int | None,
) -> Finding:
    message = f"{kind} has {len(texts):,} fields, not {len(fields)}; "
    mark = separator_name(separator)
    is_kept = (kind, "too-many-fields") not in reading.only_counted
    has_one_more = len(texts) == len(fields) + 1
    field = _split_field(kind, fields, texts, reading) if is_kept and has_one_more else None
    if field is not None and field.kind.is_free_text and not has_quotes:
        message += f"{field.name} seems to hold a {mark}, which no value of this format may"
    elif field is not None and field.kind.is_free_text:
        message += f"{field.name} seems to hold an unquoted {mark}: put its text in quotes"
    elif field is not None:
        message += f"{field.name} seems to hold a {mark}: write numbers with digits and a point"
    elif "".join(texts[len(fields) :]).strip(" "):
        message += f"look for a surplus value, or for an unquoted {mark} in some text"
    else:
        message += f"the surplus is empty, but an unquoted {mark} may have shifted the values"
    facts = Facts((field.name,) if field else ())
    return found("too-many-fields", message, line, kind, facts=facts)


def _split_field(
    kind: str, fields: Sequence[Field[Any]], texts: Sequence[str], reading: Reading
) -> Field[Any] | None:
    """The field that a stray separator most likely cut in two.

    All before it fits where it stands, and all after it fits one place to the left.
    """
    last, known = len(fields) - 1, reading.fitting
    if len(known) > _REMEMBERED:
        known.clear()

    def first_misfit(positions: range, shift: int) -> int:
        for at in positions:
            field, text = fields[at], texts[at + shift]
            if (key := (kind, field.name, text)) not in known:
                if not field.fits(text, reading):
                    return at
                known.add(key)
        return positions.stop

    latest, earliest = first_misfit(range(last), 0), first_misfit(range(last, 0, -1), 1)
    best, best_score = None, 0
    for at in range(earliest, latest + 1):
        field, left, right = fields[at], texts[at], texts[at + 1]
        if not (left and right):
            continue
        score = 0
        if field.kind.is_free_text and len(left) + len(right) < field.kind.length:
            score = 2 if right.startswith(" ") else 1
        elif field.kind.places:
            score = field.fits(f"{left}.{right}", reading)
        elif field.kind.domain == "N" and not field.kind.choices and len(right) == 3:
            score = field.fits(left + right, reading)
        if score and score >= best_score:
            best, best_score = field, score
    return best
