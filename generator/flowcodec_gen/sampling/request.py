"""What is asked of a sample."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from random import Random

MOST_RECORDS = 10_000_000


class SamplingError(ValueError):
    """No such file can be made. The message says why."""


class Style(StrEnum):
    """How values are chosen, where no rule decides."""

    PLAUSIBLE = "plausible"
    SPARSE = "sparse"
    """The least that is valid."""
    FULL = "full"
    """Plausible, with every field filled."""
    EDGE = "edge"
    """The longest texts, extreme numbers and dates, any code, and odd characters."""


@dataclass(frozen=True)
class Request:
    seed: int
    today: datetime.date
    records: int | None
    style: Style
    pins: Mapping[str, str]
    occurrences: Mapping[str, int]
    params: Mapping[str, str]
    strict: bool
    take: int = 0
    """How many times it has been tried before."""

    def random(self, *purpose: str) -> Random:
        """A stream for one purpose, so that a change to one field leaves the others as they were.

        A text seed is hashed in the same way by every process.
        """
        return Random("/".join([str(self.seed), str(self.take), *purpose]))
