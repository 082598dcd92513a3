"""From DOM, LNG, DEC and the words after them to a kind of value."""

import datetime
import re
from typing import Any

from flowcodec.toolkit import (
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

from ..problems import Place
from ..syntax import Node
from .context import Context
from .enums import code_list
from .spellings import Cell, figures_of, is_plain, picture_of
from .values import LONGEST_FIELD, choice, literal_text, patterns, value_of, whole_number

_LONGEST_NUMBER = 100
_UNFRAMED = Cell()
_PLAINLY: dict[tuple[str, int], Date | Time | Timestamp] = {
    ("D", 8): Date(8),
    ("M", 6): Time(6),
    ("M", 12): Timestamp(12),
    ("M", 14): Timestamp(14),
}
_MOMENTS: dict[type, type[Kind[Any]]] = {
    datetime.date: Date,
    datetime.time: Time,
    datetime.datetime: Timestamp,
}


class KindResolver:
    """Takes from `words` those that shape the kind. Any left over do not apply to it."""

    def __init__(
        self, name: str, words: dict[str, Node], context: Context, cell: Cell = _UNFRAMED
    ) -> None:
        self._cell = cell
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
            kind = self._number(length, places, sizes[0].place)
        else:
            kind = self._moment(domain, length, sizes[0].place)
        if kind is not None and (constant := self._words.pop("constant", None)):
            return self._constant(constant, kind)
        return kind

    def _text(self, length: int) -> Kind[Any] | None:
        limits: dict[str, Any] = {"characters": self._context.dialect.characters}
        if like := self._words.pop("like", None):
            first, *others = every = patterns(like, self._problems)
            limits |= {"like": first, "or_like": tuple(others)}
            needs = max(sum(piece.lengths[0] for piece in pieces) for pieces in every)
            if needs > length:
                message = f"the pattern needs {needs} characters, and {self._name} has {length}"
                self._problems.add(like.place, message)
            elif others and not all(every):
                self._problems.add(like.place, "an alternative is empty; for that, make its OPT O")
        if codes := self._words.pop("codes", None):
            return self._code(codes.first, length, **limits)
        return Text(length, **limits)

    def _number(self, length: int, places: int, place: Place) -> Kind[Any] | None:
        if not places and "digits" in self._words:
            del self._words["digits"]
            padded = {word: self._words.pop(word) for word in ("padded",) if word in self._words}
            return Digits(length, figures_of(length, 0, self._cell, padded, self._problems).width)
        if not places and (codes := self._words.pop("codes", None)):
            return self._code(codes.first, length, numeric=True)
        figures = figures_of(length, places, self._cell, self._words, self._problems)
        if figures.length - figures.minus_for_a_digit < max(places, 1):
            message = f"in a fixed width, LNG counts the point and the sign: {length} is too few"
            self._problems.add(place, message)
            return None
        kind: Kind[Any] = (Fixed if places else Integer)(figures.length, places, figures.signed)
        if not is_plain(figures):
            kind = kind.replace(spelt=figures)
        elif figures.width:
            kind = kind.replace(width=figures.width, padding_optional=figures.padding_optional)
        if among := self._words.pop("among", None):
            values = (self._value(literal, kind) for literal in among.children)
            kind = kind.replace(among=tuple(dict.fromkeys(v for v in values if v is not None)))
        return self._ranged(kind)

    def _moment(self, domain: Node, length: int, place: Place) -> Kind[Any] | None:
        letter, plain = domain.text, _PLAINLY.get((domain.text, length))
        if spelt := self._words.pop("spelt", None):
            picture = picture_of(spelt, self._problems)
            if picture is None:
                return None
            if picture.python is {"D": datetime.time, "M": datetime.date}[letter]:
                other = "a time, so its DOM is M" if letter == "D" else "a date, so its DOM is D"
                self._problems.add(domain.place, f"{quote(picture.text)} is {other}")
                return None
        else:
            picture = self._usual_picture(letter, length, plain)
        if picture and len(picture.text) != length:
            has = f"{quote(picture.text)} has {len(picture.text)} characters"
            cure = "" if spelt else "; give the field an `as` of its own"
            self._problems.add(place, f"LNG is {length}, but {has}{cure}")
            return None
        if picture and not (plain and picture.is_like(str(plain.spelling))):
            kind = _MOMENTS[picture.python](length).replace(spelt=picture)
        elif plain is None:
            self._unspelt(letter, length, place)
            return None
        elif plain.python is datetime.time:
            kind = plain.replace(padding_optional=bool(self._words.pop("padding_optional", None)))
        else:
            kind = plain
        return self._ranged(kind) if kind.python is datetime.date else kind

    def _usual_picture(self, letter: str, length: int, plain: Kind[Any] | None) -> Picture | None:
        """That which the flow gives to such a field."""
        pictures = self._context.pictures
        types = (datetime.date,) if letter == "D" else (datetime.time, datetime.datetime)
        usual = [pictures[each] for each in types if each in pictures]
        fitting = (picture for picture in usual if len(picture.text) == length)
        return next(fitting, pictures.get(plain.python) if plain else next(iter(usual), None))

    def _unspelt(self, letter: str, length: int, place: Place) -> None:
        lengths = "8 (YYYYMMDD)" if letter == "D" else "6 (HHMMSS), 12 (YYYYMMDDHHMM) or 14"
        example = '"DDMMYY" from 1970' if letter == "D" else '"hhmm"'
        message = f"LNG for DOM {letter} must be {lengths}, not {length}"
        if self._context.flow:  # or else a flow that includes it may say
            self._problems.add(place, f"{message}; or say how it is spelt, such as `as {example}`")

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
            if value and (kind.form or self._cell.has_zeros):
                text = kind.encode(value.value).zfill(kind.length * (kind.form is None))
        return Constant(
            max(kind.length, len(text) * bool(kind.form)),
            text or "?",
            kind.domain != "T",
            names_flow,
        )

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
