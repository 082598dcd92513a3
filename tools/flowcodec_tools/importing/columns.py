"""What a table's columns hold, known by their headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from .document import one_line
from .sizes import looks_like_sizes

Kind = Literal["fields", "levels", "codes", "versions"]

_ITEM = "(field|data(item|field|element)|item|attribute|column|element)"
_OPTION = "(opt|optional|optionality|mand|mandatory|conditional|cond|required|reqd?|or)"
# For each role, its spellings in small letters alone, from the surest to the least sure.
_OPT = (f"{_OPTION}{{1,4}}(yn|flag|ind)?|[moc]{{2,3}}", "presence|usage|status|conditionality")
_RECORD = ("record(name|typename)|recordfieldname", "record(type|id|code|identifier)?s?")
_ROLES: dict[Kind, dict[str, tuple[str, ...]]] = {
    "fields": {
        "name": (f"(record)?(or)?{_ITEM}names?", "name", f"(record)?{_ITEM}s?|recordname"),
        "opt": _OPT,
        "dom": ("dom|domain|(data|field)type", "type", "(logical|data|field)?format"),
        "lng": ("(max|maximum)?(field)?(lng|len|lgth|length|size|width)", "chars|characters"),
        "dec": ("decs?|decimals?|dec(imal)?(places|points?)|dps?|scale",),
        "values": ("(allowable|allowed|valid|permitted)?(values?|codes)|validset",),
        "record": _RECORD,
    },
    "levels": {
        "level": ("(record|hierarchy)?(level|lvl)",),
        "record": (*_RECORD, "name"),
        "occurs": ("(noof|numberof)?(occurr?[ea]nces?|occurs)|cardinality|repeats?|range",),
        "least": ("min(imum)?(occurr?[ea]nces?|occurs)?",),
        "most": ("max(imum)?(occurr?[ea]nces?|occurs)?",),
        "opt": _OPT,
    },
    "codes": {"code": ("(code|value)s?",), "label": ("description|meaning|label|definition",)},
    "versions": {"version": ("version(no|number|control)?",)},
}
_PROSE = re.compile("desc|definition|comment|note|remark|condition|validation|rule|meaning|context")
_SERIAL = re.compile("(field|item|column)?(no|number|ref|seq|sequence|pos|position|order|id)?")


@dataclass(frozen=True)
class Columns:
    kind: Kind
    headings: tuple[str, ...]
    roles: dict[int, str] = field(hash=False)

    def heading(self, role: str) -> str:
        """Empty if there is no such column."""
        return next((self.headings[at] for at, has in self.roles.items() if has == role), "")

    @property
    def unread(self) -> list[str]:
        others = (h for at, h in enumerate(self.headings) if at not in self.roles)
        return [one_line(heading) for heading in others if not _SERIAL.fullmatch(_key(heading))]

    def read(self, cells: Sequence[str]) -> dict[str, str]:
        """A row's text by role. Every role of its kind of table is there."""
        in_place = self._by_role(self._spread(cells))
        # Merged cells may have moved a row off its headings' grid, but never out of order.
        filled = [cell for cell in cells if cell]
        headed = [at for at, heading in enumerate(self.headings) if heading]
        if len(filled) > len(headed) or (len(filled) < len(headed) and self.fits(in_place)):
            return in_place
        in_order = self._by_role(list(zip(headed, filled, strict=False)))
        is_sure = self.fits(in_order) and re.fullmatch("[0-9]*", in_order.get("dec", ""))
        return in_order if is_sure else in_place

    def fits(self, texts: dict[str, str]) -> bool:
        """Whether a row looks like one of this table's own."""
        if self.kind == "levels":
            has_level = bool(re.search("[0-9]", texts["level"])) or not self.heading("level")
            return has_level and bool(re.search("[A-Za-z0-9]", texts["record"]))
        if self.kind == "fields":
            return looks_like_sizes(texts["opt"], texts["dom"], texts["lng"])
        return all(texts.values())

    def _spread(self, cells: Sequence[str]) -> list[tuple[int, str]]:
        """Each cell with its heading's position. A heading reaches over the empty ones after it."""
        placed, owner = [], 0
        for at, cell in enumerate(cells):
            if at in self.roles or (at < len(self.headings) and self.headings[at]):
                owner = at
            placed.append((owner, cell))
        return placed

    def _by_role(self, placed: list[tuple[int, str]]) -> dict[str, str]:
        texts = dict.fromkeys(_ROLES[self.kind], "")
        texts |= {"description": ""} if self.kind == "fields" else {}
        for at, cell in placed:
            if cell and (role := self.roles.get(at)):
                texts[role] = f"{texts[role]}\n{cell}".lstrip("\n")
        return texts


def _key(heading: str) -> str:
    """`Length (max)*` as `length`."""
    return re.sub(r"occurs\s*max.*|\([^()]*\)|[^a-z]", "", heading[:100].lower(), flags=re.DOTALL)


def _roles(kind: Kind, keys: list[str]) -> dict[int, str]:
    roles: dict[int, str] = {}
    for role, spellings in _ROLES[kind].items():
        free = [at for at, key in enumerate(keys) if key and at not in roles]
        found = (at for spelling in spellings for at in free if re.fullmatch(spelling, keys[at]))
        if (at := next(found, None)) is not None:
            roles[at] = role
    return roles


def recognise(cells: Sequence[str]) -> Columns | None:
    """The columns that `cells` are the headings of, if they are."""
    if any(cell.isdigit() for cell in cells) or sum(map(bool, cells)) < 2:
        return None
    keys = [_key(cell) for cell in cells]
    roles = _roles("fields", keys)
    roles |= {
        at: "description" for at, k in enumerate(keys) if at not in roles and _PROSE.search(k)
    }
    if {"dom", "lng"} <= {*roles.values()} and "name" not in roles.values():
        roles.setdefault(0, "name")
    has = {*roles.values()}
    if "name" in has and has & {"dom", "lng"} and len(has) > 2:
        return Columns("fields", tuple(cells), roles)
    roles = _roles("levels", keys)
    has = {*roles.values()}
    if "record" in has and has & {"level", "occurs", "most"}:
        return Columns("levels", tuple(cells), roles)
    if len(roles := _roles("codes", keys)) == 2:
        return Columns("codes", tuple(cells), roles)
    first, second, *_ = (at for at, cell in enumerate(cells) if cell)
    if roles := _roles("versions", keys[: first + 1]):
        is_history = not re.match("[vV]?[0-9]", cells[second])
        return Columns("versions", tuple(cells), roles) if is_history else None
    return None


def usual_columns(cells: Sequence[str]) -> Columns | None:
    """The industry's order of columns, for a row that plainly follows it under no headings."""
    if re.fullmatch(r"[A-Z][\w ]*\t[MOC]\t[TNDM]\t[0-9]+\t[0-9]*", "\t".join(cells[:5])):
        return recognise(("Name", "OPT", "DOM", "LNG", "DEC", "Description"))
    return None
