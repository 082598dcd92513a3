"""What has changed about the keys that may not repeat."""

from collections.abc import Iterator

from flowcodec import Severity
from flowcodec.toolkit import listed

from ..analysis.edges import examples
from ..language.model import Record, Unique
from .claims import Claim, Risk, Trial, Way, risks


def compare_keys(way: Way) -> Iterator[Claim]:
    for old, new in way.match.record_pairs():
        yield from _keys(way, old, new)


def _keys(way: Way, old: Record, new: Record) -> Iterator[Claim]:
    before = {frozenset(unique.fields): unique for unique in _errors_last(old)}
    after = {_key_fields(way, new, unique): unique for unique in _errors_last(new)}
    for fields, either in (before | after).items():
        a, b = before.get(fields), after.get(fields)
        names = listed(either.fields, "with")
        if (a and a.severity) != (b and b.severity):
            now, was = (_REPEATS[unique.severity if unique else None] for unique in (b, a))
            at = risks(_key_risk(way, old, new, b), _key_risk(way.back, new, old, a))
            text = f"a repeat of {new.name}.{names} is now {now}; it was {was}"
            yield Claim("unique-changed", text, (b or new).place, new.name, either.fields[0], at)
        elif a and b and a.doc != b.doc:
            text = f"in {new.name}, the rule that {names} is unique is documented differently"
            yield Claim("documentation-changed", text, b.place, new.name)


_REPEATS = {Severity.ERROR: "an error", Severity.WARNING: "a warning", None: "allowed"}


def _errors_last(record: Record) -> list[Unique]:
    return sorted(record.unique, key=lambda unique: unique.severity is Severity.ERROR)


def _key_fields(way: Way, reader: Record, unique: Unique) -> frozenset[str]:
    """In the names of the source."""
    mates = way.match.reverse.fields
    return frozenset(mates.get((reader.name, n), ("", f"new {n}"))[1] for n in unique.fields)


def _key_risk(way: Way, source: Record, reader: Record, unique: Unique | None) -> Risk:
    if unique is None or unique.severity is not Severity.ERROR:
        return None
    version, fields = way.match.source, _key_fields(way, reader, unique)
    if any(u.severity is Severity.ERROR and fields >= {*u.fields} for u in source.unique):
        return None
    kinds = {(source.name, f.name): f.kind for f in source.fields if f.name in fields}
    pins = {key: text for key, kind in kinds.items() for text in examples(kind, way.today)[:1]}
    paths = version.paths_of(source.name)
    repeating = [path[:depth] for path in paths for depth in range(len(path), 0, -1)]
    twice = [{path: 2} for path in repeating if version.slots[path].most != 1]
    if len(paths) > 1:
        twice.append({path: max(version.slots[path].least, 1) for path in paths})
    return [Trial(source.name, pins, counts) for counts in twice] or None
