"""Which SMR answers which SMU. Neither names the other, so only MPRNs, order and dates tell."""

import datetime
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flowcodec.wording import listed

from .sent import Sent

_RIVALS_NAMED = 3


class Pair(NamedTuple):
    smu: Sent
    smr: Sent
    positions: Sequence[tuple[int, int]]
    """Of each record in the SMU, and of its answer in the SMR."""
    doubt: str | None


def pair(smus: Sequence[Sent], smrs: Sequence[Sent]) -> list[Pair]:
    """Whole files first, so that a stray answer cannot take a record from its own SMR."""
    smus, smrs = sorted(smus, key=_age), sorted(smrs, key=_age)
    pairs = list(_whole_files(smus, smrs))
    pairs += _single_records([s for s in smus if not s.paired], [s for s in smrs if not s.paired])
    return sorted(pairs, key=lambda each: (_age(each.smu), _age(each.smr)))


def _age(file: Sent) -> tuple[datetime.datetime, int, str]:
    return file.created or datetime.datetime.min, file.generation or 0, file.path


def _may_answer(smr: Sent, smu: Sent) -> bool:
    """Only the days must be in order: two parties' clocks need not agree."""
    return not (
        (smr.sender is not None and smr.sender == smu.sender)
        or smr.apart_from(smu)
        or (smr.created and smu.created and smr.created.date() < smu.created.date())
    )


def _doubt_of_time(smr: Sent, smu: Sent) -> str | None:
    if smr.created is None or smu.created is None:
        return "a header does not say when its file was made"
    return "the SMR is timed before the SMU" if smr.created < smu.created else None


def _whole_files(smus: Sequence[Sent], smrs: Sequence[Sent]) -> Iterator[Pair]:
    """Each SMR takes the oldest waiting SMU that has the same MPRNs in the same order."""
    alike: dict[tuple[int, ...], tuple[list[Sent], list[Sent]]] = defaultdict(lambda: ([], []))
    for side, files in enumerate((smus, smrs)):
        for file in files:
            alike[file.mprns][side].append(file)
    for waiting, replies in alike.values():
        taken: dict[Sent, Sent] = {}
        # One with few choices goes first, or another party's SMR might take its only SMU.
        for smr in sorted(replies, key=lambda smr: sum(_may_answer(smr, s) for s in waiting)):
            fitting = [smu for smu in waiting if not smu.paired and _may_answer(smr, smu)]
            if fitting:
                taken[_take(smr, fitting)] = smr
            elif rivals := [smu for smu in taken if _may_answer(smr, smu)]:
                smr.doubt = f"it fits {rivals[-1].path}, which has another answer"
                rivals[-1].doubt = f"{smr.path} fits the SMU too, but is taken to answer nothing"
        for smu, smr in taken.items():
            positions = [(at, at) for at in range(len(smu.mprns))]
            yield Pair(smu, smr, positions, smr.doubt or smu.doubt or _doubt_of_time(smr, smu))


def _take(smr: Sent, fitting: list[Sent]) -> Sent:
    smu, *rivals = [each for each in fitting if not _doubt_of_time(smr, each)] or fitting
    smu.paired = smr.paired = set(range(len(smu.mprns)))
    if rivals:
        names = listed((rival.path for rival in rivals), "and", _RIVALS_NAMED)
        smr.doubt = f"the SMR fits {names} too, and is taken to answer the oldest"
    for rival in rivals:
        rival.doubt = f"{smr.path} fits the SMU too, but is taken to answer {smu.path}"
    return smu


def _single_records(smus: Sequence[Sent], smrs: Sequence[Sent]) -> Iterator[Pair]:
    """For an SMR that is partial, reordered or for several SMUs: the likest SMU goes first."""
    waiting: dict[int, dict[Sent, deque[int]]] = defaultdict(dict)
    for smu in smus:
        for at, mprn in enumerate(smu.mprns):
            waiting[mprn].setdefault(smu, deque()).append(at)
    for smr in smrs:
        if smr.doubt:
            continue  # a second answer to a whole file
        shared = Counter(s for mprn in set(smr.mprns) for s, at in waiting[mprn].items() if at)
        for smu in sorted(shared, key=lambda each: (-shared[each], _age(each))):
            if not _may_answer(smr, smu):
                continue
            positions = [
                (queue.popleft(), at)
                for at in smr.unpaired()
                if (queue := waiting[smr.mprns[at]].get(smu))
            ]
            if positions:
                smu.paired.update(at for at, _ in positions)
                smr.paired.update(at for _, at in positions)
                doubt = (
                    "the SMR does not follow the SMU record for record, so MPRNs alone pair them"
                )
                yield Pair(smu, smr, sorted(positions), doubt)
