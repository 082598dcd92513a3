"""Which version of its flow a file is. Where two fit, neither is chosen."""

import datetime
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from ..codec import Codec, ReadOptions
from ..findings import FlowError, found
from ..findings.finding import has_error
from ..findings.report import Report
from ..findings.wording import listed, quote
from ..framing.misfits import MISFITS
from ..reading.line import Line
from ..records.file_names import read_name
from ..records.options import Options, Settings
from ..schema import Field
from .carrying import own_options
from .reopening import Opener

AnyCodec = Codec[Any, Any]

_LINES_ABOVE = 40
"""How far down a header is looked for."""
_MISSHAPEN = {*MISFITS, "unknown-record", "bad-constant", "bad-headings"}


class Verdict(NamedTuple):
    codecs: Sequence[AnyCodec]
    """The one version; or else all that it may be, which may be none."""
    reason: str
    is_stated: bool = False
    """Whether it rests on what the specs say of when they apply."""


def titles(codecs: Sequence[AnyCodec], word: str = "and") -> str:
    return listed((codec.schema.title for codec in codecs), word)


class Hearing:
    """One file, before the versions of its flow."""

    def __init__(
        self, codecs: Sequence[AnyCodec], opener: Opener, name: str | None, options: Options
    ) -> None:
        self.codecs, self._opener, self._name, self._options = codecs, opener, name, options
        self._headers: dict[AnyCodec, Line | None] = {}

    def options(self, codec: AnyCodec) -> ReadOptions:
        kin = (each.schema for each in self.codecs)
        return {**own_options(codec.schema, self._options, kin), "name": self._name}

    def only(self) -> AnyCodec:
        """Raises FlowError unless just one version fits."""
        codecs, reason, _ = self.verdict()
        if len(codecs) != 1:
            raise FlowError(
                [found("unknown-version", f"the file's version cannot be told: {reason}")]
            )
        return codecs[0]

    def verdict(self) -> Verdict:
        """By what the specs say; failing that, by which of them the file keeps to."""
        stated = self.stated()
        if len(stated.codecs) < 2:
            return stated
        fitting = [c for c in stated.codecs if (line := self._header(c)) and _is_sound(line)]
        if len(fitting) == 1:
            return Verdict(fitting, "its header fits no other version")
        reports = {codec: self._report(codec) for codec in fitting or stated.codecs}
        for test in (_is_valid, _is_readable):
            if passing := [codec for codec, report in reports.items() if test(report)]:
                several = f"{titles(passing)} fit this file equally well"
                return Verdict(passing, several if passing[1:] else "it fits no other version")
        if len(shapely := [codec for codec, r in reports.items() if _has_the_shape(r)]) == 1:
            return Verdict(shapely, "its lines have the shape of no other version")
        return Verdict([], f"it has errors both as {titles(list(reports), 'and as')}")

    def stated(self) -> Verdict:
        """The versions that `applies` leaves. Two may each find their own date in one header."""
        verdicts = {codec: self._as_read_by(codec) for codec in self.codecs}
        own = [codec for codec, verdict in verdicts.items() if codec in verdict.codecs]
        given = [
            codec for codec in self.codecs if any(codec in v.codecs for v in verdicts.values())
        ]
        return verdicts[(own or self.codecs)[0]]._replace(codecs=own or given)

    def _as_read_by(self, reader: AnyCodec) -> Verdict:
        """A version that does not say when it applies takes what no other claims."""
        claiming, unsure, dated, facts = [], [], {}, {}
        for codec in self.codecs:
            if (applies := codec.schema.applies) is None:
                continue
            field, value = self._value(reader, applies.field)
            if field is None or (value is None and applies.since):
                unsure.append(codec)
                continue
            text = "" if value is None else field.kind.plain.encode(value)
            facts[f"{applies.field} is {quote(text) if text else 'empty'}"] = not field.sensitive
            if applies.since and applies.since <= _day(value):
                dated[codec] = applies.since
            elif text in applies.texts:
                claiming.append(codec)
        claiming += [codec for codec, day in dated.items() if day == max(dated.values())]
        others = [codec for codec in self.codecs if codec in unsure or not codec.schema.applies]
        reason = listed((fact for fact, is_shown in facts.items() if is_shown), "and")
        if not (claiming or others):
            return Verdict([], f"no version applies where {reason}", True)
        return Verdict(claiming or others, reason or "no other version applies", bool(facts))

    def _value(self, own: AnyCodec, address: str) -> tuple[Field[Any] | None, object]:
        """By any version that can read it: a header of one's shape may have another's date."""
        owner, _, name = address.partition(".")
        for codec in (own, *self.codecs):
            schema = codec.schema
            if schema.naming and owner == "filename" and (part := schema.naming.parts.get(name)):
                if parts := read_name(schema, self._name)[0]:
                    return part, getattr(parts, part.attribute)
            elif schema.header and schema.header.name == owner:
                field, line = schema.header.field(name), self._header(codec)
                if field and line and len(line.fields) == len(schema.header.fields):
                    text = field.kind.bare(line.fields[schema.header.position(field)])
                    options = own_options(schema, self._options, (c.schema for c in self.codecs))
                    value = field.value_of(text, Settings(schema, options).reading())
                    if value is not None or not text:
                        return field, value
        return None, None

    def _header(self, codec: AnyCodec) -> Line | None:
        if codec not in self._headers and (header := codec.schema.header):
            lines = islice(codec.scan(self._opener(), **self.options(codec)), _LINES_ABOVE)
            self._headers[codec] = next((n for n in lines if n.kind == header.name), None)
        return self._headers.get(codec)

    def _report(self, codec: AnyCodec) -> Report:
        return codec.check(self._opener(), **self.options(codec))


def _day(value: Any) -> datetime.date:
    return datetime.date(value.year, value.month, value.day)


def _is_sound(header: Line) -> bool:
    return not has_error(finding for finding in header.findings if header.owns(finding))


def _is_valid(report: Report) -> bool:
    return report.ok


def _is_readable(report: Report) -> bool:
    return not report.counts["error"]


def _has_the_shape(report: Report) -> bool:
    return all(group.first.code not in _MISSHAPEN for group in report.groups)
