"""One pass over each file, in memory that grows only with the number of groups."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import polars as pl

from flowcodec import Schema
from flowcodec.toolkit import Field, Options, RecordType, Source, lineages

from ..files.detection import AnyCodec
from ..files.notices import Notice, Skip, Skips
from ..files.skipping import Input, demand_codec
from ..files.walking import fingerprint
from ..frames.batches import Batch, Batches, Rows
from ..frames.family import LINE, PARENT, inherit
from ..plugins import plugins_for
from .choosing import Chosen, Plan, plans
from .roll_up import Organisation, Plugin
from .tally import Group, Tally


@dataclass(frozen=True)
class Summary:
    """What some files of one flow hold, taken together."""

    files: Sequence[str]
    records: Mapping[str, int]
    """How many detail records there are of each kind."""
    groups: Sequence[Group]
    """Empty unless fields were chosen."""
    filled: Mapping[str, Mapping[str, int]]
    """By record and then by field, how many records have more than spaces in it."""
    organisations: Sequence[Organisation] | None
    """For a portfolio."""
    shared_cseps: Mapping[str, Sequence[str]] | None
    """For a portfolio: each CSEP that is under several licence holders, with their codes."""
    warnings: Sequence[Notice]
    skipped: int
    """How many rows were left out."""
    skips: Sequence[Skip]
    """The first thousand of them."""


def summarise(
    codec: AnyCodec,
    *sources: Source,
    by: str | Iterable[str] = (),
    sums: str | Iterable[str] = (),
    skip_bad: bool = False,
    **options: Unpack[Options],
) -> Summary:
    """Count the records of paths or binary streams `by` some fields, with the `sums` of others.

    Raises FlowError for a faulty file; `skip_bad` leaves faulty records out instead.
    """
    by, sums = ([names] if isinstance(names, str) else list(names) for names in (by, sums))
    job = Summariser(demand_codec(codec).schema, by, sums, skip_bad)
    for source in sources:
        job.read(Input.given(codec, source, options))
    return job.summary()


class Summariser:
    """Raises CannotError at once if the fields cannot be used."""

    def __init__(
        self, schema: Schema, by: Sequence[str], sums: Sequence[str], skip_bad: bool
    ) -> None:
        self.schema = schema
        self._skips = Skips(skip_bad)
        self._files: list[str] = []
        self._by_length: dict[int, list[str]] = defaultdict(list)
        self._records = Counter({record_type.name: 0 for record_type in schema.details})
        self._filled = {record_type.name: Counter[str]() for record_type in schema.details}
        self._chosen = [Tally(plan) for plan in plans(schema, by, sums)]
        self._plugin: Plugin | None = next(iter(plugins_for("flowcodec.summary", schema)), None)
        self._keys: list[pl.Series] = []
        plugin = self._plugin
        self._rolled = plugin and Tally(*plans(schema, plugin.BY, [plugin.QUANTITY]))
        self._tallies = [*self._chosen, self._rolled] if self._rolled else self._chosen
        self._generations = max(map(len, lineages(schema.layout)), default=1) - 1
        self._latest: dict[str, pl.DataFrame] = {}
        """By kind: the rows of this batch, after the last one before, whose group may be open."""

    def read(self, file: Input) -> None:
        self._files.append(file.label)
        self._latest = {
            name: _qualified(Rows.none(record_type))
            for name, record_type in self.schema.records.items()
        }
        before = self._records.total()
        with self._skips.sieve(file) as sieve:
            for _ in Batches(sieve).map(self._add):
                pass
        self._by_length[self._records.total() - before].append(file.label)

    def summary(self) -> Summary:
        organisations, shared, warnings = None, None, [*self._skips.warnings, *self._copies()]
        if self._plugin and self._rolled:
            groups = self._rolled.groups()
            organisations, shared, more = self._plugin.roll_up(self.schema, groups, self._repeats())
            warnings += more
        filled = {
            record_type.name: {
                field.name: self._filled[record_type.name][field.name]
                for field in record_type.values
            }
            for record_type in self.schema.details
        }
        return Summary(
            self._files,
            dict(self._records),
            [group for tally in self._chosen for group in tally.groups()],
            filled,
            organisations,
            shared,
            warnings,
            self._skips.count,
            self._skips.first,
        )

    def _copies(self) -> Iterator[Notice]:
        seen: dict[object, str] = {}
        for paths in self._by_length.values():
            for path in paths if len(paths) > 1 else ():
                if first := seen.get(content := fingerprint(path)):
                    yield Notice("copy", f"{path} is a copy of {first}, and is counted again")
                seen.setdefault(content, path)

    def _repeats(self) -> int:
        keys = pl.concat(self._keys) if self._keys else pl.Series()
        return len(keys) - keys.n_unique()

    def _add(self, batch: Batch) -> None:
        frames = {name: _qualified(rows) for name, rows in batch.items()}
        for name, frame in frames.items():
            self._latest[name] = pl.concat([self._latest[name].tail(1), frame])
            if name in self._records:
                self._records[name] += len(frame)
                self._filled[name].update(_filled(batch[name].type, frame))
        for tally in self._tallies:
            for own in _rows_of(tally.plan, frames):
                tally.add(self._with_elders(tally.plan, own))
                if self._plugin and tally is self._rolled:
                    self._keys.append(own[f"{tally.plan.type.name}.{self._plugin.KEY}"])

    def _with_elders(self, plan: Plan, rows: pl.DataFrame) -> pl.DataFrame:
        """`rows`, with the fields chosen from the header and from the records above them."""
        for chosen in plan.by.values():
            name, owner = chosen.column, self._latest[chosen.owner.name]
            if chosen.owner is self.schema.header:
                rows = rows.with_columns(pl.lit(owner[name]).first())
            elif chosen.owner is not plan.type:
                sources = {
                    each.owner.name: [pl.col(each.column).alias(name)]
                    for each in (chosen, *chosen.variants)
                }
                elders = (
                    frame.select(LINE, PARENT, *sources.get(kind, ()))
                    for kind, frame in self._latest.items()
                )
                rows = inherit(rows, pl.concat(elders, how="diagonal"), [name], self._generations)
        return rows


def _rows_of(plan: Plan, frames: Mapping[str, pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Those of its variants have their columns named as its own are."""
    for name in (each.name for each in (plan.type, *plan.variants) if each.name in frames):
        own = (column for column in frames[name].columns if column.startswith(f"{name}."))
        yield frames[name].rename({c: plan.type.name + c.removeprefix(name) for c in own})


def _qualified(rows: Rows) -> pl.DataFrame:
    """The places, and every field under the name `RECORD.FIELD`."""
    columns = (
        _one_value(field).alias(Chosen(rows.type, field).column) for field in rows.type.fields
    )
    return rows.values(rows.type.values).select(LINE, PARENT, *columns)


def _one_value(field: Field[Any]) -> pl.Expr:
    """A list of numbers stands for their sum; and a list of nothing is no value."""
    values = pl.col(field.attribute) if field.constant is None else pl.lit(field.constant)
    if field.kind.lengths is None:
        return values
    whole = values.list.sum() if field.kind.single.is_number else values
    return pl.when(values.list.drop_nulls().list.len() > 0).then(whole)


def _filled(record_type: RecordType, frame: pl.DataFrame) -> dict[str, int]:
    counts = {}
    for field in record_type.values:
        values = frame[Chosen(record_type, field).column]
        counts[field.name] = values.count()
        if field.kind.is_free_text and values.str.starts_with(" ").any():
            counts[field.name] -= int((values.str.strip_chars(" ") == "").sum())
    return counts
