"""The base classes of generated records and groups."""

from __future__ import annotations

import dataclasses
import enum
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self, Unpack, cast

from ..findings import Finding, FlowError, found
from ..findings.finding import has_error
from ..findings.wording import MASK, quote, suggestion
from ..schema import Field, RecordType, Schema
from .coder import Coder
from .decoded import Decoded, Draft, draft_of
from .foreign import native
from .json_keys import entries
from .options import Options, Settings

if TYPE_CHECKING:
    from .decoder import Decoder


class Record:
    """One line of a flow."""

    __slots__ = ()

    _type: ClassVar[RecordType]
    _schema: ClassVar[Schema]
    _coder: ClassVar[Coder[Any]]

    @classmethod
    def from_line(cls, text: str, **options: Unpack[Options]) -> Self:
        """The record that one line holds. Raises FlowError if it has errors."""
        decoder = cls._decoder(options)
        cells = decoder.framing.split(text.removesuffix("\n").removesuffix("\r"))
        identifier = decoder.identifier()
        if not identifier.may_be(cls._type, cells) and (other := identifier.of(cells)):
            message = f"the line is {other.name}, not {cls._type.name}"
            raise FlowError([found("unknown-record", message, record=other.name)])
        return cls._sound(decoder.read(cls._type, cells, None), decoder)

    @classmethod
    def from_mapping(cls, row: Mapping[str, object], **options: Unpack[Options]) -> Self:
        """The record that a database row or other mapping holds. Raises FlowError.

        Keys are attributes or the document's names, in any case. A value may be typed or
        text; a plain code stands for its member, a whole Decimal for an int, and "" for None.
        In a row of pandas, NaN, NaT and NA are None, a Timestamp at midnight is a date, and
        in an optional field a whole float is an int.
        """
        record_type, decoder = cls._type, cls._decoder(options)
        values: dict[str, object] = {}
        strays = []
        for key, field, value in entries(record_type, row):
            if field is None or field.name in values:
                hint = suggestion(key, (field.attribute for field in record_type.fields))
                problem = "is given twice" if field else f"is no field of {record_type.name}{hint}"
                strays.append(
                    found("unknown-field", f"{quote(key)} {problem}", record=record_type.name)
                )
            else:
                values[field.name] = native(field.kind, value, not field.mandatory)
        each = (
            f.constant if values.get(f.name) is None else values[f.name] for f in record_type.fields
        )
        lacking = [f for f in record_type.formulas if values.get(f.name) in (None, "")]
        draft = draft_of(record_type, each, may_be_text=True)
        decoded = decoder.decode(record_type, draft.texts, None, draft.faults)
        decoded.findings[:0] = strays
        return cls._sound(decoded, decoder, lacking)

    def to_line(self, **options: Unpack[Options]) -> str:
        """The line in the prescribed form, without a line end. Raises FlowError."""
        decoder = self._decoder(options)
        decoded = decoder.judge_draft(self._draft(), None)
        self._sound(decoded, decoder, [f for f in self._type.formulas if _stands_alone(self, f)])
        return decoder.framing.line(self._type, decoded.texts)

    def to_dict(self) -> dict[str, object]:
        """The constructor's arguments by name, with codes as plain strings."""
        values = {f.attribute: getattr(self, f.attribute) for f in self._type.values}
        return {name: _plainly(value) for name, value in values.items()}

    def validate(self, **options: Unpack[Options]) -> list[Finding]:
        """What writing this record would find, apart from rules that need other records."""
        decoder = self._decoder(options)
        decoded = decoder.judge_draft(self._draft(), None)
        return self._findings(decoded, decoder, self._type.formulas)

    def __repr__(self) -> str:
        shown = (
            f"{field.attribute}={MASK if field.sensitive else repr(value)}"
            for field in self._type.values
            if (value := getattr(self, field.attribute, None)) is not None
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type, handler: Callable[[type], Mapping[str, object]]
    ) -> object:
        from .unions import kept_apart

        return kept_apart(cls._type, handler) if cls is cls._type.cls else handler(source)

    def _draft(self) -> Draft:
        return draft_of(self._type, self._type.values_in(self))

    @classmethod
    def _decoder(cls, options: Options) -> Decoder:
        from .decoder import Decoder  # on first use, so that a codec is quick to import

        return Decoder(cls._schema, Settings(cls._schema, options))

    @classmethod
    def _findings(
        cls, decoded: Decoded, decoder: Decoder, derived: Sequence[Field[Any]] = ()
    ) -> list[Finding]:
        """What is to be `derived` is no fault of the caller's. Other formulas are verified."""
        if decoded.record is None:
            return decoded.findings
        scope = decoder.scope
        if cls._type.formulas:
            from .formulas import settle_alone  # on first use, as the decoder is

            settle_alone(decoded, derived, scope, decoder.settings.reading())
        broken = cls._coder.broken_rules(decoded.record, scope)
        return decoded.findings + scope.judge(decoded, broken)

    @classmethod
    def _sound(cls, decoded: Decoded, decoder: Decoder, derived: Sequence[Field[Any]] = ()) -> Self:
        findings = cls._findings(decoded, decoder, derived)
        if has_error(findings):
            raise FlowError(findings)
        return cast("Self", decoded.record)


def _plainly(value: object) -> object:
    if isinstance(value, list):
        return [*map(_plainly, value)]
    return value.value if isinstance(value, enum.Enum) else value


def _stands_alone(record: Record, field: Field[Any]) -> bool:
    """Whether its formula reads nothing but its own record."""
    uses = field.formula.uses if field.formula else ()
    return all(use.startswith(f"{record._type.name}.") for use in uses)


class Group:
    """A record with the records below it."""

    __slots__ = ()

    def __iter__(self) -> Iterator[Record]:
        """Its records, flat, in the order in which they are written."""
        for attribute in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, attribute.name)
            for item in value if isinstance(value, list | tuple) else [value]:
                if isinstance(item, Group):
                    yield from item
                elif item is not None:
                    yield item


Trailer = Record | Callable[[], Record | None] | None
"""A function is called once the records are spent, for a job that streams one file to another."""
