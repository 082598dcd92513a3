"""One record of the new version from one of the old."""

import datetime
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from flowcodec import Finding, Line, Record, Severity
from flowcodec.toolkit import (
    CATALOGUE,
    CodeList,
    Fault,
    Field,
    Kind,
    Reading,
    RecordType,
)
from flowcodec_gen.diffing.matching import Site

from ...errors import CannotError
from .faults import lost_value
from .plan import Plan

Converter = Callable[[Any], object]
"""Raises Fault. Whether the result is within the field's limits is for the writer to judge."""


class Carrier:
    """Makes the records of one kind."""

    def __init__(
        self,
        plan: Plan,
        record_type: RecordType,
        today: datetime.date,
        fail: Callable[[Finding], None],
    ) -> None:
        """`fail` is told of each value that cannot be carried."""
        self._type, self._reading, self._fail = record_type, Reading(today), fail
        self._copied: list[tuple[str, str]] = []
        self._converted: list[tuple[Field[Any], Site, Converter]] = []
        self._constants: list[tuple[Site, str]] = []
        """Old fields that must be empty, or hold what is now a constant."""
        self._fillers: list[tuple[str, str, object]] = []
        self.filled: Counter[str] = Counter()
        """How many values `--set` has given to each field."""
        self._blank: list[str] = []
        record = plan.match.target.records[record_type.name]
        for field, modelled in zip(record_type.fields, record.fields, strict=True):
            site = Site(record, modelled)
            self._route(plan, field, site, plan.origin(site))
            if text := plan.values.get(site.key):
                value = self._setting(site, field.kind, text)
                self._fillers.append((str(site), field.attribute, value))
                self.filled[str(site)] = 0

    def _route(self, plan: Plan, field: Field[Any], site: Site, origin: Site | None) -> None:
        if field.constant is not None:
            if origin and origin.field.constant is None and not origin.field.ignored:
                self._constants.append((origin, field.constant))
        elif origin is None or field.is_derived:
            self._blank.append(field.attribute)
        elif convert := self._converter(plan, origin, site, field.kind):
            self._converted.append((field, origin, convert))
        else:
            self._copied.append((origin.field.attribute, field.attribute))

    def _converter(self, plan: Plan, origin: Site, site: Site, kind: Kind[Any]) -> Converter | None:
        """None where the value will do as it is."""
        was = origin.field.kind
        if was.lengths or kind.lengths:
            one = origin._replace(field=origin.field.replace(kind=was.single))
            return partial(_each, self._converter(plan, one, site, kind.single), kind)
        if kind.code_list and was.python is str:
            return _recoder(kind.code_list, plan.match.recoded(origin.field, site.field))
        numbers = was.is_number and kind.is_number
        if (numbers or was.sort == kind.sort) and not origin.field.ignored:
            return None
        return partial(self._retyped, origin, kind)

    def _retyped(self, origin: Site, kind: Kind[Any], value: object) -> object:
        """What the new type makes of the value's text."""
        text = _text(origin, value)
        self._reading.remarks.clear()
        carried = kind.decode(text, self._reading)
        kept_zeros = origin.field.kind.python is str and text.startswith("0")
        if kept_zeros and len(kind.encode(carried)) < len(text):
            raise Fault("lost-zero", "would lose its leading zeros")
        return carried

    def _setting(self, site: Site, kind: Kind[Any], text: str) -> object:
        reading = Reading(self._reading.today)
        try:
            value = kind.decode(kind.text_for(text), reading)
            for remark in reading.remarks:
                if CATALOGUE[remark.code].severity is Severity.DEVIATION and isinstance(value, str):
                    raise remark
        except Fault as fault:
            finding = site.field.finding(site.record.name, text, fault, None)
            raise CannotError(f"--set: {site.record.name}.{finding.message}") from None
        return value

    def carry(self, line: Line) -> Record:
        """The record for a line of the old version. A line with no record gives an empty one."""
        old = line.record
        new: Record = object.__new__(self._type.cls)
        for attribute in self._blank:
            setattr(new, attribute, None)
        for source, attribute in self._copied:
            setattr(new, attribute, getattr(old, source, None))
        for field, origin, convert in self._converted:
            value, carried = self._value(origin, line), None
            try:
                carried = None if _is_empty(value) else convert(value)
            except Fault as fault:
                text, hidden = _text(origin, value), origin.field.sensitive
                self._fail(field.finding(self._type.name, text, fault, line.number, hidden))
            setattr(new, field.attribute, carried)
        for origin, constant in self._constants:
            value = self._value(origin, line)
            if not _is_empty(value) and _text(origin, value) != constant:
                self._fail(lost_value(origin, _text(origin, value), line))
        for name, attribute, value in self._fillers:
            if _is_empty(getattr(new, attribute)):
                setattr(new, attribute, value)
                self.filled[name] += 1
        return new

    def _value(self, origin: Site, line: Line) -> object:
        """An ignored field is in no record: its text is in the warning that it was passed over."""
        if not origin.field.ignored:
            return getattr(line.record, origin.field.attribute, None)
        for finding in (f for f in line.findings if f.field == origin.field.name):
            if finding.value and not finding.value.endswith("…"):
                return finding.value
            self._fail(lost_value(origin, finding.value or "", line))
        return None


def _each(convert: Converter | None, kind: Kind[Any], given: object) -> object:
    """Where either version has a list."""
    items = given if isinstance(given, list) else [given]
    values = [convert(item) if convert and item is not None else item for item in items]
    if kind.lengths is None and values[1:]:
        raise Fault("wrong-length", "has several values, and the target version has room for one")
    return values if kind.lengths else values[0]


def _is_empty(value: object) -> bool:
    """Spaces alone are no value, though text keeps them."""
    return value in (None, []) or (isinstance(value, str) and not value.strip(" "))


def _text(origin: Site, value: object) -> str:
    return str(value) if isinstance(value, str) else origin.field.kind.encode(value)


def _recoder(codes: CodeList[str], recoded: Mapping[str, str]) -> Converter:
    members = codes.by_text | {old: codes.by_text[new] for old, new in recoded.items()}
    taken = set(recoded.values()) - recoded.keys()

    def recode(value: str) -> str:
        if value in taken:
            raise Fault("bad-code", "means something else in the target version")
        return members.get(value) or str(value)

    return recode
