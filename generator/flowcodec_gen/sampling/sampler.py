"""From a request to a sample, or to the reason why there can be none."""

import datetime
import itertools
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from flowcodec.toolkit import counted, listed

from ..language.model import Flow
from .filling import Filler
from .finishing import finished, needs_finishing
from .lines import Row, chunks
from .outline import Outline
from .request import MOST_RECORDS, Request, SamplingError, Style
from .rulebook import Rulebook
from .shapes import Shape, Shapes
from .simplifying import simplified

_NEARBY = 64
"""How far from the size asked for other sizes are looked for."""
_KEPT = 250
"""Rows that are made at once, so that a dead end is met while another way can be taken."""
_TAKES = 4


class Sample:
    """One file, the same each time that it is read. A large one is made as it is read."""

    def __init__(
        self, flow: Flow, simple: Flow, request: Request, shapes: Shapes, whole: Shape
    ) -> None:
        self._flow = flow
        self._simple = simple
        self._request = replace(request, records=whole.size)
        self._shapes = shapes
        self._whole = whole
        filler = self._filler()
        self._first = list(itertools.islice(self._rows_of(filler), _KEPT))
        self.records = whole.size
        """The number of detail records."""
        self.name = None
        """The file's name, which agrees with its rows; None if the flow has no convention."""
        if flow.naming:
            parts = iter(filler.name_parts)
            self.name = "".join(
                p if isinstance(p, str) else next(parts) for p in flow.naming.pieces
            )

    def rows(self) -> Iterator[Row]:
        """Header, details and trailer. A large file may yet raise SamplingError."""
        if len(self._first) < _KEPT:
            return (Row(record, list(cells)) for record, cells in self._first)
        return self._rows_of(self._filler())

    def chunks(self) -> Iterator[bytes]:
        return chunks(self._flow, self.rows())

    def __bytes__(self) -> bytes:
        return b"".join(self.chunks())

    def _filler(self) -> Filler:
        return Filler(self._simple, Rulebook(self._simple, self._request), self._shapes)

    def _rows_of(self, filler: Filler) -> Iterator[Row]:
        rows = filler.rows(self._whole)
        return finished(self._flow, self._request, rows) if needs_finishing(self._flow) else rows


class Sampler:
    """Makes files of one flow. The same seed gives the same files."""

    def __init__(self, flow: Flow, seed: int = 0, today: datetime.date | None = None) -> None:
        self._flow = flow
        self._seed = seed
        self._today = today or datetime.date.today()

    def sample(
        self,
        records: int | None = None,
        *,
        style: Style = Style.PLAUSIBLE,
        pins: Mapping[str, str] | None = None,
        occurrences: Mapping[str, int] | None = None,
        params: Mapping[str, str] | None = None,
        strict: bool = True,
        variants: Collection[str] | None = None,
    ) -> Sample:
        """A file with exactly so many detail records. Raises SamplingError if there is none.

        Without `records` it is small: it has each kind of record if it can, unless it is sparse.
        `pins` gives texts by `RECORD.FIELD` or `filename.PART`. Such a record is there, and each
        has the text, save where a unique key would repeat. `occurrences` gives the count under
        each parent, by `RECORD` or by a path such as `P01.C01`. Unless `strict`, rules that
        only warn may be broken. A file has one variant of each record: any that is pinned or among
        `variants`; or else the base, or if `variants` is None, one by the seed.
        """
        asked = (dict(pins or {}), dict(occurrences or {}), dict(params or {}))
        request = Request(self._seed, self._today, records, style, *asked, strict)
        *attempts, last = self._variants(request, variants)
        for chosen in attempts:
            with suppress(SamplingError):
                return self._sample(request, chosen)
        return self._sample(request, last)

    def _variants(self, request: Request, given: Collection[str] | None) -> list[set[str]]:
        """The choices to try."""
        flow, random = self._flow, request.random("variants")
        asked = {
            name.lower()
            for each in (*request.pins, *request.occurrences)
            for name in each.split(".")
        }
        named = {record.name for record in flow.details if record.name.lower() in asked}.union(
            given or ()
        )
        families = [
            flow.kinds_of(base) for base in dict.fromkeys(r.base for r in flow.details if r.base)
        ]
        free = [kinds for kinds in families if not any(kind.name in named for kind in kinds)]
        if not free or given is not None or request.style is Style.SPARSE:
            return [named]
        return [named | {random.choice(kinds).name for kinds in free}, named]

    def _sample(self, request: Request, chosen: set[str]) -> Sample:
        flow = simplified(self._flow, chosen, max(request.records or 0, _NEARBY), self._today)
        rulebook = Rulebook(flow, request)
        if request.records is None and request.style is not Style.SPARSE:
            with suppress(SamplingError):
                outline = Outline(flow, request, rulebook)
                for node in outline.root.below():
                    with suppress(SamplingError):
                        outline.include(node)
                return self._fitted(flow, request, rulebook, outline)
        return self._fitted(flow, request, rulebook, Outline(flow, request, rulebook))

    def _fitted(self, flow: Flow, request: Request, rulebook: Rulebook, outline: Outline) -> Sample:
        root, asked = outline.root, request.records
        wanted = root.smallest if asked is None else asked
        if max(wanted, root.smallest) > MOST_RECORDS:
            raise SamplingError(f"a sample may have at most {MOST_RECORDS:,} records")
        shapes = Shapes(outline, rulebook, 2 * max(wanted, root.smallest) + _NEARBY)
        # A file with nothing in it is never valid.
        least = 0 if flow.header or flow.trailer or flow.dialect.headings else 1
        random = request.random("shape")

        def fitting(sizes: range) -> Iterator[Shape]:
            for size in itertools.islice((n for n in sizes if n in shapes.sizes), _NEARBY):
                for take in range(_TAKES):
                    if not (shape := shapes.find(Shape(root, size, random.getrandbits(48), take))):
                        break
                    yield shape

        upward, dead_end = range(max(wanted, least), shapes.sizes.most + 1), None
        sizes = upward if asked is None else range(upward.start, asked + 1)
        for take, whole in enumerate(itertools.islice(fitting(sizes), 2 * _TAKES)):
            try:
                return Sample(self._flow, flow, replace(request, take=take), shapes, whole)
            except SamplingError as error:
                dead_end = error
        if dead_end:
            raise dead_end
        others = (next(fitting(side), None) for side in (range(wanted - 1, least - 1, -1), upward))
        nearest = [f"{shape.size:,}" for shape in others if shape]
        raise SamplingError(_why_not(flow, asked, nearest, shapes.limits))


def _why_not(flow: Flow, asked: int | None, nearest: list[str], limits: list[str]) -> str:
    size = "" if asked is None else f" with exactly {counted(asked, 'detail record')}"
    message = f"no valid {flow.name} file can be made{size}"
    if nearest:
        verb = "is" if len(nearest) == 1 else "are"
        message += f"; the nearest possible {verb} {listed(nearest, 'and')}"
    if limits:
        message += ". These rules limit it:" + "".join(f"\n  {r}" for r in dict.fromkeys(limits))
    return message
