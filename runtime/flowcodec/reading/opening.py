"""What stands at the top of a file: titles, headings, and the first sign of its separator."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..findings.finding import Finding, found
from ..findings.wording import listed, quote, suggestion, with_article
from ..framing.delimited import split
from ..framing.lines import LONGEST_LINE, Lines, RawLine, binary_file
from ..framing.misfits import fits, separator_name
from ..schema.formats import RecordType, Schema
from ..values import Constant, Reading, Text

MOST_TITLES = 10
_MOST_MISSING = 10
"""Columns that get a finding each. More are one fault."""
_SEPARATORS = (",", ";", "\t", "|")
_BUDGET = 16 << 20
"""Bytes held while looking for the first record, however many lines are blank."""


class Opening(NamedTuple):
    """What the first lines say of the rest."""

    lines: list[RawLine]
    """Those that were taken, and are still to be scanned."""
    separator: str
    start: int = 0
    """The line of the header or headings. Any above it are titles."""
    headings: bool = False
    fault: Finding | None = None
    """Why nothing can be read."""


def identify(schema: Schema, text: str) -> RecordType | None:
    """The record whose identifier `text` is, give or take spaces, case and leading zeros."""
    text = text.strip(" ")
    kinds = [(kind, kind.fields[0].kind) for kind in schema.records.values()]
    exact = [kind for kind, first in kinds if kind.identifier == text]
    near = [kind for kind, first in kinds if isinstance(first, Constant) and first.slip(text)]
    return next(iter(exact or (near if len(near) == 1 else [])), None)


def _outline(text: str) -> str:
    return re.sub("[0-9]", "9", re.sub("[A-Za-z]", "A", text))


def shaped_like_identifier(schema: Schema, text: str) -> bool:
    """Whether `text` has letters and digits where some identifier has them."""
    outline = _outline(text.strip(" "))
    return any(_outline(kind.identifier or "\n") == outline for kind in schema.records.values())


def heading_key(name: str) -> str:
    return re.sub(r"[\s_]", "", name).upper()


def _positions(kind: RecordType, texts: Iterable[str]) -> list[int | None]:
    """For each cell, the position of the field that it names."""
    known = {heading_key(n): at for at, f in enumerate(kind.fields) for n in (*f.headings, f.name)}
    known |= {field.name: at for at, field in enumerate(kind.fields)}
    return [known.get(text, known.get(heading_key(text))) for text in texts]


def is_headings(kind: RecordType, texts: list[str]) -> bool:
    """Whether more than half of the cells, padding aside, are names of this record's fields."""
    cells = unpadded(texts)
    return 2 * sum(at is not None for at in _positions(kind, cells)) > len(cells)


def unpadded(texts: list[str]) -> list[str]:
    end = len(texts)
    while end and not texts[end - 1].strip(" "):
        end -= 1
    return texts[:end]


def columns(
    schema: Schema, kind: RecordType, texts: list[str], line: int
) -> tuple[list[int], list[Finding]]:
    """The column of each field, by a row of headings, or the faults in that row."""
    positions = _positions(kind, texts)
    missing = [field.name for at, field in enumerate(kind.fields) if at not in positions]
    faults: list[tuple[str, str | None]] = []
    for column, (text, at) in enumerate(zip(texts, positions, strict=True), 1):
        if at is None:
            hint = suggestion(text, missing)
            meant = hint.removeprefix("; did you mean ").removesuffix("?")
            if meant:
                missing.remove(meant)
            faults.append(
                (
                    f"column {column}, {quote(text)}, is no field of {schema.name}{hint}",
                    meant or None,
                )
            )
    for at, times in Counter(positions).items():
        if at is not None and times > 1:
            faults.append(
                (f"the column {kind.fields[at].name} is there {times} times", kind.fields[at].name)
            )
    if len(missing) > _MOST_MISSING:
        names = listed(missing, "and", _MOST_MISSING)
        faults.append((f"{len(missing):,} columns are missing: {names}", missing[0]))
    else:
        faults += [(f"the column {name} is missing", name) for name in missing]
    if faults:
        return [], [
            found("bad-headings", message, line, kind.name, name) for message, name in faults
        ]
    return [positions.index(at) for at in range(len(kind.fields))], []


def looks_like_data(
    schema: Schema, texts: list[str], columns: Sequence[int] | None, reading: Reading
) -> bool:
    """Whether a line above the first record or the headings may be a record, and so no title.

    Under a header it cannot be one of the flow's own, or the header would be out of place.
    """
    if schema.table is None and _like_some_record(schema, texts):
        return True
    for kind in () if schema.header else schema.details:
        if not len(unpadded(texts)) <= len(kind.fields) <= len(texts) or is_headings(kind, texts):
            continue
        cells = [texts[column] for column in columns] if columns else texts
        own = [
            (f, t.strip(" ")) for f, t in zip(kind.fields, cells, strict=False) if not f.constant
        ]
        filled = [(field, text) for field, text in own if text]
        lone_text = len(unpadded(texts)) == 1 and isinstance(kind.fields[0].kind, Text)
        if (
            not lone_text
            and all(text for field, text in own if field.mandatory)
            and 2 * sum(fits(field, text, reading) for field, text in filled) > len(filled)
        ):
            return True
    return False


