"""A whole file as frames."""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar, Unpack, cast

import polars as pl

from flowcodec import Codec, Finding, Line, Record
from flowcodec.toolkit import ReadOptions, Source, listed

from ..files.skipping import Input, Sieve, refuses_repeats
from .batches import Batch, Batches, Rows

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)


class Frames(Mapping[str, pl.DataFrame], Generic[H]):
    """A frame for each type of detail record, by its name, and the rest of the file."""

    def __init__(
        self,
        frames: Mapping[str, pl.DataFrame],
        header: H,
        trailer: Record | None,
        findings: list[Finding],
    ) -> None:
        self._frames = frames
        self.header = header
        self.trailer = trailer
        self.findings = findings
        """The deviations and warnings met on the way, and the errors of skipped lines."""

    def __getitem__(self, name: str) -> pl.DataFrame:
        if name not in self._frames:
            raise KeyError(f"there is no frame {name}, only {listed(self, 'and')}")
        return self._frames[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._frames)

    def __len__(self) -> int:
        return len(self._frames)

    def __repr__(self) -> str:
        return f"<Frames: {', '.join(f'{len(frame):,} {name}' for name, frame in self.items())}>"


def read_frames(
    codec: Codec[H, R],
    source: Source,
    *,
    on_skip: Callable[[Line], object] | None = None,
    **options: Unpack[ReadOptions],
) -> Frames[H]:
    """Read a path or a binary stream into a typed frame for each type of detail record.

    Raises FlowError with every error, as `read` does. With `on_skip`, a faulty record's line goes
    there and is left out, as are the records below it; a fault in the file as a whole still raises.
    """

    def typed(batch: Batch) -> dict[str, pl.DataFrame]:
        return {name: rows.frame(schema) for name, rows in batch.items() if name in parts}

    file, schema = Input.given(codec, source, options), codec.schema
    sieve = Sieve(file, on_skip, refuses_repeats(schema))
    batches = Batches(sieve)
    parts = {
        record_type.name: [Rows.none(record_type).frame(schema)] for record_type in schema.details
    }
    for frames in batches.map(typed):
        for name, frame in frames.items():
            parts[name].append(frame)
    header, trailer = (
        batches.envelope[record_type.name] if record_type else None
        for record_type in (schema.header, schema.trailer)
    )
    whole = {name: pl.concat(frames) for name, frames in parts.items()}
    return Frames(whole, cast("H", header), trailer, sieve.met.findings())
