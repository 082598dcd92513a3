"""From a table of levels and occurrences to a layout."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from flowcodec.wording import listed
from flowcodec_gen.syntax import DEEPEST

from .document import DASHES, Note, cited, one_line
from .draft import Record, indented
from .names import code_in, plain_name, words_of
from .sizes import MARK, Doubt, option, unreadable
from .tables import Entry, Table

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

    def lines(self) -> list[str]:
        return [line for slot in self.slots for line in slot.lines()]


def read_layout(table: Table, records: list[Record]) -> Layout:
    layout = Layout([], list(table.notes))
    parents: list[tuple[int, list[Slot]]] = []
    for entry in table.entries:
        doubts = list(entry.doubts)
        slot = _slot(entry, table, records, doubts.append)
        level = _level(entry.texts["level"], doubts.append)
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
    for names in _repeating_siblings(layout.slots):
        text = f"{listed(names, 'and')} must come in this order; if they may mix, use `any order`"
        layout.notes.append(Note(table.place, text))
    return layout


def _level(cell: str, doubt: Doubt) -> int:
    """`2`, `Level 2`, or `1.3` for the third record below the first."""
    numbers = re.findall(r"[0-9]{1,6}(?:\.[0-9]+)*", MARK.sub("", cell)) or ["1"]
    if len(numbers) > 1:
        doubt(unreadable("the level", cell, numbers[-1]))
    steps = numbers[-1].removesuffix(".0").split(".")
    return int(steps[0]) if len(steps) == 1 else len(steps)


def _slot(entry: Entry, table: Table, records: list[Record], doubt: Doubt) -> Slot:
    texts = entry.texts
    record = _record_called(texts["record"], records)
    if record is None:
        doubt(f"{cited(texts['record'])} has no table of fields here; define it, or `include` it")
    opt = option(texts["opt"], table.columns.heading("opt"))
    if opt == "C":
        doubt("it is conditional, and is taken as optional")
    elif opt is None and texts["opt"]:
        doubt(unreadable("its optionality", texts["opt"], "O"))
    occurs = texts["occurs"] or " to ".join(filter(None, [texts["least"], texts["most"]]))
    least, most = _occurrences(occurs, opt, doubt)
    name = code_in(texts["record"]) or plain_name(texts["record"]) or "Unnamed"
    return Slot(record.name if record else name, least, most, record is not None)


def _record_called(printed: str, records: list[Record]) -> Record | None:
    name, words = plain_name(printed), words_of(printed)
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
