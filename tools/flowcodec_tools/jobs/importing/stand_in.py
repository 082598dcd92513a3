"""A layout for a document that prints none. It refuses as little as it can."""

from flowcodec.toolkit import listed

from .document import Note
from .draft import Record
from .layout import Layout, Slot
from .names import plain_name, words_of


def stand_in(records: list[Record]) -> Layout:
    """Of records that a line could fit alike, one stands for all, and the rest are comments."""
    kinds: list[list[Record]] = []
    for record in records:
        alike = next((kind for kind in kinds if not _differ(kind[0], record)), None)
        if alike is None:
            kinds.append([record])
        else:
            # `File Control` is more general than `Advice File Control`.
            is_plainer = f"_{plain_name(record.title)}_" in f"_{plain_name(alike[0].title)}_"[1:]
            alike.insert(0 if is_plainer and record.title else len(alike), record)
    text = "there is no table of levels, so a layout in any order stands in; write the true one"
    layout = Layout([], [Note(records[0].place, text)], {record.name for record in records})
    for first, *others in kinds:
        layout.slots += [Slot(each.name, 0, None, each is first) for each in (first, *others)]
        if others:
            names = listed((each.name for each in others), "and", len(others))
            text = (
                f"no constant tells {first.name} from {names}, so only it is in the layout; "
                "give each a `when`, or make it a variant"
            )
            layout.notes.append(Note(others[0].place, text))
    layout.mixed = slice(0, len(layout.slots))
    ends = [[word for word in words_of(kind[0].title) if word.isalpha()] for kind in kinds]
    is_framed = "HEADER" in ends[0] and {"TRAILER", "FOOTER"} & {*ends[-1]}
    if is_framed and len(kinds) > 2 and len(kinds[0]) == len(kinds[-1]) == 1:
        for slot in (layout.slots[0], layout.slots[-1]):
            slot.least = slot.most = 1
        layout.mixed = slice(1, -1)
    return layout


def _differ(one: Record, other: Record) -> bool:
    """Whether some place in a line has a constant in both, and not the same."""
    ours, theirs = _constants(one), _constants(other)
    return any(ours[at] != theirs[at] for at in ours.keys() & theirs.keys())


def _constants(record: Record) -> dict[int, str]:
    found: dict[int, str] = {}
    for number, field in enumerate(record.fields):
        if field.constant is not None and field.at:
            is_number, width = field.sizes.dom == "N", field.at.width
            text = field.constant.zfill(width) if is_number else field.constant.ljust(width)
            found |= enumerate(text.upper(), field.at.start)
        elif field.constant is not None:
            found[number] = field.constant.upper()
    return found
