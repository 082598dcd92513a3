"""Records rolled up to those who own them, by a plugin that knows the flow."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from flowcodec import Schema

from ..files.notices import Notice
from .tally import Group


@dataclass(frozen=True)
class Csep:
    """A connected system exit point, as far as it is under one licence holder."""

    id: str | None
    meter_points: int
    annual_quantity: int


@dataclass(frozen=True)
class LicenceHolder:
    code: str | None
    name: str | None
    meter_points: int
    annual_quantity: int
    cseps: Sequence[Csep]


@dataclass(frozen=True)
class Organisation:
    name: str | None
    """None for the licence holders that are unlisted, or not given."""
    meter_points: int
    annual_quantity: int
    licence_holders: Sequence[LicenceHolder]


class RollUp(NamedTuple):
    organisations: Sequence[Organisation]
    shared_cseps: Mapping[str, Sequence[str]]
    warnings: Sequence[Notice]


class Plugin(Protocol):
    """An entry point of the group `flowcodec.summary`."""

    BY: Sequence[str]
    QUANTITY: str
    KEY: str

    def applies_to(self, schema: Schema) -> bool: ...

    def roll_up(self, schema: Schema, groups: Iterable[Group], repeats: int) -> RollUp:
        """From the sums of QUANTITY for each BY, and how many rows repeat a KEY."""
