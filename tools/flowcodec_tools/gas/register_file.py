"""Reading a register from a CSV or a portfolio report."""

import csv
import io
import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO, Unpack

from flowcodec import Line, Severity
from flowcodec.options import Options
from flowcodec.wording import counted, quote
from gasflows import portfolio

from ..detection import UnknownFlowError, detect
from ..outcome import CannotError
from ..salvage import Salvage
from .register import ROLES, CompactRegister, Lookup

_HEAD = 1 << 16
_COLUMNS = ("MPRN", "SHIPPER", "ROLE")
_MPRN, _SHIPPER = "METER_POINT_REFERENCE", "SHIPPER_SHORT_CODE"
_FAULTS_SHOWN = 10
_reader = partial(csv.reader, skipinitialspace=True)

_Rows = Iterator[tuple[int, str, str]]
_Complain = Callable[[int | None, str], None]


class RegisterError(CannotError, ValueError):
    """The register cannot be read, or does not say what the response depends on."""


def read_register(path: str | os.PathLike[str], **options: Unpack[Options]) -> Lookup:
    """The register in a CSV with a heading row, or in a portfolio report.

    Raises RegisterError if any row is in doubt, since leaving it out would reject a sound
    record. In a portfolio only the MPRN and the shipper need be sound, and each is current.
    """
    faults: list[str] = []
    count = 0

    def complain(line: int | None, message: str) -> None:
        nonlocal count
        count += 1
        if count <= _FAULTS_SHOWN:
            faults.append(f"line {line}: {message}")

    with io.BufferedReader(io.FileIO(path), _HEAD) as stream:
        head = stream.peek()
        encoding = "utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        if separator := _separator(head.decode(encoding, "replace")):
            with io.TextIOWrapper(stream, encoding, "replace", newline="") as text:
                register = CompactRegister(_csv_rows(text, separator, complain))
        else:
            _demand_a_portfolio(path, head)
            register = CompactRegister(_portfolio_rows(stream, options, complain))
    if faults:
        more = [f"and {count - len(faults):,} more"] * (count > len(faults))
        title = f"the register {os.fspath(path)} has {counted(count, 'fault')}"
        raise RegisterError("\n  ".join([title, *faults, *more]))
    return register


def _separator(head: str) -> str | None:
    """The one by which the first line has a column MPRN, if any does."""
    first = head.lstrip("\r\n").splitlines()[:1]
    for separator in ",;\t|":
        if any("MPRN" in _headings(row) for row in _reader(first, delimiter=separator)):
            return separator
    return None


def _headings(row: list[str]) -> list[str]:
    return [cell.strip().upper() for cell in row]


def _csv_rows(text: io.TextIOWrapper, separator: str, complain: _Complain) -> _Rows:
    reader = _reader(text, delimiter=separator, strict=True)
    rows = (row for row in reader if "".join(row).strip())
    try:
        names = _headings(next(rows))
        for name in _COLUMNS:
            if names.count(name) > 1:
                complain(reader.line_num, f"the column {name} is there more than once")
        places = [names.index(name) if name in names else len(names) for name in _COLUMNS]
        for row in rows:
            mprn, shipper, role = (row[at].strip() if at < len(row) else "" for at in places)
            if "".join(row[len(names) :]).strip():
                complain(reader.line_num, "there are more values than headings")
            elif fault := _fault(mprn, shipper, role):
                complain(reader.line_num, fault)
            else:
                yield int(mprn), shipper, role.lower()
    except csv.Error as error:
        complain(reader.line_num, f"this is not CSV: {error}")


def _fault(mprn: str, shipper: str, role: str) -> str | None:
    if not (mprn.isascii() and mprn.isdigit() and len(mprn) <= 10):
        cause = ", and looks damaged by a spreadsheet" if "E+" in mprn.upper() else ""
        return f"MPRN {quote(mprn)} is not one to ten digits{cause}"
    if len(shipper) > 3:
        return f"SHIPPER {quote(shipper)} is not a short code of up to three characters"
    if role.lower() not in ROLES:
        return f"ROLE {quote(role)} is not current or proposed"
    return None


def _demand_a_portfolio(path: str | os.PathLike[str], head: bytes) -> None:
    try:
        detect({"portfolio": lambda: portfolio.CODEC}, head, None, distinct=True)
    except UnknownFlowError:
        raise RegisterError(
            f"the register {os.fspath(path)} is neither a portfolio report "
            "nor a CSV whose first row names a column MPRN"
        ) from None


def _portfolio_rows(stream: BinaryIO, options: Options, complain: _Complain) -> _Rows:
    schema = portfolio.CODEC.schema
    names = [field.name for field in schema.details[0].fields]
    mprn_at, shipper_at = names.index(_MPRN), names.index(_SHIPPER)
    salvage = Salvage(schema, options)
    for event in portfolio.CODEC.events(stream, **options):
        if not isinstance(event, Line):
            for digits, shipper in event.cells(mprn_at, shipper_at):
                yield int(digits), shipper.strip(), "current"
            continue
        for fault in event.findings:
            if fault.severity is Severity.ERROR and (
                fault.field in (None, _MPRN, _SHIPPER) or not event.lined_up
            ):
                complain(fault.line, fault.message)
        if isinstance(mprn := salvage.value(event, _MPRN), int):
            yield mprn, str(salvage.value(event, _SHIPPER) or "").strip(), "current"
