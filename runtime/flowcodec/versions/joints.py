"""One field that is several in another version."""

import datetime
from functools import cached_property
from typing import Any

from ..findings.wording import quote
from ..frozen import Frozen
from ..schema import Field
from ..values.base import Fault, Kind, Reading
from ..values.moments import Date, Time, Timestamp

_MOMENTS: dict[type, Kind[Any]] = {
    datetime.date: Date(8),
    datetime.time: Time(6),
    datetime.datetime: Timestamp(14),
}


def spelling_of(field: Field[Any]) -> Kind[Any]:
    """How it is written within a joint: a date and a time then make a timestamp."""
    return _MOMENTS.get(field.kind.python) or field.kind.plain.unbounded()


class Joint(Frozen):
    """The text of the `whole` is that of its `pieces`: fields, and any fixed text between them."""

    whole: Field[Any]
    pieces: tuple[Field[Any] | str, ...]
    is_split: bool = False
    """Whether the upgrade says how it is cut. If so, fields that touch are cut by their lengths."""

    @cached_property
    def parts(self) -> list[Field[Any]]:
        return [piece for piece in self.pieces if not isinstance(piece, str)]

    def join(self, values: tuple[object, ...]) -> object:
        """The whole's value. Fixed text after the last value is left out. Raises Fault."""
        texts = [_text(part, value) for part, value in zip(self.parts, values, strict=True)]
        if not any(texts):
            return None
        text = self._joined(texts)
        cuts = self._cuts(text)
        # Where there are several ways, splitting refuses; but it would take one that is wrong.
        if cuts != [texts] and (self.is_split or len(cuts) == 1):
            raise Fault("ambiguous", "would not be split into the same values again")
        return _value(self.whole, text)

    def split(self, value: object) -> list[object]:
        """The value of each part. Raises Fault unless there is just one way to cut it."""
        cuts = self._cuts(text) if (text := _text(self.whole, value)) else [[""] * len(self.parts)]
        if len(cuts) != 1:
            form = " + ".join(quote(p) if isinstance(p, str) else p.name for p in self.pieces)
            if cuts:
                raise Fault("ambiguous", f"could be split as {form} in several ways")
            raise Fault("lost", f"cannot be split as {form}")
        return [_value(part, text) for part, text in zip(self.parts, cuts[0], strict=True)]

    def _joined(self, texts: list[str]) -> str:
        left = iter(texts)
        each = [piece if isinstance(piece, str) else next(left) for piece in self.pieces]
        if isinstance(self.pieces[-1], str):
            return "".join(each)
        last = max(at for at, p in enumerate(self.pieces) if each[at] and not isinstance(p, str))
        return "".join(each[: last + 1])

    def _cuts(self, text: str) -> list[list[str]]:
        """The texts of the parts: in no way, in the one way, or in two of several."""
        # Text with no separator in it goes whole to the first part, and so only as a last resort.
        stops = (at for at in range(len(self.pieces), 0, -1) if self._may_stop(at))
        for stop in stops:
            if cuts := self._ways(self.pieces[:stop], text):
                return [cut + [""] * (len(self.parts) - len(cut)) for cut in cuts]
        return []

    def _may_stop(self, at: int) -> bool:
        pieces = self.pieces
        return at == len(pieces) or not any(
            isinstance(p, str) for p in (pieces[at - 1], pieces[-1])
        )

    def _ways(self, pieces: tuple[Field[Any] | str, ...], text: str) -> list[list[str]]:
        if not pieces:
            return [] if text else [[]]
        first, rest = pieces[0], pieces[1:]
        if isinstance(first, str):
            return self._ways(rest, text[len(first) :]) if text.startswith(first) else []
        ways: list[list[str]] = []
        for end in self._ends(first, rest, text):
            ways += ([text[:end], *others] for others in self._ways(rest, text[end:]))
            if len(ways) > 1:
                break
        return ways[:2]

    def _ends(self, part: Field[Any], rest: tuple[Field[Any] | str, ...], text: str) -> list[int]:
        """Where the text of `part` may end."""
        if not rest:
            return [len(text)]
        if isinstance(rest[0], str):
            return [at for at in range(len(text)) if text.startswith(rest[0], at)]
        longest = min(spelling_of(part).length, len(text))
        if self.is_split or part.kind.is_moment:
            return [longest]
        ends, reading = range(longest + 1), Reading(datetime.date.today())
        fitting = (at for at in ends if part.fits(text[:at], reading))
        return [at for at in fitting if rest[1:] or rest[0].fits(text[at:], reading)]


def _text(field: Field[Any], value: object) -> str:
    return "" if value is None else spelling_of(field).text_for(value)


def _value(field: Field[Any], text: str) -> object:
    """Text stays text, for the field itself to judge."""
    kind = spelling_of(field)
    if not text or kind.python is str:
        return text or None
    value = kind.decode(text, Reading(datetime.date.min))
    refuse_lost_zeros(kind, text, value)
    return value


def refuse_lost_zeros(kind: Kind[Any], text: str, value: object) -> None:
    if text.startswith("0") and len(kind.encode(value)) < len(text):
        raise Fault("lost", "would lose its leading zeros")
