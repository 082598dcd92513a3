"""What every kind of value provides."""

import datetime
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from ..frozen import Frozen
from .cache import Cache
from .characters import Wording
from .code_lists import CodeList
from .regex import Alphabet

T = TypeVar("T")

_LONGEST = 1 << 20


class Fault(Exception):  # noqa: N818 (also carries deviations and warnings)
    """What is wrong or odd about one value.

    `problem` completes a sentence that starts with the field, and gives nothing of the
    value away. `detail` may, and is left out where the value must not be shown.
    """

    __slots__ = ("code", "detail", "problem")

    def __init__(self, code: str, problem: str, detail: str = "") -> None:
        self.code = code
        self.problem = problem
        self.detail = detail


class ItemFault(Fault):
    """A fault in one value of a list."""

    __slots__ = ("number", "text")

    def __init__(self, fault: Fault, number: int, text: str) -> None:
        super().__init__(fault.code, fault.problem, fault.detail)
        self.number = number
        """From 1."""
        self.text = text


class Reading:
    """The circumstances in which a value is read, and the remarks made on it."""

    __slots__ = ("day_first", "fitting", "only_counted", "remarks", "today")

    def __init__(self, today: datetime.date, day_first: bool = False) -> None:
        self.today = today
        self.day_first = day_first
        self.remarks: list[Fault] = []
        self.fitting: set[tuple[str, str, str]] = set()
        """By record and field: texts that have been found to fit, in the search for a cause."""
        self.only_counted: set[tuple[str | None, str]] = set()
        """By record and code: findings of which no more are kept, and so no cause is sought."""

    def remark(self, code: str, problem: str, detail: str = "") -> None:
        """Note a deviation or warning."""
        self.remarks.append(Fault(code, problem, detail))


class Scale(NamedTuple):
    """Values in order, each of which is a whole number of steps."""

    first: int
    last: int
    steps: Callable[[Any], tuple[int, int]]
    """How many steps any value of the type is, as a ratio."""
    at: Callable[[int], Any]

    def floor(self, value: object) -> int:
        above, below = self.steps(value)
        return above // below

    def ceiling(self, value: object) -> int:
        above, below = self.steps(value)
        return -(-above // below)


class Kind(Frozen, Generic[T]):
    """A kind of value, with the limits that one field puts on it."""

    length: int
    """LNG."""

    places = 0
    """DEC."""
    is_free_text: ClassVar[bool] = False
    """Whether it takes any words, so that spaces around them are part of the value."""
    is_number: ClassVar[bool] = False
    is_moment: ClassVar[bool] = False

    @property
    def domain(self) -> str:
        """DOM: T, N, D or M."""
        raise NotImplementedError

    @property
    def python(self) -> type[object]:
        """The type of the values."""
        return type(self.placeholder())

    def placeholder(self) -> T:
        """Fills the place of a faulty value until its record is thrown away."""
        raise NotImplementedError

    def decode(self, text: str, reading: Reading) -> T:
        """The value of `text`, which is not empty. Raises Fault for an error."""
        raise NotImplementedError

    def encode(self, value: object) -> str:
        """The text of `value`, which `decode` then judges. Raises Fault if it has none."""
        raise NotImplementedError

    def pattern(self, alphabet: Alphabet, today: datetime.date) -> str:
        """Matches only text that is not blank, and that decodes without a remark."""
        raise NotImplementedError

    def describe(self) -> str:
        """What is allowed, in words."""
        raise NotImplementedError

    def outline(self) -> str:
        """As `describe`, but a list of codes is only named."""
        return self.describe()

    def text_for(self, given: object) -> str:
        """As `encode`, for a program's value that may be text already."""
        return str.__str__(given) if isinstance(given, str) else self.encode(given)

    def bare(self, text: str) -> str:
        """`text`, less any spaces that are no part of the value."""
        return text if self.is_free_text else text.strip(" ")

    @cached_property
    def parsed(self) -> Cache[str, T]:
        """The value of each text that is known to be clean."""
        kind, reading = self.unbounded(), Reading(datetime.date.min)
        return Cache(lambda text: kind.decode(text, reading))

    @property
    def read_clean(self) -> Callable[[str], T]:
        """The quickest way to the value of a text that is known to be clean."""
        return self.parsed.__getitem__

    # What the generator and the tools ask. Each kind answers those that apply to it.

    @property
    def constant(self) -> str | None:
        """The text that it always holds."""
        return None

    @property
    def code_list(self) -> CodeList[Any] | None:
        return None

    @property
    def sort(self) -> object:
        """Equal for two that differ in no more than their limits and their spelling."""
        return type(self), type(self.single), self.domain

    @property
    def single(self) -> "Kind[Any]":
        """The kind of each value, if it is a list; else itself."""
        return self

    @property
    def lengths(self) -> tuple[int, int | None] | None:
        """If it is a list: the fewest values that it may have, and the most."""
        return None

    @property
    def has_gaps(self) -> bool:
        """If it is a list: whether any of its values may be None."""
        return False

    @property
    def zero_padding(self) -> tuple[int, bool]:
        """How many digits it is written with at least; and whether fewer are read as well."""
        return 0, False

    @property
    def form(self) -> object:
        """How it is written, if not in the usual spelling. Equal for two that are written alike."""
        return None

    @property
    def choices(self) -> Collection[str]:
        """The texts that the spec lists for it."""
        return ()

    @property
    def is_finite(self) -> bool:
        """Whether it reads nothing but its `choices`."""
        return False

    @property
    def wording(self) -> Wording | None:
        return None

    def scale(self, today: datetime.date) -> Scale | None:
        return None

    def writings(self, values: Sequence[T]) -> Iterator[str]:
        """Each value in each way that a file might have it, the usual ways first."""
        return map(self.encode, values)

    @property
    def plain(self) -> Self:
        """The same values in the usual spelling, which is also that of a spec's literals."""
        return self

    def from_plain(self, text: str) -> str:
        """Its own text for one in the usual spelling. Raises Fault."""
        plain = self.plain
        if plain is self or not text:
            return text
        return self.encode(plain.unbounded().decode(text, Reading(datetime.date.min)))

    @property
    def moves(self) -> bool:
        """Whether a bound moves with the calendar."""
        return False

    def excusing(self, code: str) -> Self:
        """Without the limit that gives this fault, if the value is known all the same."""
        if code == "out-of-range":
            return self.unbounded()
        if self.python is not str or self.is_finite:
            return self
        limits: dict[str, dict[str, object]] = {
            "too-long": {"length": _LONGEST},
            "bad-character": {"characters": None},
            "bad-pattern": {"like": (), "or_like": ()},
        }
        return self.replace(**{k: v for k, v in limits.get(code, {}).items() if k in self._known})

    def unbounded(self, only_moving: bool = False) -> Self:
        """Without the range or the values that the spec gives it."""
        return self


def wrong_type(value: object, wanted: str) -> Fault:
    """The fault of giving `value` to a field of another type."""
    return Fault("wrong-type", f"must be {wanted}, not {type(value).__name__}")
