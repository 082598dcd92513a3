"""Checks that lines can be cut as the spec says, and that kindred records are alike."""

from collections.abc import Iterator
from typing import Any

from flowcodec.toolkit import Field, cell_fields, counted

from ..language.expressions import PREVIOUS, Reference
from ..language.model import Flow
from ..language.problems import Problem
from ..language.resolve.fields import UNKNOWN


def lengths(flow: Flow) -> Iterator[Problem]:
    dialect = flow.dialect
    for record in flow.records:
        varying = [f for f in record.fields if (ends := f.kind.lengths) and ends[0] != ends[1]]
        for field in (field for field in varying if not field.times):
            later = record.fields[record.position(field) + 1 :]
            may_stop = dialect.trim or any(each.may_be_absent for each in record.fields)
            if field is not varying[-1] or (may_stop and (later or field.option != "M")):
                message = (
                    f"{field.name} has as many values as its line has room for, so no later list "
                    "may vary, and no line may stop short; say what tells its length, as `times N`"
                )
                yield Problem(field.place, message)
        if dialect.fixed and record.ignored:
            message = "in a fixed width, declare it with `may be absent`, or reserve its place"
            yield Problem(record.ignored[0].place, message)
        if dialect.length and varying:
            message = (
                f"every line has {dialect.length:,} characters, so a list's length cannot vary"
            )
            yield Problem(varying[0].place, f"{message}; write `fixed` alone")
        elif dialect.length and all(field.kind is not UNKNOWN for field in record.fields):
            size = sum(cell.width for cell in cell_fields(record))
            if size != dialect.length:
                message = f"{record.name} has {counted(size, 'character')}, not {dialect.length:,}"
                cure = f"; end it with `reserved {dialect.length - size}`" * (size < dialect.length)
                yield Problem(record.place, message + cure)
        if dialect.headings and (record.spare or any(f.kind.lengths for f in record.fields)):
            message = "under headings each column is one field: no list, sign or reserved one"
            yield Problem(record.place, message)


def variants(flow: Flow) -> Iterator[Problem]:
    """What others read of a record, each of its variants must have too."""
    for record in flow.records:
        of_tallies = (each for tally in record.tallies for each in tally.references)
        for reference in (each for each in record.operands if isinstance(each, Reference)):
            owner = record.role if reference.owner == PREVIOUS else reference.owner
            yield from _lacks(flow, owner, reference) if reference.owner != record.name else ()
        for reference in of_tallies:
            yield from _lacks(flow, reference.owner, reference)


def _lacks(flow: Flow, owner: str | None, reference: Reference) -> Iterator[Problem]:
    for kind in flow.kinds_of(owner or ""):
        own = kind.field(reference.field.name)
        if own is None or _type(own) != _type(reference.field):
            lack = "has no" if own is None else "has another type or OPT for"
            message = f"{kind.name}, a variant of {owner}, {lack} {reference.field.name}"
            yield Problem(reference.place, message)


def _type(field: Field[Any]) -> object:
    kind = field.kind
    return kind.python, kind.single.python, kind.domain, kind.single.code_list, field.mandatory


def sharing(flow: Flow) -> Iterator[Problem]:
    """A shared class cannot depend on any one flow."""
    unshared = {enum.name for enum in flow.enums if not enum.home}
    for record in flow.records:
        for field in (f for f in record.fields if record.home and f.enum in unshared):
            message = f"{record.name} is shared, so its code list {field.enum} must be shared too"
            yield Problem(field.place, message)
