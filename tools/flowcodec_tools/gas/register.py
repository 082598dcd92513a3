"""Which meter points the receiver of an SMU answers for, and who ships to them."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import islice
from numbers import Number
from typing import Any, Literal

Standing = Literal["current", "proposed", "neither"] | None
ROLES: Mapping[str, Standing] = {
    "current": "current",
    "proposed": "proposed",
    "neither": "neither",
    "": None,
}

_EMPTY = ("NoneType", "NAType")
_HOW = (
    "of a table or Series, give set(column) for a column of MPRNs, "
    "or dict(zip(mprns, shippers)) for their shippers too"
)


@dataclass(frozen=True, slots=True)
class Registration:
    """A shipper's standing at one meter point, as far as the register tells."""

    shipper: str | None = None
    role: Standing = None
    """`neither` is for a confirmation that has ended, or that came to nothing."""

    def __post_init__(self) -> None:
        if self.shipper is not None and len(self.shipper) > 3:
            raise ValueError(f"shipper must be a short code, not {self.shipper!r}")
        if self.role not in ROLES.values():
            raise ValueError(
                f'role must be "current", "proposed", "neither" or None, not {self.role!r}'
            )


Found = Registration | Sequence[Registration] | str | bool | None
"""For one MPRN: its registrations, its shipper's short code, or just whether it is there."""
Register = Callable[[int], Found] | Mapping[int, Found] | Container[int]
"""Any lookup by MPRN: a function, a mapping or a set."""
Lookup = Callable[[int], Sequence[Registration]]


def as_lookup(register: Register) -> Lookup:
    """Raises TypeError for one in which no MPRN would be found, so that all would be rejected."""
    if isinstance(register, CompactRegister):
        return register
    if isinstance(register, Mapping):
        _demand_mprns(register)
        for value in islice(register.values(), 1):  # {0: mprn} would never be asked for a value
            _registrations(value)
        return lambda mprn: _registrations(register.get(mprn))
    if callable(register):
        return lambda mprn: _registrations(register(mprn))
    if isinstance(register, str | bytes) or not isinstance(register, Container):
        raise TypeError("the register must be a lookup by MPRN; read_register(path) gives one")
    if hasattr(type(register), "columns"):  # `in` would look among their names
        raise TypeError(f"the register must be a lookup by MPRN, not a table; {_HOW}")
    if hasattr(register, "items"):
        return _labelled(list(register.items()))
    members = register
    if isinstance(register, Collection) and not isinstance(register, range):
        _demand_mprns(register)
        members = register if isinstance(register, Set) else set(register)
    return lambda mprn: _registrations(mprn in members)


def _labelled(pairs: list[tuple[Any, Any]]) -> Lookup:
    """A pandas Series, whose MPRNs are its labels unless those are mere positions."""
    labels = [label for label, _ in pairs]
    if set(labels) == set(range(len(labels))):
        return as_lookup([value for _, value in pairs])
    _demand_mprns(labels)
    found: dict[int, list[Registration]] = defaultdict(list)
    for mprn, value in pairs:
        found[mprn] += _registrations(value)
    return lambda mprn: found.get(mprn, ())


def _demand_mprns(keys: Iterable[object]) -> None:
    """A column with an empty cell has floats for its numbers, and NaN, None or NA for the cell."""
    for kind in set(map(type, keys)):
        if kind is bool or not (issubclass(kind, Number) or kind.__name__ in _EMPTY):
            what = "text" if issubclass(kind, str | bytes) else kind.__name__
            raise TypeError(f"the register's MPRNs must be of type int, not {what}; {_HOW}")


def _registrations(found: Any) -> Sequence[Registration]:
    match found.item() if getattr(found, "shape", None) == () else found:  # one of numpy's
        case None | False:
            return ()
        case True:
            return (Registration(),)
        case str():
            return (Registration(found.strip() or None),)
        case Registration():
            return (found,)
        case list() | tuple() if all(isinstance(each, Registration) for each in found):
            return tuple(found)
    raise TypeError(
        "the register must give a short code, a Registration, a bool or None, "
        f'not {type(found).__name__}; in place of NaN, give "" for no shipper; {_HOW}'
    )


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
        self.notes: list[str] = []
        """What a response that rests on it should say."""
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
