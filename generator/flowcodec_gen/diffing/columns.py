"""Fields that are added, removed or moved. A file knows a field only by its position."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from flowcodec.toolkit import listed

from ..analysis.edges import examples
from ..language.model import Field, Record
from ..versions.parts import Site, columns
from .annotations import is_argument
from .claims import Claim, Risk, Trial, Way, about, either, risks
from .spans import compare_spans
from .values import shared

_MOST_COLUMNS = 4
_MOST_MOVES = 12
"""Beyond this many, a person would say that the record has been shuffled."""


def compare_columns(way: Way) -> Iterator[Claim]:
    for old, new in way.match.record_pairs():
        if by_columns(way, old, new):
            yield from _Arrangement(way, old, new).claims()
        elif way.match.source.flow.dialect.fixed == way.match.target.flow.dialect.fixed:
            yield from compare_spans(way, old, new)
        else:  # every position has another meaning, and the change of framing says so
            yield from (
                replace(c, risks={}, silent=False) for c in _Arrangement(way, old, new).claims()
            )


def by_columns(way: Way, *records: Record) -> bool:
    """Whether each field is one column."""
    is_fixed = any(version.flow.dialect.fixed for version in (way.match.source, way.match.target))
    return not (is_fixed or any(r.spare or any(f.kind.lengths for f in r.fields) for r in records))


class _Arrangement:
    """The fields of one record, in both versions."""

    def __init__(self, way: Way, old: Record, new: Record) -> None:
        self._way, self._old, self._new = way, old, new
        self._places = {field.name: at for at, field in enumerate(columns(new))}
        mates = ((field, way.match.mate(old, field)) for field in columns(old))
        self._mates = {field.name: mate.name for field, mate in mates if mate}
        self._was = {
            self._mates[field.name]: at
            for at, field in enumerate(columns(old))
            if field.name in self._mates
        }
        """Of each field that both have, by its new name: its old position."""
        self._swaps, self._moves = _reordering(list(self._was), self._places)
        self._stirred = {name for some in (*self._swaps, *self._moves) for name in some}

    def claims(self) -> Iterator[Claim]:
        for at, field in enumerate(columns(self._old)):
            if field.name not in self._mates:
                yield self._removed(at, field)
        for at, field in enumerate(columns(self._new)):
            if field.name not in self._was:
                yield self._added(at, field)
        if len(self._swaps) + len(self._moves) > _MOST_MOVES:
            yield self._shuffled()
        else:
            yield from self._each_move()

    def _shuffled(self) -> Claim:
        names = [name for name in self._was if name in self._stirred]
        text = f"and {len(names) - 1:,} other fields have moved"
        return self._reordered("field-moved", names, text, set(range(len(self._places))))

    def _each_move(self) -> Iterator[Claim]:
        for a, b in self._swaps:
            text = f"and {b} have swapped places"
            both = self._was[a], self._was[b]
            yield replace(self._reordered("fields-swapped", (a, b), text, {*both}), swapped=both)
        for names in self._moves:
            others = f"and {listed(names[1:], 'and')} have" if names[1:] else "has"
            was, now = self._was[names[0]], self._places[names[0]]
            text = f"{others} moved from field {was + 1} to {self._position(now)}"
            yield self._reordered(
                "field-moved", names, text, self._shifted(was) | self._shifted(now)
            )

    def _removed(self, at: int, field: Field) -> Claim:
        site = Site(self._new, field.replace(place=self._new.place))
        if field.ignored:
            text = "is no longer tolerated as a trailing field"
            return about(
                site, "ignored-field-removed", text, self._way.risks(_tail, self._old, self._new)
            )
        return self._shifting(site, "field-removed", f"is removed; it was field {at + 1}", at, True)

    def _added(self, at: int, field: Field) -> Claim:
        site = Site(self._new, field)
        if field.ignored:
            text = "is now tolerated as a trailing field"
            return about(
                site, "ignored-field-added", text, self._way.risks(_tail, self._old, self._new)
            )
        option = "mandatory" if field.mandatory else "optional"
        text = f"is added, {option}, as {self._position(at)}"
        return self._shifting(site, f"{option}-field-added", text, at, is_argument(field))

    def _position(self, at: int) -> str:
        return f"field {at + 1}" + (f", after {columns(self._new)[at - 1].name}" if at else "")

    def _shifted(self, at: int) -> set[int]:
        """The columns around this one, as far as the first on each side that is undisturbed."""
        steady = [
            place
            for name, place in self._was.items()
            if self._places[name] == place and name not in self._stirred
        ]
        start = max((place + 1 for place in steady if place < at), default=0)
        return set(range(start, min((p for p in steady if p > at), default=len(self._places))))

    def _shifting(self, site: Site, kind: str, text: str, at: int, api: bool) -> Claim:
        return self._claim(site, kind, text, self._shifted(at), api)

    def _claim(self, site: Site, kind: str, text: str, span: set[int], api: bool) -> Claim:
        ways = ((self._way, self._old, self._new), (self._way.back, self._new, self._old))
        name = site.field.name
        was = next((old for old, new in self._mates.items() if new == name), name)
        backward = misreading_trials(*ways[0], span, subject=was)
        forward = misreading_trials(*ways[1], span, subject=name)
        at = risks(
            either([backward, _refusal_trials(*ways[0], span)]),
            either([forward, _refusal_trials(*ways[1], span)]),
        )
        return about(site, kind, text, at, api, silent=either([backward, forward]) is not None)

    def _reordered(self, kind: str, names: Sequence[str], text: str, span: set[int]) -> Claim:
        site = Site(self._new, columns(self._new)[self._places[names[0]]])
        if self._way.match.source.flow.dialect.headings:
            text += ", which matters to a file with no heading row"
        claim = self._claim(site, kind, text, span, api=False)
        return replace(claim, silent=claim.silent or self._would_pass_alone(names))

    def _would_pass_alone(self, names: Sequence[str]) -> bool:
        """Whether, but for fields added and removed, the move would be a silent misread.

        It is still worth the warning: whoever mends the number of fields will meet it.
        """
        if len(self._was) == len(self._places) == len(columns(self._old)):
            return False
        old, new = (
            record.replace(fields=tuple(f for f in columns(record) if f.name in both), ignored=())
            for record, both in ((self._old, self._mates), (self._new, self._was))
        )
        alone = _Arrangement(self._way, old, new)
        return any(claim.misreads and claim.field == names[0] for claim in alone.claims())


def _reordering(
    before: list[str], places: dict[str, int]
) -> tuple[list[tuple[str, str]], list[list[str]]]:
    """The fewest swaps, and moves of neighbouring fields, that turn one order into the other."""
    after = sorted(before, key=places.__getitem__)
    became = dict(zip(before, after, strict=True))
    swaps = [(a, b) for a, b in became.items() if became[b] == a and places[a] > places[b]]
    swapped = {a: b for pair in swaps for a, b in (pair, pair[::-1])}
    rest = _moves([swapped.get(name, name) for name in before], after)
    moves = _moves(before, after)
    return (swaps, rest) if len(swaps) + len(rest) <= len(moves) else ([], moves)


def _moves(before: list[str], after: list[str]) -> list[list[str]]:
    """All but the longest sequence that keeps its order, in runs that went together."""
    rank = {name: at for at, name in enumerate(after)}
    ends: list[int] = []
    previous: dict[int, int | None] = {}
    for at in (rank[name] for name in before):
        length = bisect_left(ends, at)
        previous[at] = ends[length - 1] if length else None
        ends[length : length + 1] = [at]
    stayed, last = set(), ends[-1] if ends else None
    while last is not None:
        stayed.add(last)
        last = previous[last]
    runs = groupby(enumerate(before), lambda p: None if rank[p[1]] in stayed else rank[p[1]] - p[0])
    return [[name for _, name in run] for distance, run in runs if distance is not None]


def _displaced(way: Way, source: Record, reader: Record) -> dict[int, tuple[Field, Field]]:
    """Each column that one field writes and another reads."""
    return {
        at: (field, other)
        for at, (field, other) in enumerate(zip(columns(source), columns(reader), strict=False))
        if way.match.fields.get((source.name, field.name)) != (reader.name, other.name)
    }


def _pinned(way: Way, source: Record, texts: dict[str, str]) -> Trial:
    """With no heading row, which would tell the fields apart."""
    dialect = way.match.source.flow.dialect.replace(headings=False)
    pins = {(source.name, name): text for name, text in texts.items()}
    return Trial(source.name, pins, dialect=dialect)


def _may_line_up(way: Way, source: Record, reader: Record) -> bool:
    """Whether a line can have a number of fields that is no error to the reader."""
    ours, theirs = way.match.source.flow, way.match.target.flow
    # A closing separator that only one version has is an empty field to the other.
    extra = ours.dialect.closing_separator - theirs.dialect.closing_separator
    surplus = source.fields[len(columns(reader)) :]
    if len(columns(source)) + extra < len(reader.fields) or any(f.mandatory for f in surplus):
        return False
    # Empty fields at the end pass for padding, if the header has some too.
    spare = ours.header.fields[len(theirs.header.fields) :] if ours.header and theirs.header else ()
    padded = bool(spare) and not any(field.mandatory for field in spare)
    return len(surplus) <= max(-extra, 0) or padded


def _takes_whole_lines(way: Way, reader: Record) -> bool:
    """A table of one column of text does, if a line has another separator than its own."""
    ours, own = way.match.source.flow.dialect, way.match.target.flow.dialect.separator
    is_text = len(reader.fields) == 1 and reader.fields[0].kind.domain == "T"
    return is_text and not reader.identifier and {ours.separator, *ours.other_separators} != {own}


def misreading_trials(
    way: Way, source: Record, reader: Record, span: Collection[int], subject: str = ""
) -> Risk:
    """Files whose lines pass, with a value in the wrong field in one of these columns.

    The first has a value for the field `subject`, if that can be.
    """
    if not by_columns(way, source, reader):
        return [Trial(source.name, shows="misreading")]
    if not _may_line_up(way, source, reader):
        return [] if _takes_whole_lines(way, reader) else None
    quiet = {field.name: "" for field in source.fields[len(columns(reader)) :]}
    loud: dict[str, str] = {}

    for at, (field, other) in _displaced(way, source, reader).items():
        texts = shared(field.kind, other.kind, way.today)
        may_be_empty = all(f.ignored or not f.mandatory for f in (field, other))
        if texts is None and not may_be_empty:
            return None
        text = texts[len(quiet) % min(len(texts), 3)] if texts else ""
        quiet[field.name] = "" if may_be_empty else text
        if at in span and texts is not None and {field.constant, other.constant} != {text}:
            loud[field.name] = text
    names = sorted(loud, key=lambda name: name != subject)
    filled = [names[:2], *([name] for name in names[:_MOST_COLUMNS]), names]
    pins = ({name: loud[name] for name in some} for some in filled)
    trials = (_pinned(way, source, some | quiet | some) for some in pins)
    return [replace(trial, shows="misreading") for trial in trials] if loud else None


def impostor_risk(way: Way, record: Record) -> Risk:
    """If another record has taken its identifier, a line may pass for one of that."""
    target, own = way.match.target.flow, way.match.records.get(record.name)
    heirs = (r for r in target.records if r.identifier == record.identifier and r.name != own)
    return either(misreading_trials(way, record, heir, range(len(record.fields))) for heir in heirs)


def agreeable(way: Way, source: Record) -> dict[tuple[str, str], str]:
    """Texts for the columns that have changed, such that the reader is not troubled by them."""
    reader = way.match.target.records.get(way.match.records.get(source.name, ""))
    pins = {}
    others = reader.fields if reader and by_columns(way, source, reader) else ()
    for field, other in zip(source.fields, others, strict=False):
        if field.is_derived or (field.kind, field.mandatory) == (other.kind, other.mandatory):
            continue
        if not (field.mandatory or other.mandatory):
            pins[source.name, field.name] = ""
        elif texts := shared(field.kind, other.kind, way.today):
            pins[source.name, field.name] = texts[0]
    return pins


def _refusal_trials(way: Way, source: Record, reader: Record, span: Collection[int]) -> list[Trial]:
    if not len(reader.fields) <= len(source.fields) <= len(columns(reader)):
        return [Trial(source.name)]
    fields = [field for at, (field, _) in _displaced(way, source, reader).items() if at in span]
    return [_pinned(way, source, some) for some in (_filled(way, fields), {})]


def _filled(way: Way, fields: Sequence[Field]) -> dict[str, str]:
    """A text for each, as long as it may be, since that is the likeliest not to fit elsewhere."""
    texts = {f.name: examples(f.kind, way.today) for f in fields}
    return {name: max(some, key=len) for name, some in texts.items() if some}


def _tail(way: Way, source: Record, reader: Record) -> Risk:
    """The risk from trailing fields that one version tolerates, and the other has elsewhere."""
    strays = [
        at
        for at, field in enumerate(columns(source))
        if field.ignored and (at >= len(columns(reader)) or at in _displaced(way, source, reader))
    ]
    fields = columns(source)[len(source.fields) : max(strays, default=-1) + 1]
    return [_pinned(way, source, _filled(way, fields))] if strays else None
