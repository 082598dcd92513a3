"""A portfolio rolled up: from CSEPs, through licence holders, to their organisations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from flowcodec import Schema
from flowcodec.toolkit import counted, listed

from ..files.notices import Notice
from ..summary import Csep, Group, LicenceHolder, Organisation
from ..summary.roll_up import RollUp

_HOLDER = "IGT_SHORT_CODE"
BY = (_HOLDER, "CSEP_ID")
QUANTITY = "SUPPLY_METER_POINT_AQ"
KEY = "METER_POINT_REFERENCE"

# From section 4.1 of the Nexus document. The spec has the licence holders' names.
_LICENCES = {
    "Energetics Gas Ltd": ("GUC",),
    "ESP Pipelines": ("ESP", "BGC", "ELK", "HPN"),
    "Fulcrum Pipelines Ltd": ("FPL",),
    "GTC": ("GPL", "ADL", "EMP"),
    "SSE Pipelines Ltd": ("SEP",),
}


def applies_to(schema: Schema) -> bool:
    """Whether this is a version of the portfolio whose fields can be rolled up."""
    if schema.name != "PORTFOLIO" or schema.table is None:
        return False
    fields = [schema.table.field(name) for name in (*BY, KEY, QUANTITY)]
    kinds = [field.kind for field in fields if field and not field.sensitive]
    return len(kinds) == len(fields) and kinds[-1].python is int


def roll_up(schema: Schema, groups: Iterable[Group], repeats: int) -> RollUp:
    """All five organisations, from the groups of `BY`; and a sixth, with no name, for any rest."""
    cseps: dict[str | None, list[Csep]] = defaultdict(list)
    for group in groups:
        code, csep = (None if group.by[name] is None else str(group.by[name]) for name in BY)
        cseps[code].append(Csep(csep, group.count, int(group.sums[QUANTITY])))
    owned: list[tuple[str | None, Sequence[str | None]]] = list(_LICENCES.items())
    if rest := [code for code in cseps if not any(code in own for own in _LICENCES.values())]:
        owned.append((None, rest))
    organisations = []
    for name, codes in owned:
        holders = [
            LicenceHolder(code, _name(schema, code), *_totals(cseps[code]), cseps[code])
            for code in codes
            if code in cseps
        ]
        organisations.append(Organisation(name, *_totals(holders), holders))
    shared = _shared_cseps(organisations)
    return RollUp(organisations, shared, [*_warnings(shared, repeats)])


def _shared_cseps(organisations: Iterable[Organisation]) -> dict[str, list[str]]:
    codes: dict[str, list[str]] = defaultdict(list)
    for holder in (h for organisation in organisations for h in organisation.licence_holders):
        for csep in holder.cseps:
            if csep.id and csep.id.strip(" ") and holder.code:
                codes[csep.id].append(holder.code)
    return {csep: sorted(own) for csep, own in sorted(codes.items()) if len(own) > 1}


def _warnings(shared: Mapping[str, Sequence[str]], repeats: int) -> Iterator[Notice]:
    if repeats:
        message = f"{KEY} is repeated in {counted(repeats, 'row')}, and each row is counted"
        yield Notice("repeated-key", message)
    for csep, codes in shared.items():
        message = f"CSEP {csep} is under {len(codes)} licence holders: {listed(codes, 'and')}"
        yield Notice("shared-csep", message)


def _totals(parts: Sequence[Csep] | Sequence[LicenceHolder]) -> tuple[int, int]:
    return sum(part.meter_points for part in parts), sum(part.annual_quantity for part in parts)


def _name(schema: Schema, code: str | None) -> str | None:
    field = schema.details[0].field(_HOLDER)
    if field is None or code is None or not field.kind.code_list:
        return None
    return field.kind.code_list.label(code) or None
