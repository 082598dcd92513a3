"""From printed tables to the records of a draft."""

import re
from dataclasses import replace

from flowcodec.toolkit import clip

from .constraints import can_hold, constrain
from .document import WRAP, Note, cited, one_line
from .draft import Field, Record, problems_in
from .names import code_in, field_name, identifies, is_record_title, numbered, plain_name, words_of
from .printed import Entry, Printed, Table
from .remarks import conditions_below, remarks_on
from .sizes import MARK, Doubt, option, read_sizes, unreadable
from .values import Values, identifier_in, values_in

_AS_ABOVE = re.compile(r"(?:(?:same |values )?as (?:per |for )?|see )(?:the )?above\W*|ditto\W*")


def draft_records(printed: Printed) -> list[Record]:
    """A record that is printed twice alike, as a header may be for two flows, comes once."""
    tables, code_tables = printed.of("fields"), printed.of("codes")
    records: dict[str, Record] = {}
    seen = set()
    for table in tables:
        cells = (table.title, *(tuple(entry.texts.values()) for entry in table.entries))
        if cells not in seen:
            seen.add(cells)
            record = _record(table, code_tables)
            record.name = _record_name(record, len(tables) == 1, records)
            record.notes = [replace(n, text=f"{record.name}: {n.text}") for n in record.notes]
            for field in record.fields:
                about = f"{record.name}.{field.name}"
                field.notes = [replace(n, text=f"{about}: {n.text}") for n in field.notes]
            records[record.name.lower()] = record
    _name_code_lists(list(records.values()))
    return list(records.values())


def _record(table: Table, code_tables: list[Table]) -> Record:
    fields: dict[str, Field] = {}
    for entry in table.entries:
        doubts = list(entry.doubts)
        field = _field(entry, table, fields, doubts.append)
        if not fields:
            _identify(field, entry, table, doubts.append)
        if field.constant is None:
            _take_values(field, entry, fields, code_tables, doubts.append)
        cells = " ".join(entry.texts[role] for role in ("name", "opt", "dom", "lng", "dec"))
        doubts += remarks_on(field, cells, table.after)
        field.notes = [Note(entry.place, doubt) for doubt in doubts]
        fields[field.name] = field
    record = Record("", table.title, table.place, list(fields.values()), list(table.notes))
    if not table.columns.heading("opt"):
        record.notes.append(Note(table.place, "the table has no OPT column; O stands in"))
    record.notes += _check_total(table.total, record.fields) if table.total else []
    record.notes += conditions_below(record.fields, table.after)
    return record


def _field(entry: Entry, table: Table, earlier: dict[str, Field], doubt: Doubt) -> Field:
    texts = entry.texts
    printed = field_name(texts["name"], len(earlier) + 1, doubt)
    name = numbered(printed.rstrip("_"), lambda candidate: candidate not in earlier)
    if name != printed.rstrip("_"):
        doubt(f"{printed} is printed more than once, so this one is numbered")
    opt = option(texts["opt"], table.columns.heading("opt"))
    if opt is None and table.columns.heading("opt"):
        doubt(unreadable("OPT", texts["opt"], "O"))
    sizes = read_sizes(texts["dom"], texts["lng"], texts["dec"], doubt)
    values = texts["values"] and f"Values: {texts['values']}"
    description = "\n".join(filter(None, [texts["description"], values]))
    return Field(name, opt or "O", sizes, entry.place, description)


def _identify(field: Field, entry: Entry, table: Table, doubt: Doubt) -> None:
    """Give a record's first field the constant by which a line is known, if it has one."""
    values = values_in(field.description, lambda _: None)
    titled = code_in(table.title)
    if values:
        is_single = len(values.codes) == 1 and not values.is_open
        stated = values.codes[0][0] if is_single else None
    else:
        stated = identifier_in(field.description)
        is_plain = entry.texts["description"].startswith(('"', "'")) or stated == titled
        stated = stated if is_plain or identifies(field.name) else None
    code = stated or (titled if identifies(field.name) and not values else None)
    if code is None or not can_hold(field, code):
        if code and not values:
            doubt(f"the identifier {cited(code)} does not fit {field.sizes}, and is left out")
        return
    if not stated:
        doubt(f"no value is printed, so {code} is taken from the table's title")
    elif titled and titled != stated and is_record_title(table.title):
        doubt(f"its value is {cited(stated)}, but the table's title says {titled}")
    if field.opt != "M":
        doubt(f"it identifies the record, so it is M in place of {field.opt}")
    field.opt, field.constant = "M", code


def _take_values(
    field: Field, entry: Entry, earlier: dict[str, Field], code_tables: list[Table], doubt: Doubt
) -> None:
    text = one_line(field.description)
    above = next(reversed(earlier.values()), None)
    if above and above.sizes == field.sizes and _AS_ABOVE.fullmatch(text.lower()):
        field.codes, field.words = above.codes, above.words
    elif values := _in_a_table(field, code_tables, doubt) or values_in(field.description, doubt):
        constrain(field, values, doubt)
    elif re.fullmatch(r'"[^"]+"', text):
        if field.opt == "M" and field.name == "FILE_TYPE":
            constrain(field, Values([(text[1:-1], "")]), doubt)
        else:
            doubt(f"{text} may be a value, a pattern or an example, and is not taken")


def _in_a_table(field: Field, code_tables: list[Table], doubt: Doubt) -> Values | None:
    """The codes of a table whose title is the field's name, give or take a word or two."""
    around = (
        "(?:(?:APPENDIX|ANNEX|TABLE)_[A-Z0-9]+|[0-9]+|ALLOWABLE|VALID|VALUES|CODES|FOR|OF|LIST)"
    )
    title = re.compile(f"(?:{around}_)*{field.name}S?(?:_{around})*")
    for table in code_tables:
        if title.fullmatch(plain_name(table.title)):
            doubt(f"the table of codes at {table.place} is taken as its closed list")
            for note in table.notes:
                doubt(str(note))
            texts = (entry.texts for entry in table.entries)
            return Values([(one_line(t["code"]).strip("\"'"), one_line(t["label"])) for t in texts])
    return None


def _check_total(total: Entry, fields: list[Field]) -> list[Note]:
    printed = " ".join(
        re.findall("[0-9]+", re.sub(f"[,{WRAP}]", "", MARK.sub("", total.texts["lng"])))
    )
    added = sum(field.sizes.lng for field in fields)
    if printed.lstrip("0") in ("", str(added)):
        return []
    text = f"the printed total is {clip(printed, 40)}, but the lengths add up to {added}"
    return [Note(total.place, text)]


def _is_class_name(name: str) -> bool:
    return not name.endswith("Group") and not problems_in(f"enum {name} {{ A }}")


def _record_name(record: Record, is_alone: bool, earlier: dict[str, Record]) -> str:
    code = "_".join(words_of(record.identifier or code_in(record.title) or ""))
    titled = "".join(word.capitalize() for word in words_of(record.title)[:6])
    choices = (code, f"R{code}") if code else ("Row" if is_alone else titled, "Row")
    wanted = next(name for name in choices if name and _is_class_name(name))
    name = numbered(wanted, lambda candidate: candidate.lower() not in earlier)
    if name != wanted:
        first = earlier[wanted.lower()].place
        record.notes.append(Note(record.place, f"the table at {first} is also for {wanted}"))
    if record.identifier is None and not is_alone:
        text = "no constant is printed for its first field, by which a layout would know it"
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
