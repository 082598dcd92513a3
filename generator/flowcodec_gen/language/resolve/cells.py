"""Where the cells of a record stand: printed positions, and what a variant replaces."""

from collections.abc import Iterator
from typing import cast

from flowcodec.toolkit import Spare, counted, suggestion

from ..model import Field, Record
from ..problems import Problems
from .context import Context
from .fields import UNKNOWN, Entry
from .values import whole_number


def span_of(field: Field) -> int | None:
    """The characters that it takes of a fixed width, or else the cells. None if that varies."""
    least, most = field.kind.lengths or (1, 1)
    return least * (field.width or 1) if least == most and field.kind is not UNKNOWN else None


def cells_of(record: Record) -> list[Field]:
    """Its fields and its spare cells, in order."""
    cells = list(record.fields)
    for spare in reversed(record.spare):
        cells.insert(spare.before, cast("Field", spare.cell))
    return cells


def starts_of(fields: list[Field]) -> Iterator[int | None]:
    """Of each, from 1; and then of what would follow them."""
    start: int | None = 1
    for span in map(span_of, fields):
        yield start
        start = None if start is None or span is None else start + span
    yield start


def _printed(entry: Entry, problems: Problems) -> list[int]:
    at = entry.later.get("at")
    return [whole_number(end, "a position", problems, 1) for end in at.children] if at else []


def varied(base: list[Entry], own: list[Entry], name: str, problems: Problems) -> list[Entry]:
    """`own` take the place of what stands at their positions. With none, they follow the rest."""
    starts = list(starts_of([entry.field for entry in base]))
    placed, taken, start = list[tuple[float, Entry]](), set[int](), starts[-1]
    for entry in own:
        start = next(iter(_printed(entry, problems)), start)
        placed.append((start or float("inf"), entry))
        span = span_of(entry.field)
        taken.update(range(start, start + (span or 1)) if start else ())
        start = start and span and start + span
    for entry, start, end in zip(base, starts, starts[1:], strict=False):
        covered = taken.intersection(range(start, end or start + 1)) if start else set()
        if not covered:
            placed.append((start or _LATE, entry))
        elif start and end and len(covered) < end - start:
            rival = next(each for at, each in reversed(placed[: len(own)]) if at < end)
            message = (
                f"this covers only a part of {entry.field.name} of {name}, which is at "
                f"{start}..{end - 1}; give the rest a field too, or reserve it"
            )
            problems.add(rival.field.place, message)
    entries = [entry for _, entry in sorted(placed, key=lambda pair: pair[0])]
    for entry in own:
        same = [each for each in entries if each.field.name == entry.field.name]
        if same[1:] and "reserved" not in entry.later:
            message = f"{name} has {entry.field.name} too; to replace that, say where with `at`"
            problems.add(entry.field.place, message)
    return entries


_LATE = 1e18


def positioned(entries: list[Entry], context: Context) -> list[Entry]:
    """With the column of each, if that is fixed. A slip in a printed position is one problem."""
    starts, result, shift = list(starts_of([entry.field for entry in entries])), [], 0
    unit = "character" if context.dialect.fixed else "field"
    for at, (entry, start) in enumerate(zip(entries, starts, strict=False)):
        field, end = entry.field, starts[min(at + entry.run, len(entries))]
        if (printed := _printed(entry, context.problems)) and start and context.flow:
            place, first = entry.later["at"].place, printed[0]
            if first not in (start, start + shift):
                words = f"what comes before {field.name} makes it start at {start + shift}"
                context.problems.add(place, f"{words}, not at {first}")
            elif (
                end and (printed[1:] or end - start == 1) and printed[-1] - first + 1 != end - start
            ):
                size = counted(printed[-1] - first + 1, unit)
                context.problems.add(place, f"this is {size}, and {field.name} has {end - start}")
            shift = printed[-1] + 1 - end if end and printed[1:] else first - start
        column = start if start and context.dialect.fixed else 0
        result.append(entry._replace(field=field.replace(column=column)))
    return result


def without_spares(entries: list[Entry], problems: Problems) -> tuple[list[Entry], list[Spare]]:
    """The fields, and the cells that are none."""
    kept, spares, absent = list[Entry](), list[Spare](), False
    numbers = [entry.field.name for entry in entries if entry.field.kind.is_number]
    for entry in entries:
        absent |= entry.field.may_be_absent
        field, sign = entry.field.replace(may_be_absent=absent), entry.later.get("sign")
        if absent and field.option == "M" and not sign:
            problems.add(field.place, f"{field.name} is mandatory, so it cannot be absent")
        if "reserved" in entry.later:
            spares.append(Spare(len(kept), field))
        elif sign:
            name, signs = sign.first.text, [each.text for each in sign.all("STRING")] or ["+", "-"]
            if name not in numbers or any(spare.sign_of == name for spare in spares):
                lack = "has a sign already" if name in numbers else "is no number of this record"
                problems.add(
                    sign.first.place, f"{name} {lack}{suggestion(name, set(numbers) - {name})}"
                )
            elif len(set(signs)) < 2 or not all(_fits(each, field) for each in signs):
                problems.add(sign.place, f"the signs must differ, and each must fit {field.name}")
            spares.append(
                Spare(
                    len(kept), field.replace(option="O"), name, (signs[0].strip(), signs[1].strip())
                )
            )
        else:
            kept.append(entry._replace(field=field))
    return kept, spares


def _fits(sign: str, field: Field) -> bool:
    return len(sign) <= field.kind.length and sign.isprintable() and sign.isascii()
