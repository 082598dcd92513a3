"""Which SMR answers which SMU. Neither names the other, so only MPRNs, order and dates tell."""

import datetime
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from flowcodec.toolkit import listed

from .sent import Sent

_RIVALS_NAMED = 3
_BY_MPRNS_ALONE = "the SMR does not follow the SMU record for record, so MPRNs alone pair them"

_Queue = list[Sent]
"""Waiting SMUs that differ only in age, oldest first: those that an SMR may answer come first."""


class Pair(NamedTuple):
    smu: Sent
    smr: Sent
    positions: Sequence[tuple[int, int]]
    """Of each record in the SMU, and of its answer in the SMR."""
    doubt: str | None


def pair(smus: Sequence[Sent], smrs: Sequence[Sent]) -> list[Pair]:
    """Whole files first, so that a stray answer cannot take a record from its own SMR."""
    smus, smrs = sorted(smus, key=age), sorted(smrs, key=age)
    pairs = list(_whole_files(smus, smrs))
    pairs += _single_records([s for s in smus if not s.paired], [s for s in smrs if not s.paired])
    return sorted(pairs, key=lambda each: (age(each.smu), age(each.smr)))


def age(file: Sent) -> tuple[datetime.datetime, int, str]:
    return file.created or datetime.datetime.min, file.generation or 0, file.path


def _other_party(smr: Sent, smu: Sent) -> bool:
    return (smr.sender is None or smr.sender != smu.sender) and not smr.apart_from(smu)


def _in_time(smr: Sent, smu: Sent) -> bool:
    """Only the days must be in order: two parties' clocks need not agree."""
    return not (smr.created and smu.created and smr.created.date() < smu.created.date())


def _may_answer(smr: Sent, smu: Sent) -> bool:
    return _other_party(smr, smu) and _in_time(smr, smu)


def surely_follows(smr: Sent, smu: Sent) -> bool:
    """Whether an SMR may answer an SMU, with no doubt of the time."""
    return _may_answer(smr, smu) and not _doubt_of_time(smr, smu)


def _doubt_of_time(smr: Sent, smu: Sent) -> str | None:
    if smr.created is None or smu.created is None:
        return "a header does not say when its file was made"
    return "the SMR is timed before the SMU" if smr.created < smu.created else None


def _doubt_of_files(smr: Sent, smu: Sent) -> str | None:
    if smr.cut or smu.cut:
        return "a file may be cut off, so not all its MPRNs are known"
    if smr.test is None or smu.test is None:
        return "a file's name does not say whether it is a test"
    return _doubt_of_time(smr, smu)


def _whole_files(smus: Sequence[Sent], smrs: Sequence[Sent]) -> Iterator[Pair]:
    """Each SMR takes the oldest waiting SMU that has the same MPRNs in the same order."""
    alike: dict[tuple[int, ...], dict[object, _Queue]] = defaultdict(lambda: defaultdict(list))
    for smu in smus:
        alike[smu.mprns][smu.sender, smu.test, smu.created is None].append(smu)
    choices = {smr: sum(_reach(smr, queue) for queue in alike[smr.mprns].values()) for smr in smrs}
    taken: dict[tuple[int, ...], dict[Sent, Sent]] = defaultdict(dict)
    # One with few choices goes first, or another party's SMR might take its only SMU.
    for smr in sorted(filter(choices.get, smrs), key=choices.__getitem__):
        if own := _take(smr, list(alike[smr.mprns].values())):
            taken[smr.mprns][own] = smr
        else:
            rival = next(smu for smu in reversed(taken[smr.mprns]) if _may_answer(smr, smu))
            smr.doubt = f"it fits {rival.path}, which has another answer"
            rival.doubt = f"{smr.path} fits the SMU too, but is taken to answer nothing"
    for smu, smr in chain.from_iterable(each.items() for each in taken.values()):
        positions = [(at, at) for at in range(len(smu.mprns))]
        yield Pair(smu, smr, positions, smr.doubt or smu.doubt or _doubt_of_files(smr, smu))


def _reach(smr: Sent, queue: _Queue, timely: bool = False) -> int:
    """How many of a queue an SMR may answer; if `timely`, with no doubt of the time."""

    def beyond(smu: Sent) -> bool:
        return not (surely_follows if timely else _may_answer)(smr, smu)

    return bisect_left(queue, True, key=beyond)


def _take(smr: Sent, queues: list[_Queue]) -> Sent | None:
    timely = any(_reach(smr, queue, timely=True) for queue in queues)
    fitting = [(queue, reach) for queue in queues if (reach := _reach(smr, queue, timely))]
    if not fitting:
        return None
    oldest = (each for queue, reach in fitting for each in queue[: min(reach, _RIVALS_NAMED + 1)])
    smu, *rivals = sorted(oldest, key=age)[: _RIVALS_NAMED + 1]
    smu.paired = smr.paired = set(range(len(smu.mprns)))
    if rivals:
        more = sum(reach for _, reach in fitting) - 1 - len(rivals)
        names = listed([rival.path for rival in rivals] + [f"{more} more"] * (more > 0), "and")
        smr.doubt = f"the SMR fits {names} too, and is taken to answer the oldest"
    for queue, reach in fitting:
        for rival in (queue[at] for at in reversed(range(reach))):
            if rival.doubt or rival is smu:
                break  # and so have all that are older
            rival.doubt = f"{smr.path} fits the SMU too, but is taken to answer {smu.path}"
        if queue[0] is smu:
            del queue[0]
    return smu


def _single_records(smus: Sequence[Sent], smrs: Sequence[Sent]) -> Iterator[Pair]:
    """For an SMR that is partial, reordered or for several SMUs: the likest SMU goes first.

    A record waits only from its day until it is answered, so that few wait under one MPRN.
    """
    coming = deque(smus)
    waiting: dict[int, dict[Sent, deque[int]]] = defaultdict(dict)
    barred: dict[object, set[Sent]] = {}
    for smr in sorted(smrs, key=lambda each: each.created is None):
        if smr.doubt:
            continue  # a second answer to a whole file
        while coming and _in_time(smr, coming[0]):
            smu = coming.popleft()
            for at, mprn in enumerate(smu.mprns):
                waiting[mprn].setdefault(smu, deque()).append(at)
        if (party := (smr.sender, smr.test)) not in barred:
            barred[party] = {smu for smu in smus if not _other_party(smr, smu)}
        shared = Counter(chain.from_iterable(waiting[mprn] for mprn in set(smr.mprns)))
        for smu in barred[party].intersection(shared):
            shared[smu] = 0
        positions: dict[Sent, list[tuple[int, int]]] = defaultdict(list)
        for at, mprn in enumerate(smr.mprns):
            holders = waiting[mprn]
            if holders and shared[smu := max(holders, key=shared.__getitem__)]:
                asked = holders[smu].popleft()
                if not holders[smu]:
                    del holders[smu]
                smu.paired.add(asked)
                smr.paired.add(at)
                positions[smu].append((asked, at))
        for smu, own in positions.items():
            yield Pair(smu, smr, sorted(own), _BY_MPRNS_ALONE)
