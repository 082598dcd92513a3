"""Putting a trial's files through both codecs, to find one that shows the break."""

import io
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from flowcodec import Codec, FlowError, Record, Severity
from flowcodec.toolkit import counted, quote

from ..language.model import Field, Flow
from ..outputs.python.package import compile_flow
from ..versions.parts import columns, role
from .change import Direction, Witness
from .claims import Trial, Way
from .columns import by_columns
from .slot_paths import SlotPaths
from .trial_files import files_for

AnyCodec = Codec[Any, Any]


class Court:
    """Tries claims on one pair of versions. The codecs are made only if one needs them."""

    def __init__(self, way: Way) -> None:
        """`way` is from old to new."""
        self._way = way

    @cached_property
    def _codecs(self) -> tuple[AnyCodec, AnyCodec]:
        match = self._way.match
        return _codec(match.source.flow), _codec(match.target.flow)

    def witness(self, direction: Direction, trials: Iterable[Trial]) -> Witness | None:
        way, (source, reader), name = self._way, self._codecs, "new"
        if direction == "forward":
            way, source, reader, name = way.back, reader, source, "old"
        for trial in trials:
            for data in files_for(way, trial):
                if effect := _Hearing(way, source, reader, trial, data).effect():
                    return Witness(
                        direction=direction,
                        flow=source.schema.module,
                        data=data,
                        misread=trial.shows == "misreading",
                        effect=f"the {name} version {effect}",
                    )
        return None


def _codec(flow: Flow) -> AnyCodec:
    codec: AnyCodec = compile_flow(flow).CODEC
    return codec


class _Hearing:
    """One file, before the codec that it is valid for and the one that it is to break."""

    def __init__(
        self, way: Way, source: AnyCodec, reader: AnyCodec, trial: Trial, data: bytes
    ) -> None:
        self._match, self._today = way
        self._source, self._reader = source, reader
        self._trial, self._data = trial, data

    def effect(self) -> str | None:
        """What the reader does wrong, if it is what the trial is meant to show."""
        if not self._source.check(io.BytesIO(self._data), as_of=self._today).ok:
            return None
        if self._trial.shows == "refusal":
            return self._refusal()
        try:
            meant, got = self._records(self._source), self._records(self._reader)
        except FlowError:
            return None
        if len(meant) != len(got):
            return f"reads {counted(len(got), 'record')}, not {len(meant):,}"
        differences = self._misplaced if self._trial.shows == "misplacement" else self._misread
        return next(differences(meant, got), None)

    def _refusal(self) -> str | None:
        """A finding on a field that the trial has set tells the most."""
        report, trial = self._reader.check(io.BytesIO(self._data), as_of=self._today), self._trial
        faults = [
            fault
            for fault in (group.first for group in report.groups)
            if fault.severity is not Severity.WARNING
            and (not trial.signs or fault.code in trial.signs or fault.summary in trial.signs)
        ]
        pinned = {self._match.fields.get(key) for key in trial.pins}
        record = self._match.records.get(trial.record or "", trial.record)
        faults.sort(key=lambda f: ((f.record, f.field) not in pinned, f.record != record))
        if not faults:
            return None
        return (
            f"refuses {f'line {faults[0].line}' if faults[0].line else 'it'}: {faults[0].message}"
        )

    def _records(self, codec: AnyCodec) -> list[Record]:
        file = codec.loads(self._data, as_of=self._today)
        return [record for record in (file.header, *file.records, file.trailer) if record]

    def _misplaced(self, meant: list[Record], got: list[Record]) -> Iterator[str]:
        ours, theirs = (SlotPaths(codec.schema) for codec in (self._source, self._reader))
        source, reader = self._match.source.flow, self._match.target.flow
        for a, b in zip(meant, got, strict=True):
            was, now = ours.path(a), theirs.path(b)
            if tuple(self._match.records.get(name, name) for name in was) != now:
                above = [".".join(path[:-1]) or "no record" for path in (now, was)]
                yield f"reads {now[-1]} as belonging to {above[0]}, not to {above[1]}"
            elif role(source, was[-1]) != role(reader, now[-1]):
                yield f"reads {now[-1]} as a {role(reader, now[-1])} record"

    def _misread(self, meant: list[Record], got: list[Record]) -> Iterator[str]:
        for a, b in zip(meant, got, strict=True):
            name, other = a._type.name, b._type.name
            if name == self._trial.record:
                if self._match.records.get(name) != other:
                    yield f"reads {name} as {other}"
                yield from self._misread_fields(a, b)

    def _misread_fields(self, meant: Record, got: Record) -> Iterator[str]:
        match = self._match
        source, reader = (
            v.records[r._type.name] for v, r in ((match.source, meant), (match.target, got))
        )
        lined_up = zip(columns(source), columns(reader), strict=False)
        pairs = {(source.name, field.name): (field, there) for field, there in lined_up}
        if not by_columns(Way(match, self._today), source, reader):
            pairs = {(source.name, f.name): (f, match.mate(source, f) or f) for f in source.fields}
        for key, text in self._trial.pins.items():
            if key not in pairs or not (text or pairs[key][0].none):
                continue
            field, there = pairs[key]
            if field.is_derived:  # a pin cannot set it
                text = field.text_of(getattr(meant, field.attribute))
            shown = quote(text or field.none or "")
            mate, reads = match.mate(source, field), f"reads {field.name} {shown} as"
            if field.ignored:
                if there is not mate and not there.ignored:
                    yield f"{reads} {there.name}"
                continue
            value = getattr(meant, field.attribute)
            found = getattr(got, mate.attribute, None) if mate else None
            recoded = match.recoded(field, mate) if mate and isinstance(value, str) else {}
            if there is field and mate is None:
                yield f"{reads} a part of some other field"
            elif not mate or found != (recoded.get(value, value) if recoded else value):
                yield f"{reads} {_meaning(there, found) if there is mate else there.name}"


def _meaning(field: Field, value: object) -> str:
    if name := getattr(value, "name", None):
        return f"{field.enum}.{name}"
    if value is None:
        return "nothing"
    return f"the {type(value).__name__} {quote(value) if isinstance(value, str) else value}"
