"""A reconciliation, for a person: file by file, with the totals last."""

from collections import defaultdict

from flowcodec.toolkit import counted

from ..console.terminal import say, styled
from ..gas.entries import Entry, Reconciliation
from ..gas.reconciling import Wishes

_ACCEPTED_SHOWN = 5
_COLOURS = {"accepted": "green", "awaited": "yellow"}


def say_reconciliation(result: Reconciliation, every: bool, wishes: Wishes) -> None:
    by_files: dict[tuple[str | None, str | None], list[tuple[str, Entry]]] = defaultdict(list)
    for word, entries in (
        ("rejected", result.rejected),
        ("accepted", result.accepted),
        ("awaited", result.unanswered),
        ("unexpected", result.unexpected),
    ):
        for entry in entries:
            overdue = word == "awaited" and entry.late
            by_files[entry.smu, entry.smr].append(("overdue" if overdue else word, entry))
    for files in sorted(by_files, key=lambda f: (not f[0], f[0] or "", not f[1], f[1] or "")):
        _say_files(by_files[files], every)
    for label, notes in (("faulty", result.faulty), ("skipped", result.skipped)):
        for note in notes:
            say(styled(note.path, bold=True), styled(f": {label}: {note.reason}"))
    doubtful = sum(entry.doubt is not None for rows in by_files.values() for _, entry in rows)
    say(
        f"From {wishes.since}. " if wishes.since else "",
        "Outstanding: " if wishes.outstanding else f"{len(result.accepted):,} accepted, ",
        f"{len(result.rejected):,} rejected, ",
        f"{len(result.unanswered):,} with no answer ({len(result.overdue):,} overdue), ",
        f"{counted(len(result.unexpected), 'answer')} to nothing",
        f"; {doubtful:,} uncertain" if doubtful else "",
    )
    if wishes.rejected:
        say(styled(f"Wrote {wishes.rejected}: {counted(len(result.rejected), 'rejected record')}"))


def _say_files(rows: list[tuple[str, Entry]], every: bool) -> None:
    first = rows[0][1]
    say(styled(first.smu or first.smr or "", bold=True), styled(f": {_standing(first)}"))
    if first.doubt:
        say("  ", styled(f"uncertain: {first.doubt}", "yellow"))
    accepted = 0
    for word, entry in rows:
        accepted += word == "accepted"
        if every or word != "accepted" or accepted <= _ACCEPTED_SHOWN:
            say("  ", styled(f"{word:<10}", _COLOURS.get(word, "red"), True), "  ", _record(entry))
    if not every and accepted > _ACCEPTED_SHOWN:
        say(f"  and {accepted - _ACCEPTED_SHOWN:,} more accepted; --all lists each")


def _standing(entry: Entry) -> str:
    if entry.smu is None:
        return "answers to nothing"
    if entry.smr is None:
        return f"no answer, due by {entry.due}" if entry.due else "no answer, and no date to go by"
    return f"answered by {entry.smr}" + (f", late: it was due by {entry.due}" * entry.late)


def _record(entry: Entry) -> str:
    if entry.mprn is None:
        return "a file with no records"
    mprn = f"MPRN {entry.mprn or 'unreadable'}"
    parts = (f"line {entry.smu_line or entry.smr_line}", mprn, entry.rejection_code, entry.reason)
    return styled("  ".join(filter(None, parts)))
