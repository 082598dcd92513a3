"""Telling which codec a file is for: from its content, then from its name."""

import io
import re
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from ..codec import Codec
from ..engines.tuning import Tuning
from ..findings.wording import listed
from ..framing.headings import is_headings
from ..framing.misfits import MISFITS
from ..reading.line import Line
from ..reading.streams import Replayed
from ..records.file_names import read_name
from ..schema import Schema

AnyCodec = Codec[Any, Any]

HEAD = 1 << 16
"""How many bytes of a file are looked at."""
_LINES = 40
_MISSHAPEN = {
    *MISFITS,
    "bad-constant",
    "wrong-flow",
    "bad-headings",
    "cut-off",
    "unclosed-quote",
    "text-after-quote",
}


class UndetectedError(Exception):
    """No one flow fits a file."""

    def __init__(self, reason: str, rivals: bool = False, is_binary: bool = False) -> None:
        super().__init__(reason)
        self.rivals = rivals
        """Whether several fit."""
        self.is_binary = is_binary


class _Fit(NamedTuple):
    score: int
    perfect: bool
    binary: str | None
    """What the file is, if it is not text."""


def _evidence(schema: Schema, line: Line) -> int:
    """Only shape counts: a file with bad values is still a file of its flow."""
    shapely = not any(finding.code in _MISSHAPEN for finding in line.findings)
    if schema.table is not None:
        if line.kind is not None:
            return 2 * shapely
        if any(finding.code == "bad-headings" for finding in line.findings):
            return 1
        return 3 * is_headings(schema.table, list(line.fields))
    if schema.header is not None and line.kind == schema.header.name:
        return 3 * shapely
    # Many flows share a trailer, so it tells them apart no better than a misshapen header.
    return (
        1 + shapely if any(line.kind == record_type.name for record_type in schema.details) else 0
    )


def _first_lines(schema: Schema, head: bytes) -> list[Line]:
    codec = Codec[Any, Any](schema, Tuning("off"))
    return list(islice(codec.scan(Replayed(head, io.BytesIO())), _LINES))


def resembles(schema: Schema, head: bytes) -> bool:
    """Whether a file that nobody has called data is of this flow, and no page that quotes it."""
    lines = [line for line in _first_lines(schema, head) if line.findings or any(line.fields)]
    evidence = [_evidence(schema, line) for line in lines]
    if 3 in evidence[:1] or (schema.table is not None and 1 in evidence):
        return True
    return max(evidence, default=0) > 1 and 2 * sum(map(bool, evidence)) >= len(evidence)


def _fit(schema: Schema, head: bytes) -> _Fit:
    lines = _first_lines(schema, head)
    evidence = [_evidence(schema, line) for line in lines]
    binary = next((f.message for f in lines[0].findings if f.code == "binary-file"), None)
    return _Fit(sum(evidence), 3 in evidence and 2 in evidence and 1 not in evidence, binary)


def perfect_fit(codecs: Mapping[str, Callable[[], AnyCodec]], head: bytes) -> AnyCodec | None:
    return next((c for make in codecs.values() if _fit((c := make()).schema, head).perfect), None)


def detect(
    codecs: Mapping[str, Callable[[], AnyCodec]], head: bytes, name: str | None, distinct: bool
) -> list[AnyCodec]:
    """The codec for a file that starts with `head`; or several, that are versions of one flow.

    Raises UndetectedError.

    If the codecs are `distinct`, no two being versions of one flow, the first that fits
    perfectly is taken and the rest are never loaded.
    """
    hinted = [module for module in codecs if name and module in name.lower()]
    fits: list[tuple[AnyCodec, _Fit]] = []
    for module in dict.fromkeys([*hinted, *codecs]):
        codec = codecs[module]()
        fit = _fit(codec.schema, head)
        if distinct and fit.perfect:
            return [codec]
        fits.append((codec, fit))
    best = max(fit.score for _, fit in fits)
    tied = [codec for codec, fit in fits if fit.score == best]
    named = [codec for codec in tied if read_name(codec.schema, name)[0]] or [
        codec
        for codec in tied
        if distinct and not best and codec.schema.naming is None and codec.schema.module in hinted
    ]
    if (
        len({codec.schema.name for codec in named}) > 1
    ):  # flows may share a convention, and differ in the name's ending
        named = [codec for codec in named if codec.schema.module in hinted]
    for some in (tied if best else [], named):
        if len(flows := {codec.schema.name for codec in some}) == 1:
            return [codec for codec in tied if codec.schema.name in flows]
    if best:
        fitting = listed(
            (f"{c.schema.module} ({c.schema.name} {c.schema.version})" for c in tied), "and"
        )
        raise UndetectedError(f"{fitting} fit this file equally well", rivals=True)
    reason = f"neither its content nor its name fits {listed(codecs)}"
    if not head.strip():
        reason = "the file is empty, and its name fits no flow"
    raise UndetectedError(fits[0][1].binary or reason, is_binary=bool(fits[0][1].binary))


def squeezed(text: str) -> str:
    """With nothing that a deviation could change: capitals, signs, spaces or leading zeros."""
    return re.sub("[^a-z0-9]+", "", text.lower()).lstrip("0")
