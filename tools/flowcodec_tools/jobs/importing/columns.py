"""What a table's columns hold, known by their headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Literal

from .document import WRAP, one_line
from .forms import read_form
from .positions import range_in
from .sizes import signs_of_sizes

Kind = Literal["fields", "levels", "codes", "versions"]

_ITEM = "(field|data(item|field|element|attribute)|item|attribute|column|element)"
_OPTION = "(opt|optional|optionality|mand|mandatory|conditional|cond|required|reqd?|or)"
# For each role, its spellings in small letters alone, from the surest to the least sure.
_OPT = (
    f"{_OPTION}{{1,4}}(yn|flag|ind|field)?|[mocr]{{2,4}}",
    "presence|usage|status|conditionality|(field)?(inclusion)?requirements?|use",
)
_UNIT = "(pos|posn|position|col|column|byte|char|character|location|loc|offset)s?"
_FIRST, _LAST = "(start|starting|begin|beginning|beg|first|from)", "(end|ending|last|to|thru|stop)"
_COUNT_OF = "(max|maximum)?(noof|numberof)?"
_OCCURS = "(occurr?[ea]nces?|occurs)"
_RECORD = ("record(name|typename)|recordfieldname", "record(type|id|code|identifier)?s?")
_ROLES: dict[Kind, dict[str, tuple[str, ...]]] = {
    "fields": {
        "name": (
            f"(record)?(or)?{_ITEM}(names?|title)",
            "name",
            f"(?!columns?$)(record)?{_ITEM}s?|recordname",
            "columns?",
        ),
        "opt": _OPT,
        "dom": (
            "dom|domain|(data|field|char|character)(type|class)|kind",
            "type|class|attributes?|an|alphanum(eric)?|typeformat|formattype|typelength",
            "(logical|data|field)?format",
        ),
        "picture": ("(cobol)?pic(ture)?(clause)?|mask", "(logical|data|field)?format|pattern"),
        "start": (
            f"(field)?({_FIRST}({_UNIT})?|{_UNIT}{_FIRST})({_LAST}({_UNIT})?)?",
            f"(field|record|char|character|byte|column)?(?!bytes$|char){_UNIT}(range)?",
            "(?!.*(of|end|last|to|dec))[a-z]{1,8}positions?",
        ),
        "end": (f"(field)?({_LAST}({_UNIT})?|{_UNIT}{_LAST})",),
        "lng": (
            "(max|maximum)?(field)?(lng|len|lgth|length|size|width)(dec|(in)?(bytes|chars))?",
            f"{_COUNT_OF}(chars|characters|bytes|positions)",
        ),
        "dec": (f"{_COUNT_OF}(decs?|decimals?|dec(imal)?(places|points?)|dps?)|scale",),
        "values": ("(allowable|allowed|valid|permitted)?(values?|codes)|validset",),
        "contents": ("(field|data)?contents?|constant|literal|(fixed|constant)value|spelling",),
        "number": (f"{_ITEM}?(no|nr|num|number|seq|sequence|order)",),
        "record": _RECORD,
    },
    "levels": {
        "level": ("(record|hierarchy|nesting)?(level|lvl)(no|number)?|hierarchy|depth",),
        "record": (*_RECORD, "name", "transactiontype"),
        "identifier": ("(record|transaction)(type|id|code|identifier)|id|code|identifier",),
        "parent": ("parent(record)?(name|type|id)?",),
        "occurs": (
            f"(noof|numberof)?{_OCCURS}|cardinality|multiplicity|repeats?|range",
            "frequency",
        ),
        "least": (f"min(imum)?(noof|numberof)?{_OCCURS}?",),
        "most": (f"max(imum)?(noof|numberof)?{_OCCURS}?",),
        "opt": _OPT,
    },
    "codes": {"code": ("(code|value)s?",), "label": ("description|meaning|label|definition",)},
    "versions": {"version": ("version(no|number|control)?",)},
}
_PROSE = re.compile(
    "desc|definition|comment|note|remark|condition|validation|rule|meaning|context"
    "|information|explanation|instruction|purpose|details|specification|^must"
)
_FILL = re.compile("justif|^just$|align|^(fill|pad)(ing|ding|ed|char|character|with)?$")
_SIZED = {"opt", "dom", "picture", "contents", "start", "end", "lng"}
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
    def is_typed(self) -> bool:
        return any(map(self.heading, ("dom", "picture", "contents")))

    @property
    def unread(self) -> list[str]:
        others = (h for at, h in enumerate(self.headings) if at not in self.roles)
        return [one_line(heading) for heading in others if not _SERIAL.fullmatch(_key(heading))]

    def read(self, cells: Sequence[str]) -> dict[str, str]:
        """A row's text by role. Every role of its kind of table is there."""
        in_place = self._by_role(self._spread(cells))
        if steps := [at for at, role in self.roles.items() if role == "record"][1:]:
            level = next((n for n, at in enumerate(steps, 2) if any(cells[at : at + 1])), 1)
            return in_place | {"level": str(level)}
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
            if texts["level"]:
                has_level = bool(re.search("(?<![A-KM-Z_0-9])[0-9]", texts["level"]))
            else:
                has_level = bool(texts["occurs"] or texts["most"])
            return has_level and bool(re.search("[A-Za-z0-9]", texts["record"]))
        if self.kind == "fields":
            return signs_of_sizes(texts) >= min(len(_SIZED & {*self.roles.values()}), 2)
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
        texts |= {"description": ""} if self.kind in ("fields", "levels") else {}
        texts |= {"fill": "", "legend": ""} if self.kind == "fields" else {}
        for at, cell in placed:
            if cell and (role := self.roles.get(at)):
                texts[role] = f"{texts[role]}\n{cell}".lstrip("\n")
        return texts


