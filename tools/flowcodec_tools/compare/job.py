"""Index both files, join on key and hash, and load only the rows that differ."""

import dataclasses
import secrets
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, Unpack

import polars as pl

from flowcodec import Schema
from flowcodec.toolkit import MASK, Options, Source

from ..errors import CannotError
from ..files.detection import AnyCodec
from ..files.notices import Notice, Skips
from ..files.skipping import Input
from ..frames.family import LINE
from ..plugins import plugins_for
from .identity import Identity, compared_of, keys_of
from .listing import LINES, NEW_LINE, OLD_LINE, SLICE, FieldChange, Listing, Part
from .pairing import Pairing, pair
from .result import Comparison, Repeat
from .side import HASH, Side

_UNPLACED = Notice(
    "unplaced-rows",
    "some rows that were left out have no certain key, or a repeated one, so a record that is "
    "listed as added or removed may be one of them",
)


class Plugin(Protocol):
    """An entry point of the group `flowcodec.compare`, for a flow that fits in memory."""

    def applies_to(self, schema: Schema) -> bool: ...

    def warnings(
        self, old: Mapping[str, pl.DataFrame], new: Mapping[str, pl.DataFrame], found: Comparison, /
    ) -> Iterable[Notice]:
        """From the sound records of each file, by their names, and how the two differ."""


def compare(
    codec: AnyCodec, old: Source, new: Source, *, skip_bad: bool = False, **options: Unpack[Options]
) -> Comparison:
    """Compare two paths or binary streams of one flow, by the keys in its spec.

    Raises FlowError for a faulty file; `skip_bad` leaves faulty records out instead.
    """
    return compare_inputs((Input.given(codec, one, options) for one in (old, new)), skip_bad)


def compare_inputs(files: Iterator[Input], skip_bad: bool) -> Comparison:
    """The new file is not asked for until the old one has been read."""
    old = next(files)
    schema, skips = old.codec.schema, Skips(skip_bad)
    if not any(map(keys_of, schema.details)):
        raise CannotError(
            f"{schema.name} has no key to compare by; in its spec, put `key` after the fields "
            "that identify a record"
        )
    # With a fresh seed, no pair of rows can be made to collide, or collides twice.
    seed = secrets.randbits(64)
    with tempfile.TemporaryFile() as old_text, tempfile.TemporaryFile() as new_text:
        with skips.sieve(old) as sieve:
            before = Side(sieve, old_text, seed)
        with skips.sieve(next(files)) as sieve:
            after = Side(sieve, new_text, seed)
        comparison = _compared(schema, before, after, skips)
        plugins: list[Plugin] = plugins_for("flowcodec.compare", schema)
        more = [w for p in plugins for w in p.warnings(before.whole(), after.whole(), comparison)]
        return dataclasses.replace(comparison, warnings=[*comparison.warnings, *more])


def _compared(schema: Schema, old: Side, new: Side, skips: Skips) -> Comparison:
    added, removed, changed, uncompared = (list[Part]() for _ in range(4))
    repeated: list[Repeat] = []
    same, fields = 0, {}
    for record_type in schema.details:
        identity = Identity(schema, record_type)
        pairing = pair(identity, old, new)
        added += _parts(identity, pairing.added, None, pairing.added[LINE])
        removed += _parts(identity, pairing.removed, pairing.removed[LINE], None)
        repeated += _repeats(identity, pairing)
        sound = pairing.old[HASH].is_not_null() & pairing.new[HASH].is_not_null()
        before, after = pairing.old.filter(~sound), pairing.new.filter(~sound)
        uncompared += _parts(identity, after, before[LINE], after[LINE])
        parts = _changed(identity, old, new, pairing.old.filter(sound), pairing.new.filter(sound))
        changed += parts
        unlike = len(pairing.added) + after[HASH].count() + sum(len(part.rows) for part in parts)
        same += new.index[record_type.name][HASH].count() - unlike
        if counts := sum((Counter(p.changes.counts) for p in parts if p.changes), Counter[str]()):
            in_order = Counter(
                {f.name: counts[f.name] for f in record_type.fields if f.name in counts}
            )
            fields[record_type.name] = dict(in_order.most_common())
    placed = len(old.faulty.difference(*(one.old_lines for one in repeated)))
    placed += len(new.faulty.difference(*(one.new_lines for one in repeated)))
    unplaced = [_UNPLACED] if skips.count > placed and (added or removed) else []
    return Comparison(
        same,
        fields,
        Listing(added),
        Listing(removed),
        Listing(changed),
        Listing(uncompared),
        repeated,
        _envelope(old, new),
        [*skips.warnings, *unplaced],
        skips.count,
        skips.first,
    )


def _parts(
    identity: Identity, rows: pl.DataFrame, old: pl.Series | None, new: pl.Series | None
) -> list[Part]:
    lines = (pl.lit(s, pl.Int64).alias(name) for s, name in zip((old, new), LINES, strict=True))
    shown = identity.shown(rows.with_columns(lines), *LINES)
    return [Part(identity.type.name, part) for part in shown.iter_slices(SLICE)]


def _changed(
    identity: Identity, old: Side, new: Side, before: pl.DataFrame, after: pl.DataFrame
) -> list[Part]:
    record_type, fields = identity.type, compared_of(identity.type)

    def with_changes(part: Part, was: pl.DataFrame, now: pl.DataFrame) -> Part:
        return part.with_changes(
            old.load(record_type, was, fields), new.load(record_type, now, fields), fields
        )

    if not fields:
        return []
    parts = _parts(identity, after, before[LINE], after[LINE])
    # Two at once, since one can fetch its text while polars parses the other's.
    with ThreadPoolExecutor(2, "flowcodec-compare") as pool:
        loaded = pool.map(with_changes, parts, before.iter_slices(SLICE), after.iter_slices(SLICE))
        return [part for part in loaded if len(part.rows)]


def _repeats(identity: Identity, pairing: Pairing) -> Iterator[Repeat]:
    for row in identity.shown(pairing.repeated, *LINES).iter_rows(named=True):
        old_lines, new_lines = row.pop(OLD_LINE), row.pop(NEW_LINE)
        yield Repeat(identity.type.name, row, old_lines, new_lines)


def _envelope(old: Side, new: Side) -> dict[str, list[FieldChange]]:
    changes: dict[str, list[FieldChange]] = {}
    for name, record in old.envelope.items():
        before, after = record.to_dict(), new.envelope[name].to_dict()
        for field in record._type.values:
            was, now = before[field.attribute], after[field.attribute]
            if was != now and not (field.volatile or field.is_derived):
                values = (MASK, MASK) if field.sensitive else (was, now)
                changes.setdefault(name, []).append(
                    FieldChange(field.name, *values, field.sensitive)
                )
    return changes
