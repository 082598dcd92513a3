"""Reading a register from a CSV or a portfolio report."""

import io
import os
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import BinaryIO, Unpack

from flowcodec import Line, Severity
from flowcodec.toolkit import LONGEST_LINE, Lines, Options, counted, listed, quote
from gasflows import portfolio

from ..errors import CannotError
from ..files.detection import UnknownFlowError, detect
from ..files.sound_values import SoundValues
from ..jobs.building.headings import heading_key
from ..tables.readers.problems import Problems
from ..tables.readers.table import SEARCHED_ROWS, Place, Table
from ..tables.readers.text import csv_rows
from .register import ROLES, CompactRegister, Lookup

_HEAD = 1 << 16
_STATUS = "CONFIRMATION_STATUS"
_COLUMNS = {heading_key(name): name for name in ("MPRN", "SHIPPER", "ROLE", _STATUS)}
_FIELDS = ("METER_POINT_REFERENCE", "SHIPPER_SHORT_CODE", _STATUS)
_ROLE_BY_STATUS = {
    **dict.fromkeys(("", "LI"), "current"),
    **dict.fromkeys(("RQ", "CO"), "proposed"),
    **dict.fromkeys(("RJ", "LA", "SU", "CA"), "neither"),
}
_FAULTS_SHOWN = 10
_CUT = "The register may have been cut short: its last line has no line end."

_Rows = Iterator[tuple[int, str, str]]


class RegisterError(CannotError, ValueError):
    """The register cannot be read, or does not say what the response depends on."""


class _Faults(Problems):
    """What is wrong with a register's file."""

    def __init__(self) -> None:
        super().__init__(0)
        self.shown: list[str] = []

    def add(self, line: int | None, message: str) -> None:
        self.errors += 1
        if self.errors <= _FAULTS_SHOWN:
            self.shown.append(f"line {line}: {message}")

    def unread(self, place: Place, message: str) -> None:
        self.add(place.row, f"this is not CSV: {message}")


def read_register(path: str | os.PathLike[str], **options: Unpack[Options]) -> Lookup:
    """The register in a CSV with a heading row, or in a portfolio report.

    Raises RegisterError if any row is in doubt, since leaving it out would reject a sound
    record. In a portfolio only the MPRN, the shipper and its confirmation's status need be sound.
    """
    faults = _Faults()
    with io.BufferedReader(io.FileIO(path), _HEAD) as stream:
        head = stream.peek()
        top = islice(_texts(io.BytesIO(head), _Faults()), SEARCHED_ROWS)
        if any("MPRN" in _headings(row) for _, row in top):
            register = CompactRegister(_csv_rows(stream, faults))
        else:
            _demand_a_portfolio(path, head)
            register = CompactRegister(_portfolio_rows(stream, options, faults))
    if count := faults.errors:
        more = [f"and {count - _FAULTS_SHOWN:,} more"] * (count > _FAULTS_SHOWN)
        title = f"the register {os.fspath(path)} has {counted(count, 'fault')}"
        raise RegisterError("\n  ".join([title, *faults.shown, *more]))
    register.notes = faults.notes
    return register


def _lines(stream: BinaryIO, faults: _Faults) -> Iterator[str]:
    """The encoding of a column that is ignored does not matter."""
    lines = Lines(stream, _HEAD)
    while lines.more():
        lines.position, data = len(lines.block.data), lines.block.data.rstrip(b"\x1a")
        for line in data.splitlines():
            lines.number += 1
            if len(line) > LONGEST_LINE:
                faults.add(lines.number, "the line is longer than the limit of 1 MiB")
                return
            yield line.decode(errors="replace")
        if data[-1:] not in b"\r\n":
            faults.notes.append(_CUT)


