"""Which fields are sensitive, beyond those that a spec marks."""

from collections.abc import Iterator, Mapping

from ..expressions import PREVIOUS, Tally, Term, leaves
from ..model import Record

_Address = tuple[str | None, str]
"""A record, and one of its fields."""


def with_sensitivity(records: Mapping[str, Record]) -> dict[str, Record]:
    """A field keeps the mark in a variant, and passes it to all that is worked out from it."""
    marked: set[_Address] = {
        (name, field.name)
        for name, record in records.items()
        for field in record.fields
        if field.sensitive
    }
    sources: dict[_Address, set[_Address]] = {
        (name, field.name): {(record.base, field.name)}
        for name, record in records.items()
        for field in record.fields
    }
    for name, record in records.items():
        for field, term in record.derived:
            sources.setdefault((name, field), set()).update(_read(term, record, records))
    while more := {each for each, read in sources.items() if read & marked} - marked:
        marked |= more
    return {
        name: record.replace(
            fields=tuple(f.replace(sensitive=(name, f.name) in marked) for f in record.fields)
        )
        for name, record in records.items()
    }


def _read(term: Term, record: Record, records: Mapping[str, Record]) -> Iterator[_Address]:
    """Another record may turn out to be any of its variants. A plain count reads no field."""
    for leaf in leaves(term):
        for reference in leaf.references if isinstance(leaf, Tally) else [leaf]:
            owner = record.role if reference.owner == PREVIOUS else reference.owner
            yield owner, reference.field.name
            if reference is not leaf or reference.owner != record.name:
                yield from (
                    (n, reference.field.name) for n, r in records.items() if r.base == owner
                )
