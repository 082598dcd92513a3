"""Which meter points the receiver of an SMU answers for, and who ships to them."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Registration:
    """A shipper's standing at one meter point, as far as the register tells."""

    shipper: str | None = None
    role: Literal["current", "proposed"] | None = None

    def __post_init__(self) -> None:
        if self.shipper is not None and len(self.shipper) > 3:
            raise ValueError(f"shipper must be a short code, not {self.shipper!r}")
        if self.role not in (None, "current", "proposed"):
            raise ValueError(f'role must be "current", "proposed" or None, not {self.role!r}')


Found = Registration | Sequence[Registration] | str | bool | None
"""For one MPRN: its registrations, its shipper's short code, or just whether it is there."""
Register = Callable[[int], Found] | Mapping[int, Found] | Container[int]
"""Any lookup by MPRN: a function, a mapping or a set."""
Lookup = Callable[[int], Sequence[Registration]]


def as_lookup(register: Register) -> Lookup:
    if isinstance(register, CompactRegister):
        return register
    if isinstance(register, str | bytes) or not (
        callable(register) or isinstance(register, Container)
    ):
        raise TypeError("the register must be a lookup by MPRN; read_register(path) gives one")
    if isinstance(register, Collection) and isinstance(next(iter(register), 0), str | bytes):
        # None would be found, and every record would be rejected.
        raise TypeError("the register's MPRNs must be of type int, not text")
    if isinstance(register, Mapping):
        return lambda mprn: _registrations(register.get(mprn))
    if callable(register):
        return lambda mprn: _registrations(register(mprn))
    return lambda mprn: _registrations(mprn in register)


def _registrations(found: Found) -> Sequence[Registration]:
    match found:
        case None | False:
            return ()
        case True:
            return (Registration(),)
        case str():
            return (Registration(found or None),)
        case Registration():
            return (found,)
        case list() | tuple() if all(isinstance(each, Registration) for each in found):
            return tuple(found)
    raise TypeError(f"the register must give a Registration or None, not {type(found).__name__}")


_BUCKETS = 4093
_INDEX_BITS = 30
"""What 64 bits leave beside the ten digits of an MPRN."""


class CompactRegister:
    """Eight bytes a row, where a dict would take ten times that.

    A row is its MPRN and the index of its registration, packed in one number. Rows are spread
    over sorted buckets, so that sorting never holds more than a few as Python objects.
    """

    def __init__(self, rows: Iterable[tuple[int, str, str]]) -> None:
        """Each row is an MPRN, a shipper and a role. Either text may be empty."""
        indexes: dict[tuple[str, str], int] = {}
        self._buckets = buckets = [array("Q") for _ in range(_BUCKETS)]
        for mprn, shipper, role in rows:
            index = indexes.setdefault((shipper, role), len(indexes))
            buckets[mprn % _BUCKETS].append(mprn << _INDEX_BITS | index)
        for bucket in buckets:
            bucket[:] = array("Q", sorted(bucket))
        self._registrations = [
            Registration(shipper or None, ROLES[role]) for shipper, role in indexes
        ]

    def __call__(self, mprn: int) -> list[Registration]:
        bucket, least = self._buckets[mprn % _BUCKETS], mprn << _INDEX_BITS
        start = bisect_left(bucket, least)
        end = bisect_left(bucket, least + (1 << _INDEX_BITS), start)
        return [self._registrations[row - least] for row in bucket[start:end]]


ROLES: Mapping[str, Literal["current", "proposed"] | None] = {
    "current": "current",
    "proposed": "proposed",
    "": None,
}
