"""Between a text for each field and a text for each cell, where those are not the same.

A list has a cell for each value, a sign may have one of its own, no value may have a marker, and
a reserved cell belongs to no field.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from ..findings.wording import listed, quote
from ..schema import Field, Spare
from ..schema.records import RecordOf
from ..values.base import Fault, ItemFault
from ..values.lists import list_items, list_text

Lengths = tuple[int, ...]
"""How many values each list of a record has."""

_Part = tuple[int, Field[Any], int | None, Spare | None]
"""A field's position, its cell, how often that comes if it is a list, and what it is if spare."""


def parts_of(record_type: RecordOf[Any, Any], lengths: Lengths) -> Iterator[_Part]:
    remaining = iter(lengths)
    for at, field in enumerate([*record_type.fields, None]):
        yield from ((at, s.cell, None, s) for s in record_type.spare if s.before == at)
        if field is not None and field.kind.lengths is None:
            yield at, field, None, None
        elif field is not None:
            yield at, _one_of(field), next(remaining, field.kind.lengths[0]), None


@lru_cache(maxsize=256)
def _one_of(field: Field[Any]) -> Field[Any]:
    return field.replace(kind=field.kind.single)


def cell_fields(record_type: RecordOf[Any, Any], lengths: Lengths = ()) -> list[Field[Any]]:
    """A list whose length is not given has its fewest values."""
    parts = parts_of(record_type, lengths)
    return [cell for _, cell, times, _ in parts for _ in range(1 if times is None else times)]


def spread(
    record_type: RecordOf[Any, Any], texts: Sequence[str]
) -> tuple[list[Field[Any]], list[str]]:
    """Each cell, and its text."""
    by_name = {field.name: text for field, text in zip(record_type.fields, texts, strict=True)}
    signed = {spare.sign_of for spare in record_type.spare}
    fields, cells = list[Field[Any]](), list[str]()
    for at, cell, times, spare in parts_of(record_type, ()):
        if spare is not None:
            number = by_name.get(spare.sign_of)
            fields.append(cell)
            # An empty sign is a sign, and no lack of one.
            cells.append(spare.signs[number.startswith("-")] if number else cell.none or "")
            continue
        if times is None:
            own = [texts[at].removeprefix("-") if cell.name in signed else texts[at]]
        else:
            own = list_items(texts[at])
        fields += [cell] * len(own)
        cells += [text or cell.none or "" for text in own]
    return fields, cells


def gathered(
    record_type: RecordOf[Any, Any], lengths: Lengths, cells: Sequence[str]
) -> tuple[list[str], list[tuple[int, Fault]], list[tuple[Spare, str]]]:
    """A text for each field; their faults by position; and the reserved cells that are in use."""
    texts, faults, spares, remaining = list[str](), list[tuple[int, Fault]](), [], iter(cells)
    for at, cell, times, spare in parts_of(record_type, lengths):
        own = list(islice(remaining, 1 if times is None else times))
        if spare is not None:
            spares.append((spare, own[0].strip(" ")))
            continue
        if cell.none is not None:
            blank = [n for n, t in enumerate(own, 1) if cell.option == "M" and not t.strip(" ")]
            fault = Fault("missing", f"is empty; for no value, write {quote(cell.none)}")
            faults += [(at, fault if times is None else ItemFault(fault, n, "")) for n in blank]
            own = ["" if text.strip(" ") == cell.none else text for text in own]
        texts.append(own[0] if times is None else list_text(own))
    for spare, sign in spares:
        if (field := record_type.field(spare.sign_of)) and texts[at := record_type.position(field)]:
            if fault_ := _sign_fault(spare, sign, texts[at]):
                faults.append((at, fault_))
            elif sign == spare.signs[1]:
                texts[at] = f"-{texts[at].strip(' ')}"
    return texts, faults, [(spare, text) for spare, text in spares if text and not spare.sign_of]


def _sign_fault(spare: Spare, sign: str, number: str) -> Fault | None:
    if "-" in number:
        return Fault("bad-number", f"has a minus, though its sign stands in {spare.cell.name}")
    if sign in spare.signs:
        return None
    signs = listed(quote(each) if each else "empty" for each in spare.signs)
    problem = f"has no sign: {spare.cell.name}{spare.cell.columns()[1]} must be {signs}"
    return Fault("bad-code", problem, f"it is {quote(sign)}")