def _like_some_record(schema: Schema, texts: list[str]) -> bool:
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


def title(schema: Schema, texts: list[str], line: int) -> Finding:
    """The finding for a line above the header: an error if it shows the columns out of order."""
    named = [
        [at for at in _positions(kind, texts) if at is not None]
        for kind in schema.records.values()
        if schema.table is None and is_headings(kind, texts)
    ]
    fullest = [order for order in named if len(order) == max(map(len, named))]
    if fullest and all(order != sorted(order) for order in fullest):
        message = (
            "this line names the fields out of order, and fields are known by position; "
            "put the columns back in the order of the format"
        )
        return found("bad-headings", message, line)
    return found("title", "a title or heading line stands above the data, and is passed over", line)


def survey(schema: Schema, lines: Lines) -> Opening:
    """Take lines until the header or headings are found, or are not going to be."""
    prescribed = schema.dialect.separator
    separators = list(dict.fromkeys([prescribed, *schema.dialect.other_separators, *_SEPARATORS]))
    taken: list[RawLine] = []
    filled: list[dict[str, list[str]]] = []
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
        if not text.strip(' "\x1a' + "".join(separators)):
            continue
        filled.append({separator: split(text, separator).texts for separator in separators})
        if schema.table and len(schema.table.fields) == 1:
            # One cell shows no separator, and a title could not be told from a row.
            headed = schema.dialect.headings and is_headings(schema.table, [text.strip('"')])
            return Opening(taken, prescribed, raw.number if headed else 0, headed)
        if opening := _recognise(schema, filled[-1], taken):
            if all(len(texts) == 1 for texts in filled[-1].values()) and lines.more():
                taken.append(lines.take())  # a lone identifier shows no separator
                return opening._replace(separator=_separator(schema, taken[-1], separators))
            return opening
    if schema.table and filled:
        width = len(schema.table.fields)
        fitting = [s for row in filled for s, texts in row.items() if len(texts) == width]
        widest = max(separators, key=lambda separator: len(filled[0][separator]))
        return Opening(taken, next(iter(fitting), widest))
    if not filled and not lines.more():
        return Opening(taken, prescribed)
    if filled and (message := _unseparated(schema, filled[0][prescribed][0])):
        return Opening(taken, prescribed, fault=found("no-header", message, 1))
    first = schema.header or schema.details[0]
    message = (
        f"no {listed(r.identifier or r.name for r in schema.records.values())} record is in "
        f"sight, so this does not look like {with_article(schema.name)} file; it must start "
        f"with {first.name}, under at most {MOST_TITLES} title lines"
    )
    return Opening(taken, prescribed, fault=found("no-header", message, 1))


def _unseparated(schema: Schema, cell: str) -> str | None:
    """What is amiss where the first line starts with an identifier that is no cell of its own."""
    known = (kind.identifier or "" for kind in schema.records.values())
    identifier = max((text for text in known if cell.startswith(text)), key=len, default="")
    if not identifier:
        return None
    after, due = cell[len(identifier) :][:1], separator_name(schema.dialect.separator)
    if after.isalnum() or after == " ":
        return (
            f"the file starts with {identifier}, but with no separator after it, so it may be "
            f"fixed-width; {schema.name} has a {due} between its fields, and fixed width is not "
            "covered"
        )
    return f"the file starts with {identifier}, but {quote(after)} follows it, and a {due} must"


def _separator(schema: Schema, raw: RawLine, separators: list[str]) -> str:
    """The one that follows a line's identifier; else the prescribed one."""
    text = raw.data[:LONGEST_LINE].decode(errors="replace")
    return next((s for s in separators if identify(schema, split(text, s).texts[0])), separators[0])


def _recognise(schema: Schema, row: dict[str, list[str]], taken: list[RawLine]) -> Opening | None:
    number = taken[-1].number
    if schema.table:
        # Split at the wrong separator, a row of data would be one cell.
        widest = max(row, key=lambda separator: len(row[separator]))
        if len(unpadded(row[widest])) > 1 and is_headings(schema.table, row[widest]):
            return Opening(taken, widest, number, headings=True)
        return None
    for separator, texts in row.items():
        if kind := identify(schema, texts[0]):
            # Above a record that cannot come first, a line is more likely the header, damaged.
            return Opening(taken, separator, number if schema.header in (None, kind) else 0)
    for separator, texts in row.items():
        if shaped_like_identifier(schema, texts[0].lstrip('"').partition(separator)[0]):
            return Opening(taken, separator)
    return None
