"""The schema of each kind of value, as JSON Lines have it."""

import datetime
import re
from decimal import Decimal
from typing import Any

from flowcodec.toolkit import Chars, Kind, Piece, Wording

Json = dict[str, Any]

_DAY = "[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])"
_TIME = "(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"
# The formats "time" and "date-time" demand a zone, which no file has.
_MOMENTS: dict[type, Json] = {
    datetime.date: {"format": "date", "pattern": f"^{_DAY}$"},
    datetime.time: {"pattern": f"^{_TIME}$"},
    datetime.datetime: {"pattern": f"^{_DAY}T{_TIME}$"},
}
_ANY_DAY = datetime.date.min
"""For a kind that has no bound that moves."""


def schema_of(kind: Kind[Any]) -> Json:
    if kind.lengths is not None:
        return _list(kind, *kind.lengths)
    if kind.is_moment:
        return {"type": "string", **_MOMENTS[kind.python]}
    if kind.is_number:
        return _decimal(kind) if kind.python is Decimal else _integer(kind)
    listed = {"enum": [*kind.choices]}
    if kind.is_finite or kind.wording is None:
        return listed
    return {"anyOf": [listed, _text(kind.wording)]} if kind.choices else _text(kind.wording)


def or_null(schema: Json) -> Json:
    if "type" in schema:
        return schema | {"type": [schema["type"], "null"]}
    if "enum" in schema:
        return {"enum": [*schema["enum"], None]}
    return {"anyOf": [*schema["anyOf"], {"type": "null"}]}


def _list(kind: Kind[Any], least: int, most: int | None) -> Json:
    item = schema_of(kind.single)
    return {
        "type": "array",
        "items": or_null(item) if kind.has_gaps else item,
        **({"minItems": least} if least else {}),
        **({} if most is None else {"maxItems": most}),
    }


def _integer(kind: Kind[int]) -> Json:
    if kind.choices:
        return {"enum": [kind.parsed[text] for text in kind.choices]}
    scale = kind.unbounded(only_moving=True).scale(_ANY_DAY)
    return {"type": "integer", **({"minimum": scale.first, "maximum": scale.last} if scale else {})}


def _decimal(kind: Kind[Decimal]) -> Json:
    """A string, which no parser takes for a float."""
    scale, whole = kind.unbounded().scale(_ANY_DAY), kind.length - kind.places
    sign = "-?" if scale and scale.first < 0 else ""
    before = f"[0-9]{{1,{whole}}}" if whole else "0"
    after = rf"(?:\.[0-9]{{1,{kind.places}}})?" if kind.places else ""
    return {"type": "string", "pattern": f"^{sign}{before}{after}$"}


def _text(wording: Wording) -> Json:
    patterns = []
    if wording.patterns:
        forms = ("".join(map(_piece, pieces)) for pieces in wording.patterns)
        patterns.append({"pattern": f"^(?:{'|'.join(forms)})$"})
    if wording.characters:
        patterns.append({"pattern": f"^{_set(wording.characters)}*$"})
    form = {"allOf": patterns} if patterns[1:] else patterns[0] if patterns else {}
    return {"type": "string", "minLength": 1, "maxLength": wording.length, **form}


# `re.escape` would not do: JavaScript refuses a backslash before what needs none.


def _piece(piece: Piece) -> str:
    if isinstance(piece.text, str):
        return re.sub(r"[\\^$.*+?()[\]{}|]", r"\\\g<0>", piece.text)
    return f"{_set(piece.text)}{{{piece.least},{piece.most}}}"


def _set(characters: Chars) -> str:
    ranges = (f"{_member(span[0])}-{_member(span[2])}" for span in characters.ranges)
    return f"[{''.join([*ranges, *map(_member, characters.others)])}]"


def _member(character: str) -> str:
    return rf"\x{ord(character):02x}" if character in "\\[]^-&|~" else character
