"""From a table of levels and occurrences to a layout."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from flowcodec.toolkit import listed
from flowcodec_gen.language.syntax import DEEPEST

from .document import DASHES, MARK, Note, cited, one_line
from .draft import Record, indented
from .names import code_in, plain_name, words_of
from .printed import Entry, Table
from .remarks import conditions_in
from .sizes import Doubt, option, unreadable

_MANY = r"(?:many|n|m|\*|more|unlimited|unbounded|multiple|any|any number|no limit|∞)"
_COUNT = "[0-9]{1,12}"
_FROM_TO = re.compile(rf"({_COUNT}) ?(?:to|or|\.\.\.?|:|[{DASHES}]) ?({_COUNT}|{_MANY})")
_AT_LEAST = re.compile(rf"(?:at least|min(?:imum)?) ?({_COUNT})|({_COUNT}) ?\+")
_AT_MOST = re.compile(rf"(up ?to|max(?:imum)?\.?(?: of)?|at most|<=)? ?({_COUNT}|{_MANY})( max)?")
_IN_WORDS = {"zero": "0", "none": "0", "one": "1", "once": "1", "single": "1", "two": "2"}


@dataclass
class Slot:
    name: str
    least: int
    most: int | None
    is_defined: bool
    children: list["Slot"] = field(default_factory=list)

    def lines(self) -> Iterator[str]:
        occurs = self.least if self.least == self.most else f"{self.least}..{self.most or '*'}"
        line = f"{self.name} {occurs}"
        below = indented(text for child in self.children for text in child.lines())
        if any(child.is_defined for child in self.children):
            yield from (f"{line} {{", *below, "}")
        else:
            yield from (line if self.is_defined else f"# {line}", *below)


@dataclass
class Layout:
    slots: list[Slot]
    notes: list[Note]
    names: set[str] = field(default_factory=set)
    mixed: slice | None = None
    """The slots that may come in any order."""

    def lines(self) -> list[str]:
        slots = [[*slot.lines()] for slot in self.slots]
        if self.mixed and len(mixed := slots[self.mixed]) > 1:
            slots[self.mixed] = [["any order {", *indented(chain(*mixed)), "}"]]
        return [*chain(*slots)]


def read_layout(table: Table, records: list[Record]) -> Layout:
    layout = Layout([], list(table.notes))
    parents: list[tuple[int, list[Slot]]] = []
    level = 1
    for entry in table.entries:
        doubts = entry.doubts + conditions_in(entry.texts["description"])
        slot = _slot(entry, table, records, doubts.append)
        if entry.texts["level"]:
            level = _level(entry.texts["level"], doubts.append)
        elif table.columns.heading("parent"):
            level = _below(entry.texts["parent"], parents, records, doubts.append)
        elif table.columns.heading("level"):
            doubts.append(unreadable("its level", "", level))
        while len(parents) > 1 and parents[-1][0] > level:
            parents.pop()
        if not parents:
            parents.append((level, layout.slots))
        elif level > parents[-1][0] and len(parents) < DEEPEST:
            parent = parents[-1][1][-1]
            if level > parents[-1][0] + 1:
                doubts.append(f"level {level} skips a level; it is put below {parent.name}")
            parents.append((level, parent.children))
        elif level != parents[-1][0]:
            doubts.append(f"level {level} has no place here; it is put at {parents[-1][0]}")
        parents[-1][1].append(slot)
        layout.names.add(slot.name)
        layout.notes += [Note(entry.place, f"{slot.name}: {doubt}") for doubt in doubts]
    is_levelled = table.columns.heading("parent") or table.entries[0].texts["level"]
    if not is_levelled and len(layout.slots) == len(table.entries) > 3:
        layout.notes.append(Note(table.place, "no levels are printed, so no record has children"))
    _lift_from_header(layout, table.entries[0])
    for names in _repeating_siblings(layout.slots):
        text = f"{listed(names, 'and')} must come in this order; if they may mix, use `any order`"
        layout.notes.append(Note(table.place, text))
    return layout


def _lift_from_header(layout: Layout, entry: Entry) -> None:
    """Some tables put every record below the header, which in a spec would make it a detail."""
    first = layout.slots[0]
    is_header = re.search(r"(?i)\bHD_|header|\bA00", " ".join(entry.texts.values()))
    if is_header and first.children and first.most == 1 and len(layout.slots) <= 2:
        layout.slots[1:1], first.children = first.children, []
        text = f"{first.name} is taken as the header, so the records below it are put beside it"
        layout.notes.append(Note(entry.place, text))


def _level(cell: str, doubt: Doubt) -> int:
    """`2`, `Level 2`, or `1.3` for the third record below the first."""
    numbers = re.findall(r"[0-9]{1,6}(?:\.[0-9]+)*", MARK.sub("", cell)) or ["1"]
    if len(numbers) > 1:
        doubt(unreadable("the level", cell, numbers[-1]))
    steps = numbers[-1].removesuffix(".0").split(".")
    return int(steps[0]) if len(steps) == 1 else len(steps)


def _below(
    printed: str, open_levels: list[tuple[int, list[Slot]]], records: list[Record], doubt: Doubt
) -> int:
    """The level of a record whose parent is printed."""
    parent = _record_called(printed, records)
    name = parent.name if parent else code_in(printed)
    for level, slots in reversed(open_levels):
        if slots[-1].name == name:
            return level + 1
    if plain_name(printed) not in ("", "NONE", "N_A", "FILE", "ROOT"):
        doubt(f"its parent, {cited(printed)}, is not just above it; it is put at the top level")
    return 1


def _slot(entry: Entry, table: Table, records: list[Record], doubt: Doubt) -> Slot:
    texts = entry.texts
    record = _record_called(texts["identifier"], records) or _record_called(
        texts["record"], records
    )
    if record is None:
        doubt(f"{cited(texts['record'])} has no table of fields here; define it, or `include` it")
    opt = option(texts["opt"], table.columns.heading("opt"))
    if opt == "C":
        doubt("it is conditional, and is taken as optional")
    elif opt is None and texts["opt"]:
        doubt(unreadable("its optionality", texts["opt"], "O"))
    occurs = texts["occurs"] or " to ".join(filter(None, [texts["least"], texts["most"]]))
    least, most = _occurrences(occurs, opt, doubt)
    name = (
        code_in(texts["identifier"] or texts["record"]) or plain_name(texts["record"]) or "Unnamed"
    )
    return Slot(record.name if record else name, least, most, record is not None)


def _record_called(printed: str, records: list[Record]) -> Record | None:
    name, words = plain_name(printed), words_of(printed)
    if not name:
        return None
    code = code_in(name)
    for found in (
        [r for r in records if plain_name(r.title) == name],
        [r for r in records if code and code in (r.identifier, r.name, code_in(r.title))],
        [r for r in records if not code and r.identifier in words],
        [r for r in records if not code and f"_{name}_" in f"_{plain_name(r.title)}_"],
    ):
        if len(found) == 1 or (found and code):
            return found[0]
    return None


def _occurrences(cell: str, opt: str | None, doubt: Doubt) -> tuple[int, int | None]:
    text = re.sub(r"(?<=[0-9])[, ](?=[0-9]{3}\b)", "", one_line(cell).lower())
    text = re.sub(r"\b(?:occurs|records?|rows?|times|only|exactly)\b|(?<=\w)\*+", "", text)
    text = re.sub(r" (?:per|for each) (?:file|parent|[a-z][0-9]{2})\s*$", "", text)
    text = " ".join(_IN_WORDS.get(word, word) for word in text.split())
    fewest = int(opt == "M")
    if span := _FROM_TO.fullmatch(text):
        least, most = int(span[1]), int(span[2]) if span[2].isdigit() else None
    elif floor := _AT_LEAST.fullmatch(text):
        least, most = int(floor[1] or floor[2]), None
    elif ceiling := _AT_MOST.fullmatch(text):
        least, most = fewest, int(ceiling[2]) if ceiling[2].isdigit() else None
        if text == "1" and opt is None:
            least = 1
        elif text.isdigit() and text != "1":
            doubt(f"its occurrence, {text}, is taken as the most that there may be")
    else:
        least, most = 1, 0
    if most is not None and most < max(least, 1):
        doubt(unreadable("its occurrence", cell, f"{fewest}..*"))
        return fewest, None
    if opt and bool(least) != bool(fewest):
        doubt(f"it is {opt}, yet its occurrence is {cited(cell)}; it is taken as optional")
        return 0, most
    return least, most


def _repeating_siblings(slots: list[Slot]) -> Iterator[list[str]]:
    """A table gives them an order, whether or not the format has one."""
    if len(repeating := [slot.name for slot in slots if slot.most != 1]) > 1:
        yield repeating
    for slot in slots:
        yield from _repeating_siblings(slot.children)
