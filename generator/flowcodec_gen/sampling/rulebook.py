"""The problem to be solved at each place in the layout.

A record must suit what will stand below it: if plots must be commercial on an industrial
site, a site with a domestic plot must not be industrial. So its problem includes a stand-in
for each kind of record below that reads it. The stand-ins are then thrown away.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ..language.expressions import FILENAME, PREVIOUS, THIS, Operand, Tally, Test, Value, operands
from ..language.model import Flow
from ..language.rules import Rule
from .goals import Cell, Locator, fresh, making, obeying
from .request import Request
from .roles import EVERY_RECORD, PARAMETERS, Role, roles_of
from .solver import Demand, Problem

Path = tuple[str, ...]
"""A slot, by the records from the top down to its own. The file itself is the empty path."""

Counts = tuple[tuple[str, int], ...]
"""Tallies by their labels."""

Readers = frozenset[tuple[Path, Counts]]
"""The slots below a record that read it, each with every set of tallies that it has there."""

Sight = Mapping[str, str]
"""The frame that holds each record that a rule can see."""


class Task(NamedTuple):
    problem: Problem
    stand_ins: tuple[tuple[str, Role, Counts], ...]
    """Frames to be made up before solving."""
    pinned_keys: frozenset[Cell]
    """These may change only if the key would otherwise repeat."""
    read_below: frozenset[Cell]
    """What must not change once the records below have been made."""


class Rulebook:
    def __init__(self, flow: Flow, request: Request) -> None:
        self.roles = roles_of(flow, request)
        self.random = request.random("solver")
        names = (PARAMETERS, FILENAME, *(r.name for r in (flow.header, flow.trailer) if r))
        self._envelope = [self.roles[name] for name in names if name in self.roles]
        self._paths = list(flow.paths)
        self._headless = {path for path, slot in flow.paths.items() if slot.headless}
        self.wheres = {
            label: (tally.record, tally.where)
            for role in self.roles.values()
            for label, tally in role.tallies.items()
            if tally.where is not None
        }
        self.readers = cache(self._readers)
        self.task = cache(self._task)
        self.counter = cache(self._counter)
        self.keys = cache(self._keys)
        self._tie_foregone_tallies()

    def owners(self, path: Path) -> list[Role]:
        """The records that are made together at a place."""
        return [self.roles[path[-1]]] if path else self._envelope

    def trouble(
        self,
        path: Path,
        counts: Mapping[str, int],
        below: Readers,
        *more: tuple[str, Rule],
    ) -> list[str]:
        """The rules that forbid a record here, with these counts and these slots below it.

        `more` are further rules, each with its record.
        """
        lacks = [role.lack for role in self.owners(path) if role.lack]
        return lacks or self._try(path, self.task(path, below, (), True, *more), counts)

    def _try(self, path: Path, task: Task, counts: Mapping[str, int]) -> list[str]:
        frames: dict[str, list[str]] = {}
        for depth in range(len(path) + 1):
            for role in self.owners(path[:depth]):
                _stand_in(frames, role.name, role, {})
        held = self.set_up(path, task, frames, counts)
        return task.problem.solve(frames, self.random, held | task.pinned_keys)

    def set_up(
        self, path: Path, task: Task, frames: dict[str, list[str]], counts: Mapping[str, int]
    ) -> set[Cell]:
        """Add the stand-ins and the tallies to `frames`. Gives the tallies that are known."""
        for frame, role, theirs in task.stand_ins:
            _stand_in(frames, frame, role, dict(theirs))
        known = set()
        for role in self.owners(path):
            frames[f"#{role.name}"] = [str(counts.get(label, 0)) for label in role.tallies]
            for label, tally in role.tallies.items():
                if label in counts:
                    known.add(role.tally_cell(role.name, tally))
        return known

    def counts(self, path: Path, slots: Mapping[Path, int]) -> dict[str, int]:
        """The tallies at a place that have no `where`, from how often each slot is below it."""
        by_record: Counter[str] = Counter()
        for slot, count in slots.items():
            by_record[slot[-1]] += 0 if slot in self._headless else count
        by_record[EVERY_RECORD.record] = by_record.total()
        tallies = (item for role in self.owners(path) for item in role.tallies.items())
        return {label: by_record[t.record] for label, t in tallies if t.where is None}

    def _tie_foregone_tallies(self) -> None:
        """Where a record's own rules decide a `where`, the tally is of all or of none."""
        for role in self.roles.values():
            for label, tally in role.tallies.items():
                places = [path for path in self._paths if path[-1] == tally.record]
                for counted in (True, False) if tally.where else ():
                    tasks = (
                        (p, self._task(p, frozenset(), [(label, counted)], True)) for p in places
                    )
                    if all(self._try(path, task, {}) for path, task in tasks):
                        none, every = Test(tally, "=", (Value(0, "0"),)), Tally(tally.record)
                        equal = none if counted else Test(tally, "=", other=every)
                        role.rules.append(Rule(equal))

    def _readers(self, path: Path) -> frozenset[Path]:
        """The slots below a place whose rules bear on it, directly or through a parent."""
        own = {role.name for role in self.owners(path)}
        return frozenset(
            below
            for below in self._paths
            if below[: len(path)] == path
            and self.roles[below[-1]].reads
            and any(self.roles[name].reads & own for name in below[len(path) :])
        )

    def _keys(self, name: str) -> list[tuple[tuple[Cell, ...], dict[object, None]]]:
        """A record's unique keys, but for any that drafting keeps distinct and no rule changes."""
        role = self.roles[name]
        rules = (rule for anyone in self.roles.values() for rule in anyone.rules)
        read = [operand for rule in rules for operand in rule.operands]
        read += operands(*(where for _, where in self.wheres.values()))
        ruled = set(map(str, read))
        shared = Counter(field for fields in role.keys for field in fields)
        return [
            (tuple(role.cell(name, field) for field in fields), taken)
            for fields, taken in role.keys.items()
            if not any(
                role.cell(name, field).at in role.drafts.distinct
                and f"{name}.{field}" not in ruled
                and shared[field] == 1
                for field in fields
            )
        ]

    def _counter(self, label: str, counted: bool = True) -> Demand:
        """That a record is, or is not, counted by the tally with this label."""
        name, where = self.wheres[label]
        return Demand(making(where, counted, self._locator(name, {name: name})), f"the {label}")

    def _task(
        self,
        path: Path,
        below: Readers,
        quotas: Sequence[tuple[str, bool]] = (),
        in_theory: bool = False,
        *more: tuple[str, Rule],
    ) -> Task:
        """`in_theory`, the records above are not yet made, and may be anything that is valid."""
        above = [role for depth in range(len(path) + 1) for role in self.owners(path[:depth])]
        sight = {role.name: role.name for role in above}
        free = {role.name: role for role in (above if in_theory else self.owners(path))}
        demands = [d for role in free.values() for d in self._demands(role, sight, role.rules)]
        demands += [
            d for name, rule in more for d in self._demands(self.roles[name], sight, [rule])
        ]
        demands += [self.counter(*quota) for quota in quotas]
        for cells, taken in self.keys(path[-1]) if path and not in_theory else ():
            names = " with ".join(cell.domain.field.name for cell in cells)
            text = f"{path[-1]}: {names} must be unique, and has no more values"
            demands.append(Demand(fresh(cells, taken), text))
        stand_ins, theirs = self._stand_ins(path, below, sight)
        free |= {frame: role for frame, role, _ in stand_ins}
        pinned = {
            role.cell(frame, role.record.fields[at].name)
            for frame, role in free.items()
            for at in role.pins
            if not role.record.fields[at].times
        }
        keys = {cell for cells, _ in (self.keys(path[-1]) if path else ()) for cell in cells}
        fixed = (pinned - keys) | {
            role.tally_cell(frame, role.tallies[label])
            for frame, role, counts in stand_ins
            for label, _ in counts
        }

        def is_free(cell: Cell) -> bool:
            return cell.frame.removeprefix("#") in free and cell not in fixed

        read = {cell for demand in theirs for atom in demand.goal.atoms() for cell in atom.cells}
        return Task(
            Problem(demands + theirs, is_free),
            tuple(stand_ins),
            frozenset(pinned & keys),
            frozenset(keys | {cell for cell in read if cell.frame in sight}),
        )

    def _stand_ins(
        self, path: Path, below: Readers, sight: Sight
    ) -> tuple[list[tuple[str, Role, Counts]], list[Demand]]:
        """For each reader, a line of descent down to it, and all that this line demands."""
        stand_ins, demands = [], list[Demand]()
        for number, (reader, counts) in enumerate(sorted(below)):
            seen = dict(sight)
            for depth in range(len(path), len(reader)):
                role = self.roles[reader[depth]]
                seen[role.name] = frame = f"{role.name} {number}.{depth}"
                stand_ins.append((frame, role, counts if depth == len(reader) - 1 else ()))
                demands += self._demands(role, seen, role.rules)
        return stand_ins, demands

    def _demands(self, role: Role, sight: Sight, rules: Collection[Rule]) -> Iterator[Demand]:
        locate = self._locator(role.name, sight)
        for rule in rules:
            yield Demand(obeying(rule, locate), described(role.name, rule))

    def _locator(self, name: str, sight: Sight) -> Locator:
        def locate(operand: Operand) -> Cell | None:
            if isinstance(operand, Tally):
                return self.roles[name].tally_cell(sight[name], operand)
            if operand.owner == PREVIOUS:
                return self.roles[name].cell(f"<{sight[name]}", operand.field.name)
            if operand.owner == THIS:
                return self.roles[name].standing_cell(sight[name], operand.field.name)
            owner = operand.owner or PARAMETERS
            if owner not in sight:
                return None
            return self.roles[owner].cell(sight[owner], operand.field.name)

        return locate


def described(record: str, rule: Rule) -> str:
    return f"{record}: {rule.words(record)}"


def _stand_in(
    frames: dict[str, list[str]], frame: str, role: Role, counts: Mapping[str, int]
) -> None:
    frames[frame] = list(role.drafts.typical)
    frames[f"#{frame}"] = [str(counts.get(label, 1)) for label in role.tallies]
    frames |= role.standing(frame)
