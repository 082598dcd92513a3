"""The texts that a field may hold. The field's own kind has the last word on each."""

import datetime
import math
import string
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from flowcodec.toolkit import (
    Code,
    Constant,
    Date,
    Digits,
    Fault,
    Fixed,
    Integer,
    Reading,
    Text,
    Time,
    Timestamp,
)

from ..language.model import Field
from .forms import PLAIN, Form, Run
from .texts import Texts, numbers, one_of

_DAY = 86_400
_REMEMBERED = 4096
_LONGEST = 10_000
"""Characters in an extreme text, whatever LNG allows: a line has a limit too."""


class Domain:
    """A field whose texts can be listed, and the base of those that cannot."""

    def __init__(self, field: Field, today: datetime.date, every: Texts) -> None:
        self.field = field
        self.every = every
        """Nearly all of these are admitted."""
        self._today = today
        self.value: Callable[[str], Any] = lru_cache(_REMEMBERED)(self._value)
        """What a rule sees of a text that has no error; None if it is empty."""

    def _value(self, text: str) -> Any:
        return self.field.kind.decode(text, Reading(self._today)) if text.strip(" ") else None

    def faults(self, text: str) -> list[Fault]:
        """All that a check would say of `text`."""
        if not text.strip(" "):
            return [Fault("missing", "is mandatory")] if self.field.mandatory else []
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


class Scale(Domain):
    """Values in order, each of which is a whole number of steps."""

    def __init__(
        self,
        field: Field,
        today: datetime.date,
        bounds: tuple[Any, Any],
        steps: Callable[[Any], Fraction | int],
        value_at: Callable[[int], object],
    ) -> None:
        kind = field.kind
        self._steps = lru_cache(_REMEMBERED)(steps)
        self._spell: Callable[[int], str] = lru_cache(_REMEMBERED)(
            lambda step: kind.encode(value_at(step))
        )
        if isinstance(kind, Integer) and not kind.width:
            self._spell = str  # the same, and much faster for a column of keys
        self._first, self._last = math.ceil(steps(bounds[0])), math.floor(steps(bounds[1]))
        super().__init__(field, today, numbers(self._first, self._last, self._spell))

    def between(self, low: Any, high: Any) -> Texts:
        """The values from `low` to `high`; or, if there are none, as many of the nearest."""
        first, last = math.ceil(self._steps(low)), math.floor(self._steps(high))
        shift = max(self._first - first, 0) if last < self._first else 0
        shift = min(self._last - last, 0) if first > self._last else shift
        return numbers(max(first + shift, self._first), min(last + shift, self._last), self._spell)

    def _extremes(self) -> Iterator[str]:
        return map(self._spell, (self._first, self._last)) if self.every.size else iter(())

    def near(self, value: Any, distance: int = 1) -> Iterator[str]:
        step = math.floor(self._steps(value))
        for nearby in (step, step + distance, step - distance):
            if self._first <= nearby <= self._last:
                yield self._spell(nearby)


class Wording(Domain):
    """Text, or digits that are kept as text."""

    def __init__(self, field: Field, today: datetime.date, form: Form) -> None:
        self.form = form
        super().__init__(field, today, form.every())

    def _extremes(self) -> Iterator[str]:
        random, form = Random(0), self.form._replace(length=min(self.form.length, _LONGEST))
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


@lru_cache(256)  # a diff makes a sample for each change, and a long list may have many
def domain_of(field: Field, today: datetime.date) -> Domain:
    kind = field.kind
    match kind:
        case Constant():
            return Domain(field, today, one_of([kind.text]))
        case Code():
            return Domain(field, today, one_of(kind.codes.by_text))
        case Text():
            return Wording(field, today, Form.of(kind))
        case Digits():
            return Wording(field, today, Form((Run(string.digits, 1, kind.length),), kind.length))
        case Integer() | Fixed() if kind.among:
            return Domain(field, today, one_of(map(kind.encode, kind.among)))
        case Integer() | Fixed():
            return Scale(
                field,
                today,
                kind.bounds(today),
                lambda number: Fraction(number) * 10**kind.places,
                lambda step: Decimal(f"{step}E-{kind.places}"),
            )
        case Date():
            day = datetime.date
            return Scale(field, today, kind.bounds(today), day.toordinal, day.fromordinal)
        case Time():
            return Scale(
                field,
                today,
                (datetime.time.min, datetime.time.max),
                _seconds,
                lambda step: _moment(_DAY + step).time(),
            )
        case Timestamp():
            unit = 60 if kind.length == 12 else 1
            return Scale(
                field,
                today,
                (datetime.datetime.min, datetime.datetime.max),
                lambda moment: Fraction(moment.toordinal() * _DAY + _seconds(moment), unit),
                lambda step: _moment(step * unit),
            )
    raise TypeError(f"no samples of {type(kind).__name__}")


def _seconds(moment: datetime.time | datetime.datetime) -> int:
    return moment.hour * 3600 + moment.minute * 60 + moment.second


def _moment(seconds: int) -> datetime.datetime:
    return datetime.datetime.min + datetime.timedelta(seconds=seconds - _DAY)
