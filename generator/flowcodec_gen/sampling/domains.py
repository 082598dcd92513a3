"""The texts that a field may hold. The field's own kind has the last word on each."""

import datetime
import re
import string
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from flowcodec.toolkit import (
    Fault,
    Framing,
    Reading,
    Scale,
    list_items,
    list_text,
)

from ..language.model import Field
from .stencils import PLAIN, Stencil
from .texts import Texts, either, numbers, one_of

_REMEMBERED = 4096
_USUAL_VALUES, _LONGEST_LIST, _MANY_LISTS = 4, 100, 1 << 32
_LONGEST = 10_000
"""Characters in an extreme text, whatever LNG allows: a line has a limit too."""


class Domain:
    """A field whose texts can be listed, and the base of those that cannot."""

    def __init__(self, field: Field, today: datetime.date, every: Texts) -> None:
        self.field = field
        self.every = every
        """Nearly all of these are admitted."""
        self._today = today
        self.framing: Framing | None = None
        """That of its line, if it stands in one."""
        self.value: Callable[[str], Any] = lru_cache(_REMEMBERED)(self._value)
        """What a rule sees of a text that has no error; None if it is empty."""

    def _value(self, text: str) -> Any:
        return self.field.kind.decode(text, Reading(self._today)) if text.strip(" ") else None

    def faults(self, text: str) -> list[Fault]:
        """All that a check would say of `text`."""
        field, framing = self.field, self.framing
        if not text.strip(" ") and field.kind.lengths is None:
            return [Fault("missing", "is mandatory")] if field.mandatory else []
        for item in (list_items(text) if field.kind.lengths else [text]) if framing else ():
            if item == field.none:
                return [Fault("out-of-range", "is what stands for no value")]
            doubter = framing if item and framing and framing.doubts(field, writing=True) else None
            if doubter and (objection := doubter.objection(field, item, writing=True)):
                return [objection]
        reading = Reading(self._today)
        try:
            self.field.kind.decode(text, reading)
        except Fault as fault:
            return [fault]
        return reading.remarks

    def admits(self, text: str) -> bool:
        return not text.isspace() and not self.faults(text)

    @cached_property
    def extremes(self) -> list[str]:
        """The least comes first. Empty if the field can hold no value."""
        return [text for text in dict.fromkeys(self._extremes()) if text and self.admits(text)]

    def _extremes(self) -> Iterator[str]:
        return map(self.every.at, range(self.every.size))

    def near(self, value: Any, distance: int = 1) -> Iterator[str]:
        """Texts at and around a value that a rule compares this field with."""
        yield from ()

    def stepped(self, text: str, steps: int) -> str:
        """So many values further on, by its last digits. Empty if there is none."""
        match = re.search("[0-9]{1,30}$", text)
        if match is None or (number := int(match[0]) + steps) < 0:
            return ""
        return text[: match.start()] + str(number).zfill(len(match[0]))


class Ladder(Domain):
    """Values in order, each of which is a whole number of steps."""

    def __init__(self, field: Field, today: datetime.date, scale: Scale) -> None:
        kind, self._scale, (self._first, self._last) = field.kind, scale, scale[:2]
        self._spell: Callable[[int], str] = lru_cache(_REMEMBERED)(
            lambda step: kind.encode(scale.at(step))
        )
        if kind.python is int and kind.encode(1) == "1":
            self._spell = str  # the same, and much faster for a column of keys
        super().__init__(field, today, numbers(self._first, self._last, self._spell))

    def between(self, low: Any, high: Any) -> Texts:
        """The values from `low` to `high`; or, if there are none, as many of the nearest."""
        first, last = self._scale.ceiling(low), self._scale.floor(high)
        shift = max(self._first - first, 0) if last < self._first else 0
        shift = min(self._last - last, 0) if first > self._last else shift
        return numbers(max(first + shift, self._first), min(last + shift, self._last), self._spell)

    def _extremes(self) -> Iterator[str]:
        return map(self._spell, (self._first, self._last)) if self.every.size else iter(())

    def near(self, value: Any, distance: int = 1) -> Iterator[str]:
        step = self._scale.floor(value)
        for nearby in (step, step + distance, step - distance):
            if self._first <= nearby <= self._last:
                yield self._spell(nearby)

    def stepped(self, text: str, steps: int) -> str:
        step = self._scale.floor(self.value(text)) + steps
        return self._spell(step) if self._first <= step <= self._last else ""


class Words(Domain):
    """Text, or digits that are kept as text."""

    def __init__(self, field: Field, today: datetime.date, forms: list[Stencil]) -> None:
        self.forms, self.form = forms, forms[0]
        every = either(form.every() for form in forms) if forms[1:] else self.form.every()
        super().__init__(field, today, every)

    def _extremes(self) -> Iterator[str]:
        return (text for form in self.forms for text in self._extremes_of(form))

    def _extremes_of(self, form: Stencil) -> Iterator[str]:
        random, form = Random(0), form._replace(length=min(form.length, _LONGEST))
        for texts in (
            form.only(PLAIN).sized(1),
            form.only(PLAIN).sized(form.length),
            form.only(string.ascii_lowercase).sized(form.length),
            form.only(string.punctuation + "éŵ£€").sized(form.length),
            form.only('"é, |').sized(form.length),
            form.sized(form.length),
        ):
            if texts.size:
                yield from (texts.at(0), texts.draw(random), texts.at(texts.size - 1))

    def near(self, value: Any, distance: int = 1) -> Iterator[str]:
        """The value, and the starts of it."""
        text = str(value)[: self.form.length]
        return (text[:end] for end in (len(text), 3, 2, 1))


class Lists(Domain):
    """A field that repeats."""

    def __init__(self, field: Field, today: datetime.date, item: Domain) -> None:
        self.item = item
        least, most = field.kind.lengths or (0, None)
        self._usual = min(max(least, _USUAL_VALUES), most or least + _USUAL_VALUES)
        self._lengths = max(least, 1), min(most or self._usual, least + _LONGEST_LIST)
        super().__init__(field, today, self.of(item.every))

    def of(self, items: Texts) -> Texts:
        """Lists of a likely length, whose values are among these."""

        def at(index: int) -> str:
            random = Random(index)
            return list_text(items.draw(random) for _ in range(self._usual))

        return Texts(_MANY_LISTS if items.size else 0, at)

    def _extremes(self) -> Iterator[str]:
        return (list_text([text] * n) for n in self._lengths for text in self.item.extremes)

    def stepped(self, text: str, steps: int) -> str:
        return ""


@lru_cache(256)  # a diff makes a sample for each change, and a long list may have many
def domain_of(field: Field, today: datetime.date, framing: Framing | None = None) -> Domain:
    kind, domain = field.kind, Domain(field, today, one_of(field.kind.choices))
    if kind.lengths:
        domain = Lists(field, today, domain_of(field.replace(kind=kind.single), today, framing))
    elif not kind.choices and (scale := kind.scale(today)):
        domain = Ladder(field, today, scale)
    elif not kind.choices and kind.wording:
        domain = Words(field, today, Stencil.each_of(kind.wording))
    domain.framing = framing
    return domain
