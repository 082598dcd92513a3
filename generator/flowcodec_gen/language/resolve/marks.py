"""What tells the lines of a flow apart: constants, as few as will do, and each `when`."""

from collections.abc import Collection, Iterator
from itertools import combinations

from flowcodec.toolkit import Dialect, Mark, folded, framing_of, precedence

from ..expressions import FILENAME, PREVIOUS, THIS, Reference, Test, parts_of
from ..model import Record
from ..problems import Problems, where
from .cells import cells_of, starts_of
from .fields import UNKNOWN

_Print = dict[int, str]
"""What some constants put at each position."""


def resolve_marks(
    records: list[Record], unmarked: Collection[str], dialect: Dialect, problems: Problems
) -> dict[str, tuple[Mark, ...]]:
    """By record; nothing where the first field is enough. `unmarked` say `otherwise`."""
    constants = {record.name: _constants(record, dialect) for record in records}
    firsts = {folded(r.identifier) for r in records if r.identifier and not r.when and not r.spare}
    if len(firsts) == len(records) and not (dialect.fixed or unmarked):
        return {}
    if len(records) == 1 and not records[0].when and not records[0].identifier:
        return {}  # a plain table
    if any(field.kind is UNKNOWN for r in records for field in r.fields) or not all(
        record.fields for record in records
    ):
        return {}
    chosen = {name: [] if name in unmarked else list(own)[:1] for name, own in constants.items()}
    for pair in combinations([name for name in constants if name not in unmarked], 2):
        ours, theirs = (constants[name] for name in pair)
        telling = [(x, y) for x in ours for y in theirs if _clash(ours[x], theirs[y])]
        if not any(x in chosen[pair[0]] and y in chosen[pair[1]] for x, y in telling):
            for name, more in zip(
                pair, ([x] for x in telling[0]) if telling else (ours, theirs), strict=True
            ):
                chosen[name] += more
    marks = {}
    for record in records:
        own = (f for f in record.fields if f.name in chosen[record.name])
        fixed = [Mark(field.name, (field.constant or "",)) for field in own]
        marks[record.name] = (*fixed, *_conditions(record, problems))
        is_explained = problems.are_on_the_line_of(record.fields[0].place)
        if not (marks[record.name] or record.when or record.name in unmarked or is_explained):
            message = (
                f"{record.name} must have a constant that identifies it, such as "
                f'= "{record.name}" in its first field; or a `when`, or `otherwise`'
            )
            problems.add(record.fields[0].place, message)
    marked = [record.replace(marks=marks[record.name]) for record in records]
    prints = {
        n: {k: v for f in own for k, v in constants[n][f].items()} for n, own in chosen.items()
    }
    for a, b in combinations((r for r in marked if r.marks or r.name in unmarked), 2):
        if _are_confusable(a, b, prints):
            same = (
                f'both have the identifier "{a.identifier}"'
                if prints[b.name]
                else "may be any line"
            )
            message = f"{b.name} and {a.name}, {where(a.fields[0].place, b.place)}, {same}"
            cure = "a second constant or a `when` may tell them apart"
            cure = "a line may meet the `when` of both" if a.when and b.when else cure
            problems.add(b.fields[0].place, f"{message}, so the layout is ambiguous; {cure}")
    return marks


def _placed(record: Record) -> dict[str, int]:
    """Where each cell starts, so long as that does not vary."""
    cells = cells_of(record)
    return {cell.name: at for cell, at in zip(cells, starts_of(cells), strict=False) if at}


def _constants(record: Record, dialect: Dialect) -> dict[str, _Print]:
    starts, prints = _placed(record), {}
    for field in record.fields:
        if field.constant is not None and (start := starts.get(field.name)):
            whole = framing_of(dialect.replace(trim="")).join([field], [field.constant])
            texts = list(whole) if dialect.fixed else [field.constant]
            prints[field.name] = dict(enumerate(texts, start))
    return prints


def _clash(a: _Print, b: _Print) -> bool:
    return any(folded(a[at]) != folded(b[at]) for at in a.keys() & b.keys())


def _conditions(record: Record, problems: Problems) -> Iterator[Mark]:
    for test in parts_of(record.when, needs_all=True) if record.when else ():
        subject = test.subject if isinstance(test, Test) and test.is_membership else None
        if not isinstance(subject, Reference) or subject.owner in (None, FILENAME, PREVIOUS, THIS):
            message = (
                "a record is known by what a field of its own, of a parent or of the header holds: "
                "use `=`, `!=`, `in` and `not in`, joined by `and`"
            )
            problems.add(record.place, message)
            continue
        field, is_own = subject.field, subject.owner == record.name
        if is_own and (field.name not in _placed(record) or field.none is not None):
            problems.add(subject.place, f"{field.name} has a marker, or no fixed place in its line")
        texts = tuple(field.kind.encode(literal.value) for literal in test.tests[0].literals)
        owner = "" if is_own else subject.owner or ""
        yield Mark(field.name, texts, test.tests[0].operator == "in", owner)


def _are_confusable(a: Record, b: Record, prints: dict[str, _Print]) -> bool:
    """Unless no line fits both, or one says more and so comes first."""
    if prints[a.name].keys() != prints[b.name].keys() or _clash(prints[a.name], prints[b.name]):
        return False

    def tests(record: Record) -> dict[object, Mark]:
        own = [mark for mark in record.marks or () if record.when]
        return {(m.owner, m.field) if m.owner else _placed(record).get(m.field): m for m in own}

    ours, theirs = tests(a), tests(b)
    for x, y in ((ours[key], theirs[key]) for key in ours.keys() & theirs.keys()):
        yes, other = (x, y) if x.among else (y, x)
        shared = set(yes.texts).intersection(other.texts)
        if yes.among and (not shared if other.among else shared == set(yes.texts)):
            return False
    return bool(a.when and b.when) or precedence(a) == precedence(b)
