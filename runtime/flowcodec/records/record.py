"""The base classes of generated records and groups."""

import dataclasses
import enum
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import ClassVar, Self, Unpack, cast

from ..findings.finding import Finding, FlowError, found, has_error
from ..findings.wording import MASK, quote, suggestion
from ..framing.delimited import join, split
from ..schema.formats import RecordType, Schema
from ..values import Fault
from .cells import Cells, Texts
from .decoder import Decoded, Decoder
from .options import Options, Settings
from .scope import Scope


class Record:
    """One line of a flow. The private methods are generated for each kind."""

    __slots__ = ()

    _type: ClassVar[RecordType]
    _schema: ClassVar[Schema]

    @classmethod
    def from_line(cls, text: str, **options: Unpack[Options]) -> Self:
        """The record that one line holds. Raises FlowError if it has errors."""
        settings = Settings(cls._schema, options)
        cells = split(text.removesuffix("\n").removesuffix("\r"), cls._schema.dialect.separator)
        for kind in cls._schema.records.values():
            if kind.identifier == cells.texts[0] and kind is not cls._type:
                message = f"the line is {kind.name}, not {cls._type.name}"
                raise FlowError([found("unknown-record", message, record=kind.name)])
        decoder = Decoder(cls._schema, settings)
        return cls._sound(decoder.read(cls._type, cells, None), settings)

    @classmethod
    def from_mapping(cls, row: Mapping[str, object], **options: Unpack[Options]) -> Self:
        """The record that a database row or other mapping holds. Raises FlowError.

        Keys are attributes or the document's names, in any case. A value may be typed or
        text; a plain code stands for its member, a whole Decimal for an int, and "" for None.
        """
        kind, settings = cls._type, Settings(cls._schema, options)
        texts = [field.constant or "" for field in kind.fields]
        positions = {field.name: at for at, field in enumerate(kind.fields)}
        faults: list[tuple[int, Fault]] = []
        strays = []
        for given in row.keys():  # noqa: SIM118 (a sqlite3.Row iterates over its values)
            key, value = str(given), row[given]  # csv.DictReader puts a surplus under None
            field = kind.field(key)
            if field is None or field.name not in positions:
                hint = suggestion(key, (field.attribute for field in kind.fields))
                problem = "is given twice" if field else f"is no field of {kind.name}{hint}"
                strays.append(found("unknown-field", f"{quote(key)} {problem}", record=kind.name))
                continue
            at = positions.pop(field.name)
            try:
                if value is not None:
                    texts[at] = field.kind.text_for(value)
            except Fault as fault:
                faults.append((at, fault))
        decoded = Decoder(cls._schema, settings).decode(kind, texts, None, faults)
        decoded.findings[:0] = strays
        return cls._sound(decoded, settings)

    def to_line(self, **options: Unpack[Options]) -> str:
        """The line in the prescribed form, without a line end. Raises FlowError."""
        settings = Settings(self._schema, options)
        decoded = Decoder(self._schema, settings).encode(self, None)
        self._sound(decoded, settings)
        return join(decoded.texts, self._type.fields, self._schema.dialect)

    def to_dict(self) -> dict[str, object]:
        """The constructor's arguments by name, with codes as plain strings."""
        values = {f.attribute: getattr(self, f.attribute) for f in self._type.values}
        return {k: v.value if isinstance(v, enum.Enum) else v for k, v in values.items()}

    def validate(self, **options: Unpack[Options]) -> list[Finding]:
        """What writing this record would find, apart from rules that need other records."""
        settings = Settings(self._schema, options)
        return self._findings(Decoder(self._schema, settings).encode(self, None), settings)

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

        return kept_apart(cls._type, handler(source))

    @classmethod
    def _findings(cls, decoded: Decoded, settings: Settings) -> list[Finding]:
        if decoded.record is None:
            return decoded.findings
        scope = Scope(cls._schema, settings)
        broken = decoded.record._broken_rules(scope)
        return decoded.findings + scope.judge(decoded, cls._type.rules, broken)

    @classmethod
    def _sound(cls, decoded: Decoded, settings: Settings) -> Self:
        findings = cls._findings(decoded, settings)
        if has_error(findings):
            raise FlowError(findings)
        return cast("Self", decoded.record)

    def _decode(self, cells: Cells) -> None:
        """Fill every slot from a line that may have any fault."""
        raise NotImplementedError

    def _decode_clean(self, cells: list[str]) -> None:
        """Fill every slot from a line that is known to be clean."""
        raise NotImplementedError

    def _encode(self, out: Texts) -> None:
        """Hand over every value, to be encoded with care."""
        raise NotImplementedError

    def _encode_clean(self) -> list[str]:
        """The cells, if the record is clean. If not: an exception, or cells that are not clean."""
        raise NotImplementedError

    def _broken_rules(self, scope: Scope) -> Iterable[int]:
        """The positions of the rules that the record breaks."""
        return ()

    def _broken_group_rules(self, scope: Scope) -> Iterable[int]:
        """Likewise for the rules that count the records below it."""
        return ()

    def _tallies(self) -> Iterable[str]:
        """The counts that the record adds to."""
        return ()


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
