"""From printed tables to the records of a draft."""

import re
from dataclasses import replace

from .cells import add_identifier
from .document import Note, cited
from .draft import Record, problems_in
from .fields import FieldReader, filler, reserved
from .framing import Framing, places_in
from .names import code_in, is_filler, numbered, words_of
from .positions import Placed
from .printed import Printed, Table
from .remarks import conditions_below

_IDLE = re.compile("[0-9]+|RECORDS?|FORMATS?|LAYOUTS?|TYPE|TABLE|ALL|FOR|OF|AN?|THE|AND|OR")


def draft_records(printed: Printed, framing: Framing) -> list[Record]:
    """A record that is printed twice alike, as a header may be for two flows, comes once."""
    tables, code_tables = printed.of("fields"), printed.of("codes")
    records: dict[str, Record] = {}
    seen = set()
    for table in tables:
        cells = (table.title, *(tuple(entry.texts.values()) for entry in table.entries))
        if cells not in seen:
            seen.add(cells)
            record = _record(table, framing, code_tables)
            record.name = _record_name(record, len(tables) == 1, records)
            record.notes = [replace(n, text=f"{record.name}: {n.text}") for n in record.notes]
            for field in record.fields:
                about = f"{record.name}.{field.name}"
                field.notes = [replace(n, text=f"{about}: {n.text}") for n in field.notes]
            records[record.name.lower()] = record
    _name_code_lists(list(records.values()))
    return list(records.values())


def _record(table: Table, framing: Framing, code_tables: list[Table]) -> Record:
    add_identifier(table, framing.is_fixed)
    record = Record("", table.title, table.place, [], list(table.notes))
    places = [Placed(None) for _ in table.entries]
    if framing.is_fixed:
        places, notes = places_in(table, framing)
        record.notes += notes
    reader = FieldReader(table, framing, code_tables)
    names = [
        e.texts["name"] for e, placed in zip(table.entries, places, strict=True) if placed.span
    ]
    has_fields = any(name and not is_filler(name) for name in names)
    for entry, placed in zip(table.entries, places, strict=True):
        slips = [Note(entry.place, slip, is_slip=True) for slip in placed.slips]
        if framing.is_fixed and not placed.span:
            name = cited(entry.texts["name"])
            record.notes += [replace(slip, text=f"{name}: {slip.text}") for slip in slips]
            continue
        if placed.gap:
            record.fields.append(gap := reserved(placed.gap, entry.place))
            text = f"no row has {placed.gap}, which is taken as spaces"
            gap.notes.append(Note(entry.place, text, is_slip=True))
        doubts = entry.doubts + placed.doubts
        field = filler(entry, placed.span, doubts.append) if placed.span and has_fields else None
        field = field or reader.read(entry, placed.span, doubts.append)
        field.notes = slips + [Note(entry.place, doubt) for doubt in doubts]
        record.fields.append(field)
    if not table.columns.heading("opt"):
        record.notes.append(Note(table.place, "the table has no OPT column; O stands in"))
    if not table.columns.is_typed:
        record.notes.append(Note(table.place, "the table has no column of types; T stands in"))
    record.notes += _check_length(record, table, framing)
    record.notes += conditions_below(record.fields, table.after)
    return record


def _check_length(record: Record, table: Table, framing: Framing) -> list[Note]:
    added = f"the lengths add up to {record.length}"
    if table.total and table.printed_total not in (None, 0, record.length):
        text = f"the printed total is {table.printed_total}, but {added}"
        return [Note(table.total.place, text, is_slip=True)]
    if not table.total and framing.length not in (None, record.length):
        return [Note(table.place, f"records have {framing.length} characters, but {added}", True)]
    return []


def _is_class_name(name: str) -> bool:
    return not name.endswith("Group") and not problems_in(f"enum {name} {{ A }}")


def _record_name(record: Record, is_alone: bool, earlier: dict[str, Record]) -> str:
    code = "_".join(words_of(record.identifier or code_in(record.title) or ""))
    words = [word for word in words_of(record.title) if not _IDLE.fullmatch(word)]
    titled = "".join(word.capitalize() for word in words[:6])
    if not code:
        choices = ["Row" if is_alone else titled, "Row"]
    else:
        # A bare number or letter says less than the title does.
        choices = [titled] * (code.isdigit() or len(code) == 1) + [code, f"R{code}", "Row"]
    wanted = next(name for name in choices if name and _is_class_name(name))
    name = numbered(wanted, lambda candidate: candidate.lower() not in earlier)
    if name != wanted:
        first = earlier[wanted.lower()].place
        record.notes.append(Note(record.place, f"the table at {first} is also for {wanted}"))
    if not is_alone and all(field.constant is None for field in record.fields):
        text = "no constant is printed, by which a layout would know it"
        record.notes.append(Note(record.place, text))
    return name


def _name_code_lists(records: list[Record]) -> None:
    """Each is named after its field. Fields of one name or run share lists that are alike."""
    taken = {record.name for record in records}
    named: dict[tuple[str, tuple[str, ...], bool], str] = {}
    for field in (field for record in records for field in record.fields):
        if field.codes is None or field.codes.name in taken:
            continue
        stem = "".join(word.capitalize() for word in re.sub("_[0-9]+$", "", field.name).split("_"))
        stem = stem if _is_class_name(stem) and stem != "Codes" else f"{stem}Code"
        key = (stem, field.codes.members, field.codes.is_open)
        if key not in named:
            named[key] = numbered(stem, lambda candidate: candidate not in taken, joint="")
        field.codes.name = named[key]
        taken.add(named[key])
