"""What is odd between two issues of a project summary report."""

from collections.abc import Iterator, Mapping

import polars as pl

from flowcodec import Schema
from flowcodec.toolkit import listed, quote

from ..compare import Comparison
from ..files.notices import Notice
from ..frames.family import LINE

_NEEDED = {"PS1": ("PSR_REFERENCE_NUMBER", "PSR_ISSUE_NUMBER"), "MP1": ("MPRN", "STATUS")}
_SINCE_CONFIRMED = "; that is right only if the old issue was never confirmed"


def applies_to(schema: Schema) -> bool:
    """Whether this is a version of PSA that has the fields which are judged here."""
    return schema.name == "PSA" and all(
        record in schema.records and all(map(schema.records[record].field, fields))
        for record, fields in _NEEDED.items()
    )


def warnings(
    old: Mapping[str, pl.DataFrame], new: Mapping[str, pl.DataFrame], comparison: Comparison
) -> Iterator[Notice]:
    if len(old["PS1"]) != 1 or len(new["PS1"]) != 1:
        return
    before, after = (issue["PS1"].row(0, named=True) for issue in (old, new))
    if (was := before["psr_reference_number"]) != (now := after["psr_reference_number"]):
        message = (
            f"PSR_REFERENCE_NUMBER is {quote(was)} and then {quote(now)}, so these are not two "
            "issues of one report; issue numbers and each plot's STATUS are not judged"
        )
        yield Notice("another-report", message)
        return
    was, now = before["psr_issue_number"], after["psr_issue_number"]
    if None not in (was, now) and now != was + 1:
        cause = "an issue may be missing" if now > was else "the files may be the wrong way round"
        went = f"is {was} in both" if now == was else f"went from {was} to {now}, so {cause}"
        yield Notice("issue-number", f"PSR_ISSUE_NUMBER {went}; it must advance by one")
    for message in _statuses(old["MP1"], new["MP1"], comparison):
        yield Notice("plot-status", message)


def _statuses(old: pl.DataFrame, new: pl.DataFrame, comparison: Comparison) -> Iterator[str]:
    """A repeated MPRN is not judged: which plot is which cannot be told."""
    unsure = {repeat.key.get("MPRN") for repeat in comparison.repeated}
    unsure |= {plot.key.get("MPRN") for plot in comparison.uncompared}
    changed = {
        plot.new_line: [change.field for change in plot.fields if change.field != "STATUS"]
        for plot in comparison.changed
    }
    before = dict(old.select("mprn", "status").iter_rows())
    for line, mprn, status in new.select(LINE, "mprn", "status").iter_rows():
        if mprn not in unsure and (
            fact := _belied(before.get(mprn), status, changed.get(line, []))
        ):
            yield f"MPRN {mprn} (new line {line}) has STATUS {quote(status)}, but {fact}"
    for plot in comparison.removed:
        mprn = plot.key.get("MPRN")
        if mprn in before and mprn not in unsure and before[mprn] != "Deleted":
            yield f'MPRN {mprn} (old line {plot.old_line}) has gone, without STATUS "Deleted"'


def _belied(before: str | None, status: str, changed: list[str]) -> str | None:
    """What happened to a plot, if its status says otherwise. Other words than these say nothing."""
    if before is None:
        belied = status in ("No change", "Updated", "Deleted")
        return "it is not in the old issue" if belied else None
    if before == "Deleted":
        return "the old issue deleted it" if status == "No change" else None
    if status == "New":
        return f"it is in the old issue{_SINCE_CONFIRMED if before == status else ''}"
    if status == "No change" and changed:
        return f"{listed(changed, 'and')} changed"
    if status == "Updated" and not changed:
        return f"nothing else changed{_SINCE_CONFIRMED if before == status else ''}"
    return None
