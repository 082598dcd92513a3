"""The outcome of each record of an SMU."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import cast

from flowcodec import Finding, Line, Schema, Severity
from flowcodec.toolkit import Code, RecordType
from gasflows import smr, smu
from gasflows.smr import RejectionCode

from .register import Lookup, Registration
from .register_file import RegisterError


class Role(StrEnum):
    """What the receiver of an SMU is to its meter points."""

    IGT = "igt"
    CURRENT_SHIPPER = "current-shipper"
    PROPOSED_SHIPPER = "proposed-shipper"
    SHIPPER = "shipper"
    """Current at some and proposed at others, as the register says."""


@dataclass(slots=True)
class Answer:
    """One record of an SMU, with its outcome."""

    line: int
    mprn: int | None
    """None if it cannot be read; the SMR then carries 0."""
    record: smu.Record | None
    """None if the line has errors. An accepted line always has its record."""
    rejection_code: str | None
    findings: Sequence[Finding]

    @property
    def accepted(self) -> bool:
        return self.rejection_code is None


_TAKES = {
    Role.IGT: ("S01", RejectionCode.NOT_FOR_IGT),
    Role.CURRENT_SHIPPER: ("S03", RejectionCode.NOT_FOR_CURRENT_SHIPPER),
    Role.PROPOSED_SHIPPER: ("S02", RejectionCode.NOT_FOR_PROPOSED_SHIPPER),
}
_QUOTING = ("unquoted-text", "quoted-value")
_CODES = cast("Code[str]", smr.CODEC.schema.records["R04"].fields[-1].kind).codes


def reason(code: str | None) -> str:
    """A rejection code in words."""
    if not code:
        return "No rejection code is given"
    return _CODES.label(code) or "A code that the format does not define"


class Judge:
    """Takes the steps in their order of precedence: the first that applies wins."""

    def __init__(
        self, schema: Schema, role: Role, lookup: Lookup | None, sender: str, receiver: str
    ) -> None:
        """`sender` and `receiver` are those of the SMU."""
        self._schema = schema
        self._role = role
        self._lookup = lookup
        self._sender = sender.upper()
        self._receiver = receiver.upper()
        self.unverified: Counter[str] = Counter()
        """Records that passed the register though it did not bear them out, by case."""

    def rejection(self, line: Line, mprn: int | None) -> str | Finding | None:
        """The code that rejects a line, or else a fault that has none; None accepts it."""
        record_type = self._schema.records.get(line.kind or "")
        faults = _faults(line, record_type) if line.findings else []
        if record_type is None or (faults and faults[0].field == record_type.fields[0].name):
            return faults[0].rejection or faults[0]
        if self._role is not Role.SHIPPER and (code := _wrong_kind([self._role], record_type.name)):
            return code
        if mprn is None or (faults and faults[0].field == "MPRN"):
            return RejectionCode.BAD_MPRN
        if self._lookup and (
            code := self._unregistered(mprn, self._lookup(mprn), record_type.name)
        ):
            return code
        return (faults[0].rejection or faults[0]) if faults else None

    def _unregistered(self, mprn: int, found: Sequence[Registration], kind: str) -> str | None:
        if self._role is Role.IGT:
            return self._not_the_shipper(found) if found else RejectionCode.WRONG_IGT
        own = [each for each in found if (each.shipper or self._receiver).upper() == self._receiver]
        standing = [each for each in own or found if each.role != "neither"]
        if not standing:
            return RejectionCode.WRONG_SHIPPER
        if not own:
            self.unverified["another shipper"] += 1
        if self._role is Role.SHIPPER:
            return _wrong_kind(_roles(mprn, standing), kind)
        if own and all(each.role and f"{each.role}-shipper" != self._role for each in standing):
            self.unverified["another role"] += 1
        return None

    def _not_the_shipper(self, found: Sequence[Registration]) -> str | None:
        shippers = [(e.shipper or "").upper() for e in found if e.role in (None, "current")]
        if self._sender in shippers:
            return None
        if "" in shippers or not any(each.shipper for each in found):
            self.unverified["no shipper"] += 1
            return None
        return RejectionCode.WRONG_SHIPPER


def _faults(line: Line, record_type: RecordType | None) -> list[Finding]:
    """What forbids acceptance, in the order of the fields."""
    order = [field.name for field in record_type.fields] if record_type else []
    faults = [
        f
        for f in line.findings
        if line.owns(f) or (f.severity is Severity.DEVIATION and f.field and f.code not in _QUOTING)
    ]
    return sorted(faults, key=lambda f: [*order, f.field].index(f.field))


def _roles(mprn: int, found: Sequence[Registration]) -> list[Role]:
    """Both, for a current shipper that has confirmed the meter point again."""
    roles = sorted({Role(f"{each.role}-shipper") for each in found if each.role})
    if not roles:
        raise RegisterError(
            f"the register does not say whether the shipper is current or proposed at {mprn}; "
            "give it a ROLE, or respond as current-shipper or proposed-shipper"
        )
    return roles


def _wrong_kind(roles: Sequence[Role], kind: str) -> str | None:
    for role in roles:
        if _TAKES[role][0] == kind:
            return None
    return _TAKES[roles[0]][1]
