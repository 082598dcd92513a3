"""A summary for a person."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from flowcodec import Schema
from flowcodec.toolkit import counted, listed

from ..console.sections import MOST_SHOWN, say_table, shown
from ..console.terminal import say, styled
from ..files.notices import say_notes
from .job import Summary
from .roll_up import Csep, LicenceHolder, Organisation
from .tally import Group


def say_text(schema: Schema, summary: Summary, every: bool) -> None:
    facts = counted(sum(summary.records.values()), "record")
    if len(summary.records) > 1:
        facts += f" ({', '.join(f'{count:,} {name}' for name, count in summary.records.items())})"
    facts += f" in {counted(len(summary.files), 'file')}"
    facts += f", {counted(summary.skipped, 'row')} left out" if summary.skipped else ""
    say(styled(f"{schema.name} {schema.version}: {facts}", bold=True))
    for name, count in summary.records.items():
        if count:
            _say_filled(name, count, summary)
    if summary.organisations:
        headings = ["organisation, licence holder, CSEP", "meter points", "annual quantity"]
        say_table("By organisation", [headings, *_rolled_up(summary.organisations, every)], 1)
    for _, groups in groupby(summary.groups, attrgetter("record")):
        _say_groups(list(groups))
    say_notes(summary.warnings, summary.skipped, summary.skips, every)


def _say_filled(name: str, count: int, summary: Summary) -> None:
    fields = summary.filled[name].items()
    rows = [[field, f"{filled:,}", _share(filled, count)] for field, filled in fields]
    if rows:
        say_table(f"How well {name} is filled", [["field", "records", "share"], *rows], labels=1)


def _share(part: int, whole: int) -> str:
    """Only none is 0%, and only all is 100%."""
    if part in (0, whole):
        return f"{part // whole:.0%}"
    return f"{min(max(part / whole, 0.001), 0.999):.1%}"


def _say_groups(groups: Sequence[Group]) -> None:
    first = groups[0]
    rows = [[*first.by, "records", *first.sums]]
    for group in groups:
        figures = (f"{Decimal(figure):,f}" for figure in (group.count, *group.sums.values()))
        rows.append([*map(shown, group.by.values()), *figures])
    title = f"by {listed(first.by, 'and')}" if first.by else "in total"
    say_table(f"{first.record} {title}", rows, labels=len(first.by))


def _rolled_up(organisations: Sequence[Organisation], every: bool) -> Iterator[list[str]]:
    def row(label: str, part: Organisation | LicenceHolder | Csep) -> list[str]:
        return [label, f"{part.meter_points:,}", f"{part.annual_quantity:,}"]

    cseps = sum(len(holder.cseps) for one in organisations for holder in one.licence_holders)
    each = every or cseps <= MOST_SHOWN
    for organisation in organisations:
        yield row(organisation.name or "(no known organisation)", organisation)
        for holder in organisation.licence_holders:
            label = f"  {shown(holder.code)} {holder.name or ''}".rstrip()
            named = counted(sum(csep.id is not None for csep in holder.cseps), "CSEP")
            yield row(label if each else f"{label} ({named})", holder)
            yield from (row(f"    {shown(csep.id)}", csep) for csep in holder.cseps if each)
