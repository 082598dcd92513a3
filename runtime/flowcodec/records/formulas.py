"""Derived fields: verified on the way in, and filled on the way out."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ..findings import Finding, found
from ..findings.codes import ERRORS
from ..findings.wording import counted, quote
from ..schema import Field
from ..values import arithmetic
from ..values.base import Fault, Reading
from .cells import Cells
from .decoded import Decoded
from .scope import Scope

NO_NUMERAL = "does not have plain digits where a number is taken from it"

_CAUSES = {
    "wrong-count": "; records may have been lost or added",
    "wrong-total": "; records may have been lost, added or changed",
}


def due(decoded: Decoded, field: Field[Any], scope: Scope) -> Any:
    """What its formula gives. None for no value.

    A Fault, if it cannot be worked out. No value agrees with that, and `fill` reports it.
    """
    try:
        value = getattr(decoded.record._coder, f"due_{field.attribute}")(decoded.record, scope)
    except arithmetic.NoNumeralError as error:
        code = field.formula.code if field.formula else "wrong-result"
        return Fault(code, f"cannot be worked out, since {error.name} {NO_NUMERAL}")
    return as_own(field, value)


def as_own(field: Field[Any], value: Any) -> Any:
    """What a term gives, as the field's own type if it can hold that."""
    if value is None or isinstance(value, str | datetime.date | datetime.time):
        return value
    if field.kind.is_moment:
        return datetime.date.fromordinal(min(max(value, 1), datetime.date.max.toordinal()))
    number = arithmetic.as_decimal(value, field.kind.places)
    if number is None or field.kind.is_number:
        return value if number is None else number
    return f"{number:f}".zfill(field.kind.zero_padding[0])


def agree(said: object, value: object) -> bool:
    """Spaces around a text do not count."""
    if isinstance(said, str) and isinstance(value, str):
        return said.strip(" ") == value.strip(" ")
    return said == value


def verify(decoded: Decoded, fields: Iterable[Field[Any]], scope: Scope) -> list[Finding]:
    """A field that is left empty is not verified, nor one that another fault may explain."""
    findings = []
    for field in fields:
        said, formula = getattr(decoded.record, field.attribute), field.formula
        if formula is None or field.name in decoded.unsound:
            continue
        if not scope.knows(formula.uses, decoded):
            continue
        if isinstance(value := due(decoded, field, scope), Fault):
            decoded.unsound += (field.name,)
            findings.append(decoded.finding(field, value))
        elif said is not None and not agree(said, value):
            decoded.unsound += (field.name,)
            detail = f"that is {_in_words(field, value)}"
            problem = f"is not {formula.text}"
            findings.append(decoded.finding(field, Fault(formula.code, problem, detail)))
            findings[-1].message += _CAUSES.get(formula.code, "") * (not field.ruling)
    return findings


def uncountable(decoded: Decoded, name: str) -> Finding:
    """The finding for a record that a total cannot take in, since `name` is no numeral."""
    problem, record_type = f"{NO_NUMERAL}, for a total", decoded.type
    if (field := record_type.field(name)) is None:
        return found("bad-number", f"{name} {problem}", decoded.line, record_type.name)
    return decoded.finding(field, Fault("bad-number", problem))


def _in_words(field: Field[Any], value: Any) -> str:
    if value is None or isinstance(value, str):
        return "empty" if value is None else quote(value)
    if field.kind.is_moment:
        return str(value)
    return arithmetic.in_words(value, field.kind.places)


def settle_alone(
    decoded: Decoded, derived: Sequence[Field[Any]], scope: Scope, reading: Reading
) -> None:
    """For a record outside any file: fill what can be of those `derived`, and verify the rest."""
    unfill(decoded, derived)
    for field in decoded.type.formulas:
        if field not in derived:
            decoded.findings += verify(decoded, [field], scope)
        elif field.formula and scope.knows(field.formula.uses, decoded):
            decoded.findings += fill(decoded, field, due(decoded, field, scope), reading)


def unfill(decoded: Decoded, fields: Iterable[Field[Any]]) -> None:
    """Whatever was given for them is no fault, since it is about to be replaced."""
    names = {field.name for field in fields}
    decoded.unsound += tuple(f.field for f in decoded.findings if f.field and f.field in names)
    decoded.findings = [finding for finding in decoded.findings if finding.field not in names]


def result_text(field: Field[Any], value: Any) -> str:
    """The text of what `as_own` gives. Raises Fault."""
    if isinstance(value, Fraction):
        limit = counted(field.kind.places, "decimal place")
        problem = f"would have more than {limit}, and only the spec may round it"
        raise Fault("too-precise", problem, arithmetic.in_words(value))
    return field.text_of(value)


def fill(decoded: Decoded, field: Field[Any], value: Any, reading: Reading) -> list[Finding]:
    """Put `value` in the record and among its texts. What agrees with it already is left alone."""
    at, texts = decoded.type.position(field), list(decoded.texts)
    is_sound = field.name not in decoded.unsound
    if is_sound and agree(getattr(decoded.record, field.attribute), value):
        return []
    cells = Cells(len(texts), reading)
    try:
        if isinstance(value, Fault):
            raise value
        texts[at] = result_text(field, value)
        cells.texts = texts
        value = (cells.mandatory if field.mandatory else cells.optional)(at, field)
        setattr(decoded.record, field.attribute, value)
    except Fault as fault:
        cells.faults.append((at, fault))
    decoded.texts = texts
    faults = [fault for _, fault in cells.faults if fault.code in ERRORS]
    others = tuple(name for name in decoded.unsound if name != field.name)
    decoded.unsound = others + (field.name,) * bool(faults)
    findings = [decoded.finding(field, fault) for fault in faults]
    for finding in findings:
        finding.message += f"; it is {field.derivation}"
    return findings
