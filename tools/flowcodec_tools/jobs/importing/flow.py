"""What a document says of its flow as a whole: name, version, dialect, layout and count."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from flowcodec.toolkit import counted, listed

from .document import Note, cited, one_line
from .draft import Record, definitions, indented, marked, problems_in, string
from .framing import Framing
from .layout import Layout, Slot, read_layout
from .names import words_of
from .printed import Printed
from .spellings import filling_in
from .stand_in import stand_in

_VERSION = r"v?([0-9]+(?:\.[0-9]+)*[A-Za-z]{0,2})\b"
_QUOTED_TEXT = r"\b(?:text|alphanumeric|character) (?:fields|values|items)\b[^.]{0,60}\bquot"
_SEPARATORS = {"comma": ",", "pipe": "|", "tab": "\\t", "semicolon": ";", "semi-colon": ";"}
_SEPARATOR = (
    rf"\b({'|'.join(_SEPARATORS)})[- ](?:delimited|separated)"
    rf"|(?:delimited|separated) (?:by|with) (?:an? |the )?({'|'.join(_SEPARATORS)})"
)
_BLOCKS = r"\bblocking factor|\b(?:pad|fill)\w* with \W?(?:9|nine)s?\W? (?:records|lines)"
_COUNTING = re.compile("(?:DETAIL_|TOTAL_)?(?:RECORDS?_COUNT|(?:NUMBER|NO|COUNT)_OF_RECORDS)")
_WITHOUT_ENDS = re.compile(
    r"(?:exclud|not (?:includ|count)|between)[^.]{0,60}header[^.]{0,60}(?:trailer|footer)"
    r"|^(?!.*(?:header|trailer)).*\bdetail records",
    re.IGNORECASE,
)


@dataclass
class Opening:
    """The part of a draft above its definitions."""

    lines: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def note(self, *notes: Note) -> None:
        self.notes += notes
        self.lines += marked(notes)

    def show(self, flow: list[str]) -> None:
        self.lines += [*(f"#   {line}" for line in flow), ""]


def draft_flow(printed: Printed, framing: Framing, records: list[Record], fallback: str) -> Opening:
    """A flow whose layout is in any doubt is only shown, in a comment."""
    opening, start = Opening(), records[0].place
    opening.note(*printed.notes, *framing.notes)
    layouts = _layouts(printed, framing, records)
    for record in records:
        _take_count(record, layouts, records)
    name, version = _name(printed, records, fallback), _version(printed)
    settings = [_fixed(records)] if framing.is_fixed else _settings(printed)
    head = [f"flow {name} version {string(version or 'unknown')} {{", *indented(settings)]

    def flow(slots: Iterable[str]) -> list[str]:
        return [*head, *indented(["layout {", *indented(slots), "}"]), "}"]

    if len(layouts) == 1:
        (layout,) = layouts
        opening.note(*layout.notes, *_check_records(printed, layout, records))
        opening.note(*_unstated(printed, version, settings, start))
        opening.note(*_unstated_fill(framing, records))
        if problems := problems_in(*flow(layout.lines()), *definitions(records)):
            reason = re.sub(r",? (?:or )?on line [0-9]+,?", "", problems[0])
            opening.note(Note(start, f"the layout needs mending: {reason}"))
            opening.show(flow(layout.lines()))
        else:
            opening.lines += [*flow(layout.lines()), ""]
    elif layouts:
        text = f"there are {len(layouts)} tables of levels, so no layout; a spec holds one flow"
        opening.note(Note(printed.of("levels")[0].place, text))
        for layout in layouts:
            opening.note(*layout.notes)
            opening.show(flow(layout.lines()))
    else:
        text = "there is no table of levels, so no layout; write one for each flow"
        opening.note(Note(start, text))
        opening.show(flow(f"{record.name} ?" for record in records))
    return opening


def _layouts(printed: Printed, framing: Framing, records: list[Record]) -> list[Layout]:
    tables, first = printed.of("levels"), records[0]
    if tables:
        return [read_layout(table, records) for table in tables]
    if len(records) == 1 and first.identifier is None:
        note = Note(first.place, "with one record and no identifier, the layout is a plain table")
        return [Layout([Slot(first.name, 0, None, True)], [note], {first.name})]
    layout = stand_in(records)
    # A record printed twice, or several types of file, are signs of several flows. Widths are
    # fixed only within a flow, so they always get one.
    has_types = any(f.name == "FILE_TYPE" and f.constant is None for r in records for f in r.fields)
    is_one_flow = all(slot.is_defined for slot in layout.slots) and not has_types
    return [layout] * (is_one_flow or framing.is_fixed)


def _fixed(records: list[Record]) -> str:
    lengths = {record.length for record in records}
    return f"fixed {lengths.pop()}" if len(lengths) == 1 else "fixed"


def _unstated_fill(framing: Framing, records: list[Record]) -> list[Note]:
    numbers = (f for r in records for f in r.fields if f.sizes.dom == "N" and f.constant is None)
    unsaid = next((f for f in numbers if not filling_in(f.description)[1]), None)
    if unsaid is None or not framing.is_fixed or filling_in(framing.usual["N"])[1]:
        return []
    return [Note(unsaid.place, "where a number's fill is not printed, zeros on its left stand in")]


def _name(printed: Printed, records: list[Record], fallback: str) -> str:
    types = {f.constant for r in records for f in r.fields if f.name == "FILE_TYPE" and f.constant}
    endings = {e for p in printed.prose for e in re.findall(r"\(\.([A-Z][A-Z0-9]{2})\)", p.text)}
    stated = next((names.pop() for names in (types, endings) if len(names) == 1), fallback)
    name = "_".join(words_of(stated))
    return name if name[:1].isalpha() else f"FLOW_{name}".rstrip("_")


def _version(printed: Printed) -> str | None:
    """As the document states it, or else the highest in its last history."""
    if stated := printed.find(rf"^version(?: no\.?| number)?\s*:?\s*{_VERSION}"):
        return stated[0][1]
    entries = [entry for table in printed.of("versions")[-1:] for entry in table.entries]
    versions = [m[1] for entry in entries if (m := re.match(_VERSION, entry.texts["version"]))]
    return max(versions, key=lambda v: [*map(int, re.findall("[0-9]{1,9}", v))], default=None)


def _settings(printed: Printed) -> list[str]:
    settings = []
    quoting = printed.find(_QUOTED_TEXT)
    if quoting and not re.search(r"\b(?:not|never|may|no|without)\b", quoting[0][0]):
        settings.append("quote text")
    if found := printed.find(_SEPARATOR):
        separator = _SEPARATORS[(found[0][1] or found[0][2]).lower()]
        settings += [f'separator "{separator}"'] * (separator != ",")
    return settings


def _unstated(printed: Printed, version: str | None, settings: list[str], place: str) -> list[Note]:
    notes = []
    if version is None:
        notes.append(Note(place, "no version is printed"))
    if not any(setting.startswith(("quote", "fixed")) for setting in settings):
        notes.append(Note(place, "nothing says that text is in quotes; if so, add `quote text`"))
    if padding := printed.find(_BLOCKS):
        said = cited(padding[0].string[padding[0].start() :])
        notes.append(Note(padding[1].place, f"lines that fill a block need `block`: {said}"))
    if naming := printed.find(r"\bfile ?nam(?:e|ing) (?:convention|format|standard)"):
        text = f"a file's name is described in prose, and needs `filename`: {cited(naming[1].text)}"
        notes.append(Note(naming[1].place, text))
    return notes


def _check_records(printed: Printed, layout: Layout, records: list[Record]) -> list[Note]:
    notes = []
    if unused := [record for record in records if record.name not in layout.names]:
        names = listed((record.name for record in unused), "and")
        notes.append(Note(unused[0].place, f"the table of levels leaves out {names}"))
    stated = printed.find(r"\bcontains ?([0-9]{1,4}) ?different record types")
    if stated and int(stated[0][1]) != len(layout.names):
        found = counted(len(layout.names), "record")
        text = f"the document counts {stated[0][1]} record types, but its layout has {found}"
        notes.append(Note(stated[1].place, text))
    return notes


def _take_count(record: Record, layouts: list[Layout], records: list[Record]) -> None:
    """`= count` leaves out the header and trailer, so the document must say that it does too."""
    if layouts:
        ends = [layout.slots[-1] for layout in layouts if _has_header(layout)]
        is_last = any(s.name == record.name and s.least == s.most == 1 for s in ends)
    else:
        is_last = record is records[-1] or "TRAILER" in words_of(record.title)
    for each in record.fields:
        is_whole = each.sizes.dom == "N" and not each.sizes.dec
        is_free = each.constant is None and not (each.codes or each.words)
        if not (_COUNTING.fullmatch(each.name) and is_whole and is_free):
            continue
        if is_last and _WITHOUT_ENDS.search(one_line(each.description)):
            each.words = "= count"
        elif is_last or record is records[-1]:
            text = "if it counts the records between the header and the trailer, add `= count`"
            each.notes.append(Note(each.place, f"{record.name}.{each.name}: {text}"))


def _has_header(layout: Layout) -> bool:
    """Without its header's definition, a layout's first detail record might pass for one."""
    return len(layout.slots) > 2 and layout.slots[0].is_defined and not layout.slots[-1].children
