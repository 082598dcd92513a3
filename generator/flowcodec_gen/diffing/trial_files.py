"""Making the files that a trial asks for. Whether they show anything is for `proof` to say."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial

from flowcodec.toolkit import Packer, framing_of

from ..language.model import Field, Flow, Level, Record, Slot, SlotPath
from ..sampling import Row, Sampler, SamplingError, Style
from ..versions.parts import Version, columns
from .claims import Trial, Way
from .columns import agreeable

_MOST_RECORDS = 100_001
"""Of one kind, in a witness."""
_SMALL = 100

Pins = Mapping[tuple[str, str], str]


def files_for(way: Way, trial: Trial) -> Iterator[bytes]:
    """The best first: plausible, with no warning, no spare record and no other change in play."""
    version = way.match.source
    if not all(_allows(version.slots[path], count) for path, count in trial.counts.items()):
        return
    named = {trial.record or "", *(name for path in trial.counts for name in path)}
    for style in (Style.PLAUSIBLE, Style.SPARSE, Style.FULL):
        best = style is Style.PLAUSIBLE
        sampler = Sampler(_narrowed(version, trial, tight=best), today=way.today)
        sample = partial(sampler.sample, style=style, strict=best, variants=named)
        try:
            rows = list(sample(pins=_free(version, trial.pins)).rows())
        except SamplingError:
            continue
        if len(rows) > _SMALL:
            yield _written(version.flow, trial, rows)
            return
        present = {row.record.name: row.record for row in rows}
        others = {key: text for r in present.values() for key, text in agreeable(way, r).items()}
        if others.keys() - trial.pins.keys():
            with suppress(SamplingError):
                calmer = sample(pins=_free(version, {**others, **trial.pins}))
                yield _written(version.flow, trial, calmer.rows())
        yield _written(version.flow, trial, rows)


def _allows(slot: Slot, count: int) -> bool:
    return slot.least <= count <= min(slot.most or _MOST_RECORDS, _MOST_RECORDS)


def _free(version: Version, pins: Pins) -> dict[str, str]:
    """Those that the sampler can be given. The rest are put in as the file is written."""
    sites = ((version.sites[key], text) for key, text in pins.items())
    return {str(s): text for s, text in sites if not (s.field.ignored or s.field.is_derived)}


def _narrowed(version: Version, trial: Trial, tight: bool) -> Flow:
    """The flow with a layout that demands what the trial wants; if `tight`, and nothing more."""

    def by_role(path: SlotPath) -> SlotPath:
        """A record and its variants come equally often."""
        return tuple(version.slots[path[: n + 1]].record.role for n in range(len(path)))

    counts = {by_role(path): count for path, count in trial.counts.items()}
    wanted = [path[: len(path) - (count == 0)] for path, count in counts.items()]
    if trial.record and not any(
        trial.record in path for path in trial.counts if trial.counts[path]
    ):
        wanted.append(by_role(_place_for(version, trial)))
    first = trial.first and by_role(trial.first)

    def level(steps: Level, above: SlotPath) -> Level:
        narrowed = [[one(slot, (*above, slot.record.role)) for slot in step] for step in steps]
        ordered = (
            [slot for slot in step if ((*above, slot.record.role) == first) == early]
            for step in narrowed
            for early in (True, False)
        )
        return tuple(tuple(step) for step in ordered if step)

    def one(slot: Slot, path: SlotPath) -> Slot:
        least = max(slot.least, any(other[: len(path)] == path for other in wanted))
        least = counts.get(path, least)
        most = least if tight or path in counts else slot.most
        return slot.replace(least=least, most=most, children=level(slot.children, path))

    return version.flow.replace(layout=level(version.flow.layout, ()))


def _place_for(version: Version, trial: Trial) -> SlotPath:
    """Of a record's slots, one below the other records that the trial has texts for."""
    pinned = {record for record, _ in trial.pins}
    return max(
        version.paths_of(trial.record or ""), key=lambda path: len(pinned.intersection(path))
    )


def _written(flow: Flow, trial: Trial, rows: Iterable[Row]) -> bytes:
    framing, lines = framing_of(trial.dialect or flow.dialect), []
    if framing.dialect.headings:
        fields = flow.details[0].fields
        names = [trial.headings.get(field.name, field.name) for field in fields]
        lines.append(framing_of(framing.dialect.replace(quote="minimal")).join(fields, names))
    for record, cells in rows:
        if record.ignored or record is flow.trailer:
            cells = _completed(record, cells, trial.pins)
        whole = record.replace(fields=columns(record)[: len(cells)]) if record.ignored else record
        lines.append(framing.line(whole, cells))
    packer = Packer(framing.dialect)
    return packer.pack("".join(f"{line}\n" for line in lines).encode()) + packer.fillers(len(lines))


def _completed(record: Record, cells: list[str], pins: Pins) -> list[str]:
    """With any ignored fields, and with a count as wide as its pin, since it must stay true."""

    def widened(field: Field, text: str) -> str:
        pin = pins.get((record.name, field.name))
        return text if pin is None or not field.counts else pin and text.zfill(len(pin))

    ignored = [pins.get((record.name, field.name), "") for field in record.ignored]
    while ignored and not ignored[-1]:
        ignored.pop()
    return [*map(widened, record.fields, cells), *ignored]
