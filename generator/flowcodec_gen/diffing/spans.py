"""Fields that are added, removed or moved, where a field is not simply one column.

In a fixed width it is known by its characters; and lists, signs and reserved cells take room too.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from flowcodec.toolkit import counted, listed

from ..analysis.edges import examples, read
from ..language.model import Field, Record
from ..language.resolve.cells import cells_of, span_of
from ..versions.parts import Site
from .annotations import is_argument
from .claims import Claim, Risk, Trial, Way, about, either, risks

_Spot = tuple[int, int]
"""After how many lists of varying length, and how far after the last."""

_MOST_PINNED = 3


class _Line:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.spans: dict[str, tuple[_Spot, _Spot]] = {}
        """Where each field or sign starts, and where the next does."""
        self.reserved: dict[_Spot, str] = {}
        """The fill of each place that is."""
        signs = {
            spare.cell.name: f"the sign of {spare.sign_of}"
            for spare in record.spare
            if spare.sign_of
        }
        self.end: _Spot = (0, 1)
        for cell in cells_of(record):
            start, span = self.end, span_of(cell)
            self.end = (start[0] + 1, 0) if span is None else (start[0], start[1] + span)
            if record.field(cell.name) or cell.name in signs:
                self.spans[signs.get(cell.name, cell.name)] = start, self.end
            else:
                self.reserved |= dict.fromkeys(_spots(start, self.end), cell.fill)

    def anchor(self, field: Field) -> _Spot:
        """The end that its value is set against."""
        return self.spans[field.name][field.align == "right" and field.kind.lengths is None]

    def words(self, name: str) -> str:
        (lists, first), (_, after) = self.spans[name]
        place = f"{first}..{after - 1}" if after > first + 1 else str(first)
        return f"{first + 1} past a list" if lists else f"at {place}"


def _spots(start: _Spot, end: _Spot) -> list[_Spot]:
    return [(start[0], at) for at in range(start[1], end[1])] if start[0] == end[0] else [start]


def compare_spans(way: Way, old: Record, new: Record) -> Iterator[Claim]:
    before, after = _Line(old), _Line(new)
    mates = {f.name: mate for f in old.fields if (mate := way.match.mate(old, f)) in new.fields}
    for field in (field for field in old.fields if field.name not in mates):
        at = risks(*_one_sided(way, before, after, field))
        text = f"is removed; it was {before.words(field.name)}"
        yield about(Site(new, field.replace(place=new.place)), "field-removed", text, at, True)
    for field in (field for field in new.fields if field not in mates.values()):
        at = risks(*_one_sided(way.back, after, before, field)[::-1])
        option = "mandatory" if field.mandatory else "optional"
        text = f"is added, {option}, {after.words(field.name)}"
        yield about(Site(new, field), f"{option}-field-added", text, at, is_argument(field))
    pairs = [(f, m) for f in old.fields if (m := mates.get(f.name))]
    moves = [*_moves(way, before, after, pairs)]
    yield from moves or _encroachments(way, before, after, pairs)
    if before.end != after.end and before.end[0] == after.end[0]:
        unit = "character" if way.match.target.flow.dialect.fixed else "field"
        change = after.end[1] - before.end[1]
        text = f"{new.name} has {counted(abs(change), unit)} {'more' if change > 0 else 'fewer'}"
        at = risks(_length_risk(way, before, after), _length_risk(way.back, after, before))
        yield Claim("length-changed", text, new.place, new.name, risks=at)
    if any(after.reserved.get(spot, fill) != fill for spot, fill in before.reserved.items()):
        text = f"what {new.name} reserves has another fill"
        at = risks([Trial(old.name)], [Trial(new.name)])
        yield Claim("fill-changed", text, new.place, new.name, risks=at)


def _length_risk(way: Way, source: _Line, reader: _Line) -> Risk:
    """A shorter line passes where it may be trimmed, or the rest may be absent."""
    cells = cells_of(reader.record)
    if source.end < reader.end and way.match.target.flow.dialect.trim:
        return None
    starts = (reader.spans.get(cell.name, (None,))[0] for cell in cells if cell.may_be_absent)
    return None if source.end in starts else [Trial(source.record.name)]


def _texts(way: Way, record: Record, fields: list[Field]) -> list[dict[tuple[str, str], str]]:
    """A usual text for each of some fields, and then the longest."""
    known = {(record.name, f.name): some for f in fields if (some := examples(f.kind, way.today))}
    keys = list(known)[:_MOST_PINNED]
    return [{key: known[key][0] for key in keys}, {key: max(known[key], key=len) for key in keys}]


def _one_sided(way: Way, source: _Line, reader: _Line, field: Field) -> tuple[Risk, Risk]:
    """For a field that only the source has: the risk from its files, and from the reader's."""
    name, spots = source.record.name, _spots(*source.spans[field.name])
    is_free = all(
        reader.reserved.get(spot) in (" ", field.fill) or spot >= reader.end for spot in spots
    )
    having = [Trial(name, pins) for pins in _texts(way, source.record, [field])]
    if not is_free:
        having[:0] = [replace(trial, shows="misreading") for trial in having]
    is_blank = is_free and (
        field.kind.domain == "T" or all(reader.reserved.get(s, " ") == " " for s in spots)
    )
    return having, None if is_blank and field.option != "M" else [Trial(reader.record.name)]


