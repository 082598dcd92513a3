"""Whether a document's fields have fixed widths, and what it says of them all."""

import re
from collections import Counter
from dataclasses import dataclass, field

from .document import Note, cited, one_line, sentences_of
from .forms import is_blank
from .names import is_filler
from .positions import Figures, Placed, are_characters, end_one_late, place, range_in
from .printed import Entry, Printed, Table
from .sizes import form_of, printed_length

_FIXED = r"\bfixed[- ](?:width|length|format|position|column|record|field)"
_DELIMITED = r"\b(?:delimited|delimiter|csv|(?:comma|tab|pipe|colon)[- ]separated|separated by)\b"
_UNIT = "(?:char(?:acter)?|byte|position|column)"
_LENGTH = (
    rf"\b(?:records?|lines?) (?:is|are|has|have|of|(?:must|will|shall) be|contains?)"
    rf"(?: [a-z-]+){{0,4}} ([0-9]{{1,5}}) {_UNIT}s|\b([0-9]{{1,5}})[- ]{_UNIT} (?:records|lines)"
    r"|\b(?:record|line) (?:length|size)(?: is| of| ?[:=])? ([0-9]{1,5})\b"
)
_KINDS = {
    "T": r"(?:alpha[a-z-]*|text|character) (?:fields|items|values)",
    "N": r"(?<!alpha-)(?<!alpha )(?:(?:numeric|number) (?:fields|items|values)|numbers are)",
    "D": r"(?:all dates|dates? (?:fields|is|are))",
}


@dataclass
class Framing:
    is_fixed: bool = False
    length: int | None = None
    """That which the document states for a record, or else that of most."""
    origin: int = 1
    """The number of a line's first position."""
    usual: dict[str, str] = field(default_factory=dict)
    """By DOM, what the prose says of all such fields."""
    notes: list[Note] = field(default_factory=list)


def read_framing(printed: Printed) -> Framing:
    tables = printed.of("fields")
    entries = [entry for table in tables for entry in table.entries]
    said = [sentence for each in printed.prose for sentence in sentences_of(each.text)]
    framing = Framing(usual={dom: _about(dom, said) for dom in _KINDS})
    fixed, delimited = printed.find(_FIXED), printed.find(_DELIMITED)
    votes = sum(are_characters(_figures(table, 1)) for table in tables)
    votes += any(re.search("(?i)start|from|offset", t.columns.heading("start")) for t in tables)
    doubt = ""
    if votes > 0:
        framing.is_fixed = True
        if delimited and not fixed:
            doubt = f"the positions are taken as fixed widths, despite {cited(delimited[1].text)}"
    elif fixed and not delimited:
        framing.is_fixed = True
        doubt = f"no positions are printed; the widths are fixed by {cited(fixed[1].text)}"
    elif fixed:
        doubt = f"the fields are taken as delimited, despite {cited(fixed[1].text)}"
    elif not delimited and any(map(_suggests_widths, entries)):
        framing.is_fixed = True
        doubt = "no positions or separator are printed; pictures or fillers suggest fixed widths"
    elif not delimited and not votes and tables[0].columns.heading("lng").upper() != "LNG":
        doubt = "nothing says how fields are parted; commas stand in, or else add `fixed`"
    framing.notes += [Note(tables[0].place, doubt)] * bool(doubt)
    if framing.is_fixed:
        if votes <= 0:
            for entry in entries:
                entry.texts["start"] = ""
        framing.origin = int(all(range_in(entry.texts["start"])[0] != 0 for entry in entries))
        framing.length = _length(printed, framing)
    return framing


def places_in(table: Table, framing: Framing) -> tuple[list[Placed], list[Note]]:
    rows, notes = _figures(table, framing.origin), []
    if end_one_late(rows):
        notes.append(Note(table.place, "each field ends where the next starts, so 1 is taken off"))
        for row in rows:
            row.end = row.end and row.end - 1
    return place(rows, table.printed_total or framing.length), notes


def _about(dom: str, sentences: list[str]) -> str:
    """The clauses that are about all fields of one kind."""
    kinds = "|".join(_KINDS.values())
    clauses = (c for s in sentences for c in re.split(rf"(?i)(?=\b(?:{kinds}))", s))
    return " ".join(clause for clause in clauses if re.match(rf"(?i){_KINDS[dom]}", clause))


def _suggests_widths(entry: Entry) -> bool:
    texts = entry.texts
    is_cobol = re.search(r"(?i)[9X] ?\([0-9]|9V9", f"{texts['dom']} {texts['picture']}")
    return bool(is_cobol) or is_filler(texts["name"]) or is_blank(texts["contents"])


def _length(printed: Printed, framing: Framing) -> int | None:
    found = (re.finditer(_LENGTH, one_line(each.text), re.IGNORECASE) for each in printed.prose)
    stated = {int(match[1] or match[2] or match[3]) for matches in found for match in matches}
    if len(stated) == 1:
        return stated.pop()
    spans = ([p.span for p in places_in(t, framing)[0] if p.span] for t in printed.of("fields"))
    ends = Counter(each[-1].end for each in spans if each)
    usual = [end for end, times in ends.items() if times > max(ends.total() / 2, 2)]
    return usual[0] if usual else None


def _figures(table: Table, origin: int) -> list[Figures]:
    rows = [_row(entry.texts, 1 - origin) for entry in table.entries]
    if any(range_in(entry.texts["start"])[1] for entry in table.entries):
        # Among ranges, a lone number is a field of one character, unless a length says otherwise.
        for row in rows:
            row.end = row.start if row.end is None and not row.lengths else row.end
    return rows


def _row(texts: dict[str, str], shift: int) -> Figures:
    start, end = range_in(texts["start"])
    end = range_in(texts["end"])[0] if end is None else end
    positions = "-".join(one_line(texts[role]) for role in ("start", "end") if texts[role])
    start, end = (None if number is None else number + shift for number in (start, end))
    row = Figures(start, end, {}, positions)
    if length := printed_length(texts["lng"]):
        row.lengths[f"length {length[0]}"] = length[0]
    form, cell = form_of(texts)
    if width := form.width(set(row.widths)):
        row.lengths[f"{cited(cell)} makes {width}"] = width
    return row
