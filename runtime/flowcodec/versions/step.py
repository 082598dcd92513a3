"""What the function that makes a record may ask for. A fault is noted, and the work goes on."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from ..findings import Finding, found
from ..findings.wording import quote
from ..records.formulas import NO_NUMERAL, as_own, result_text
from ..records.options import Settings
from ..records.record import Record
from ..schema import Field, Schema
from ..values.arithmetic import NoNumeralError
from ..values.base import Fault
from .faults import Faults
from .joints import Joint, refuse_lost_zeros

T = TypeVar("T")
R = TypeVar("R", bound=Record)

Codes = Mapping[str, str | None]
"""What some codes become: None if there is no counterpart, and "" if it is dropped."""


def is_empty(value: object) -> bool:
    """Spaces alone are no value, though text keeps them."""
    return value is None or value == [] or (isinstance(value, str) and not value.strip(" "))


class Step:
    """One record on its way. A `name` is that of a field of the source, as RECORD.FIELD."""

    def __init__(self, source: Schema, settings: Settings, faults: Faults) -> None:
        self._fields = {
            f"{record.name}.{field.name}": field
            for record in source.records.values()
            for field in (*record.fields, *record.ignored)
        }
        self._reading, self._faults = settings.reading(), faults
        self.left_out: Counter[str] = Counter()
        """How many of each record were dropped, and how many values of each field."""
        self.put_in: Counter[str] = Counter()
        """How many values each field of the target was filled with."""
        self.line: int | None = None
        self.making = ""
        self.is_secretive = False
        self.near: Callable[[tuple[type, ...]], list[Any]] = lambda _: []
        self.unread: dict[str, Finding] = {}
        """The line's `ignored` fields that have a value, which nothing has asked for yet."""
        self._has_failed = False
        """Whether the value that is being worked out is empty for a fault that has been told."""

    def take(self, make: Callable[[Any, "Step"], R | None], record: Record | None) -> R | None:
        """What `make` makes; None if it cannot be worked out."""
        try:
            return make(record, self)
        except NoNumeralError as error:
            message = f"{self.making} cannot be worked out, since {error.name} {NO_NUMERAL}"
            self._faults.refuse(found("bad-number", message, self.line, self.making))
            self._faults.excuse(self.making)
            return None

    def needed(self, field: Field[T], value: object, *sources: object) -> T:
        """`value`, as a mandatory field of the target holds it. See `optional`."""
        return cast("T", self.optional(field, value, *sources))

    def optional(self, field: Field[T], value: object, *sources: object) -> T | None:
        """`value`, as a field of the target holds it. It is all that is kept of the `sources`."""
        has_failed, self._has_failed, text = self._has_failed, False, ""
        try:
            if not is_empty(value) or (field.kind.lengths and not has_failed):
                text = _text_for(field, value)
                carried = field.kind.decode(text, self._reading)
                if isinstance(value, str) and not field.kind.lengths:
                    refuse_lost_zeros(field.kind, text, carried)
                return carried
            if not has_failed and field.mandatory:
                raise Fault("missing", "is mandatory, but is empty")
            if not has_failed and not all(map(is_empty, sources)):
                raise Fault("lost", "would be empty, and what it is made from would be lost")
        except Fault as fault:
            has_failed = True
            self._faults.refuse(
                field.finding(self.making, text, fault, self.line, self.is_secretive)
            )
        finally:
            self._reading.remarks.clear()
        if has_failed:
            self._faults.excuse(self.making, field.name)
        return None

    def text(self, name: str, value: object) -> object:
        """As the source's files have it, for a field that is now of another type."""
        kind = self._fields[name].kind
        if isinstance(value, list):
            return [item if item is None else kind.single.encode(item) for item in value]
        return None if value is None else kind.encode(value)

    def items(self, name: str, value: object) -> object:
        """The one value of a list, for a field that is a list no more."""
        values = cast("list[object]", value)
        if values[1:]:
            return self._fail(name, None, "lost", "has several values, and there is room for one")
        return values[0] if values else None

    def recoded(self, name: str, value: object, codes: Codes) -> object:
        if isinstance(value, list):
            return [self.recoded(name, item, codes) for item in value]
        if not isinstance(value, str) or (code := codes.get(value, value)) is value:
            return value
        if code is None:
            return self._fail(name, value, "in-doubt", "means something else in the target version")
        self.left_out[name] += not code
        return code or None

    def joined(self, joint: Joint, *values: object) -> object:
        try:
            return joint.join(values)
        except Fault as fault:
            self._has_failed = True
            self._faults.refuse(joint.whole.finding(self.making, "", fault, self.line))
            return None

    def part(self, name: str, value: object, joint: Joint, number: int) -> object:
        """One of those that a value is split into, from 0."""
        try:
            return joint.split(value)[number]
        except Fault as fault:
            self._has_failed = True
            return None if number else self._fail(name, value, fault.code, fault.problem)

    def filled(self, target: str, value: T) -> T:
        """A value that a job was given for a field that would be empty."""
        self.put_in[target] += 1
        return value

    def instead_of(self, name: str, value: object, taken: T) -> T:
        """Of two values for one field, the one that is `taken`."""
        has_failed = self._has_failed
        self.lost(name, value, unless=taken)
        self._has_failed = has_failed
        return taken

    def passed_over(self, name: str) -> str | None:
        """An ignored field is in no record: its text is in the warning that it was passed over."""
        finding = self.unread.pop(name, None)
        if finding and (not finding.value or finding.value.endswith("…")):
            self._fail(name, None, "lost", "would be lost: it was passed over as it was read")
            return None
        return finding.value if finding else None

    def related(self, *classes: type[R]) -> list[R]:
        """Those of the smallest group that holds this record and can hold them."""
        return self.near(classes)

    def only(self, records: list[R], *attributes: str) -> R | None:
        """The first, if all agree in these attributes."""
        for attribute in attributes:
            if any(getattr(r, attribute) != getattr(records[0], attribute) for r in records):
                own = records[0]._type
                name = f"{own.name}.{cast('Field[Any]', own.field(attribute)).name}"
                problem = f"has several values, and the {self.making} has room for one"
                self._fail(name, None, "ambiguous", problem)
                self._has_failed = False
        return records[0] if records else None

    def extreme(self, pick: Callable[..., object], values: list[Any]) -> Any:
        """`min` or `max` of the values; None if there are none."""
        return pick(values, default=None)

    def any_given(self, *values: object) -> bool:
        return not all(map(is_empty, values))

    def lost(self, name: str, value: object, unless: object = None) -> None:
        """A value with no place in the target, `unless` it is what that implies."""
        if not is_empty(value) and value != unless:
            self._fail(name, value, "lost", "would be lost: the target version has no place for it")
            self._has_failed = False

    def doubted(self, name: str, value: object) -> object:
        """A value that may mean something else in the target, which only a person can tell."""
        if is_empty(value):
            return value
        return self._fail(name, value, "in-doubt", "may mean something else in the target version")

    def dropped(self, name: str, value: object) -> None:
        self.left_out[name] += not is_empty(value)

    def _fail(self, name: str, value: object, code: str, problem: str) -> object:
        field, record = self._fields[name], name.partition(".")[0]
        text = "" if value is None or field.sensitive else field.kind.text_for(value)
        message = f"{field.name}{text and f' {quote(text)}'} {problem}"
        self._faults.refuse(found(code, message, self.line, record, field.name, text))
        self._has_failed = True
        return None


def _text_for(field: Field[Any], value: object) -> str:
    kind = field.kind
    if kind.lengths:
        items = value if isinstance(value, list) else [] if is_empty(value) else [value]
        return kind.text_for([as_own(field.replace(kind=kind.single), item) for item in items])
    return (
        kind.bare(str(value))
        if isinstance(value, str)
        else result_text(field, as_own(field, value))
    )
