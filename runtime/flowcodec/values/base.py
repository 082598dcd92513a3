"""What every kind of value provides."""

import datetime
from typing import ClassVar, Generic, TypeVar

from ..frozen import Frozen
from .regex import Alphabet

T = TypeVar("T")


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


class Reading:
    """The circumstances in which a value is read, and the remarks made on it."""

    __slots__ = ("day_first", "remarks", "today")

    def __init__(self, today: datetime.date, day_first: bool = False) -> None:
        self.today = today
        self.day_first = day_first
        self.remarks: list[Fault] = []

    def remark(self, code: str, problem: str, detail: str = "") -> None:
        """Note a deviation or warning."""
        self.remarks.append(Fault(code, problem, detail))


class Kind(Frozen, Generic[T]):
    """A kind of value, with the limits that one field puts on it."""

    length: int
    """LNG."""

    keeps_spaces: ClassVar[bool] = False
    """Whether spaces around the text are part of the value."""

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

    def text_for(self, given: object) -> str:
        """As `encode`, for a program's value that may be text already: ours, or ISO 8601."""
        return str.__str__(given) if isinstance(given, str) else self.encode(given)

    def pattern(self, alphabet: Alphabet, today: datetime.date) -> str:
        """Matches only text that is not blank, and that decodes without a remark."""
        raise NotImplementedError

    def describe(self) -> str:
        """What is allowed, in words."""
        raise NotImplementedError


def wrong_type(value: object, wanted: str) -> Fault:
    """The fault of giving `value` to a field of another type."""
    return Fault("wrong-type", f"must be {wanted}, not {type(value).__name__}")
