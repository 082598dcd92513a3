"""A rule or a formula sees only what has been read by the time that it is worked out."""

from collections.abc import Iterator
from dataclasses import replace

from flowcodec.toolkit import lineages, walk

from ..language.expressions import (
    ANY_RECORD,
    FILENAME,
    PREVIOUS,
    THIS,
    Operand,
    Reference,
    Tally,
    leaves,
    operands,
)
from ..language.model import Field, Flow, Record, Slot
from ..language.problems import Problem


def reach(flow: Flow) -> Iterator[Problem]:
    for record in flow.records:
        sight = _Sight(flow, record)
        for operand in (operand for rule in record.rules for operand in rule.operands):
            yield from sight.of_a_rule(operand)
        for operand in operands(record.when):
            yield from sight.of_a_formula(operand, identifies=True)
        for _, term in record.derived:
            for operand in leaves(term):
                yield from sight.of_a_formula(operand)
        for name, term in record.repeats:
            yield from (p for operand in leaves(term) for p in sight.of_a_length(operand, name))
        for field in record.fields:
            if field.counts not in (None, "*", *(each.name for each in flow.details)):
                yield Problem(field.place, _not_a_detail(flow, field.counts or ""))
        for unique in record.unique if not sight.is_detail else ():
            message = f"a file has only one {record.name}, so it is always unique"
            yield Problem(unique.place, message)


def _not_a_detail(flow: Flow, name: str) -> str:
    cure = "; to count the header or the trailer, add 1, as in `count + 2`"
    return f"{name} is no detail record of {flow.name}{cure * (name in flow.by_name)}"


class _Sight:
    def __init__(self, flow: Flow, record: Record) -> None:
        self._flow, self._record = flow, record
        self.is_detail = record is not flow.header and record is not flow.trailer
        self._places = [each for each in lineages(flow.layout) if each[-1].record is record]
        header = {flow.header.name} if flow.header else set()
        above = [
            {name for slot in place[:-1] for name in (slot.record.name, slot.record.role)}
            for place in self._places
        ] or [set()]
        self._sometimes = header.union(*above, {None, FILENAME, record.name, THIS})
        self._always = header.union(set.intersection(*above), {record.name, THIS})

    def of_a_rule(self, operand: Operand) -> Iterator[Problem]:
        name = self._record.name
        if isinstance(operand, Tally):
            yield from self._of_a_tally(operand)
        elif operand.owner == PREVIOUS and not self.is_detail:
            yield Problem(operand.place, f"a file has only one {name}, so none is previous")
        elif operand.owner not in (*self._sometimes, PREVIOUS):
            message = f"{name} cannot see {operand.owner}, which is neither the header nor above it"
            yield Problem(operand.place, message)
        elif operand.owner not in (name, PREVIOUS) and self.is_detail and self._waits(operand):
            yield Problem(
                operand.place,
                f"{operand} is worked out from the records below it, so they cannot read it; "
                f"if they must, give it a rule in place of its `=`",
            )

    def of_a_formula(self, operand: Operand, identifies: bool = False) -> Iterator[Problem]:
        problems = list(self.of_a_rule(operand))
        yield from problems
        if problems or isinstance(operand, Tally):
            return
        if operand.owner not in (*self._always, PREVIOUS):
            name = self._record.name
            message = f"{operand} is not always at hand, so only a rule of {name} can read it"
            yield Problem(operand.place, message)
        elif identifies and (own := self._field_of(operand)) and own.is_derived:
            yield Problem(
                operand.place, f"{operand} is derived, so it cannot tell which record a line is"
            )

    def of_a_length(self, operand: Operand, field: str) -> Iterator[Problem]:
        names = [each.name for each in self._record.fields]
        if isinstance(operand, Tally) or operand.owner in (PREVIOUS, THIS):
            is_known = False
        else:
            is_own = operand.owner == self._record.name
            is_known = not is_own or operand.field.name in names[: names.index(field)]
            is_known &= operand.field.kind.lengths is None
        if is_known:
            yield from self.of_a_formula(operand)
        else:
            message = "a list's length can read only single values before it, or of a record above"
            yield Problem(operand.place, message)

    def _field_of(self, reference: Reference) -> Field | None:
        owner = self._flow.by_name.get(reference.owner or "")
        return owner.field(reference.field.name) if owner else None

    def _waits(self, reference: Reference) -> bool:
        kinds = self._flow.kinds_of(reference.owner or "")
        return any(each.waits_for(replace(reference, owner=each.name)) for each in kinds)

    def _of_a_tally(self, tally: Tally) -> Iterator[Problem]:
        flow, name = self._flow, self._record.name
        counted = self._counted()
        if tally.record != ANY_RECORD and not any(
            r in flow.details for r in flow.kinds_of(tally.record)
        ):
            yield Problem(tally.place, _not_a_detail(flow, tally.record))
        elif tally.record not in (*counted, *[ANY_RECORD] * bool(counted)):
            message = (
                f"{name} has no records to count: none is below it, or"
                if tally.record == ANY_RECORD
                else f"{name} cannot count {tally.record}, which is neither below it nor"
            ) + " wholly before it in its group"
            yield Problem(tally.place, message)
        elif tally.record != ANY_RECORD:
            theirs = _Sight(flow, flow.by_name[tally.record])
            for inner in (*operands(tally.where), *(leaves(tally.of) if tally.of else ())):
                if isinstance(inner, Tally) or inner.owner not in theirs._always - {THIS}:
                    message = (
                        f"this sees only the fields of {tally.record}, and of records above it"
                    )
                    yield Problem(inner.place, message)
                else:
                    yield from theirs.of_a_rule(inner)

    def _counted(self) -> set[str]:
        """The records that it may count."""
        if not self.is_detail:
            levels = [self._flow.layout]
        elif not self._record.sums_up:
            levels = [place[-1].children for place in self._places]
        else:
            return set.intersection(*map(self._before, self._places))
        return {slot.record.name for level in levels for slot in walk(level)}

    def _before(self, place: tuple[Slot, ...]) -> set[str]:
        level = place[-2].children if place[1:] else self._flow.layout
        at = next(at for at, step in enumerate(level) if any(slot is place[-1] for slot in step))
        earlier, later = ({s.record.name for s in walk(part)} for part in (level[:at], level[at:]))
        return earlier - later