def _moves(
    way: Way, before: _Line, after: _Line, pairs: list[tuple[Field, Field]]
) -> Iterator[Claim]:
    def shift(pair: tuple[Field, Field]) -> _Spot | None:
        was, now = before.anchor(pair[0]), after.anchor(pair[1].replace(align=pair[0].align))
        signs = (
            line.spans.get(f"the sign of {f.name}")
            for line, f in zip((before, after), pair, strict=True)
        )
        moved = was != now or (all(both := list(signs)) and both[0] != both[1])
        return (now[0] - was[0], now[1] - was[1]) if moved else None

    for distance, together in groupby(pairs, shift):
        olds, news = map(list, zip(*together, strict=True))
        if distance is None:
            continue
        names = [field.name for field in news[1:]]
        others = f"and {listed(names, 'and', _MOST_PINNED)} have" if names else "has"
        now, was = after.words(news[0].name), before.words(olds[0].name)
        text = f"{others} moved: it is {now}; it was {was}"
        text = text if any(distance) else "has its sign in another place"
        at = risks(_move_risk(way, before, after, olds), _move_risk(way.back, after, before, news))
        yield about(Site(after.record, news[0]), "field-moved", text, at)


def _encroachments(
    way: Way, before: _Line, after: _Line, pairs: list[tuple[Field, Field]]
) -> Iterator[Claim]:
    """Text to the left and a number to the right stay where they are, though their border moves."""
    for (a, x), (b, y) in pairwise(pairs):
        was, now = before.spans[b.name][0], after.spans[y.name][0]
        if was != now and (was, now) == (before.spans[a.name][1], after.spans[x.name][1]):
            places = f"it is {after.words(y.name)}; it was {before.words(b.name)}"
            text = f"has another border with {x.name}: {places}"
            at = risks(
                _border_risk(way, before, after, [a, b]),
                _border_risk(way.back, after, before, [x, y]),
            )
            yield about(Site(after.record, y), "field-moved", text, at)


def _border_risk(way: Way, source: _Line, reader: _Line, fields: list[Field]) -> Risk:
    """Digits are the likeliest to pass on either side of it."""
    name = source.record.name
    full = {(name, field.name): "7" * field.kind.length for field in fields}
    is_valid = all(read(f.kind, full[name, f.name], way.today) for f in fields)
    trials = _move_risk(way, source, reader, fields)
    is_silent = is_valid and any(trial.shows == "misreading" for trial in trials or ())
    return either([[Trial(name, full, shows="misreading")] if is_silent else None, trials])


def _move_risk(way: Way, source: _Line, reader: _Line, fields: list[Field]) -> Risk:
    refused = [Trial(source.record.name, pins) for pins in _texts(way, source.record, fields)]
    trims = any(flow.dialect.trim for flow in (way.match.source.flow, way.match.target.flow))
    may_pass = trims or source.end == reader.end or source.end[0] or reader.end[0]
    return either(
        [[replace(t, shows="misreading") for t in refused] if may_pass else None, refused]
    )
