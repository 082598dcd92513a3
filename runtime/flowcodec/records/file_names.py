"""File names that follow a flow's convention."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar, Self

from ..findings import Finding, FlowError, Severity, found
from ..findings.wording import listed, quote
from ..schema import Field, Naming, Schema
from ..schema.fields import attribute_name
from ..values.base import Fault, Kind
from .options import Settings
from .record import Record


class FileName:
    """The typed parts of a file's name. `str()` gives the name."""

    __slots__ = ()

    _naming: ClassVar[Naming]
    _schema: ClassVar[Schema]

    @classmethod
    def parse(cls, name: str) -> Self:
        """The parts of `name`. Raises FlowError, a ValueError, if it is off the convention."""
        texts = _cut(cls._naming.pieces, name, 0, set())
        if texts is not None:
            parts = zip(cls._naming.parts.values(), texts, strict=True)
            try:
                return cls(**{part.attribute: cls._value(part, text) for part, text in parts})
            except Fault:
                pass
        raise FlowError([_as_error(off_convention(cls._naming, name))])

    def __str__(self) -> str:
        texts = []
        for piece in self._naming.pieces:
            if isinstance(piece, str):
                texts.append(piece)
                continue
            value, text = getattr(self, piece.attribute), ""
            try:
                text = piece.text_of(value)
                self._value(piece, text)
            except Fault as fault:
                finding = piece.finding("FileName", text, fault, None)
                finding.message = f"in the file's name, {finding.message}"
                raise FlowError([_as_error(finding)]) from None
            texts.append(text)
        return "".join(texts)

    @classmethod
    def _value(cls, part: Field[Any], text: str | None) -> object:
        if not text:
            if part.mandatory:
                raise Fault("missing", "is mandatory, but is empty")
            return None
        if "/" in text or "\\" in text:
            raise Fault("bad-character", "holds a slash, so it would name another folder")
        reading = Settings(cls._schema, {}).reading()
        value = part.kind.decode(text, reading)
        for remark in reading.remarks:
            if remark.code not in ("unlisted-code", "exponent-text"):
                raise remark
        return value


def _as_error(finding: Finding) -> Finding:
    finding.severity = Severity.ERROR
    return finding


def _cut(
    pieces: Sequence[str | Field[Any]], name: str, start: int, failed: set[tuple[int, int]]
) -> list[str] | None:
    """The text of each part, the earlier ones as long as may be. Their kinds then judge them.

    What has `failed` is not tried again, so no convention can stall it.
    """
    if not pieces:
        return [] if start == len(name) else None
    if (len(pieces), start) in failed:
        return None
    piece, rest = pieces[0], pieces[1:]
    if isinstance(piece, str):
        found = name.startswith(piece, start)
        return _cut(rest, name, start + len(piece), failed) if found else None
    for end in range(min(start + piece.kind.length, len(name)), start - 1, -1):
        text = name[start:end]
        fitting = _has_the_form(piece.kind, text) if text else not piece.mandatory
        if fitting and (others := _cut(rest, name, end, failed)) is not None:
            return [text, *others]
    failed.add((len(pieces), start))
    return None


def _has_the_form(kind: Kind[Any], text: str) -> bool:
    if kind.is_finite and kind.code_list:
        return text in kind.choices
    if kind.domain == "T":
        return not (kind.wording and kind.is_free_text) or kind.wording.has_the_form(text)
    if kind.is_moment:
        return len(text) == kind.length
    width, optional = kind.zero_padding
    return (optional or len(text) >= width) and text.isdigit() and text.isascii()


def off_convention(naming: Naming, name: str) -> Finding:
    message = f"the file's name {quote(name)} is off the convention, {naming}"
    return found("file-name", message, value=name)


def read_name(schema: Schema, name: str | None) -> tuple[FileName | None, list[Finding]]:
    """The parts of a file's name, or the warning that it is off the convention."""
    if name is None or schema.naming is None:
        return None, []
    try:
        return schema.naming.cls.parse(name), []
    except FlowError:
        return None, [off_convention(schema.naming, name)]


def name_texts(name: FileName | None) -> tuple[tuple[str, str], ...]:
    """The text of each part that `name` has."""
    parts = name._naming.parts.values() if name else ()
    values = ((part, getattr(name, part.attribute)) for part in parts)
    return tuple((part.name, part.kind.encode(v)) for part, v in values if v is not None)


def derive_name(schema: Schema, header: Record | None) -> FileName:
    """The name that the header and the spec's defaults give a file."""
    naming = schema.naming
    if naming is None:
        raise ValueError(
            f"{schema.name} files have no naming convention: give a path, not a folder"
        )
    values = {
        naming.parts[part].attribute: getattr(header, attribute_name(field), None)
        for part, field in naming.from_header
    }
    lacking = [
        part.name
        for part in dataclasses.fields(naming.cls)
        if part.default is dataclasses.MISSING and part.name not in values
    ]
    if lacking:
        raise ValueError(
            f"to name the file {naming}, give "
            f"name={schema.module}.FileName(...) with {listed(lacking, 'and')}, "
            "or give a path in place of the folder"
        )
    name: FileName = naming.cls(**values)
    return name