def _texts(stream: BinaryIO, faults: _Faults) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, split as `build` would split them."""
    rows = csv_rows(_lines(stream, faults), Table("", ""), faults, _is_heading, guarded=False)
    for number, cells in rows:
        if any(row := [str(cell).strip().strip('"') for cell in cells.values()]):
            yield number, row


def _is_heading(text: str) -> bool:
    return heading_key(text) in _COLUMNS


def _headings(row: list[str]) -> list[str]:
    return [_COLUMNS.get(heading_key(cell), "") for cell in row]


def _csv_rows(stream: BinaryIO, faults: _Faults) -> _Rows:
    rows, titles = _texts(stream, faults), []
    for number, row in rows:
        if "MPRN" in (names := _headings(row)):
            break
        titles.append((number, row))
    else:
        if not faults.errors:  # what looked like one was cut from a longer cell
            faults.add(1, "no row names a column MPRN")
        return
    for name in _COLUMNS.values():
        if names.count(name) > 1:
            faults.add(number, f"the column {name} is there more than once")
    places = [names.index(name) if name in names else len(names) for name in _COLUMNS.values()]
    chosen, padding = itemgetter(*places), [""] * (len(names) + 1)
    for number, row in titles:
        if chosen(row + padding)[0].isdigit():
            faults.add(number, "a row stands above the headings; put them first")
    for number, row in rows:
        mprn, shipper, role, status = chosen(row + padding)
        if any(row[len(names) :]):
            faults.add(number, "there are more values than headings")
        elif fault := _fault(mprn, shipper, role, status):
            faults.add(number, fault)
        elif role or _STATUS not in names:
            yield int(mprn), shipper, role.lower()
        else:
            yield int(mprn), shipper, _ROLE_BY_STATUS[status.upper()]


def _fault(mprn: str, shipper: str, role: str, status: str) -> str | None:
    if not (mprn.isascii() and mprn.isdigit() and len(mprn) <= 10):
        cause = ", and looks damaged by a spreadsheet" if "E+" in mprn.upper() else ""
        return f"MPRN {quote(mprn)} is not one to ten digits{cause}"
    if len(shipper) > 3:
        return f"SHIPPER {quote(shipper)} is not a short code of up to three characters"
    if role.lower() not in ROLES:
        return f"ROLE {quote(role)} is not current, proposed or neither"
    if role and status and _ROLE_BY_STATUS.get(status.upper(), role.lower()) != role.lower():
        return f"ROLE {quote(role)} contradicts {_STATUS} {quote(status)}"
    if not role and status.upper() not in _ROLE_BY_STATUS:
        return f"{_STATUS} {quote(status)} is not {listed(filter(None, _ROLE_BY_STATUS))}"
    return None


def _demand_a_portfolio(path: str | os.PathLike[str], head: bytes) -> None:
    try:
        detect({"portfolio": lambda: portfolio.CODEC}, head, None, distinct=True)
    except UnknownFlowError:
        raise RegisterError(
            f"the register {os.fspath(path)} is neither a portfolio report "
            "nor a CSV whose headings name a column MPRN"
        ) from None


def _portfolio_rows(stream: BinaryIO, options: Options, faults: _Faults) -> _Rows:
    schema = portfolio.CODEC.schema
    places = [*map([field.name for field in schema.details[0].fields].index, _FIELDS)]
    sound_values = SoundValues(schema, options)
    for event in portfolio.CODEC.events(stream, **options):
        if not isinstance(event, Line):
            for digits, code, status in event.framing.cells(event.data, places):
                yield int(digits), code.strip(), _ROLE_BY_STATUS[status]
            continue
        for fault in event.findings:
            if fault.code == "no-line-end":
                faults.notes.append(_CUT)
            elif fault.severity is Severity.ERROR and (
                fault.field in (None, *_FIELDS) or not event.lined_up
            ):
                faults.add(fault.line, fault.message)
        mprn, shipper, stage = (sound_values.value(event, name) for name in _FIELDS)
        if isinstance(mprn, int):
            yield mprn, str(shipper or "").strip(), _ROLE_BY_STATUS[str(stage or "")]
