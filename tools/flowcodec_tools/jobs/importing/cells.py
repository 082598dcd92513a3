"""Puts a table's cells under the roles that they have, where the headings could not tell."""

import re
from itertools import pairwise

from .document import Note, cited, one_line
from .forms import is_blank, read_form
from .names import identifier_in_title, identifies
from .positions import range_in
from .printed import Entry, Table

_QUOTED = r"""(?:"[^"\n]+"|'[^'\n]+')"""
_FILLING = {
    "left justified": r"\bl(?:eft|j|\b)",
    "right justified": r"\br(?:ight|j|\b)",
    "zero filled": r"zero|zf\b|\b[0z]\b",
    "space filled": r"space|blank|[sb]f\b|\b[sb]\b",
}


def sort_cells(table: Table, legend: dict[str, str]) -> None:
    rows = [entry.texts for entry in table.entries]
    if all(range_in(row["name"])[0] is not None and row["description"] for row in rows):
        # Under `Field` or `Column` are numbers, so the names are in the next column of words.
        for row in rows:
            row["start"] = row["start"] or row["name"]
            row["name"], _, row["description"] = row["description"].partition("\n")
    if not any(row["start"] for row in rows) and _follow_on([row["lng"] for row in rows]):
        for row in rows:
            row["start"], row["lng"] = row["lng"], ""
    for row in rows:
        _sort_contents(row, bool(table.columns.heading("dom")))
        row["legend"] = legend.get(row["dom"], "")
        found = (words for words, sign in _FILLING.items() if re.search(sign, row["fill"].lower()))
        row["fill"] = ", ".join(found)


def add_identifier(table: Table, is_fixed: bool) -> None:
    """Some tables leave out the first field, since their title gives it."""
    first = table.entries[0]
    start = range_in(first.texts["start"] or ("" if is_fixed else first.texts["number"]))[0] or 0
    code = identifier_in_title(table.title)
    if code and start == (len(code) + 1 if is_fixed else 2):
        texts = {"name": "RECORD_TYPE", "opt": "M", "dom": "T", "lng": str(len(code))}
        texts = dict.fromkeys(first.texts, "") | texts | {"contents": code}
        doubt = f"the table leaves it out, so {code} is taken from the title"
        table.entries.insert(0, Entry(texts, table.place, [doubt]))
    elif start > 1 and not is_fixed and len(table.entries) > 1:
        text = f"its fields start at number {start}, after {cited(table.title)}; add any before"
        table.notes += [Note(first.place, text)] * (start == 2)


def _follow_on(cells: list[str]) -> bool:
    """Whether what is under `Bytes` is each field's place, not its length."""
    ranges = [range_in(cell) for cell in cells]
    joints = sum(a[1] is not None and a[1] + 1 == b[0] for a, b in pairwise(ranges))
    return 2 * joints >= max(len(cells) - 1, 1)


def _sort_contents(row: dict[str, str], has_dom: bool) -> None:
    """`Contents` or `Value` may be a constant, a list, a kind, a picture or prose.

    Only a constant, or that the field is blank, stays there.
    """
    role = "contents" if row["contents"] else "values"
    text = one_line(row[role])
    form, is_word = read_form(text), re.fullmatch("[A-Z0-9][A-Z0-9-]*", text)
    is_code = is_word and (identifies(row["name"]) or (has_dom and not re.search("[YDH]{2}", text)))
    is_mask = re.search(r"([A-Z])\1\1", text)
    if is_blank(text):
        to = "contents"
    elif form and (form.lng or not has_dom) and not (is_code and not is_mask):
        to = "picture"
    elif role == "values" or re.fullmatch(rf"{_QUOTED}(?:(?:[ ,/]|or)+{_QUOTED})+", text):
        is_one = re.fullmatch(_QUOTED, text) or (is_word and not (is_mask or text == "TBC"))
        to = "contents" if is_one else "values"
    elif re.fullmatch(_QUOTED, text) or (is_word and not is_mask):
        to = "contents"
    else:
        to = "description" if " " in text or has_dom else "picture"
    to = "description" if to == "picture" and row[to] else to
    cell, row[role] = row[role], ""
    row[to] = "\n".join(filter(None, [row[to], cell]))
