"""From DOM, LNG, DEC and the words after them to a kind of value."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flowcodec.toolkit import (
    Chars,
    Code,
    Constant,
    Date,
    Digits,
    Fault,
    Fixed,
    Integer,
    Kind,
    Picture,
    Reading,
    Text,
    ThisYear,
    Time,
    Timestamp,
    Today,
    quote,
    suggestion,
)

from ..model import Enum
from ..problems import Place, Problems
from ..syntax import Node
from .enums import code_list
from .values import LONGEST_FIELD, choice, literal_text, pattern, value_of, whole_number

_LONGEST_NUMBER = 100


@dataclass(frozen=True)
class Context:
    """What a field may refer to."""

    flow: str
    characters: Chars | None
    enums: Mapping[str, Enum]
    problems: Problems


class KindResolver:
    """Takes from `words` those that shape the kind. Any left over do not apply to it."""

    def __init__(self, name: str, words: dict[str, Node], context: Context) -> None:
        self._name = name
        self._words = words
        self._context = context
        self._problems = context.problems

    def resolve(self, domain: Node, sizes: list[Node]) -> Kind[Any] | None:
        """None if too little is right to say what the field is."""
        before = len(self._problems)
        if len(sizes) == 1 and re.fullmatch(r"[0-9]+\.[0-9]+", sizes[0].text):
            apart = sizes[0].text.replace(".", " ")
            self._problems.add(sizes[0].place, f"a space parts LNG from DEC: write {apart}")
            return None
        letter = choice(domain, "DOM", ("T", "N", "D", "M"), self._problems)
        longest = _LONGEST_NUMBER if letter == "N" else LONGEST_FIELD
        length = whole_number(sizes[0], "LNG", self._problems, 1, longest)
        places = whole_number(sizes[1], "DEC", self._problems) if sizes[1:] else 0
        if len(self._problems) == before and places:
            if letter != "N":
                self._problems.add(
                    sizes[1].place,
                    f"only a number has decimal places, and {self._name} is {letter}",
                )
            elif places > length:
                self._problems.add(
                    sizes[1].place, f"DEC {places} is more than LNG {length}, which includes it"
                )
        if len(self._problems) > before:
            return None
        kind: Kind[Any] | None
        if letter == "T":
            kind = self._text(length)
        elif letter == "N":
            kind = self._number(length, places)
        else:
            kind = self._moment(letter, length, sizes[0].place)
        if kind is not None and (constant := self._words.pop("constant", None)):
            return self._constant(constant, kind)
        return kind

    def _text(self, length: int) -> Kind[Any] | None:
        text = Text(length, self._context.characters)
        if like := self._words.pop("like", None):
            text = text.replace(like=pattern(like, self._problems))
            shortest = sum(piece.lengths[0] for piece in text.like)
            if shortest > length:
                message = f"the pattern needs {shortest} characters, and {self._name} has {length}"
                self._problems.add(like.place, message)
        if codes := self._words.pop("codes", None):
            return self._code(codes.first, length, characters=text.characters, like=text.like)
        return text

    def _number(self, length: int, places: int) -> Kind[Any] | None:
        if not places and "digits" in self._words:
            del self._words["digits"]
            return Digits(length)
        if not places and (codes := self._words.pop("codes", None)):
            return self._code(codes.first, length, numeric=True)
        signed = bool(self._words.pop("signed", None))
        kind: Kind[Any] = (
            Fixed(length, places, signed) if places else Integer(length, signed=signed)
        )
        if among := self._words.pop("among", None):
            values = (self._value(literal, kind) for literal in among.children)
            kind = kind.replace(among=tuple(dict.fromkeys(v for v in values if v is not None)))
        kind = self._ranged(kind)
        if not places and (padded := self._words.pop("padded", None)):
            width = length
            if padded.children:
                width = whole_number(padded.first, "the padded width", self._problems, 1, length)
            optional = bool(self._words.pop("padding_optional", None))
            kind = kind.replace(width=width, padding_optional=optional)
        return kind

    def _moment(self, letter: str | None, length: int, place: Place) -> Kind[Any] | None:
        if spelt := self._words.pop("spelt", None):
            return self._pictured(spelt, length, place)
        if (letter, length) == ("D", 8):
            return self._ranged(Date(8))
        if (letter, length) == ("M", 6):
            return Time(6, bool(self._words.pop("padding_optional", None)))
        if letter == "M" and length in (12, 14):
            return Timestamp(length)
        lengths = "8 (YYYYMMDD)" if letter == "D" else "6 (HHMMSS), 12 (YYYYMMDDHHMM) or 14"
        message = f"LNG for DOM {letter} must be {lengths}, not {length}"
        self._problems.add(place, f'{message}; or say how it is spelt, such as `as "hhmm"`')
        return None

    def _pictured(self, node: Node, length: int, place: Place) -> Kind[Any] | None:
        first = node.get("first")
        year = whole_number(first.first, "the year", self._problems, 1, 9900) if first else None
        picture = Picture(node.first.text, year)
        if flaw := picture.flaw():
            self._problems.add(node.first.place, f"{quote(picture.text)} is no spelling: {flaw}")
        elif len(picture.text) != length:
            message = (
                f"LNG is {length}, but {quote(picture.text)} has {len(picture.text)} characters"
            )
            self._problems.add(place, message)
        elif picture.python is datetime.date:
            return self._ranged(Date(length, spelt=picture))
        else:
            return (Time if picture.python is datetime.time else Timestamp)(length, spelt=picture)
        return None

    def _code(self, name: Node, length: int, **limits: Any) -> Kind[Any] | None:
        enum = self._context.enums.get(name.text)
        if enum is None:
            hint = suggestion(name.text, self._context.enums)
            self._problems.add(name.place, f"there is no code list {name.text}{hint}")
            return None
        kind = Code(length, code_list(enum), **limits)
        for member in enum.members:
            try:
                if not member.code or member.code != member.code.strip(" "):
                    raise Fault("spaces", "is empty, or starts or ends with a space")
                kind.unlisted.decode(member.code, Reading(datetime.date.min))
            except Fault as fault:
                message = (
                    f"the code {quote(member.code)} of {enum.name} does not fit {self._name}: "
                    f"it {fault.problem}"
                )
                self._problems.add(name.place, message)
        return kind if enum.members else None

    def _constant(self, node: Node, kind: Kind[Any]) -> Kind[Any] | None:
        names_flow = node.first.kind == "this_flow"
        text = self._context.flow if names_flow else literal_text(node.first)
        if text != text.strip(" "):
            self._problems.add(node.first.place, "a constant cannot start or end with a space")
        # Unless it is in a spec that has no flow of its own, and so cannot be judged yet.
        if text or not names_flow:
            value = value_of(text, node.first.place, self._name, kind, self._problems)
            text = value.text if value and kind.plain is not kind else text
        return Constant(kind.length, text or "?", kind.domain != "T", names_flow)

    def _value(self, node: Node, kind: Kind[Any]) -> object:
        value = value_of(literal_text(node), node.place, self._name, kind, self._problems)
        return value and value.value

    def _ranged(self, kind: Kind[Any]) -> Kind[Any]:
        node = self._words.pop("range", None)
        if node is None:
            return kind
        low, high = (self._bound(bound, kind) for bound in node.children)
        ends: list[Any] = [getattr(bound, "offset", bound) for bound in (low, high)]
        if low is not None and type(low) is type(high) and ends[0] > ends[1]:
            self._problems.add(node.place, "the range runs backwards, so no value is in it")
            return kind
        return kind.replace(low=low, high=high)

    def _bound(self, node: Node, kind: Kind[Any]) -> object:
        if node.kind != "moving":
            return None if node.kind == "STAR" else self._value(node, kind)
        offset = 0
        if amount := node.get("NUMBER"):
            offset = whole_number(amount, "the offset", self._problems, most=100_000)
            offset *= -1 if node.get("MINUS") else 1
        if node.first.kind == "TODAY" and kind.python is datetime.date:
            return Today(offset)
        if node.first.kind == "YEAR" and kind.python is int and kind.length >= 4:
            return ThisYear(offset)
        wanted = "a date" if node.first.kind == "TODAY" else "a whole number of four digits or more"
        self._problems.add(node.first.place, f"{node.first.text} can bound only {wanted}")
        return None