def _key(heading: str) -> str:
    """`Length (max)*` as `length`."""
    heading = re.sub(r"(?:^| )#(?= of |$)", " no", heading)
    return re.sub(r"occurs\s*max.*|\([^()]*\)|[^a-z]", "", heading[:100].lower(), flags=re.DOTALL)


def _roles(kind: Kind, keys: list[str]) -> dict[int, str]:
    roles: dict[int, str] = {}
    for role, spellings in _ROLES[kind].items():
        free = [at for at, key in enumerate(keys) if key and at not in roles]
        found = (at for spelling in spellings for at in free if re.fullmatch(spelling, keys[at]))
        if (at := next(found, None)) is not None:
            roles[at] = role
    return roles


def _is_a_size(cell: str) -> bool:
    """In a PDF, the line below a heading may be taken for a part of it."""
    form, last = read_form(cell[:100]), re.split(f"[\n{WRAP}]", cell)[-1]
    return last.isdigit() or range_in(cell)[0] is not None or bool(form and form.lng > 1)


def _field_roles(keys: list[str], prose: dict[int, str]) -> dict[int, str]:
    roles = _roles("fields", keys)
    roles |= {at: "fill" for at, key in enumerate(keys) if _FILL.search(key)}
    for at, key in enumerate(keys[:-1]):
        if roles.get(at) == "start" and keys[at + 1] == key:  # Position (from), Position (to)
            roles[at + 1] = "end"
    if keys[0] == "type" and 0 not in roles:
        roles[0] = "record"
    has = {*roles.values()}
    is_placed = "start" in has and len(has | {*prose.values()}) > 1
    if "name" not in has and ({"dom", "lng"} <= has or "picture" in has or is_placed):
        # The names are then in the first column of words that does not number the rows.
        free = (at for at, key in enumerate(keys) if at not in roles and not _SERIAL.fullmatch(key))
        contents = (at for at, role in roles.items() if role == "contents")
        if (first := min([*free, *contents], key=lambda at: (at in roles, at), default=-1)) >= 0:
            roles[first] = "name"
    return prose | roles


def recognise(cells: Sequence[str]) -> Columns | None:
    """The columns that `cells` are the headings of, if they are."""
    if sum(map(bool, cells)) < 2 or any(map(_is_a_size, cells)):
        return None
    keys = [_key(cell) for cell in cells]
    prose = {at: "description" for at, key in enumerate(keys) if _PROSE.search(key)}
    fields = _field_roles(keys, prose)
    has = {*fields.values()}
    sizes = has & {"dom", "lng", "picture", "start", "end"} if "name" in has else set()
    is_typed = sizes and "an" not in keys  # which a row may hold too
    if len(sizes) > 1 or (is_typed and sizes & {"dom", "lng"} and len(has - {"number"}) > 2):
        return Columns("fields", tuple(cells), fields)
    is_sparse = sizes - {"dom"} or ({"name", "number"} <= has and (is_typed or "contents" in has))
    roles = prose | _roles("levels", keys)
    if len(steps := [at for at, key in enumerate(keys) if key == "level"]) > 1:
        # A column for each level, in which its records stand.
        roles |= {} if "record" in roles.values() else dict.fromkeys(steps, "record")
    has = {*roles.values()}
    if "record" in has and has & {"level", "occurs", "most"}:
        return Columns("levels", tuple(cells), roles)
    if is_sparse:
        return Columns("fields", tuple(cells), fields)
    if len(roles := _roles("codes", keys)) == 2:
        return Columns("codes", tuple(cells), roles)
    first, second, *_ = (at for at, cell in enumerate(cells) if cell)
    if roles := _roles("versions", keys[: first + 1]):
        is_history = not re.match("[vV]?[0-9]", cells[second])
        return Columns("versions", tuple(cells), roles) if is_history else None
    return None


def with_subheadings(columns: Columns, cells: Sequence[str]) -> Columns | None:
    """The columns, if `cells` are a second row of their headings: LNG and DEC below Size."""
    if columns.fits(columns.read(cells)):
        return None
    both = recognise(
        [low or high for high, low in zip_longest(columns.headings, cells, fillvalue="")]
    )
    return both if both and len(both.roles) > len(columns.roles) else None


def usual_columns(cells: Sequence[str]) -> Columns | None:
    """The industry's order of columns, for a row that plainly follows it under no headings."""
    if re.fullmatch(r"[A-Z][\w ]*\t[MOC]\t[TNDM]\t[0-9]+\t[0-9]*", "\t".join(cells[:5])):
        return recognise(("Name", "OPT", "DOM", "LNG", "DEC", "Description"))
    return None
